"""When the Euclidean sum is called optimal: huge sets, far scenes, and scenes with no bounded set."""

import math

import numpy as np
import pytest

import heron_gui as heron
from tests.cone_program import least_value
from tests.random_scenes import huge_version, random_set, unbounded_scene

POINTS = [heron.Point((0, 1)), heron.Point((6, 2))]  # with the x axis: x* = (2, 0) and D* = √45
SIZES = [1e9, 1e12, 1e15, 1e40, 1e99]
BELOW_THE_AXIS = {
    "segment": lambda size: heron.Segment([(-size, 0), (size, 0)]),
    "ray": lambda size: heron.Ray([(size, 0), (0.9 * size, 0)]),
    "line": lambda size: heron.Line([(size, 0), (2 * size, 0)]),
    "affine": lambda size: heron.Affine((size, 0), [(3, 0)]),
    "halfspace": lambda size: heron.HalfSpace((size, 0), (0, 1)),
    "box": lambda size: heron.Box((size / 3, -size), size),
    "rotated box": lambda size: heron.Box((size / 3, -size), (size, 2 * size), 90),
    "polygon": lambda size: heron.Polygon([(-size, 0), (size, 0), (0, -size)]),
    "ball": lambda size: heron.Ball((0, -size), size),
    "ellipse": lambda size: heron.Ellipse((0, -size), (3 * size, size)),
}


def assert_proved(scene, value, tolerance=1e-9):
    best = heron.solve(scene)
    assert (best.status, best.reason) == ("optimal", "")
    assert best.value == pytest.approx(value, rel=tolerance, abs=tolerance)
    assert best.lower_bound <= value + tolerance * (1 + value)
    assert heron.check(scene, best.x).optimal
    return best


@pytest.mark.parametrize("kind", BELOW_THE_AXIS)
def test_a_huge_set_as_constraint_or_target(kind):
    for size in SIZES:
        shape = BELOW_THE_AXIS[kind](size)
        for scene in (heron.Scene(POINTS, shape), heron.Scene([*POINTS, shape.changed(weight=5)])):
            best = assert_proved(scene, math.sqrt(45))
            assert best.x == pytest.approx((2, 0), abs=1e-7)
            assert best.gap <= 1e-9 * best.value
            assert not heron.check(scene, (2.1, 0)).optimal


@pytest.mark.parametrize("seed", range(40))
def test_huge_slanted_sets_act_as_the_lines_and_half_planes_that_they_look_like(seed):
    rng = np.random.default_rng(seed)
    small = [random_set(rng, kind, 2) for kind in ("point", "ball")]
    plain, huge = zip(*(huge_version(rng) for _ in range(3)), strict=True)
    reference = least_value({"targets": [*small, *plain[1:]], "constraint": plain[0]})
    assert_proved(
        heron.Scene.from_dict({"targets": [*small, *huge[1:]], "constraint": huge[0]}), reference, 1e-6
    )


def test_the_curvature_of_a_large_ball_counts():
    """The points are mirror images in a diameter, so x* is where that diameter ends."""
    size, along, across = 1e6, np.array([3, 4]), np.array([-4, 3])
    points = [heron.Point(along + side * across) for side in (-20, 20)]
    best = assert_proved(heron.Scene(points, heron.Ball(-size * along, 5 * size)), 10 * math.sqrt(401))
    assert best.x == pytest.approx((0, 0), abs=1e-6)


def test_a_huge_box_at_any_angle():
    size = 2.0**50  # the centre is size·√2 from the origin, and the side is a little nearer to the centre
    half = size * math.sqrt(2) - 3
    gap = float((2 * int(size) ** 2 * 16 - int(4 * half) ** 2) / 16 / (size * math.sqrt(2) + half))
    assert_proved(heron.Scene([heron.Point((0, 0))], heron.Box((size, size), half, 45)), gap)


def test_huge_sets_that_nearly_touch_are_not_taken_to_meet():
    balls = [heron.Ball((0, -1e15), 1e15), heron.HalfSpace((1e15, 0.01), (0, -1))]
    best = heron.solve(heron.Scene(balls))
    assert best.value == pytest.approx(0.01, rel=1e-6)


def test_only_huge_sets():
    size = 2.0**50
    sides = [
        [(-size, 0), (size, 0)],
        [(0, -size), (0, size)],
        [(4 - size * 4, 3 * size), (4 + size * 4, -3 * size)],
    ]
    assert_proved(heron.Scene(list(map(heron.Segment, sides))), 2.4)
    parallel = [heron.Segment([(-size, shift - size), (size, shift + size)]) for shift in (0, 1, 3)]
    assert_proved(heron.Scene(parallel[1:], parallel[0]), 4 / math.sqrt(2))


