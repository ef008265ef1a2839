"""The base map's outlines, graticule and towns, and degrees as text."""

import numpy as np
import pytest

from heron_gui.errors import SceneError
from heron_gui.files.sites.cells.places import typed_angle
from heron_gui.files.typed_places import typed_place
from heron_gui.geo.base_map import base_map, cropped, encloses
from heron_gui.geo.degrees import place_text
from heron_gui.geo.graticule import graticule
from heron_gui.geo.projection import MapProjection
from heron_gui.geo.towns import nearest_town, towns
from tests.globe import anywhere, kilometres

pytestmark = pytest.mark.filterwarnings("error")
LAND = [(2.3, 48.8), (-100, 40), (112, 30), (0, -89), (135, -25), (-179, 67), (179, 67), (20, 5), (-42, 72)]
SEA = [(0, 0), (-30, 40), (180, 0), (0, 90), (18, 35), (-150, -50), (51, 42), (90, 10)]


@pytest.mark.parametrize("centre", [(-95, 38), (0, 90), (0, -90), (180, 0), (-60, -30), (10, 50)])
def test_land_is_land_from_any_centre(centre):
    projection = MapProjection(*centre)
    layers = base_map(projection)
    on_land = [
        encloses(layers.land, at) != layers.land_at_rim for at in 0.9999 * projection.to_plane(LAND + SEA)
    ]
    assert on_land == [True] * len(LAND) + [False] * len(SEA)
    assert encloses(layers.lakes, projection.to_plane((-87.5, 47.7))[0]) != layers.lake_at_rim


def test_cropping_changes_nothing_inside_the_bounds():
    land, rng = base_map(MapProjection(10, 50)).land, np.random.default_rng(0)
    part = cropped(land, (-900, -700, 100, 800))
    points = rng.uniform((-900, -700), (100, 800), (150, 2))
    assert len(part.points) < len(land.points) / 20
    assert [encloses(part, point) for point in points] == [encloses(land, point) for point in points]


@pytest.mark.parametrize("centre", [(10, 50), (179.9, -17), (30, 89.99)])
@pytest.mark.parametrize("half_side", [2, 600])
def test_the_graticule_is_on_round_degrees_and_the_same_in_a_part_of_the_view(centre, half_side):
    projection, spacing = MapProjection(*centre), half_side / 4
    whole = graticule(projection, (-half_side, -half_side, half_side, half_side), spacing)
    part = graticule(projection, (0, 0, half_side / 10, half_side), spacing)
    latitudes = projection.to_lonlat(whole.parallels.points)[:, 1] / whole.step
    assert latitudes == pytest.approx(latitudes.round(), abs=1e-6)
    assert len(whole.meridians.points) < 10_000

    def in_part(lines):
        inside = ((lines.points > 1e-6) & (lines.points < (half_side / 10, half_side))).all(axis=1)
        return set(map(tuple, lines.points[inside].round(5)))

    assert in_part(whole.parallels)
    assert [*map(in_part, whole[1:])] == [*map(in_part, part[1:])]


def test_the_nearest_town_is_the_nearest_by_geodesic():
    for place in [*anywhere(np.random.default_rng(0), 8).tolist(), (180, -17), (0, 90)]:
        assert nearest_town(*place).distance == pytest.approx(kilometres(place, towns().lonlat).min())


def test_a_town_is_named_and_not_one_of_its_districts():
    assert nearest_town(2.35, 48.855).text == "Paris, France"
    assert nearest_town(2.35, 48.88).text == "3 km N of Paris, France"
    assert nearest_town(-93.3, 37.21).text == "Springfield, MO, United States"


@pytest.mark.parametrize(
    ("lonlat", "text"),
    [
        ((6.96, 50.94), "50.94000° N, 6.96000° E"),
        ((-70.5, -33.25), "33.25000° S, 70.50000° W"),
        ((-1e-9, -1e-9), "0.00000° N, 0.00000° E"),
        ((181, 90), "90.00000° N, 179.00000° W"),
    ],
)
def test_a_place_as_shown_can_be_typed(lonlat, text):
    assert place_text(lonlat) == text
    assert kilometres(typed_place(text), lonlat) < 1e-3


@pytest.mark.parametrize(
    ("text", "lonlat"),
    [
        ("50.94, 6.96", (6.96, 50.94)),
        ("50,94; -6,96", (-6.96, 50.94)),
        ("6°30′ W 50°15′ N", (-6.5, 50.25)),
        (" lodz ", (19.47, 51.77)),
        ("New York", (-74.01, 40.71)),
        ("Paris, TX", (-95.56, 33.66)),
    ],
)
def test_typed_places(text, lonlat):
    assert typed_place(text) == pytest.approx(lonlat, abs=0.01)


@pytest.mark.parametrize("text", ["", "91", "10 E", "-10 S", "45°75′", "north", "nan"])
def test_a_doubtful_latitude_is_refused(text):
    with pytest.raises(SceneError):
        typed_angle(text, "latitude")
