"""The geometric median in many dimensions, against Weiszfeld's method in numpy."""

from collections.abc import Iterator

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, median_seconds

_SIZES = ((100_000, 10), (10_000, 100), (2000, 784))
_OUTLIER_SHARE = 0.2
_SAME_VALUE = 1e-9  # relative, as the proof's gap is


def _weiszfeld(points: np.ndarray, goal: float) -> None:
    """It is told the optimal value, and proves nothing."""
    x = points.mean(axis=0)
    while (distances := np.linalg.norm(points - x, axis=1)).sum() > goal:
        x = (1 / distances) @ points / (1 / distances).sum()


def _figure(count: int, dimension: int) -> Figure:
    rng = np.random.default_rng(0)
    points = rng.normal(size=(count, dimension))
    outliers = int(_OUTLIER_SHARE * count)
    points[:outliers] = 10 + 5 * rng.normal(size=(outliers, dimension))

    def solve() -> heron.Result:
        return heron.solve(heron.Scene([heron.Points(points)]))

    best = solve()
    assert best.status == "optimal"
    ours = 1000 * median_seconds(solve, 9)
    theirs = 1000 * median_seconds(lambda: _weiszfeld(points, best.value * (1 + _SAME_VALUE)), 9)
    title = f"Median of {count:,} points in {dimension} dimensions"
    return Figure(title, theirs / ours, "x", 1, detail=f"{ours:.3g} ms against {theirs:.3g}")


def figures() -> Iterator[Figure]:
    for count, dimension in _SIZES:
        yield _figure(count, dimension)
