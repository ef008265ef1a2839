"""The compiled geodesics against PROJ's, and the objective that is made of them."""

import numpy as np
import pyproj
import pytest

from heron_gui.geo import geodesic
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING, EQUATORIAL_RADIUS, HALF_MERIDIAN
from heron_gui.geo.geodesic import Positions
from heron_gui.geo.projection import MapProjection
from heron_gui.problem.cost_function import cost_function_of
from tests.globe import EARTH, anywhere, costs, kilometres, map_scene, travelled

pytestmark = pytest.mark.filterwarnings("error")
ORIGINS = [(10, 45), (0, 0), (179.9, -89.9), (3, 90), (-180, 20)]


def rays(shortest, longest):
    """Azimuths and lengths, with meridians and the equator among them."""
    rng = np.random.default_rng(0)
    azimuths = np.concatenate([np.repeat([0.0, 90, 180, 270], 50), rng.uniform(0, 360, 2000)])
    return azimuths, rng.uniform(shortest, longest, len(azimuths))


@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize("lengths", [(0, 1e-3), (0, 2000), (0, HALF_MERIDIAN), (19_000, HALF_MERIDIAN)])
def test_both_geodesic_problems_agree_with_proj_to_rounding(origin, lengths):
    azimuths, lengths = rays(*lengths)
    ends, start = travelled(origin, azimuths, lengths), Positions.from_degrees(origin)
    offsets = lengths[:, None] * np.column_stack([np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))])
    misses = geodesic.direct(start, offsets).unit_vectors() - Positions.from_degrees(ends).unit_vectors()
    assert EQUATORIAL_RADIUS * np.abs(misses).max() < DISTANCE_ROUNDING / 2

    paths = geodesic.inverse(start, Positions.from_degrees(ends))
    assert np.abs(paths.distances - kilometres(origin, ends)).max() < DISTANCE_ROUNDING / 2
    angles = np.radians(EARTH.inv(*np.broadcast_arrays(*map(float, origin), *ends.T))[0])
    errors = np.hypot(paths.east + np.sin(angles), paths.north + np.cos(angles))
    unique = lengths < 19_900
    assert (errors < 1e-12 + DISTANCE_ROUNDING / lengths)[unique].all()


def test_one_place_under_two_names_is_at_distance_zero():
    for first, second in [((180, 10), (-180, 10)), ((0, 90), (77, 90))]:
        paths = geodesic.inverse(Positions.from_degrees(first), Positions.from_degrees(second))
        assert not np.any(paths)


@pytest.mark.parametrize("centre", ORIGINS)
def test_the_plane_is_projs_and_keeps_sites_near_the_antipode(centre):
    projection = MapProjection(*centre)
    sites = anywhere(np.random.default_rng(1), 200)
    aeqd = pyproj.Proj(proj="aeqd", lon_0=centre[0], lat_0=centre[1], ellps="WGS84", units="km")
    assert projection.to_plane(sites) == pytest.approx(np.column_stack(aeqd(*sites.T)), abs=1e-6)
    antipode = (centre[0] - 180, -centre[1])
    far = np.concatenate([[antipode], travelled(antipode, *rays(0, 80))])
    assert kilometres(projection.to_lonlat(projection.to_plane(far)), far).max() < DISTANCE_ROUNDING


def test_a_site_at_the_antipode_does_not_capture_the_centre():
    projection = MapProjection.around(np.array([[10, 10], [11, 10], [10, 11], [-169.7, -10.3]]), np.ones(4))
    assert kilometres((projection.longitude, projection.latitude), (10, 10)) < 100


@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize(("site_count", "point_count"), [(3, 400), (400, 3), (300, 400)])
def test_values_are_geodesic_costs(objective, site_count, point_count):
    rng = np.random.default_rng(2)
    sites, places, weights = anywhere(rng, site_count), anywhere(rng, point_count), rng.random(site_count)
    scene = map_scene(sites, weights, objective=objective)
    points, expected = scene.projection.to_plane(places), costs(places, sites, weights, objective)
    assert cost_function_of(scene).values(points) == pytest.approx(expected, rel=1e-12)
    assert cost_function_of(scene).evaluate(points[0]).value == pytest.approx(expected[0], rel=1e-12)


def test_gradients_are_turned_to_match_the_plane():
    """Outwards from the centre the plane is true to scale, so there a gradient gives the derivative."""
    scene = map_scene(anywhere(np.random.default_rng(3), 20), centre=(20, 60))
    x, outwards, objective = np.array([3000.0, 4000]), np.array([0.6, 0.8]), cost_function_of(scene)
    before, at, after = (objective.projections(x + step * outwards) for step in (-0.01, 0, 0.01))
    assert at.normals @ outwards == pytest.approx((after.distances - before.distances) / 0.02, abs=1e-7)
    across = np.array([0.8, -0.6])
    change = objective.projections(x + 0.01 * across).distances - at.distances
    assert np.array_equal(np.sign(at.normals @ across), np.sign(change))
