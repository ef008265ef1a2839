"""Edits as pure functions from a scene to the next, with the selection that each leaves."""

import itertools
import re
import string
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from heron_gui.errors import SceneError
from heron_gui.fields import Vector
from heron_gui.scene import Scene
from heron_gui.sets import Ball, ConvexSet

CONSTRAINT = -1  # an object's key is this, or a target's index
Keys = tuple[int, ...]


class Edit(NamedTuple):
    scene: Scene
    selection: Keys | None = None  # None leaves it as it is


def all_keys(scene: Scene) -> Keys:
    return tuple(range(CONSTRAINT if scene.constraint else 0, len(scene.targets)))


def shape_of(scene: Scene, key: int) -> ConvexSet:
    return scene.constraint if key == CONSTRAINT and scene.constraint else scene.targets[key]


def label_of(scene: Scene, key: int) -> str:
    return "Ω" if key == CONSTRAINT else scene.targets[key].name or f"#{key + 1}"


def _with_sets(scene: Scene, targets: Sequence[ConvexSet], constraint: ConvexSet | None) -> Scene:
    run = scene.run
    if run.onto_boundary and not isinstance(constraint, Ball):
        run = run.changed({"onto_boundary": False})
    return scene.changed(targets=targets, constraint=constraint, run=run)


def _free_names(scene: Scene) -> Iterator[str]:
    taken = {shape_of(scene, key).name for key in all_keys(scene)}
    names = (
        f"{letter}{lap if lap > 1 else ''}" for lap in itertools.count(1) for letter in string.ascii_uppercase
    )
    return (name for name in names if name not in taken)


def replace(scene: Scene, shapes: Mapping[int, ConvexSet]) -> Edit:
    targets = [shapes.get(index, target) for index, target in enumerate(scene.targets)]
    return Edit(_with_sets(scene, targets, shapes.get(CONSTRAINT, scene.constraint)))


def change(scene: Scene, keys: Iterable[int], **values: Any) -> Edit:
    return replace(scene, {key: shape_of(scene, key).changed(**values) for key in keys})


def move(scene: Scene, keys: Iterable[int], offset: Vector) -> Edit:
    return replace(scene, {key: shape_of(scene, key).moved(offset) for key in keys})


def change_run(scene: Scene, **values: Any) -> Edit:
    return Edit(scene.changed(run=scene.run.changed(values)))


def add(scene: Scene, targets: Sequence[ConvexSet] = (), constraint: ConvexSet | None = None) -> Edit:
    """No name, or a letter that is taken, becomes the next free letter. A taken word gets a number."""
    free, taken = _free_names(scene), {"", *(target.name for target in scene.targets)}
    used = taken | {target.name for target in targets}

    def renamed(target: ConvexSet) -> ConvexSet:
        numbered = (f"{target.name} {number}" for number in itertools.count(2))
        choices = free if re.fullmatch(r"([A-Z]\d*)?", target.name) else numbered
        used.add(name := next(name for name in choices if name not in used))
        return target.changed(name=name)

    named = [renamed(target) if target.name in taken else target for target in targets]
    keys = (CONSTRAINT,) * bool(constraint) + tuple(
        range(len(scene.targets), len(scene.targets) + len(named))
    )
    return Edit(_with_sets(scene, [*scene.targets, *named], constraint or scene.constraint), keys)


def remove(scene: Scene, keys: Iterable[int]) -> Edit:
    gone = set(keys)
    targets = [target for index, target in enumerate(scene.targets) if index not in gone]
    return Edit(_with_sets(scene, targets, None if CONSTRAINT in gone else scene.constraint), ())


def swap_role(scene: Scene, key: int) -> Edit:
    """Make a target the constraint, or the constraint a target. A displaced constraint becomes a target."""
    former = [scene.constraint] if scene.constraint else []
    rest = remove(scene, (key, CONSTRAINT)).scene
    if key == CONSTRAINT:
        return add(rest, former)
    return Edit(add(rest, former, scene.targets[key]).scene, (CONSTRAINT,))


def excerpt(scene: Scene, keys: Iterable[int]) -> Scene:
    """The chosen objects as a scene of their own."""
    chosen = sorted(keys)
    targets = [scene.targets[key] for key in chosen if key != CONSTRAINT]
    return Scene(targets, scene.constraint if CONSTRAINT in chosen else None, projection=scene.projection)


def clear_of(scene: Scene, other: Scene, offset: Vector) -> Scene:
    """`other`, moved on by `offset` until none of its objects hides behind its double in `scene`."""
    taken = {shape_of(scene, key).packed for key in all_keys(scene)}
    for _ in taken:
        if taken.isdisjoint(shape_of(other, key).packed for key in all_keys(other)):
            break
        other = move(other, all_keys(other), offset).scene
    return other


def merge(scene: Scene, other: Scene) -> Edit:
    """Add another scene's objects. Its constraint becomes a target if this scene has one already."""
    if not all_keys(scene) and (scene.dimension, scene.projection) != (other.dimension, other.projection):
        scene = scene.changed(dimension=other.dimension, start=None, projection=other.projection)
    if other.dimension != scene.dimension:
        raise SceneError(
            f"these shapes have {other.dimension} dimensions, but the scene has {scene.dimension}"
        )
    if other.projection and other.projection != scene.projection:
        raise SceneError("these shapes lie on a map that is not the scene's; put them in a new scene")
    if other.constraint and scene.constraint:
        return add(scene, [other.constraint, *other.targets])
    return add(scene, other.targets, other.constraint)
