"""The consecutive iterates that lead to xₖ. A history keeps only every 10th, 100th, … beyond k = 1000."""

from typing import NamedTuple

import numpy as np

from heron_gui.numerics import Array

_STEPS = 12
_MOST_REPLAYED_ROWS = 2_000_000  # steps times targets; about a frame's time for the compiled methods
_REPLAYABLE = ("subgradient", "mm")  # k and xₖ are their whole state


class LatestSteps(NamedTuple):
    k: np.ndarray
    x: Array  # the last row is xₖ
    unprojected: Array | None  # xₖ₋₁ − αₖ₋₁·gₖ₋₁, which the subgradient method projected to get xₖ
