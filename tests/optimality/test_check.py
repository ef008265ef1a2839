"""The optimality check, in each place that a point can be."""

import math

import numpy as np
import pytest

import heron_gui as heron
from heron_gui import Affine, Ball, Box, HalfSpace, Line, Point, Polygon, Ray, Scene, Segment
from heron_gui.scene import packed_problem
from tests.reference import CASES, scene_of

ROOT2, ROOT3 = math.sqrt(2), math.sqrt(3)
AXIS, DISK, SQUARE = Line([(0, 0), (1, 0)]), Ball((0, 0), 1), Box((0, 0), 1)
PLANE = Affine((0, 0, 0), [(1, 0, 0), (0, 1, 0)])
WEDGE = Polygon([(0, 0), (-4, 1), (-4, -1)])
TRIANGLE = [Point((2, 0)), Point((-1, ROOT3)), Point((-1, -ROOT3))]
THREE_DISKS = [Ball((-2, 0), 1), Ball((0, 2), 1), Ball((2, 0), 1)]

# The targets, the constraint, the point, the residual worked out by hand, and words of the verdict.
PLACES = {
    "line": ([Point((0, 1)), Point((6, 2))], AXIS, (2, 0), 0, "On a line"),
    "line, elsewhere": ([Point((0, 1)), Point((2, 2))], AXIS, (0, 0), ROOT2 / 4, "D falls along Ω"),
    "plane": ([Point((0, 0, 1)), Point((3, 6, 2))], PLANE, (1, 2, 0), 0, "each cosine sum"),
    "plane, one sum not 0": ([Point((0, 3, 4))], PLANE, (0, 0, 0), 0.6, "each cosine sum"),
    "along a segment": ([Point((1, 1))], Segment([(0, 0), (2, 0)]), (1, 0), 0, "away from its ends"),
    "disk, near side": ([Point((-3, 5)), Point((3, 5))], DISK, (0, 1), 0, "Both hold"),
    "disk, far side": ([Point((-4, 2)), Point((4, 2))], DISK, (0, -1), 0.6, "points into Ω"),
    "disk, elsewhere": ([Point((4, 4))], DISK, (1, 0), 0.8, "along the edge"),
    "disk, pulls cancel": ([Point((1, 5)), Point((1, -5))], DISK, (1, 0), 0, "Both hold"),
    "side of a square": ([Point((5, 0.5))], SQUARE, (1, 0.5), 0, "On the edge"),
    "half-plane, wrong way": ([Point((0, -2))], HalfSpace((0, 0), (0, 1)), (0, 0), 1, "points into Ω"),
    "inside": (TRIANGLE, DISK, (0, 0), 0, "Inside Ω"),
    "inside, elsewhere": ([Point((3, 4))], DISK, (0, 0), 1, "Inside Ω"),
    "free": (TRIANGLE, None, (0, 0), 0, "no constraint"),
    "free, elsewhere": ([Point((1, 0), weight=3), Point((0, 1), weight=4)], None, (0, 0), 5 / 7, "do not"),
    "corner": ([Point((4, 5))], SQUARE, (1, 1), 0, "corner"),
    "wrong corner": ([Point((5, 2))], SQUARE, (1, -1), 0.6, "along an edge"),
    "sharp corner": ([Point((1, 3))], WEDGE, (0, 0), 0, "corner"),
    "past a sharp corner's cone": ([Point((0, 3))], WEDGE, (0, 0), 1 / math.sqrt(17), "corner"),
    "end of a ray": ([Point((-3, 4))], Ray([(0, 0), (1, 0)]), (0, 0), 0, "corner or end"),
    "wrong end": ([Point((3, 4))], Segment([(0, 0), (1, 0)]), (0, 0), 0.6, "corner or end"),
    "on a target's edge": (THREE_DISKS, None, (0, 1), 0, "touches 1 target"),
    "on a target's far edge": ([DISK, Point((5, 0))], None, (-1, 0), 0.5, "No choice"),
    "on a heavy point": ([Point((0, 0), weight=2), Point((1, 0)), Point((0, 1))], None, (0, 0), 0, "touches"),
    "on a light point": ([Point((0, 0)), Point((1, 0), weight=3)], None, (0, 0), 0.5, "No choice"),
    "on a doubled point": (
        [Point((0, 0)), Point((0, 0)), Point((1, 0), weight=2)],
        None,
        (0, 0),
        0,
        "2 targets",
    ),
    "on a target and on Ω": ([Point((0, 0)), Point((3, 4), weight=1.5)], AXIS, (0, 0), 0, "with Ω"),
    "within a target": ([DISK, Point((5, 0))], None, (0, 0), 0.5, "do not"),
    "within every target": ([DISK, SQUARE], None, (0.5, 0), 0, "every distance is 0"),
    "Ω is a point": ([DISK], Point((3, 3)), (3, 3), 0, "single point"),
    "nothing bounded": ([HalfSpace((0, 0), (1, 0)), HalfSpace((1, 0), (-1, 0))], None, (0.5, 9), 0, "cancel"),
}


