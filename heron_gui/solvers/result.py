"""What a method yields and returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.numerics import Array


@dataclass(frozen=True, eq=False)
class Result:
    """A feasible point `x`, its `value`, and a `lower_bound` on the least value.

    `status` is "optimal" only when the gap between the two is proved small; `reason` says why it is
    "stopped" otherwise. `last` is the final iterate, which for an iterative method may be worse than `x`.
    """

    x: Array
    value: float
    lower_bound: float
    status: Literal["optimal", "stopped"]
    method: str
    iterations: int
    last: Array
    reason: str = ""
    lonlat: tuple[float, float] | None = None

    @property
    def gap(self) -> float:
        return self.value - self.lower_bound


class Batch(NamedTuple):
    """Iterates in order: k, x_k and V_k."""

    k: NDArray[np.int64]
    x: Array
    best: Array
