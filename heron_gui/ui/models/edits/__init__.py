"""Edits as pure functions from a scene to the next, with the selection that each leaves."""

import itertools
import re
import string
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common import fields as fields
from heron_gui.common import limits
from heron_gui.common.choices import AUTO as AUTO
from heron_gui.common.fields import Vector
from heron_gui.errors import SceneError
from heron_gui.problem.metric import metric_of
from heron_gui.problem.names import constraint_name
from heron_gui.problem.names import facility_numbers as facility_numbers
from heron_gui.problem.rules import cost_is_length, has_opening_costs
from heron_gui.scene import Scene, as_constraint, constraints_of, unchecked_copy
from heron_gui.scene import stated_count as stated_count
from heron_gui.sets import Ball, ClosedSet, Points, Union
from heron_gui.sets.complement import has_interior
from heron_gui.sets.intersection import Intersection

CONSTRAINT = -1  # the first constraint's key
AVOIDED = CONSTRAINT - limits.CONSTRAINTS  # and the first avoided zone's
Keys = tuple[int, ...]  # a target's key is its index; the others count down from those
MOST_ALTERNATIVES = 40  # a constraint that is a union of more sets is one object

# By a cloud's key, its chosen sites. A cloud that is absent counts whole.
SiteSelection = Mapping[int, tuple[int, ...]]
WHOLE: SiteSelection = MappingProxyType({})

_LETTERS = [letter for letter in string.ascii_uppercase if letter not in "DNV"]  # D, N(x; Ω) and Vₖ are taken


class Role(Enum):
    TARGET = "Target"
    CONSTRAINT = "Constraint"
    AVOID = "Avoid"


class Edit(NamedTuple):
    scene: Scene
    selection: Keys | None = None  # None leaves it as it is


def is_constraint(key: int) -> bool:
    """An avoided zone counts too."""
    return key < 0


def role_of(key: int) -> Role:
    return Role.TARGET if key >= 0 else Role.CONSTRAINT if key > AVOIDED else Role.AVOID


def is_any(scene: Scene) -> bool:
    """Whether the answer need lie in only one of the `drawn_constraints`."""
    return isinstance(scene.constraint, Union) and 1 < len(scene.constraint.sets) <= MOST_ALTERNATIVES


def drawn_constraints(scene: Scene) -> Sequence[ClosedSet]:
    return constraints_of(scene)[0].pieces() if is_any(scene) else constraints_of(scene)


def constraint_keys(scene: Scene) -> Keys:
    """Those of the avoided zones come last."""
    count = len(drawn_constraints(scene))
    return (*range(CONSTRAINT, CONSTRAINT - count, -1), *range(AVOIDED, AVOIDED - len(scene.avoid), -1))


def all_keys(scene: Scene) -> Keys:
    """In the order of the object list."""
    return (*constraint_keys(scene), *range(len(scene.targets)))


def shape_of(scene: Scene, key: int) -> ClosedSet:
    if key >= 0:
        return scene.targets[key]
    return drawn_constraints(scene)[CONSTRAINT - key] if key > AVOIDED else scene.avoid[AVOIDED - key]


def sites_among(scene: Scene, keys: NDArray[np.intp], sites: NDArray[np.intp]) -> SiteSelection:
    """Those of some pairs of a key and a site that lie in clouds."""
    known = (key for key in np.unique(keys).tolist() if 0 <= key < len(scene.targets))
    clouds = ((key, cloud) for key in known if isinstance(cloud := scene.targets[key], Points))
    return {
        key: tuple(np.unique(sites[(keys == key) & (sites < len(cloud.at))]).tolist())
        for key, cloud in clouds
    }


def _cloud_of(scene: Scene, key: int) -> Points:
    cloud = scene.targets[key]
    assert isinstance(cloud, Points)
    return cloud


def label_of(scene: Scene, key: int) -> str:
    if not is_constraint(key):
        return scene.targets[key].name or f"#{key + 1}"
    if role_of(key) is Role.AVOID:
        return shape_of(scene, key).name or "Avoid" + f" {AVOIDED - key + 1}" * (len(scene.avoid) > 1)
    return constraint_name(drawn_constraints(scene), CONSTRAINT - key)


