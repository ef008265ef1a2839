"""What tables and figures call a scene's rows, constraints and facilities."""

import itertools
from collections.abc import Sequence
from functools import partial

from heron_gui.common.formatting import superscript
from heron_gui.common.other_columns import OtherColumns
from heron_gui.scene import Scene, packed_problem, stated_count
from heron_gui.sets import ClosedSet, Points


def facility_numbers(scene: Scene, count: int | None = None) -> list[int]:
    """For `count` placed facilities and then the fixed. Those with none take the lowest that are free."""
    taken = set(scene.fixed_numbers)
    free = (number for number in itertools.count(1) if number not in taken)
    placed = list(itertools.islice(free, stated_count(scene) if count is None else count))
    return [*placed, *scene.fixed_numbers, *itertools.islice(free, len(scene.fixed) - len(taken))]


def given_names(scene: Scene) -> list[str]:
    """Each row's own name, which is empty if it has none."""
    names: list[str] = []
    for target in scene.targets:
        names += (target.names or [""] * len(target.at)) if isinstance(target, Points) else [target.name]
    return names


def other_columns(scene: Scene) -> OtherColumns:
    """For every row. A target that lacks a column has empty cells in it."""
    targets, rows = scene.targets, packed_problem(scene).target_rows
    if len(targets) == 1 and targets[0].columns:
        return targets[0].columns

    def make(heading: str) -> tuple[str, ...]:
        parts = (
            one.columns[heading] if one.columns and heading in one.columns else ("",) * one.site_count
            for one in targets
        )
        return tuple(itertools.chain.from_iterable(parts))

    return OtherColumns(rows, {key: partial(make, key) for one in targets for key in one.columns or ()})


def constraint_name(constraints: Sequence[ClosedSet], index: int) -> str:
    return "Ω" if len(constraints) <= 1 else constraints[index].name or "Ω" + superscript(index + 1)
