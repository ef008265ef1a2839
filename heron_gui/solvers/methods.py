"""The iterative methods by name. Those beyond the paper's problem are imported on first use."""

from collections.abc import Callable
from typing import NamedTuple

from heron_gui.scene import Scene
from heron_gui.solvers.iterative.base import IterativeSolver, has_compiled_steps, is_euclidean_sum
from heron_gui.solvers.iterative.douglas_rachford import DouglasRachford
from heron_gui.solvers.iterative.majorise import MajoriseMinimise
from heron_gui.solvers.iterative.subgradient import Subgradient


class Method(NamedTuple):
    title: str
    build: Callable[[Scene], IterativeSolver]
    settles: bool = False  # it ends by itself within some dozens of steps, each of them worth seeing


def _subgradient(scene: Scene) -> IterativeSolver:
    """The quickest form of the method that fits the scene."""
    if is_euclidean_sum(scene):
        return Subgradient(scene)
    from heron_gui.solvers.iterative.general_subgradient import GeneralSubgradient, PlainSubgradient

    return (GeneralSubgradient if has_compiled_steps(scene) else PlainSubgradient)(scene)


def _cooper(scene: Scene) -> IterativeSolver:
    from heron_gui.solvers.facilities.iteration import LocationAllocation

    return LocationAllocation(scene)


ITERATIVE_SOLVERS = {
    Subgradient.name: Method("Subgradient", _subgradient),
    MajoriseMinimise.name: Method("Majorise–minimise", MajoriseMinimise),
    DouglasRachford.name: Method("Douglas–Rachford", DouglasRachford),
    "cooper": Method("Cooper's method", _cooper, settles=True),
}
