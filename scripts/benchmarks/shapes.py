"""Sets other than boxes: disks against boxes, and the rest against the faster of Clarabel and ECOS."""

from collections.abc import Callable, Iterator
from typing import Any

import cvxpy as cp
import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, boxes_and_a_disk, median_seconds

_COUNT, _DISK_COUNT = 10_000, 50_000
_DISK = heron.Ball((-6, 7), 1.5)

# The targets, an expression whose rows range over them, and the conditions that keep it there.
Model = tuple[list[Any], Any, list[Any]]


def _scaled(column: Any, rows: np.ndarray) -> Any:
    return cp.multiply(cp.vstack([column, column]).T, rows)


def _segments(rng: np.random.Generator, centres: np.ndarray) -> Model:
    along, t = rng.uniform(-0.7, 0.7, centres.shape), cp.Variable(_COUNT)
    targets = list(map(heron.Segment, np.stack([centres, centres + along], axis=1)))
    return targets, centres + _scaled(t, along), [t >= 0, t <= 1]


def _triangles(rng: np.random.Generator, centres: np.ndarray) -> Model:
    first, second = rng.uniform(-0.7, 0.7, (2, *centres.shape))
    s, t = cp.Variable(_COUNT, nonneg=True), cp.Variable(_COUNT, nonneg=True)
    targets = list(map(heron.Polygon, np.stack([centres, centres + first, centres + second], axis=1)))
    return targets, centres + _scaled(s, first) + _scaled(t, second), [s + t <= 1]


def _ellipses(rng: np.random.Generator, centres: np.ndarray) -> Model:
    radii, degrees, u = (
        rng.uniform(0.1, 0.5, centres.shape),
        rng.uniform(0, 180, _COUNT),
        cp.Variable(centres.shape),
    )
    cosines, sines = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    first = _scaled(u[:, 0], radii[:, :1] * np.column_stack([cosines, sines]))
    second = _scaled(u[:, 1], radii[:, 1:] * np.column_stack([-sines, cosines]))
    return (
        list(map(heron.Ellipse, centres, radii, degrees)),
        centres + first + second,
        [cp.norm(u, axis=1) <= 1],
    )


def _seconds(scene: heron.Scene) -> float:
    assert heron.solve(scene).status == "optimal"
    return median_seconds(lambda: heron.solve(scene), 21)


def _against_cone_solvers(name: str, build: Callable[[np.random.Generator, np.ndarray], Model]) -> Figure:
    rng, x = np.random.default_rng(0), cp.Variable((1, 2))
    targets, members, within = build(rng, rng.uniform(-10, 10, (_COUNT, 2)))
    scene = heron.Scene(targets, _DISK)
    value, ours, peer_times = heron.solve(scene).value, 1000 * _seconds(scene), []
    distances = cp.norm(np.ones((_COUNT, 1)) @ x - members, axis=1)
    for solver in (cp.CLARABEL, cp.ECOS):
        within_disk = cp.norm(x[0] - np.array(_DISK.center)) <= _DISK.radius
        problem = cp.Problem(cp.Minimize(cp.sum(distances)), [*within, within_disk])
        assert abs(problem.solve(solver=solver) - value) < 1e-5 * value
        peer_times.append(1000 * problem.solver_stats.solve_time)
    theirs = min(peer_times)
    title = f"{_COUNT:,} {name}, solver time alone"
    return Figure(title, theirs / ours, "x", 100, detail=f"{ours:.3g} ms against {theirs:.3g}")


def _disks_against_boxes() -> Figure:
    boxes = heron.Scene.from_dict(boxes_and_a_disk(_DISK_COUNT))
    disks = boxes.changed(targets=[heron.Ball(box.center, box.half_size) for box in boxes.targets])
    ours, theirs = 1000 * _seconds(disks), 1000 * _seconds(boxes)
    title = f"{_DISK_COUNT:,} disks, in times as many boxes"
    return Figure(title, ours / theirs, "x", most=1.4, detail=f"{ours:.3g} ms against {theirs:.3g}")


def figures() -> Iterator[Figure]:
    yield _disks_against_boxes()
    for name, build in (("segments", _segments), ("triangles", _triangles), ("ellipses", _ellipses)):
        yield _against_cone_solvers(name, build)
