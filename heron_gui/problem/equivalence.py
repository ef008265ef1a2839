"""Whether two scenes pose the same problem, so that one's answer is the other's."""

from collections.abc import Sequence

from heron_gui.scene import PROBLEM_READERS, Scene, constraints_of
from heron_gui.sets import ClosedSet


def same_rules(first: Scene, second: Scene, apart_from: str = "") -> bool:
    """Whether two scenes agree in all of the problem but its targets, and one more key."""
    keys = {*PROBLEM_READERS, "projection"} - {apart_from}
    return all(getattr(first, key) == getattr(second, key) for key in keys) and _same_sets(
        constraints_of(first), constraints_of(second)
    )


def same_problem(first: Scene, second: Scene, apart_from: str = "") -> bool:
    """Whether two scenes have the same D and Ω, whatever their names, start and run, and one more key."""
    return first is second or (
        same_rules(first, second, apart_from) and _same_sets(first.targets, second.targets)
    )


def _same_sets(ours: Sequence[ClosedSet], theirs: Sequence[ClosedSet]) -> bool:
    return len(ours) == len(theirs) and all(
        one is other or (one.packed.anchor == other.packed.anchor and one.equals_but_for_names(other))
        for one, other in zip(ours, theirs, strict=True)
    )
