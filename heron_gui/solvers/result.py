"""What a method yields and returns."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array

Status: TypeAlias = Literal["optimal", "local", "stopped"]


@dataclass(frozen=True, eq=False)
class Result:
    """A feasible point `x`, its `value`, and a `lower_bound` on the least value.

    `status` is "optimal" only when the gap between the two is proved small; `reason` says why it is
    "stopped" otherwise. `last` is the final iterate, which for an iterative method may be worse than `x`.

    `facilities` has a row for each facility, the placed ones first, and `x` is its first row. `assignment`
    gives each target's or site's row in it. With several facilities `status` may be "local": no single
    move improves the answer, but nothing is proved globally.
    """

    x: Array
    value: float
    lower_bound: float
    status: Status
    method: str
    iterations: int
    last: Array
    reason: str = ""
    lonlat: tuple[float, float] | None = None
    facilities: Array = field(default_factory=lambda: np.empty((0, 0)))
    assignment: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    candidates: tuple[int, ...] = ()  # for each placed facility, if the scene has candidates

    @property
    def gap(self) -> float:
        return self.value - self.lower_bound


class Batch(NamedTuple):
    """Iterates in order: k, x_k and V_k."""

    k: NDArray[np.int64]
    x: Array
    best: Array