@pytest.mark.parametrize("place", PLACES)
def test_residual_and_verdict(place):
    targets, constraint, x, residual, words = PLACES[place]
    report = heron.check(Scene(targets, constraint), x)
    assert report.residual == pytest.approx(residual, abs=1e-9)
    assert report.optimal is (residual == 0)
    assert report.verdict.startswith("Not optimal." if residual else "Optimal.")
    assert words in report.verdict


def test_a_cosine_sum_of_zero_is_not_enough_on_the_far_side_of_a_disk():
    report = heron.check(Scene([Point((-4, 2)), Point((4, 2))], DISK), (0, -1))
    assert report.cosine_sums == pytest.approx([0], abs=1e-15)
    assert not report.optimal


def test_no_cosine_sum_need_vanish_at_a_corner():
    report = heron.check(Scene([Point((4, 5))], SQUARE), (1, 1))
    assert report.optimal
    assert sorted(report.cosine_sums) == pytest.approx([0.6, 0.8])


def test_cosine_sums_are_weighted_and_follow_the_given_directions():
    plane = Affine((0, 0, 0), [(2, 0, 0), (1, 1, 0)])
    report = heron.check(Scene([Point((-3, 0, 4), weight=2)], plane), (0, 0, 0))
    assert report.directions == pytest.approx(np.array([(1, 0, 0), (1 / ROOT2, 1 / ROOT2, 0)]))
    assert report.cosine_sums == pytest.approx([1.2, 1.2 / ROOT2])


def test_a_point_outside_the_constraint_is_not_feasible():
    report = heron.check(Scene([Point((5, 0))], DISK), (3, 0))
    assert not report.optimal
    assert report.verdict == "Not feasible. The point lies 2 outside the constraint Ω."


@pytest.mark.parametrize("name", CASES)
def test_the_proved_answer_passes_and_no_clearly_worse_point_does(name):
    case, scene = CASES[name], scene_of(name)
    best, table, rng = heron.solve(scene), packed_problem(scene), np.random.default_rng(0)
    assert heron.check(scene, best.x).optimal or not case["bounded"]
    length = np.ptp(table.anchors[:-1], axis=0).max() or 1.0
    for step in length * np.logspace(-6, 0, 7):
        x = table.project(best.x + step * rng.normal(size=scene.dimension))
        if table.evaluate(x).value > case["value"] + 10 * case["tolerance"]:
            assert not heron.check(scene, x).optimal, x


@pytest.mark.parametrize(
    ("x", "message"),
    [((1, 2, 3), "x has dimension 3"), ((0, math.nan), r"x\[1\] must be a finite"), (5, "x must be a list")],
)
def test_a_bad_point_is_refused(x, message):
    with pytest.raises(heron.SceneError, match=message):
        heron.check(Scene([DISK]), x)