def _with_sets(
    scene: Scene, targets: Sequence[ClosedSet], constraints: Sequence[ClosedSet], avoid: Sequence[ClosedSet]
) -> Scene:
    constraint = (
        Union(tuple(constraints)) if is_any(scene) and len(constraints) > 1 else as_constraint(constraints)
    )
    run = scene.run
    if run.onto_boundary and (avoid or not isinstance(constraint, Ball)):
        run = run.changed({"onto_boundary": False})
    return scene.changed(targets=targets, constraint=constraint, avoid=avoid, run=run)


def combine_constraints(scene: Scene, is_any: bool) -> Edit:
    sets = drawn_constraints(scene)
    return Edit(scene.changed(constraint=Union(tuple(sets)) if is_any else as_constraint(sets)), ())


def _free_names(scene: Scene) -> Iterator[str]:
    taken = {shape.name for shape in (*drawn_constraints(scene), *scene.avoid, *scene.targets)}
    names = (f"{letter}{lap if lap > 1 else ''}" for lap in itertools.count(1) for letter in _LETTERS)
    return (name for name in names if name not in taken)


def replace(scene: Scene, shapes: Mapping[int, ClosedSet]) -> Edit:
    targets, constraints, avoid = list(scene.targets), list(drawn_constraints(scene)), list(scene.avoid)
    for key, shape in shapes.items():
        if key >= 0:
            targets[key] = shape
        elif key > AVOIDED:
            constraints[CONSTRAINT - key] = shape
        else:
            avoid[AVOIDED - key] = shape
    return Edit(_with_sets(scene, targets, constraints, avoid))


def change(scene: Scene, keys: Iterable[int], **values: Any) -> Edit:
    return replace(scene, {key: shape_of(scene, key).changed(**values) for key in keys})


def move(scene: Scene, keys: Iterable[int], offset: Vector, sites: SiteSelection = WHOLE) -> Edit:
    shapes = {key: shape_of(scene, key).moved(offset) for key in keys if key not in sites}
    for key, chosen in sites.items():
        at = _cloud_of(scene, key).at.copy()
        at[list(chosen)] += offset
        shapes[key] = scene.targets[key].changed(at=at)
    return replace(scene, shapes)


def change_run(scene: Scene, **values: Any) -> Edit:
    return Edit(scene.changed(run=scene.run.changed(values)))


def change_problem(scene: Scene, **values: Any) -> Edit:
    """Set a key of the scene that is not a set."""
    if (
        values.get("on_land")
        or values.get("objective", "sum") != "sum"
        or values.get("norm", "euclidean") != "euclidean"
    ):
        # The paper's formula is for its own problem.
        values["run"] = scene.run.changed({"onto_boundary": False})
    changed = scene.changed(**values)
    if cost_is_length(scene) and has_opening_costs(changed) and "rate" not in values:
        changed = changed.changed(rate=1 / metric_of(scene).unit_length)  # the cost goes on as it was shown
    return Edit(changed)


def add(
    scene: Scene,
    targets: Sequence[ClosedSet] = (),
    constraint: ClosedSet | Intersection | None = None,
    avoid: Sequence[ClosedSet] = (),
) -> Edit:
    """No name, or a letter that is taken, becomes the next free letter. A taken word gets a number."""
    free, taken = _free_names(scene), {"", *(target.name for target in scene.targets)}
    used = taken | {target.name for target in targets}

    def renamed(target: ClosedSet) -> ClosedSet:
        numbered = (f"{target.name} {number}" for number in itertools.count(2))
        choices = free if re.fullmatch(r"([A-Z]\d*)?", target.name) else numbered
        used.add(name := next(name for name in choices if name not in used))
        return target.changed(name=name)

    named = [renamed(target) if target.name in taken else target for target in targets]
    constraints = [*drawn_constraints(scene), *(constraints_of(Scene([], constraint)) if constraint else ())]
    added = _with_sets(scene, [*scene.targets, *named], constraints, [*scene.avoid, *avoid])
    new_constraints = set(constraint_keys(added)).difference(constraint_keys(scene))
    return Edit(added, tuple(sorted((*new_constraints, *range(len(scene.targets), len(added.targets))))))


