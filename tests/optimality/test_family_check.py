"""The optimality check with several constraints, the largest distance and other norms."""

import math

import pytest

import heron_gui as heron
from heron_gui import Ball, Box, HalfSpace, Intersection, Line, Point, Scene
from heron_gui.answer import optimal_value_of
from heron_gui.optimality.check import check_optimality

LENS = Intersection([Ball((-3, 0), 5, name="West"), Ball((3, 0), 5)])
ROOF = Intersection([HalfSpace((0, 0, 0), (1, 0, 1)), HalfSpace((0, 0, 0), (0, 1, 1))])
ACUTE = [Point((-4, 3)), Point((5, 0)), Point((-3, -4)), Point((1, 1))]
MEDIAN = [Point((0, 0)), Point((1, 5)), Point((7, 2))]
AXIS = Line([(0, 0), (1, 0)])

# The scene, the point, the residual worked out by hand, and words of the verdict.
PLACES = {
    "tip of a lens": (Scene([Point((1, 9))], LENS), (0, 4), 0, "active constraints are West and Ω²"),
    "past the tip's cone": (Scene([Point((9, 4))], LENS), (0, 4), 0.8, "along an edge"),
    "side of a lens": (Scene([Point((9, 0))], LENS), (2, 0), 0, "active constraint is West"),
    "inside a lens": (Scene([Point((9, 0))], LENS), (0, 0), 1, "Inside Ω"),
    "oblique ridge": (Scene([Point((1, 2, 3))], ROOF), (0, 0, 0), 0, "Both hold"),
    "along the ridge": (Scene([Point((0, 0, 3))], ROOF), (0, 0, 0), 1 / math.sqrt(3), "along the edge"),
    "circle": (Scene(ACUTE, objective="max"), (0, 0), 0, "3 farthest targets"),
    "two farthest": (Scene(ACUTE[:3:2], objective="max"), (0, 0), math.sqrt(0.5), "R falls"),
    "one farthest": (Scene(ACUTE, objective="max"), (-2, 0), 1, "One target is farthest"),
    "maximum on a line": (Scene([Point((-3, 4)), Point((3, 4))], AXIS, objective="max"), (0, 0), 0, "line"),
    "maximum of 0": (Scene([Ball((0, 0), 1), Box((1, 0), 1)], objective="max"), (0.5, 0), 0, "is 0."),
    "medians": (Scene(MEDIAN, norm="l1"), (1, 2), 0, "subgradient"),
    "one median": (Scene(MEDIAN, norm="l1"), (1, 3), 1 / 3, "must cancel"),
    "kink that is too weak": (
        Scene([Point((0, 3)), Point((5, -3), weight=2)], AXIS, norm="l1"), (0, 0), 1 / 3, "No choice"
    ),
    "on a diagonal": (Scene([Point((0, 0)), Point((4, -1))], norm="linf"), (1, 1), 0, "kink"),
    "Manhattan to a disk": (Scene([Point((5, 5))], Ball((0, 0), 5), norm="l1"), (5, 0), 1, "falls"),
    "all": (Scene([Point((-2, 9)), Point((2, 9))], LENS, objective="max", norm="l1"), (0, 4), 0, "West"),
}  # fmt: skip


def checked(scene, x):
    return check_optimality(scene, x, optimal_value_of(scene, heron.solve(scene)))


@pytest.mark.parametrize("place", PLACES)
def test_residual_and_verdict(place):
    scene, x, residual, words = PLACES[place]
    report = heron.check(scene, x)
    assert report.residual == pytest.approx(residual, abs=1e-9)
    assert report.optimal is (residual == 0)
    assert report.verdict.startswith("Not optimal." if residual else "Optimal.")
    assert words in report.verdict


def test_the_multipliers_of_a_circle_are_its_centres_barycentric_coordinates():
    check = checked(Scene(ACUTE, objective="max"), (0, 0))
    assert check.multipliers == pytest.approx([4 / 12, 5 / 12, 3 / 12, 0])
    assert check.farthest.tolist() == [True, True, True, False]


def test_multipliers_make_up_for_weights():
    check = checked(Scene([Point((0, 0), weight=3), Point((8, 0))], objective="max"), (2, 0))
    assert check.multipliers == pytest.approx([0.25, 0.75])
    assert check.coefficients == pytest.approx([0.75, 0.75])


def test_active_constraints_are_given_by_their_places():
    scene = Scene([Point((0, 9))], Intersection([Box((0, 0), 20), *LENS.sets]))
    assert checked(scene, (0, 4)).active_constraints == (1, 2)


def test_a_point_in_only_one_constraint_is_not_feasible():
    verdict = heron.check(Scene([Point((9, 0))], LENS), (5, 0)).verdict
    assert verdict == "Not feasible. The point lies 3 outside the constraint Ω."


def test_optimal_beside_a_sum_that_is_not_quite_zero_states_the_tolerance():
    report = heron.check(Scene([Point((0, 1)), Point((6, 2))], AXIS), (2 + 7e-5, 0))
    assert report.cosine_sums == pytest.approx([1e-5], rel=0.1)
    assert report.verdict.startswith("Optimal.")
    assert report.verdict.endswith("Tolerance: 0.00002 (1e-05·Σwᵢ).")


def test_where_the_solver_has_no_proof_neither_has_the_check():
    scene = Scene([Point((3, 4))], Intersection([Ball((0, -2), 2), AXIS]))
    best = heron.solve(scene)
    assert best.status == "stopped"
    assert heron.check(scene, best.x).verdict.startswith("Not proved.")
