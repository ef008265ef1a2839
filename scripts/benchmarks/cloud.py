"""A `points` target of up to ten million sites."""

import tracemalloc
from collections.abc import Iterator

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, median_seconds


def _measure(count: int) -> tuple[float, float, float]:
    """Seconds to solve, seconds for one numpy evaluation of D, and the peak of bytes allocated."""
    rng = np.random.default_rng(0)
    sites, weights = rng.normal(size=(count, 2)) * (3, 1), rng.uniform(0.5, 2, count)
    tracemalloc.start()  # the kernels allocate nothing, so numpy's arrays are all there is
    scene = heron.Scene([heron.Points(sites, weights)], heron.Ball((4, 2), 1))
    best = heron.solve(scene)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert best.status == "optimal"
    evaluation = median_seconds(lambda: weights @ np.linalg.norm(sites - best.x, axis=1), 5)
    return median_seconds(lambda: heron.solve(scene), 5), evaluation, peak


def figures() -> Iterator[Figure]:
    _measure(1000)  # loads the kernels
    (seconds, evaluation, peak), (more_seconds, _, more_peak) = _measure(10**6), _measure(10**7)
    yield Figure(
        "A million sites, in numpy evaluations of D",
        seconds / evaluation,
        "",
        most=10,
        detail=f"{1000 * seconds:.0f} ms",
    )
    yield Figure(
        "Ten million against one: time", more_seconds / seconds, "x", most=12, detail=f"{more_seconds:.2f} s"
    )
    yield Figure(
        "Ten million against one: memory", more_peak / peak, "x", most=12, detail=f"{more_peak / 1e6:.0f} MB"
    )
