"""The parts of the proof, each on its own: the unclamped bound, and the radius."""

import itertools

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.search_radius import sublevel_bound
from heron_gui.scene import packed_problem
from heron_gui.solvers.euclidean.multipliers import MethodOfMultipliers
from tests.random_scenes import random_scene
from tests.reference import CASES, scene_of

BOUNDED = [name for name, case in CASES.items() if case["bounded"] and case["value"] > case["tolerance"]]


def method_from(scene, start):
    packed = packed_problem(scene)
    start = packed.project(start)
    return MethodOfMultipliers(packed, start, sublevel_bound(scene, packed.evaluate(start).value))


@pytest.mark.parametrize("name", BOUNDED)
def test_no_bound_of_any_outer_iteration_is_above_the_reference(name):
    scene, reference = scene_of(name), CASES[name]["value"]
    method = method_from(scene, packed_problem(scene).mean_anchor)
    while not method.state["finished"]:
        method.advance(1)
        assert method.state["lower_bound"] <= reference * (1 + 2e-10)
    assert method.state["lower_bound"] >= reference - 2 * CASES[name]["tolerance"]


@pytest.mark.parametrize("name", ["paper-squares", "paper-cubes"])
def test_the_bound_holds_where_the_gradient_is_far_from_zero(name):
    """An outer iteration is cut short at a poor point, where the minorant alone is above the optimum."""
    scene, reference = scene_of(name), CASES[name]["value"]
    for start in np.random.default_rng(0).normal(0, 5, (20, scene.dimension)):
        method = method_from(scene, start)
        method.state["iterations"], method.state["newton_steps"] = 10, 1000
        method.advance(1)
        assert method.state["iterations"] == 11
        assert method.state["lower_bound"] <= reference < method.state["value"]


@pytest.mark.parametrize("seed", range(60))
def test_the_radius_spans_the_sublevel_set(seed):
    rng = np.random.default_rng(seed)
    scene = heron.Scene.from_dict(random_scene(rng, 2 + seed % 2, weight_decades=2 * (seed % 3)))
    scene = scene.changed(
        objective=("sum", "max")[seed // 30], norm="chebyshev" if seed % 4 == 0 else "euclidean"
    )
    packed = packed_problem(scene)
    points = [packed.project(point) for point in rng.normal(0, 10, (8, scene.dimension))]
    for first, second in itertools.combinations([heron.solve(scene).x, *points], 2):
        value = cost_function_of(scene).values([first, second]).max()
        assert np.linalg.norm(first - second) <= sublevel_bound(scene, value).radius(value) + 1e-12


@pytest.mark.parametrize(
    ("scene", "diameter"),
    [
        (heron.Scene([heron.Point((1, 2), weight=2)]), 6),
        (heron.Scene([heron.Ball((1, 2), 4, weight=2)]), 14),
        (heron.Scene([heron.HalfSpace((0, 0), (0, 1))], heron.Ball((0, 0), 5)), 10),
        (heron.Scene([heron.Line([(0, 0), (1, 0)]), heron.Line([(0, 0), (0, 1)])]), 12),
        (heron.Scene([heron.Point((0,) * 4, weight=2)], norm="chebyshev"), 12),
        (heron.Scene([heron.Point((0,) * 4, weight=2)], norm="chebyshev", objective="max"), 12),
        (heron.Scene([heron.Points([(0, 0), (0, 0)], [2, 1])], objective="max"), 6),
        (heron.Scene([heron.Ball((1, 2), 4, weight=2), heron.Ball((1, 2), 9)], objective="max"), 14),
        (heron.Scene([heron.Line([(0, 0), (1, 0)]), heron.Line([(0, 0), (0, 1)])], objective="max"), 24),
        (
            heron.Scene([heron.Line([(0, 0), (1, 0)]), heron.Line([(0, 0), (0, 1)])], norm="chebyshev"),
            12 * 2**0.5,
        ),
    ],
)
def test_the_radius_is_tight_for_simple_scenes(scene, diameter):
    assert sublevel_bound(scene, 6).radius(6) == pytest.approx(diameter)
