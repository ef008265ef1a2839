"""From a scene to the scene file's structure."""

from collections.abc import Callable
from typing import Any

import numpy as np

from heron_gui.scene_format import FORMAT, PROJECTION_TYPE, SET_DEFAULTS, VERSION
from heron_gui.sets import ConvexSet


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def set_to_dict(shape: ConvexSet) -> dict[str, Any]:
    values = {key: _plain(getattr(shape, key)) for key in shape.declared()}
    defaults = SET_DEFAULTS[type(shape)]
    return {"type": shape.type_names[0]} | {
        key: value for key, value in values.items() if key not in defaults or value != defaults[key]
    }


def write_structure(scene: Any, written: Callable[[ConvexSet], Any] = set_to_dict) -> dict[str, Any]:
    """With each set as `written` gives it. `Scene` imports this module, so its type cannot be named here."""
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    data |= {key: text for key, text in (("title", scene.title), ("notes", scene.notes)) if text}
    if not (scene.targets or scene.constraint or scene.start) and scene.dimension != 2:
        data["dimension"] = scene.dimension
    if scene.projection:
        centre = [scene.projection.longitude, scene.projection.latitude]
        data["projection"] = {"type": PROJECTION_TYPE, "center": centre}
    data["constraint"] = scene.constraint and written(scene.constraint)
    data["targets"] = [written(target) for target in scene.targets]
    if scene.start:
        data["start"] = list(scene.start)
    # Defaults are written too, so that a later change of default cannot change a saved run.
    data["run"] = {key: value for key, value in vars(scene.run).items() if value is not None}
    return data