def test_play_keeps_its_digits_on_a_huge_set():
    scene = heron.Scene(POINTS, BELOW_THE_AXIS["segment"](1e15), start=(5.01, 0))
    for method in ("subgradient", "mm", "douglas-rachford"):
        assert heron.solve(scene, method, iterations=2000).value == pytest.approx(
            heron.solve(
                scene.changed(constraint=BELOW_THE_AXIS["segment"](10)), method, iterations=2000
            ).value
        )


def slanted_scene(shift):
    points = [heron.Point(np.add(at, shift)) for at in ((0, 2), (5, 3), (1, 7))]
    return heron.Scene(points, heron.Line(np.add([(0, 0), (7, 1)], shift)))


@pytest.mark.parametrize("shift", [1e6, 1e9, 1e11])
def test_a_scene_far_from_the_origin_stays_proved(shift):
    assert_proved(slanted_scene(shift), heron.solve(slanted_scene(0)).value, 1e-15 * shift)


def test_rounding_does_not_excuse_a_gap_that_matters():
    scene = slanted_scene(1e15)  # doubles are an eighth apart here
    best = heron.solve(scene)
    assert best.status == "stopped"
    assert "so large" in best.reason
    assert best.lower_bound <= heron.solve(slanted_scene(0)).value
    assert not heron.check(scene, best.x).optimal


@pytest.mark.parametrize("shift", [0, 0.1, 1e9])
def test_a_value_of_zero_stays_proved(shift):
    lines = [heron.Line([(0, 0), (7, 1)]), heron.Line([(0, 3), (3, -4)], weight=1e6)]
    disks = [heron.Ball((0, 0), 2), heron.Ball((3, 4), 3)]
    on_a_line = [heron.Point((21, 3)), lines[0]]
    for targets in (lines, disks, on_a_line):
        scene = heron.Scene([target.moved((shift, shift)) for target in targets])
        assert_proved(scene, 0, 1e-8 * (1 + shift))


@pytest.mark.parametrize("dimension", [1, 2, 3, 6])
def test_snapped_scenes_with_no_bounded_set_are_proved(dimension):
    for seed in range(60 if dimension == 2 else 15):
        data = unbounded_scene(np.random.default_rng(seed), dimension)
        assert_proved(heron.Scene.from_dict(data), least_value(data), 1e-6)


@pytest.mark.parametrize("along", [(1, 0), (3, 7), (0.125, -1e3)])
def test_parallel_sets_are_proved(along):
    across = np.array([-along[1], along[0]])
    targets = [heron.HalfSpace(along, across), heron.Line([3 * across, 3 * across + along], weight=2)]
    assert_proved(heron.Scene(targets), 3 * math.hypot(*along))


@pytest.mark.parametrize("tilt", [2.0**-52, 1e-14, 1e-12])
def test_lines_that_only_look_parallel_are_never_given_a_false_bound(tilt):
    """They cross far away, so the least value is 0."""
    scene = heron.Scene([heron.Line([(0, 0), (1, 0)]), heron.Line([(0, 1), (1, 1 + tilt)])])
    best = heron.solve(scene)
    assert best.lower_bound == 0
    assert best.value < 1e-3 if best.status == "optimal" else "parallel" in best.reason


def test_solve_and_check_never_contradict():
    """Over scenes that strain the proof: unbounded, huge, far away, or with weights far apart."""
    statuses = set()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        data = unbounded_scene(rng, 2, snapped=seed % 2 == 0)
        data["targets"] += [huge_version(rng)[1] for _ in range(seed % 3)]
        data["targets"] += [random_set(rng, "ball", 2) for _ in range(seed % 5 // 3)]
        data["targets"][0]["weight"] = 10.0 ** rng.choice([0, 0, 5, 12])
        scene = heron.Scene.from_dict(data)
        if seed % 7 == 0:
            offset = (10.0 ** rng.integers(6, 16),) * 2
            scene = scene.changed(targets=[target.moved(offset) for target in scene.targets], constraint=None)
        best = heron.solve(scene)
        assert heron.check(scene, best.x).optimal == (best.status == "optimal"), seed
        assert bool(best.reason) == (best.status == "stopped"), seed
        statuses.add(best.status)
    assert statuses == {"optimal", "stopped"}
