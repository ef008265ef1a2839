"""Solving with several constraints, the largest distance and other norms.

The values in `family.jsonl` are closed forms, or come from Clarabel and ECOS. None comes from this package.
"""

import json
import math

import cvxpy as cp
import numpy as np
import pytest

import heron_gui as heron
from heron_gui import Ball, Box, HalfSpace, Intersection, Line, Point, Points, Ray, Scene, Segment
from heron_gui.problem.cost_function import NormCost, cost_function_of
from heron_gui.problem.metric import metric_of
from heron_gui.problem.region import common_region_of, region_of
from heron_gui.problem.search_radius import search_radius
from heron_gui.solvers.level.cutting_plane import solve_cutting_plane
from heron_gui.solvers.level.level_method import LevelMethod
from tests.cone_program import cone_program
from tests.random_scenes import KINDS, random_set
from tests.reference import DATA

LINES = (DATA / "family.jsonl").read_text(encoding="utf-8").splitlines()
FAMILY = {case["name"]: case for case in map(json.loads, LINES)}
FEASIBLE = [name for name, case in FAMILY.items() if case["value"] is not None]
ONLY_TOUCH = {"disks-touch-at-one-point", "line-tangent-to-disk"}
NORMS = ["euclidean", "manhattan", "chebyshev"]
LENS = Intersection([Ball((-3, 0), 5), Ball((3, 0), 5)])


@pytest.mark.parametrize("name", FEASIBLE)
def test_reference_values_are_met_and_proved_and_the_check_agrees(name):
    case = FAMILY[name]
    scene, rng = Scene.from_dict(case["scene"]), np.random.default_rng(0)
    best, objective = heron.solve(scene), cost_function_of(scene)
    assert best.value == pytest.approx(case["value"], rel=0, abs=case["tolerance"])
    assert best.status == "optimal" or name in ONLY_TOUCH
    report = heron.check(scene, best.x)
    assert report.optimal is (best.status == "optimal")
    assert report.residual < 1e-4 or name in ONLY_TOUCH
    for step in (np.ptp(objective.anchors, axis=0).max() or 1.0) * np.logspace(-5, 0, 4):
        x = region_of(scene).project(best.x + step * rng.normal(size=scene.dimension))
        if objective.evaluate(x).value > case["value"] + 10 * case["tolerance"]:
            assert not heron.check(scene, x).optimal, x


@pytest.mark.parametrize("name", sorted(FAMILY.keys() - FEASIBLE))
def test_constraints_with_no_common_point_are_refused(name):
    with pytest.raises(heron.SceneError, match="no common point"):
        heron.solve(Scene.from_dict(FAMILY[name]["scene"]))


def test_the_bound_never_passes_the_reference_at_any_step():
    """The result's bound is clamped to its value, so this asks the method itself."""
    for name in FEASIBLE:
        case = FAMILY[name]
        scene = Scene.from_dict(case["scene"])
        objective, region = NormCost(scene, metric_of(scene)), common_region_of(scene)
        method = LevelMethod(region.sets, objective.objective.is_max, region.project(objective.anchors[0]))
        method.start(objective.sets)
        method.enclose(method.x, search_radius(scene, method.x, method.value))
        while method.step():
            assert method.lower_bound <= case["value"] + case["tolerance"] / 10, name


def random_problem(rng, dimension, norm, objective):
    kinds = [kind for kind in KINDS if dimension == 2 or kind != "polygon"]
    target_kinds = kinds if dimension == 2 or norm == "euclidean" else ["points", "ball", "box", "halfspace"]
    snapped = rng.random() < 0.5
    targets = [random_set(rng, str(kind), dimension, snapped) for kind in rng.choice(target_kinds, 4)]
    targets.append(random_set(rng, "point", dimension) | {"weight": 10 ** rng.uniform(-2, 2)})
    sets = [random_set(rng, str(kind), dimension) for kind in (rng.choice(kinds[1:-1]), "halfspace", "ball")]
    sets[-1]["radius"] += 7
    constraint = {"type": "intersection", "sets": sets[: rng.integers(1, 4)]}
    return {"targets": targets, "constraint": constraint, "norm": norm, "objective": objective}


