"""The subgradient, majorise–minimise and Douglas–Rachford methods, and what a run keeps."""

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.api import solve_recorded
from heron_gui.run_settings import RunSettings
from heron_gui.solvers.iterative.history import extended, record, round_rows
from heron_gui.solvers.iterative.subgradient import step_warning
from heron_gui.solvers.problem import problem_of
from tests.random_scenes import transformed
from tests.reference import CASES, scene_of

every_method = pytest.mark.parametrize("method", ["subgradient", "mm", "douglas-rachford"])
SMOOTH = [  # the optimum is clear of every target
    "paper-squares",
    "paper-cubes",
    "classical-same-side",
    "classical-opposite-sides",
    "two-points-disk-missed",
    "two-points-disk-crossed",
    "optimum-inside-the-disk",
    "optimum-at-a-corner",
    "squares-and-a-line",
    "one-target",
    "zero-sizes",
    "zero-weight",
]


@pytest.mark.parametrize("method", ["mm", "douglas-rachford"])
@pytest.mark.parametrize("name", SMOOTH)
def test_smooth_cases_are_solved(name, method):
    run = heron.solve(scene_of(name), method, iterations=2000)
    assert run.value == pytest.approx(CASES[name]["value"], abs=CASES[name]["tolerance"])
    assert (run.status, run.method, run.iterations) == ("stopped", method, 2000)


@pytest.mark.parametrize("name", ["optimum-on-a-target-edge", "far-heavy-point"])
def test_mm_stalls_when_the_optimum_is_on_a_target(name):
    run = heron.solve(scene_of(name), "mm", iterations=100_000)
    assert run.value - CASES[name]["value"] > 10 * CASES[name]["tolerance"]


def test_douglas_rachford_reaches_an_optimum_on_a_target():
    case = CASES["optimum-on-a-target-edge"]
    run = heron.solve(scene_of(case["name"]), "douglas-rachford", iterations=2000)
    assert run.value == pytest.approx(case["value"], abs=case["tolerance"])


def test_mm_takes_weiszfelds_step_into_the_trap():
    run = heron.solve(scene_of("weiszfeld-lands-on-a-point"), "mm", iterations=2)
    assert run.last == pytest.approx((20, 0))


@pytest.mark.parametrize("dimension", [1, 2, 3, 5])
def test_subgradient_steps_follow_the_theorem(dimension):
    rng = np.random.default_rng(dimension)
    centres, weights = rng.uniform(-6, 6, (4, dimension)), rng.uniform(0.5, 2, 4)
    x, visited = np.zeros(dimension), []
    for k in range(1, 31):
        away = x - np.clip(x, centres - 1, centres + 1)
        distances = np.linalg.norm(away, axis=1)
        visited.append((weights @ distances, x))
        x = x - 0.7 / k**0.6 * (weights / np.where(distances > 0, distances, 1)) @ away
        x /= max(1, np.linalg.norm(x) / 2)
    boxes = [heron.Box(centre, 1, weight=weight) for centre, weight in zip(centres, weights, strict=True)]
    scene = heron.Scene(boxes, heron.Ball([0] * dimension, 2), start=[0] * dimension)
    run = heron.solve(scene, "subgradient", iterations=30, step_scale=0.7, step_power=0.6)
    assert run.last == pytest.approx(visited[-1][1])
    assert run.value == pytest.approx(min(value for value, _ in visited))
    assert run.value == pytest.approx(
        weights @ np.linalg.norm(np.maximum(abs(run.x - centres) - 1, 0), axis=1)
    )


@every_method
@pytest.mark.parametrize(
    ("scale", "shift", "weight"), [(1e-9, 0, 1), (1e9, 0, 1), (1, 1e6, 1e-6), (50, 0, 1e6)]
)
def test_the_default_step_works_at_any_zoom(method, scale, shift, weight):
    case = CASES["paper-squares"]
    data = transformed(case["scene"], scale, shift) | {"start": np.multiply((-3, 5.5), scale) + shift}
    data["targets"] = [target | {"weight": weight} for target in data["targets"]]
    run = heron.solve(heron.Scene.from_dict(data), method, iterations=1000)
    assert run.value / scale / weight == pytest.approx(case["value"], rel=1e-7)


@every_method
def test_the_first_iterate_is_the_projected_start(method):
    scene = heron.Scene([heron.Point((0, 5))], heron.Ball((0, 0), 1), start=(0, -7))
    run = heron.solve(scene, method, iterations=1)
    assert (*run.last, run.value) == pytest.approx((0, -1, 6))


@every_method
def test_batches_do_not_change_the_iterates(method):
    scene = scene_of("paper-cubes").changed(run={"iterations": 1234})
    stepped, history = problem_of(scene).iterative(method), None
    for k in range(1, 1235):
        history = extended(history, stepped.advance(k))
    for one_by_one, at_once in zip(history, record(problem_of(scene).iterative(method)), strict=True):
        assert np.array_equal(one_by_one, at_once)


def test_history_grows_as_log_k():
    for digits in (4, 5, 6):
        last = 10**digits + 7
        _, history = solve_recorded(
            scene_of("paper-squares"), "subgradient", None, None, {}, {"iterations": last}
        )
        assert len(history.k) == 1000 + 900 * (digits - 3) + 1
        assert (np.diff(history.k) > 0).all()
        assert (np.diff(history.best) <= 0).all()
    assert round_rows(history).k.tolist() == [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, last]


@every_method
def test_a_run_reports_progress_and_can_be_cancelled(method):
    shares = []
    run = heron.solve(
        scene_of("paper-squares"),
        method,
        iterations=10**12,
        progress=shares.append,
        cancel=lambda: len(shares) == 3,
    )
    assert (run.status, run.reason) == ("stopped", "cancelled")
    assert 0 < shares[0] < shares[1] < shares[2] == run.iterations / 10**12


@pytest.mark.parametrize(("power", "words"), [(0.5, "Σαₖ² is infinite"), (1.01, "Σαₖ is finite")])
def test_a_step_that_breaks_the_theorem_is_named(power, words):
    assert words in step_warning(RunSettings(step_power=power))
    assert step_warning(RunSettings(step_power=0.51)) == step_warning(RunSettings(step_power=1)) == ""
