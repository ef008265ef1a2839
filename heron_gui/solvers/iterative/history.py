"""The kept iterates of a run."""

import numpy as np

from heron_gui.common.progress import Cancel, Progress
from heron_gui.solvers.iterative.base import IterativeSolver, is_kept
from heron_gui.solvers.result import Batch


def extended(history: Batch | None, batch: Batch) -> Batch:
    """A history with the next batch. An iterate that was there only as the newest makes way."""
    if history is None:
        return batch
    kept = len(history.k) - (not is_kept(int(history.k[-1])))
    return Batch._make(np.concatenate([old[:kept], new]) for old, new in zip(history, batch, strict=True))


def record(
    iteration: IterativeSolver, progress: Progress | None = None, cancel: Cancel | None = None
) -> Batch:
    """Run to the end, or until cancelled. The start is always recorded."""
    history, goal = iteration.advance(1), iteration.scene.run.iterations
    while not iteration.finished and not (cancel and cancel()):
        history = extended(history, iteration.advance(goal))
        if progress:
            progress(iteration.k / goal)
    return history


def up_to(history: Batch, k: int) -> Batch:
    count = max(int(np.searchsorted(history.k, k, side="right")), 1)
    return Batch._make(column[:count] for column in history)


def round_rows(history: Batch) -> Batch:
    """The rows of a printed table: powers of ten, the last decade in half steps, and the newest."""
    last = int(history.k[-1])
    powers = [10**power for power in range(len(str(last)))]
    half = max(powers[-1] // 2, 1)
    chosen = np.isin(history.k, [*powers, *range(powers[-1], last, half), last])
    return Batch._make(column[chosen] for column in history)
