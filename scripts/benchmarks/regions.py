"""Sets that are not convex."""

from collections.abc import Iterator

import cvxpy as cp
import numpy as np
import shapely

import heron_gui as heron
from benchmarks.common import Figure, boxes_and_a_disk, median_seconds
from heron_gui.common.numerics import Array


def _jagged_ring(rng: np.random.Generator, count: int) -> Array:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return rng.uniform(0.6, 1, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])


def _by_triangles(scene: heron.Scene) -> tuple[float, float]:
    """The least value over the constraint's triangles, and Clarabel's own time for them all."""
    centres, halves = (
        np.array([getattr(box, key) for box in scene.targets]) for key in ("center", "half_axes")
    )
    corners, shares, offsets = (
        cp.Parameter((3, 2)),
        cp.Variable((1, 3), nonneg=True),
        cp.Variable(centres.shape),
    )
    apart = np.ones((len(centres), 1)) @ (shares @ corners) - centres - offsets
    problem = cp.Problem(
        cp.Minimize(cp.sum(cp.norm(apart, axis=1))),
        [cp.sum(shares) == 1, offsets <= halves, -halves <= offsets],
    )
    values, seconds = [], 0.0
    for triangle in shapely.constrained_delaunay_triangles(scene.constraint.outline).geoms:
        corners.value = shapely.get_coordinates(triangle)[:3]
        values.append(problem.solve(cp.CLARABEL))
        seconds += problem.solver_stats.solve_time
    return min(values), seconds


def figures() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    area = heron.Area([[(-6, 7) + 4 * _jagged_ring(rng, 100)]])
    scene = heron.Scene.from_dict(boxes_and_a_disk(100)).changed(constraint=area)
    (value, peer), ours = _by_triangles(scene), median_seconds(lambda: heron.solve(scene), 9)
    assert np.isclose(heron.solve(scene).value, value, rtol=1e-6)
    yield Figure(
        "100 edges, against Clarabel on each triangle", peer / ours, "x", 20, detail=f"{1000 * ours:.1f} ms"
    )
    scene = heron.Scene(
        [heron.Area([[2 * np.array(divmod(k, 25)) + _jagged_ring(rng, 167)]]) for k in range(600)]
    )
    assert heron.solve(scene).status == "optimal"
    yield Figure(
        "600 districts of 100,000 vertices", median_seconds(lambda: heron.solve(scene), 1), "s", most=10
    )
