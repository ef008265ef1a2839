"""The set Ω in which the answer must lie."""

from typing import Protocol

from numpy.typing import ArrayLike

from heron_gui.numerics import Array
from heron_gui.scene import Scene, packed_problem


class FeasibleRegion(Protocol):
    @property
    def is_empty(self) -> bool: ...

    def project(self, x: ArrayLike) -> Array:
        """The Euclidean projection Π(x; Ω)."""


class SingleSet:
    """One constraint, or the whole space."""

    is_empty = False

    def __init__(self, scene: Scene) -> None:
        self._packed = packed_problem(scene)

    def project(self, x: ArrayLike) -> Array:
        return self._packed.project(x)


def feasible_region_of(scene: Scene) -> FeasibleRegion:
    return SingleSet(scene)
