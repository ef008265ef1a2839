"""The common region of several constraints."""

import numpy as np
import pytest

import heron_gui as heron
from heron_gui import Ball, Box, HalfSpace, Intersection, Line, Point, Scene
from heron_gui.problem.region import region_of

LENS = [Ball((-3, 0), 5), Ball((3, 0), 5)]
FAR = 5_403_061.17


def region(*sets):
    return region_of(Scene([], Intersection(sets)))


@pytest.mark.parametrize(
    ("sets", "x", "nearest"),
    [
        (LENS, (0.5, 1), (0.5, 1)),
        (LENS, (9, 0), (2, 0)),
        (LENS, (1, 9), (0, 4)),
        (LENS, (0, -1e12), (0, -4)),
        # Alternating projections stop at (0.5, -0.5).
        ([HalfSpace((0, 0), (0, 1)), HalfSpace((0, 0), (1, 1))], (1, 2), (0, 0)),
        ([Ball((-3, 0, 0), 5), Ball((3, 0, 0), 5)], (1, 6, 8), (0, 2.4, 3.2)),
        ([Box((0, 0, 0), 1), Line([(0, 0, 0), (1, 2, 4)])], (9, 9, 9), (0.25, 0.5, 1)),
    ],
)
def test_the_projection_is_the_nearest_common_point(sets, x, nearest):
    assert region(*sets).project(x) == pytest.approx(nearest, abs=1e-7)


@pytest.mark.parametrize("shift", [0.0, FAR])
def test_sets_that_meet_only_to_rounding_still_meet(shift):
    point = np.array([0.1, 0.7]) + shift
    lines = [Line([point - step, point + step]) for step in ((0.3, 0.1), (0.2, -0.9), (0.7, 0.6))]
    assert region(*lines).project((0, 0)) == pytest.approx(point, rel=0, abs=1e-7)


@pytest.mark.parametrize(("gap", "is_empty"), [(1e-9, True), (0, False), (-1e-9, False)])
def test_disks_are_apart_as_soon_as_there_is_a_gap(gap, is_empty):
    assert region(Ball((0, 0), 2), Ball((3, 4), 3 - gap)).is_empty is is_empty


def test_a_thousand_half_planes_make_a_polygon():
    angles = np.linspace(0, 2 * np.pi, 1000, endpoint=False)
    sides = [HalfSpace(normal, normal) for normal in np.column_stack([np.cos(angles), np.sin(angles)])]
    assert heron.solve(Scene([Point((0, 5))], Intersection(sides))).value == pytest.approx(4)


@pytest.mark.parametrize("method", ["certified", "subgradient"])
def test_an_empty_region_is_refused(method):
    scene = Scene([Point((0, 5))], Intersection([Ball((-2, 0), 1), Ball((2, 0), 1)]))
    with pytest.raises(heron.SceneError, match="no common point"):
        heron.solve(scene, method)
