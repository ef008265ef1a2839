"""Timing, reporting, and the scenes that several parts use."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Figure(NamedTuple):
    title: str
    value: float
    unit: str
    least: float = -math.inf
    most: float = math.inf
    detail: str = ""

    @property
    def met(self) -> bool:
        return self.least <= self.value <= self.most

    def __str__(self) -> str:
        goal = f"goal >= {self.least:g}" if self.most == math.inf else f"goal <= {self.most:g}"
        verdict = "ok" if self.met else "MISSED"
        if (self.least, self.most) == (-math.inf, math.inf):
            goal = verdict = ""
        return f"{verdict:<7}{self.title:<58}{self.value:>9.3g} {self.unit:<4}{goal:<13}{self.detail}"


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    """After one call to warm up."""
    work()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return float(np.median(times))


def boxes_and_a_disk(count: int, seed: int = 0) -> dict[str, Any]:
    rng = np.random.default_rng(seed)
    centres, halves = rng.uniform(-10, 10, (count, 2)).tolist(), rng.uniform(0.1, 0.5, count).tolist()
    return {
        "constraint": {"type": "ball", "center": [-6, 7], "radius": 1.5},
        "targets": [
            {"type": "box", "center": at, "half_size": half} for at, half in zip(centres, halves, strict=True)
        ],
    }
