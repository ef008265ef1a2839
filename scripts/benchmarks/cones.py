"""The certified method on boxes and a disk, against the faster of Clarabel and ECOS."""

import time
from collections.abc import Iterator
from typing import Any

import cvxpy as cp
import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, boxes_and_a_disk, median_seconds

_SEEDS = range(5)
_GOALS = {4: (5, None), 100: (5, 10), 10_000: (None, 100)}  # from plain data, and solver time alone


def _through_cvxpy(data: dict[str, Any], solver: str) -> cp.Problem:
    """Vectorised over the boxes, which is the quickest way to say it."""
    centres = np.array([box["center"] for box in data["targets"]])
    halves = np.array([[box["half_size"]] for box in data["targets"]])
    x, nearest, disk = cp.Variable((1, 2)), cp.Variable(centres.shape), data["constraint"]
    distances = cp.norm(np.ones((len(centres), 1)) @ x - nearest, axis=1)
    within = [
        nearest >= centres - halves,
        nearest <= centres + halves,
        cp.norm(x[0] - disk["center"]) <= disk["radius"],
    ]
    problem = cp.Problem(cp.Minimize(cp.sum(distances)), within)
    problem.solve(solver=solver)
    return problem


def _peer_seconds(data: dict[str, Any], value: float, repeats: int) -> Any:
    """The whole time and the solver's own, each for the solver that is faster at it."""
    medians = []
    for solver in (cp.CLARABEL, cp.ECOS):
        times = []
        for _ in range(repeats):
            began = time.perf_counter()
            problem = _through_cvxpy(data, solver)
            times.append((time.perf_counter() - began, problem.solver_stats.solve_time))
            assert abs(problem.value - value) < 1e-5 * value
        medians.append(np.median(times, axis=0))
    return np.min(medians, axis=0)


def _seconds(count: int, seed: int) -> list[float]:
    data = boxes_and_a_disk(count, seed)
    scene = heron.Scene.from_dict(data)
    best, small = heron.solve(scene), count <= 100
    assert best.status == "optimal"
    whole = median_seconds(lambda: heron.solve(heron.Scene.from_dict(data)), 51 if small else 3)
    alone = median_seconds(lambda: heron.solve(scene), 51 if small else 9)
    return [whole, alone, *_peer_seconds(data, best.value, 11 if small else 1)]


def figures() -> Iterator[Figure]:
    for count, goals in _GOALS.items():
        times = np.array([_seconds(count, seed) for seed in _SEEDS])
        for column, (goal, title) in enumerate(
            zip(goals, ("from plain data", "solver time alone"), strict=True)
        ):
            if goal:
                ours, theirs = 1000 * times[:, column], 1000 * times[:, column + 2]
                detail = f"{np.median(ours):.3g} ms against {np.median(theirs):.3g}"
                detail += f"; worst scene {min(theirs / ours):.1f}x"
                yield Figure(f"{count:,} boxes, {title}", np.median(theirs / ours), "x", goal, detail=detail)
