"""The numbers and names that placed facilities keep while a search moves them about."""

import dataclasses
import itertools

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.placement import Facility
from heron_gui.problem.names import facility_numbers
from heron_gui.scene import Scene, unchecked_copy


def placed_facilities(scene: Scene, positions: Array) -> list[Facility]:
    """Each of `scene.placed` passes to the position nearest to it. Of several, the nearest wins."""
    count, earlier = len(positions), scene.placed
    taken, named = set(facility_numbers(scene, count)[count:]), {one.number for one in earlier if one.name}
    # When facilities are dropped, the nameless close ranks: two of ten are not left as 3 and 8.
    highest = count + len(taken) if len(earlier) - len(named) > count else np.inf
    heirs: dict[int, Facility] = {}
    if earlier and count:
        gaps = np.linalg.norm(np.array([one.at for one in earlier])[:, None] - positions, axis=2)
        for index in gaps.min(axis=1).argsort(kind="stable").tolist():
            one = earlier[index]
            if one.number not in taken:
                heirs.setdefault(int(gaps[index].argmin()), one)
    heirs = {row: one for row, one in heirs.items() if one.name or one.number <= highest}
    taken |= named | {one.number for one in heirs.values()}
    free = (number for number in itertools.count(1) if number not in taken)
    return [
        dataclasses.replace(heirs[row], at=at) if row in heirs else Facility(next(free), at)
        for row, at in enumerate(map(tuple, positions.tolist()))
    ]


def with_numbering(scene: Scene, positions: Array) -> Scene:
    """The scene with every facility's number written down.

    A name stays where it was given, so that it finds its facility again after other numbers were tried.
    """
    fixed = facility_numbers(scene, len(positions))[len(positions) :]
    named = [one for one in scene.placed if one.name and one.number not in fixed]
    nameless = [one for one in placed_facilities(scene, positions) if not one.name]
    return unchecked_copy(scene, placed=(*named, *nameless), fixed_numbers=tuple(fixed))