def add_as(scene: Scene, shape: ClosedSet, role: Role) -> Edit:
    if role is Role.AVOID:
        if shape.dimension != 2 or not all(map(has_interior, shape.pieces())):
            raise SceneError("only a shape in the plane that has an inside can be avoided")
        return add(scene, avoid=[shape])
    return add(scene, [shape]) if role is Role.TARGET else add(scene, (), shape)


def _sets_of(scene: Scene, keys: Iterable[int]) -> list[list[ClosedSet]]:
    """The sets with these keys, for each role in the scene's order."""
    groups: dict[Role, list[ClosedSet]] = {role: [] for role in Role}
    for key in sorted(keys, key=abs):
        groups[role_of(key)].append(shape_of(scene, key))
    return list(groups.values())


def remove(scene: Scene, keys: Iterable[int], sites: SiteSelection = WHOLE) -> Edit:
    left = {key: np.delete(np.arange(len(_cloud_of(scene, key).at)), chosen) for key, chosen in sites.items()}
    clouds = {key: _cloud_of(scene, key).subset(rows) for key, rows in left.items() if len(rows)}
    kept = set(all_keys(scene)).difference(keys).union(clouds)
    return Edit(_with_sets(scene, *_sets_of(replace(scene, clouds).scene if clouds else scene, kept)), ())


def change_role(scene: Scene, key: int, role: Role) -> Edit:
    return add_as(remove(scene, [key]).scene, shape_of(scene, key), role)


def replace_constraints(scene: Scene, key: int) -> Edit:
    """Make a set the only constraint. Those that it displaces become targets."""
    others = [other for other in constraint_keys(scene) if role_of(other) is Role.CONSTRAINT and other != key]
    rest = add(remove(scene, (key, *others)).scene, [shape_of(scene, other) for other in others]).scene
    return add_as(unchecked_copy(rest, run=scene.run), shape_of(scene, key), Role.CONSTRAINT)


def excerpt(scene: Scene, keys: Iterable[int], sites: SiteSelection = WHOLE) -> Scene:
    """The chosen objects as a scene of their own."""
    if sites:
        scene = replace(
            scene, {key: _cloud_of(scene, key).subset(np.array(rows)) for key, rows in sites.items()}
        ).scene
    targets, constraints, avoid = _sets_of(scene, keys)
    constraint = (
        Union(tuple(constraints)) if is_any(scene) and len(constraints) > 1 else as_constraint(constraints)
    )
    return Scene(targets, constraint, avoid=avoid, projection=scene.projection)


def clear_of(scene: Scene, other: Scene, offset: Vector) -> Scene:
    """`other`, moved on by `offset` until none of its objects hides behind its double in `scene`."""
    taken = {shape_of(scene, key).packed[:2] for key in all_keys(scene)}
    for _ in taken:
        if taken.isdisjoint(shape_of(other, key).packed[:2] for key in all_keys(other)):
            break
        other = move(other, all_keys(other), offset).scene
    return other


def is_empty(scene: Scene) -> bool:
    return not (all_keys(scene) or scene.fixed or scene.candidates or scene.plans)


def with_assumptions(scene: Scene, more: Sequence[str]) -> Scene:
    return unchecked_copy(scene, assumptions=tuple(dict.fromkeys((*scene.assumptions, *more))))


def merge(scene: Scene, other: Scene) -> Edit:
    """Add another scene's objects."""
    if is_empty(scene) and (scene.dimension, scene.projection) != (other.dimension, other.projection):
        scene = scene.changed(
            dimension=other.dimension,
            start=None,
            projection=other.projection,
            on_land=False,
            placed=(),
            answer=None,
        )
    if other.dimension != scene.dimension:
        raise SceneError(
            f"these shapes have {other.dimension} dimensions, but the scene has {scene.dimension}"
        )
    if other.projection and other.projection != scene.projection:
        raise SceneError("these shapes lie on a map that is not the scene's; put them in a new scene")
    return add(with_assumptions(scene, other.assumptions), other.targets, other.constraint, other.avoid)
