"""The proved answer."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import heron_gui as heron
from tests.cone_program import least_value
from tests.geometry import violation
from tests.random_scenes import random_scene, transformed
from tests.reference import CASES, scene_of

UNBOUNDED = {"ray", "line", "halfspace", "affine"}


def assert_agrees_with_clarabel(data):
    scene = heron.Scene.from_dict(data)
    best, reference = heron.solve(scene), least_value(data)
    tolerance = 1e-6 * (reference + sum(target.weight for target in scene.targets))
    assert best.value == pytest.approx(reference, abs=tolerance)
    if data["constraint"]:
        assert violation(data["constraint"], best.x) <= 1e-9
    if any(shape and shape["type"] not in UNBOUNDED for shape in [*data["targets"], data["constraint"]]):
        assert best.status == "optimal"
    if best.status == "optimal":
        assert heron.check(scene, best.x).optimal


@pytest.mark.parametrize("name", CASES)
def test_reference_case(name):
    case, best = CASES[name], heron.solve(scene_of(name))
    assert best.value == pytest.approx(case["value"], abs=case["tolerance"])
    assert best.lower_bound <= case["value"]
    if case["bounded"]:
        assert best.status == "optimal"
        assert best.gap <= 2 * case["tolerance"]


@pytest.mark.parametrize("seed", range(120))
def test_random_scene(seed):
    """Odd seeds lie on a coarse grid, where shapes touch, overlap and collapse."""
    rng, dimension = np.random.default_rng(seed), [2, 2, 3][seed % 3]
    assert_agrees_with_clarabel(random_scene(rng, dimension, bool(seed % 2), 4 * (seed % 5 == 0)))


@pytest.mark.parametrize("snapped", [False, True])
@pytest.mark.parametrize("dimension", [1, 4, 5, 10, 30, 100])
def test_any_dimension(dimension, snapped):
    assert_agrees_with_clarabel(random_scene(np.random.default_rng(dimension), dimension, snapped))


@pytest.mark.parametrize(
    ("scale", "shift"), [(1e-60, 0), (1e-9, 0), (1e9, 0), (1e60, 0), (1, 1e7), (1e3, -1e10)]
)
def test_scale_and_place_do_not_matter(scale, shift):
    for name in [name for name in CASES if name.startswith(("paper", "plane", "snapped", "optimum"))]:
        case = CASES[name]
        scene = heron.Scene.from_dict(transformed(case["scene"], scale, shift))
        best = heron.solve(scene)
        moved_by_rounding = 1e-14 * abs(shift) / scale
        assert best.value / scale == pytest.approx(case["value"], abs=case["tolerance"] + moved_by_rounding)
        assert best.status == "optimal" or not case["bounded"], name
        assert heron.check(scene, best.x).optimal or not case["bounded"], name


@pytest.mark.parametrize("factor", [1e-90, 1e90])
def test_the_unit_of_weight_does_not_matter(factor):
    scene = scene_of("paper-squares")
    best = heron.solve(scene.changed(targets=[target.changed(weight=factor) for target in scene.targets]))
    assert best.status == "optimal"
    assert best.x == pytest.approx((-2.04012488033, 2.84733363255), abs=1e-9)


@pytest.mark.parametrize("dimension", [2, 3, 4])
@pytest.mark.parametrize("heavy", [False, True])
def test_a_cloud_of_many_blocks(dimension, heavy):
    """Sites in mirrored pairs put the optimum at the mirror, unless one site outweighs all others."""
    rng = np.random.default_rng(dimension)
    half, weights = rng.normal(size=(700, dimension)), np.tile(rng.uniform(0, 2, 700), 2)
    at = 5 + np.vstack([half, -half])
    weights[300] += 3000 * heavy
    optimum = at[300] if heavy else np.full(dimension, 5.0)
    best = heron.solve(heron.Scene([heron.Ball(optimum, 1), heron.Points(at, weights, weight=3)]))
    assert best.status == "optimal"
    assert best.x == pytest.approx(optimum, abs=1e-9)
    assert best.value == pytest.approx(3 * weights @ np.linalg.norm(at - optimum, axis=1), rel=1e-12)


@pytest.mark.parametrize("degrees", range(0, 180, 7))
def test_sets_that_are_parallel_but_for_rounding_are_proved_only_if_exactly_so(degrees):
    along = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
    across = np.array([-along[1], along[0]])
    targets = [heron.HalfSpace(9 * along, across), heron.Line([3 * across, 3 * across + 7 * along], weight=2)]
    best = heron.solve(heron.Scene(targets))
    assert best.value == pytest.approx(3, abs=1e-7)
    first, second = (map(Fraction, point) for point in targets[1].points)
    if sum(Fraction(n) * (b - a) for n, a, b in zip(targets[0].normal, first, second, strict=True)) == 0:
        assert best.status == "optimal"
    else:
        assert (best.status, best.lower_bound) == ("stopped", 0)
        assert "parallel" in best.reason


@pytest.mark.parametrize("tilt", [1e-3, 1e-6, 1e-9])
def test_half_planes_that_meet_far_away(tilt):
    scene = heron.Scene([heron.HalfSpace((0, 0), (0, 1)), heron.HalfSpace((0, 1), (tilt, -1))])
    assert heron.solve(scene).value <= 1e-6


def test_lines_that_cross_need_no_bounded_set():
    """In a triangle the least sum of distances to the sides is the shortest height."""
    corners = [(0, 0), (4, 0), (0, 3)]
    best = heron.solve(heron.Scene([heron.Line([corners[i - 1], corners[i]]) for i in range(3)]))
    assert (best.status, best.value) == ("optimal", pytest.approx(2.4))


def test_with_no_weight_any_feasible_point_is_optimal():
    best = heron.solve(heron.Scene([heron.Point((9, 0), weight=0)], heron.Ball((0, 0), 1)))
    assert (best.status, best.value) == ("optimal", 0)
    assert np.linalg.norm(best.x) <= 1


@pytest.fixture(scope="module")
def long_work():
    sites = np.random.default_rng(0).exponential(size=(20_000, 10))
    return heron.Scene([heron.Points(sites)], heron.Ball([4] * 10, 1))


def test_progress_rises_to_one(long_work):
    shares = []
    assert heron.solve(long_work, progress=shares.append).status == "optimal"
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] == 1


def test_cancelling_returns_a_feasible_point_and_true_bounds(long_work):
    shares = []
    early = heron.solve(long_work, progress=shares.append, cancel=lambda: bool(shares))
    assert (early.status, early.reason, len(shares)) == ("stopped", "cancelled", 1)
    assert np.linalg.norm(early.x - 4) <= 1 + 1e-12
    assert early.value == pytest.approx(np.linalg.norm(long_work.targets[0].at - early.x, axis=1).sum())
    assert early.lower_bound <= heron.solve(long_work).value <= early.value


def test_a_solved_scene_can_be_pickled_without_its_machine_code():
    scene = scene_of("paper-squares")
    best, data = heron.solve(scene), pickle.dumps(scene)
    assert b"SetTable" not in data
    assert heron.solve(pickle.loads(data)).value == best.value