@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize("norm", NORMS)
def test_random_problems_agree_with_clarabel(norm, objective):
    rng, solved = np.random.default_rng([NORMS.index(norm), objective == "max"]), 0
    for dimension in [2] * 14 + [1, 3, 3, 3, 3, 8]:
        data = random_problem(rng, dimension, norm, objective)
        scene, (program, _) = Scene.from_dict(data), cone_program(data)
        program.solve(solver=cp.CLARABEL, canon_backend=cp.SCIPY_CANON_BACKEND)
        assert region_of(scene).is_empty is ("infeasible" in program.status), data
        if "optimal" in program.status:
            best = solve_cutting_plane(scene)
            assert best.status == "optimal", data
            assert best.value == pytest.approx(program.value, rel=1e-6, abs=1e-6), data
            solved += 1
    assert solved >= 8


@pytest.mark.parametrize(("count", "dimension"), [(700, 2), (20_000, 2), (700, 3), (3000, 12)])
def test_many_points_on_one_sphere_do_not_stall_the_maximum(count, dimension):
    directions = np.random.default_rng(0).normal(size=(count, dimension))
    scene = Scene([Points(3 + 2 * directions / np.linalg.norm(directions, axis=1)[:, None])], objective="max")
    best = heron.solve(scene)
    assert (best.status, best.value) == ("optimal", pytest.approx(2, rel=1e-12))
    assert best.iterations < 100 * dimension
    assert heron.check(scene, best.x).optimal


@pytest.mark.parametrize("norm", NORMS)
def test_a_maximum_over_a_cloud_finds_the_few_sites_that_matter(norm):
    rng = np.random.default_rng(1)
    sites, weights = rng.uniform(-1, 1, (30_000, 2)), rng.uniform(0, 1, 30_000)
    sites[[12_345, 23_456]], weights[[12_345, 23_456]] = [(-4, 0), (5, 0)], [2, 1]
    best = heron.solve(Scene([Points(sites, weights)], objective="max", norm=norm))
    assert (best.status, best.value, best.x[0]) == ("optimal", pytest.approx(6), pytest.approx(-1))


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("objective", ["sum", "max"])
def test_snapped_scenes_with_no_bounded_set_are_proved(norm, objective):
    rng = np.random.default_rng(2)
    for _ in range(40):
        sets = [random_set(rng, str(kind), 2, True) for kind in rng.choice(["line", "ray", "halfspace"], 4)]
        data = {"targets": sets[: rng.integers(2, 4)], "constraint": sets[3], "norm": norm}
        assert solve_cutting_plane(Scene.from_dict(data | {"objective": objective})).status == "optimal", data


def test_lines_that_are_nearly_parallel_are_followed_to_their_crossing():
    best = heron.solve(Scene([Line([(0, 0), (1, 0)]), Line([(0, 1), (1e6, 0)])], objective="max"))
    assert best.value < 1e-9


def test_lines_parallel_only_to_rounding_are_not_called_optimal():
    scene = Scene([Line([(0, 0), (1, 0)]), Line([(0, 1), (1e30, 0)])], objective="max")
    best = heron.solve(scene)
    assert best.lower_bound == 0
    assert best.status == "stopped" or best.value < 1e-9
    assert heron.check(scene, best.x).optimal is (best.status == "optimal")


@pytest.mark.parametrize(
    ("scene", "optimum"),
    [
        (Scene([Point((9, 9))], norm="chebyshev"), (9, 9)),
        (Scene([Points([(50, 0)] * 100)], objective="max"), (50, 0)),
        (Scene([Point((500, 0))], Ball((40, 0), 40)), (80, 0)),
        (Scene([Line([(0, 0), (1, 0)]), Line([(0, 1), (1000, 0)])], objective="max"), (1000, 0)),
        (Scene([HalfSpace((0, -1), (-0.001, 1)), HalfSpace((0, 1), (-0.001, -1))]), (1000, 0)),
        (Scene([Ray([(70, 0), (71, 0)])], norm="manhattan"), (70, 0)),
        (Scene([Line([(0, 0, 0), (1, 0, 0)]), Line([(0, 1, 0), (100, 0, 0)])]), (100, 0, 0)),
    ],
)
def test_the_search_radius_reaches_the_nearest_optimum(scene, optimum):
    x = np.zeros(scene.dimension)
    radius = search_radius(scene, x, cost_function_of(scene).evaluate(x).value)
    assert math.hypot(*optimum) <= radius <= 10 * math.hypot(*optimum)


