"""What every stage of the search shares: its random numbers, its progress and its end."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from heron_gui.common.progress import Cancel, Progress

_NEARLY_DONE = 0.95


@dataclass(frozen=True)
class Control:
    random: np.random.Generator
    progress: Progress | None = None
    cancel: Cancel | None = None
    deadline: float = math.inf  # by `time.monotonic`
    span: tuple[float, float] = (0.0, 1.0)  # this stage's part of the whole progress

    def stopped(self) -> bool:
        return bool(self.cancel and self.cancel()) or time.monotonic() >= self.deadline

    def report(self, share: float) -> None:
        if self.progress:
            self.progress(self._overall(min(share, 1.0)))

    def part(self, begin: float, end: float) -> "Control":
        return replace(self, span=(self._overall(begin), self._overall(end)))

    def _overall(self, share: float) -> float:
        return self.span[0] + share * (self.span[1] - self.span[0])


def rising(progress: Progress | None, began: float, seconds: float | None) -> Progress | None:
    """Progress that never falls nor ends, and that follows the clock in a timed search."""
    if progress is None:
        return None
    greatest = 0.0

    def report(share: float) -> None:
        nonlocal greatest
        greatest = max(
            greatest, min((time.monotonic() - began) / seconds if seconds else share, _NEARLY_DONE)
        )
        progress(greatest)

    return report
