"""Several constraints, the largest distance and other norms, against CVXPY and shapely."""

from collections.abc import Iterator
from typing import Any

import cvxpy as cp
import numpy as np
import shapely

import heron_gui as heron
from benchmarks.common import Figure, boxes_and_a_disk, median_seconds

_SEEDS = range(3)
_GOALS = {100: 5, 10_000: 20}
_ORDERS = {"euclidean": 2, "manhattan": 1, "chebyshev": "inf"}
_LENS = [
    {"type": "ball", "center": [-6, 7], "radius": 1.5},
    {"type": "ball", "center": [-7.5, 6], "radius": 1.5},
    {"type": "halfspace", "point": [0, 6], "normal": [0, -1]},
]
_PROBLEMS: dict[str, dict[str, Any]] = {
    "three constraints": {"constraint": {"type": "intersection", "sets": _LENS}},
    "the largest distance": {"objective": "max"},
    "Manhattan distance": {"norm": "manhattan"},
    "Chebyshev distance": {"norm": "chebyshev"},
}
_CIRCLE_POINTS = 100_000


def _through_cvxpy(data: dict[str, Any], solver: str) -> float:
    """Vectorised over the boxes, which is the quickest way to say it."""
    centres = np.array([box["center"] for box in data["targets"]])
    halves = np.array([[box["half_size"]] for box in data["targets"]])
    x, nearest = cp.Variable((1, 2)), cp.Variable(centres.shape)
    order = _ORDERS[data.get("norm", "euclidean")]
    distances = cp.norm(np.ones((len(centres), 1)) @ x - nearest, order, axis=1)
    within = [nearest >= centres - halves, nearest <= centres + halves]
    for shape in data["constraint"].get("sets", [data["constraint"]]):
        if shape["type"] == "ball":
            within.append(cp.norm(x[0] - shape["center"]) <= shape["radius"])
        else:
            within.append((x[0] - shape["point"]) @ np.array(shape["normal"]) <= 0)
    objective = cp.max(distances) if data.get("objective") == "max" else cp.sum(distances)
    return cp.Problem(cp.Minimize(objective), within).solve(solver=solver)


def _seconds(data: dict[str, Any]) -> tuple[float, float]:
    """Ours, and that of the faster cone solver."""
    best, small = heron.solve(heron.Scene.from_dict(data)), len(data["targets"]) <= 100
    assert best.status == "optimal"

    def peer(solver: str) -> None:
        assert abs(_through_cvxpy(data, solver) - best.value) < 1e-5 * best.value

    ours = median_seconds(lambda: heron.solve(heron.Scene.from_dict(data)), 51 if small else 5)
    theirs = [
        median_seconds(lambda s=solver: peer(s), 11 if small else 1) for solver in (cp.CLARABEL, cp.ECOS)
    ]
    return ours, min(theirs)


def _against_cvxpy(count: int, title: str) -> Figure:
    scenes = [boxes_and_a_disk(count, seed) | _PROBLEMS[title] for seed in _SEEDS]
    ours, theirs = 1000 * np.transpose([_seconds(data) for data in scenes])
    detail = (
        f"{np.median(ours):.3g} ms against {np.median(theirs):.3g}; worst scene {min(theirs / ours):.1f}x"
    )
    return Figure(f"{count:,} boxes, {title}", np.median(theirs / ours), "x", _GOALS[count], detail=detail)


def _smallest_circle() -> Figure:
    """shapely is handed its geometry ready made, and we start from the array."""
    points = np.random.default_rng(0).normal(size=(_CIRCLE_POINTS, 2))
    geometry = shapely.multipoints(points)

    def solve() -> heron.Result:
        return heron.solve(heron.Scene([heron.Points(points)], objective="max"))

    best = solve()
    assert best.status == "optimal"
    assert abs(best.value - shapely.minimum_bounding_radius(geometry)) < 1e-9 * best.value
    ours = 1000 * median_seconds(solve, 21)
    theirs = 1000 * median_seconds(lambda: shapely.minimum_bounding_circle(geometry), 21)
    title = f"Smallest circle round {_CIRCLE_POINTS:,} points, against shapely"
    return Figure(title, theirs / ours, "x", 1, detail=f"{ours:.3g} ms against {theirs:.3g}")


def figures() -> Iterator[Figure]:
    for count in _GOALS:
        for title in _PROBLEMS:
            yield _against_cvxpy(count, title)
    yield _smallest_circle()
