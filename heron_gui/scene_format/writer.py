"""From a scene to the scene file's structure."""

from collections.abc import Callable
from typing import Any

import numpy as np

from heron_gui.common.choices import AUTO
from heron_gui.scene_format import (
    FORMAT,
    INTERSECTION_TYPE,
    PROJECTION_TYPE,
    SET_DEFAULTS,
    VERSION_2_DEFAULTS,
    VERSION_3_DEFAULTS,
)
from heron_gui.sets import ClosedSet
from heron_gui.sets.intersection import Intersection


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if hasattr(value, "to_dict"):
        return {key: _plain(item) for key, item in value.to_dict().items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def set_entries(shape: ClosedSet) -> dict[str, Any]:
    """Its type, and each field that is not at its default, as the set holds it."""
    entries: dict[str, Any] = {"type": shape.type_names[0]}
    defaults = SET_DEFAULTS[type(shape)]
    for key in shape.declared():
        value = getattr(shape, key)
        if key not in defaults or isinstance(value, np.ndarray) or value != defaults[key]:
            entries[key] = tuple(map(set_to_dict, value)) if key == "sets" else value
    return entries


def set_to_dict(shape: ClosedSet) -> dict[str, Any]:
    return {key: _plain(value) for key, value in set_entries(shape).items()}


def write_structure(scene: Any, written: Callable[[ClosedSet], Any] = set_to_dict) -> dict[str, Any]:
    """With each set as `written` gives it. `Scene` imports this module, so its type cannot be named here."""
    problem = {
        key: _plain(getattr(scene, key))
        for key, default in (VERSION_2_DEFAULTS | VERSION_3_DEFAULTS).items()
        if getattr(scene, key) != default
    }
    intersects = isinstance(scene.constraint, Intersection)
    constraints = scene.constraint.sets if intersects else filter(None, [scene.constraint])
    is_older = scene.facilities not in (0, AUTO) and all(
        one.geometry.convex and not one.columns and getattr(one, "demands", None) is None
        for sets in (constraints, scene.targets)
        for one in sets
    )
    version = 3 if problem.keys() & VERSION_3_DEFAULTS or not is_older else 2 if problem or intersects else 1
    data: dict[str, Any] = {"format": FORMAT, "version": version}
    data |= {key: text for key, text in (("title", scene.title), ("notes", scene.notes)) if text}
    if not (scene.targets or scene.constraint or scene.start) and scene.dimension != 2:
        data["dimension"] = scene.dimension
    if scene.projection:
        centre = [scene.projection.longitude, scene.projection.latitude]
        data["projection"] = {"type": PROJECTION_TYPE, "center": centre}
    data |= problem | ({"avoid": list(map(written, scene.avoid))} if scene.avoid else {})
    if intersects:
        data["constraint"] = {"type": INTERSECTION_TYPE, "sets": list(map(written, scene.constraint.sets))}
    else:
        data["constraint"] = scene.constraint and written(scene.constraint)
    data["targets"] = [written(target) for target in scene.targets]
    if scene.start:
        data["start"] = list(scene.start)
    # Defaults are written too, so that a later change of default cannot change a saved run.
    data["run"] = {key: value for key, value in vars(scene.run).items() if value is not None}
    return data
