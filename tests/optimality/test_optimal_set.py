"""The set of all optimal points."""

import math

import numpy as np
import pytest
import shapely

import heron_gui as heron
from heron_gui.optimality.optimal_set import optimal_set
from heron_gui.problem.cost_function import cost_function_of
from tests.random_scenes import transformed
from tests.reference import scene_of

P = heron.Point
SQUARES = [heron.Box((-4, 0), 1), heron.Box((4, 1), 1)]


def traced(scene):
    return optimal_set(scene, heron.solve(scene).x, lambda other: heron.solve(other).x)


@pytest.mark.parametrize(
    ("scene", "expected"),
    [
        (heron.Scene(SQUARES), shapely.box(-3, 0, 3, 1)),
        (heron.Scene(SQUARES, heron.HalfSpace((1, 0), (1, 0))), shapely.box(-3, 0, 1, 1)),
        (heron.Scene([P((0, 0)), P((3, 4))]), shapely.LineString([(0, 0), (3, 4)])),
        (heron.Scene([P((0, 0)), P((3, 4))], norm="manhattan"), shapely.box(0, 0, 3, 4)),
        (
            heron.Scene([P((0, 0)), P((4, 0))], objective="max", norm="chebyshev"),
            shapely.LineString([(2, -2), (2, 2)]),
        ),
        (
            heron.Scene([P((-5, 0)), P((5, 0))], heron.Ball((0, 3), 3.75)),
            shapely.LineString([(-2.25, 0), (2.25, 0)]),
        ),
        (heron.Scene(SQUARES, heron.Line(((0, 0), (2, 1)))), shapely.LineString([(0, 0), (2, 1)])),
        (heron.Scene([heron.Ball((1, 2), 3)]), shapely.Point(1, 2).buffer(3, quad_segs=64)),
        (
            heron.Scene([heron.Box((0, 0), 2, angle=45), heron.Box((0, 0), 9)]),
            shapely.Point(0, 0).buffer(8**0.5, quad_segs=1),
        ),
    ],
)
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-20, 0), (1e3, 1e6)])
def test_the_whole_set_is_traced_and_every_corner_is_optimal(scene, expected, scale, shift):
    data = scene.to_dict()
    moved = heron.Scene.from_dict(data | transformed(data, scale, shift))
    found, best = traced(moved), heron.solve(moved).value
    hull = shapely.MultiPoint((found.points - shift) / scale).convex_hull
    assert found.bounded
    assert hull.geom_type == expected.geom_type
    assert shapely.hausdorff_distance(hull, expected, densify=0.1) < 0.01
    assert cost_function_of(moved).values(found.points).max() <= best * (1 + 2e-9) + 1e-10 * scale


@pytest.mark.parametrize(
    "scene",
    [
        scene_of("paper-squares"),
        scene_of("paper-cubes"),
        heron.Scene([P((0, 0))]),
        heron.Scene([P((0, 0), weight=1.01), P((3, 4))]),
        heron.Scene([P((0, 0)), P((4, 0))], objective="max"),
        heron.Scene([P((0, 2)), P((6, 4))], heron.Line(((0, 0), (1, 0)))),
        heron.Scene([heron.Ball((-1, 0), 1), heron.Ball((1, 0), 1)]),
        heron.Scene([P((math.cos(turn), math.sin(turn))) for turn in range(5)]),
    ],
)
def test_a_unique_optimum_has_no_set(scene):
    assert traced(scene) is None


def test_a_strip_is_unbounded():
    found = traced(heron.Scene([heron.Line(((0, 0), (1, 0))), heron.Line(((0, 2), (1, 2)))]))
    assert not found.bounded
    assert (found.points[:, 1].min(), found.points[:, 1].max()) == pytest.approx((0, 2), abs=1e-6)


@pytest.mark.parametrize("dimension", [1, 3, 6])
def test_beyond_the_plane_two_optimal_points_are_found(dimension):
    scene = heron.Scene([P((0,) * dimension), P((2,) * dimension)])
    points = traced(scene).points
    assert math.dist(*points) > 0.1
    assert cost_function_of(scene).values(points) == pytest.approx(2 * np.sqrt(dimension), rel=2e-9)


@pytest.mark.parametrize(
    ("scene", "many"),
    [
        (heron.Scene([P((0, 0, 0)), P((4, 0, 0))], objective="max", norm="chebyshev"), True),
        (heron.Scene([heron.Box((0, 0, 0), 1), heron.Box((4, 0, 0), 1)], objective="max"), True),
        (heron.Scene([heron.Ball((0, 0, 0), 2), heron.Ball((1, 0, 0), 2)], objective="max"), True),
        (heron.Scene([P((0, 0, 0)), P((4, 0, 0))], objective="max"), False),
        (heron.Scene([P((0, 0, 0))], P((1, 1, 1)), objective="max"), False),
    ],
)
def test_in_space_the_largest_distance_may_have_many_optima(scene, many):
    assert (traced(scene) is not None) == many


def test_a_thin_set_that_rounding_cuts_away_is_found_as_a_chord(monkeypatch):
    monkeypatch.setattr("heron_gui.optimality.optimal_set._CuttingPlanes.corners", lambda *_: None)
    found = traced(heron.Scene([P((0, 0)), P((4, 0))], objective="max", norm="chebyshev"))
    assert np.array(sorted(found.points.tolist(), key=lambda point: point[1])) == pytest.approx(
        np.array([[2, -2], [2, 2]]), abs=1e-3
    )
