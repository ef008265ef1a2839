"""Sites given by longitude and latitude."""

import numpy as np
import pytest
from pyproj import Geod
from scipy.optimize import minimize

import heron_gui as heron

pytestmark = pytest.mark.filterwarnings("error")
EARTH = Geod(ellps="WGS84")


def kilometres(origin, longitudes, latitudes):
    return EARTH.inv(*np.broadcast_arrays(*origin, longitudes, latitudes))[2] / 1000


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "sites.csv").write_text(text, encoding="utf-8")
        return heron.load(tmp_path / "sites.csv", **options)

    return read


@pytest.mark.parametrize("count", [12, 300])
@pytest.mark.parametrize(
    "centre", [(-95, 38), (179.5, -17), (-179.9, 60), (30, 84)], ids=["continent", "east", "west", "pole"]
)
def test_the_answer_is_the_geodesic_optimum(read, centre, count):
    rng = np.random.default_rng(count)
    origins = np.tile(centre, (count, 1)).T
    longitudes, latitudes, _ = EARTH.fwd(*origins, rng.uniform(0, 360, count), rng.uniform(2e5, 2e6, count))
    weights = rng.uniform(1, 3, count)
    geodesic = minimize(
        lambda place: weights @ kilometres(place, longitudes, latitudes),
        centre,
        method="Nelder-Mead",
        tol=1e-7,
    )
    rows = [f"{lat},{lon},{weight}" for lat, lon, weight in zip(latitudes, longitudes, weights, strict=True)]
    best = heron.solve(read("\n".join(["Latitude,Longitude,Weight", *rows])))
    assert kilometres(best.lonlat, *geodesic.x) < 0.1
    assert best.value == pytest.approx(geodesic.fun, rel=1e-6)
    assert abs(best.lonlat[0]) <= 180


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("lon,lat\n179,0\n-179,0\n180,0", {}),
        ("lon,lat\n179°,0°\n181°,0°\n180°,0°", {}),
        ("lat,lon\n0,179\n0,-179\n0,-180", {"x": "lat", "y": "lon"}),
        ("lat;lon;w\n0;179.000;1.000,0\n0;-179.000;1.000,0\n0;180.000;1.000,0", {}),
    ],
)
def test_two_degrees_across_the_date_line(read, text, options):
    scene = read(text, **options)
    best = heron.solve(scene)
    assert best.value / scene.targets[0].weight == pytest.approx(2 * 111.31949)
    assert kilometres(best.lonlat, 180.0, 0.0) < 1e-3


@pytest.mark.parametrize(
    "header", ["site_lat,site_lon", "decimalLatitude,decimalLongitude", "Lat (°N),Long (°E)"]
)
def test_degrees_are_recognised_within_longer_headings(read, header):
    assert heron.solve(read(header + "\n41,2")).lonlat == pytest.approx((2, 41))


def test_degrees_without_a_header_say_their_order(read):
    with pytest.warns(UserWarning, match="column 1 as longitude, column 2 as latitude"):
        assert heron.solve(read("2,41", lonlat=True)).lonlat == pytest.approx((2, 41))


def test_degrees_can_be_taken_as_plane_coordinates(read):
    best = heron.solve(read("lat,lon\n0,0\n4,3", lonlat=False))
    assert (best.lonlat, best.value) == (None, pytest.approx(5))


def test_a_wide_spread_with_a_drawn_shape_warns_when_the_saved_scene_is_opened(read, tmp_path):
    scene = read("lon,lat\n0,51\n-74,41\n140,36")
    scene = scene.changed(targets=[*scene.targets, heron.Ball((0, 0), 500)])
    heron.save(scene, tmp_path / "map.json")
    with pytest.warns(UserWarning, match="spread too far for a plane"):
        assert heron.load(tmp_path / "map.json") == scene
