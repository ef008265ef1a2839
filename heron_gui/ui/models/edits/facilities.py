"""Edits to the facilities: pinning, moving, naming and adding them."""

import dataclasses
import itertools
from collections.abc import Sequence

from heron_gui.common.choices import AUTO, PLAN
from heron_gui.common.fields import Vector
from heron_gui.placement import Facility
from heron_gui.problem.names import facility_numbers
from heron_gui.scene import Scene, stated_count
from heron_gui.ui.models.edits import Edit, change_problem


def _fixed_of(scene: Scene) -> list[Facility]:
    count = len(scene.fixed)
    names, capacities = scene.fixed_names or [""] * count, scene.fixed_capacities or [None] * count
    numbers = facility_numbers(scene)[stated_count(scene) :]
    return list(map(Facility, numbers, scene.fixed, names, [True] * count, capacities))


def _with_facilities(scene: Scene, count: int, fixed: Sequence[Facility], placed: Sequence[Facility]) -> Edit:
    """The scene keeps the numbers only if they are not those that it would give."""
    names, capacities, numbers = (
        [getattr(one, key) for one in fixed] for key in ("name", "capacity", "number")
    )
    edit = change_problem(
        scene,
        facilities=AUTO if scene.facilities == AUTO else max(count, int(not fixed)),
        fixed=[one.at for one in fixed],
        fixed_names=names * any(names),
        fixed_capacities=capacities * any(one is not None for one in capacities),
        placed=[one for one in placed if one.number not in numbers],
    )
    is_usual = scene.facilities == AUTO or facility_numbers(edit.scene)[count:] == numbers
    return edit if is_usual and scene.workspace != PLAN else change_problem(edit.scene, fixed_numbers=numbers)


def pin_facility(scene: Scene, facility: Facility) -> Edit:
    """Fix a placed facility, under its own number and name."""
    return _with_facilities(scene, stated_count(scene) - 1, [*_fixed_of(scene), facility], scene.placed)


def unpin_facility(scene: Scene, index: int) -> Edit:
    """Let the search place `scene.fixed[index]`."""
    fixed = _fixed_of(scene)
    number, at, name = dataclasses.astuple(fixed.pop(index))[:3]
    kept = [Facility(number, at, name)] * bool(name or scene.workspace == PLAN)
    others = [one for one in scene.placed if one.number != number]
    return _with_facilities(scene, stated_count(scene) + 1, fixed, [*others, *kept])


def remove_fixed(scene: Scene, index: int) -> Edit:
    fixed = _fixed_of(scene)
    del fixed[index]
    return _with_facilities(scene, stated_count(scene), fixed, scene.placed)


def move_fixed(scene: Scene, index: int, point: Vector) -> Edit:
    fixed = _fixed_of(scene)
    fixed[index] = dataclasses.replace(fixed[index], at=point)
    return _with_facilities(scene, stated_count(scene), fixed, scene.placed)


def rename_facility(scene: Scene, facility: Facility, fixed_index: int) -> Edit:
    """`facility` has the new name. `fixed_index` is negative for a placed one."""
    fixed, placed = _fixed_of(scene), [one for one in scene.placed if one.number != facility.number]
    if fixed_index < 0:
        return change_problem(scene, placed=[*placed, facility])
    fixed[fixed_index] = dataclasses.replace(fixed[fixed_index], name=facility.name)
    return _with_facilities(scene, stated_count(scene), fixed, placed)


def add_fixed(
    scene: Scene,
    fixed: Sequence[Vector],
    fixed_names: Sequence[str] = (),
    fixed_capacities: Sequence[float | None] = (),
) -> Edit:
    """Loading a file twice adds nothing."""
    present, rows = (
        _fixed_of(scene),
        {point: row for row, point in enumerate(fixed) if point not in scene.fixed},
    )
    taken = {one.number for one in (*present, *scene.placed)}
    taken.update(facility_numbers(scene) if not scene.placed else ())
    free = (number for number in itertools.count(1) if number not in taken)
    names, capacities = fixed_names or [""] * len(fixed), fixed_capacities or [None] * len(fixed)
    added = [Facility(next(free), point, names[row], True, capacities[row]) for point, row in rows.items()]
    return _with_facilities(scene, stated_count(scene), [*present, *added], scene.placed)


def without_first_guess(scene: Scene) -> Scene:
    """A list of sites opens with one facility to place. Today's network is costed without it."""
    is_untouched = scene.facilities == 1 and not (scene.fixed or any(one.name for one in scene.placed))
    return scene.changed(facilities=0, placed=()) if is_untouched and scene.workspace == PLAN else scene


def force_candidate(scene: Scene, index: int, state: str) -> Edit:
    """`state` is "open", "shut" or nothing. The number of facilities rises to hold those that are open."""
    lists = {
        key: [*(one for one in getattr(scene.candidates, key) if one != index), *[index] * (key == state)]
        for key in ("open", "shut")
    }
    count = scene.facilities if scene.facilities == AUTO else max(scene.facilities, len(lists["open"]))
    return change_problem(scene, candidates=dataclasses.replace(scene.candidates, **lists), facilities=count)