@pytest.mark.parametrize("size", [1e6, 1e12, 1e15, 1e30])
@pytest.mark.parametrize("problem", [{"objective": "max"}, {"norm": "manhattan"}, {"norm": "chebyshev"}])
def test_a_huge_constraint_gives_the_right_value(problem, size):
    targets = [Point((0, 1)), Point((6, 2))]
    for huge, small in (
        (Segment([(-size, 0), (size, 0)]), Segment([(-9, 0), (9, 0)])),
        (Ray([(-size, 0), (0, 0)]), Segment([(-9, 0), (9, 0)])),
        (Box((0, -size), size), Box((0, -9), 9)),
    ):
        scene, least = Scene(targets, huge, **problem), heron.solve(Scene(targets, small, **problem)).value
        best = heron.solve(scene)
        assert best.lower_bound <= least + 1e-9
        assert best.value == pytest.approx(least, rel=1e-9)
        assert heron.check(scene, best.x).optimal is (best.status == "optimal")
        assert best.status == "optimal"
        assert not heron.check(scene, (-1, 0)).optimal


def test_a_cancelled_solve_returns_a_feasible_point_and_progress_rises():
    scene, shares = Scene([Point((-4, 9)), Point((9, 3))], LENS), []
    stopped = heron.solve(scene, cancel=lambda: True)
    assert (stopped.status, stopped.reason) == ("stopped", "cancelled")
    assert region_of(scene).project(stopped.x) == pytest.approx(stopped.x)
    assert heron.solve(scene, progress=shares.append).value < stopped.value
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("name", ["lens-tip", *(name for name in FAMILY if name.startswith("paper-squares"))])
def test_the_subgradient_method_nears_the_reference(name):
    result = heron.solve(Scene.from_dict(FAMILY[name]["scene"]), "subgradient", iterations=20_000)
    assert (result.status, result.value) == ("stopped", pytest.approx(FAMILY[name]["value"], rel=1e-4))


def test_a_subgradient_step_follows_the_farthest_target_and_projects_onto_the_intersection():
    scene = Scene([Point((0, 20), weight=2), Point((1, -3))], LENS, objective="max", start=(0, 0))
    assert heron.solve(scene, "subgradient", iterations=2, step_scale=1).last == pytest.approx((0, 2))
    assert heron.solve(scene, "subgradient", iterations=2, step_scale=5).last == pytest.approx((0, 4))


def test_the_printed_disk_formula_holds_for_a_maximum_too():
    scene = Scene([Point((1, 0))], Ball((0, 0), 5), objective="max", start=(0, 0))
    result = heron.solve(scene, "subgradient", iterations=2, step_scale=1, onto_boundary=True)
    assert result.last == pytest.approx((5, 0))


@pytest.mark.parametrize("method", ["mm", "douglas-rachford"])
@pytest.mark.parametrize(
    ("problem", "words"),
    [({"objective": "max"}, "the sum"), ({"norm": "l1"}, "Manhattan"), ({"constraint": LENS}, "single")],
)
def test_the_other_iterative_methods_are_refused_with_the_reason(method, problem, words):
    with pytest.raises(heron.SceneError, match=words):
        heron.solve(Scene([Point((0, 9))], **problem), method)


@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize("norm", ["manhattan", "chebyshev"])
def test_a_least_value_of_0_at_the_origin_is_reached(objective, norm):
    scene = Scene([Point((0, 0)), Box((2, 2), 4)], objective=objective, norm=norm)
    steps = iter(range(2000))
    best = solve_cutting_plane(scene, cancel=lambda: next(steps, None) is None)
    assert (best.status, best.value, best.x.tolist()) == ("optimal", 0, [0, 0])
    assert best.iterations < 1000
