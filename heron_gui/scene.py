"""An immutable problem: the constraint, weighted targets, the start and the run's settings."""

import dataclasses
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from heron_gui import fields, limits
from heron_gui.errors import SceneError, shown, suggestion
from heron_gui.fields import Vector
from heron_gui.geo.projection import MapProjection, spread_warning
from heron_gui.kernels.packed import PackedProblem
from heron_gui.sets import SET_TYPES, Ball, ConvexSet, Points

FORMAT = "heron-scene"
VERSION = 1
_PROJECTION_TYPE = "azimuthal-equidistant"
_JOINTS = str.maketrans("", "", " \t-_")  # "half-plane" and "Half plane" are halfplane
_TYPES_BY_NAME = {name: set_type for set_type in SET_TYPES for name in set_type.type_names}
_DEFAULTS = {
    set_type: {
        field.name: field.default
        for field in dataclasses.fields(set_type)
        if field.default is not dataclasses.MISSING
    }
    for set_type in SET_TYPES
}


def _whole_number(value: Any, largest: float) -> int:
    number = fields.number(value)
    if not (number.is_integer() and 1 <= number <= largest):
        raise SceneError(f"must be a whole number from 1 to {largest:,}, got {shown(number)}")
    return int(number)


def _step_scale(value: Any) -> float | None:
    if value is not None and fields.number(value) <= 0:
        raise SceneError(f"must be greater than 0, got {shown(value)}")
    return None if value is None else float(value)


def _switch(value: Any) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise SceneError(f"must be true or false, got {shown(value)}")
    return bool(value)


@dataclass(frozen=True)
class RunSettings:
    """How an iterative method runs. The step is α_k = step_scale / k^step_power."""

    iterations: int = fields.declare(lambda value: _whole_number(value, limits.ITERATIONS), 100_000)
    step_scale: float | None = fields.declare(_step_scale, None)  # None: fitted to the scene
    step_power: float = fields.declare(fields.size, 1.0)
    onto_boundary: bool = fields.declare(_switch, False)

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            self.__dict__[field.name] = fields.read(
                field.metadata["reader"], getattr(self, field.name), field.name
            )

    def changed(self, changes: Any) -> "RunSettings":
        return dataclasses.replace(self, **_known_keys(changes, vars(self)))


_DEFAULT_RUN = RunSettings()


@dataclass(frozen=True)
class Scene:
    """Minimise Σ wᵢ·d(x; targetᵢ) over x in `constraint`, which is the whole space if None."""

    targets: Sequence[ConvexSet]
    constraint: ConvexSet | None = None
    _: dataclasses.KW_ONLY
    start: Vector | None = None
    run: RunSettings = _DEFAULT_RUN
    title: str = ""
    notes: str = ""
    projection: MapProjection | None = None
    dimension: int = 0  # 0: that of the coordinates, or 2 if there are none

    def __post_init__(self) -> None:
        values = self.__dict__
        values["targets"] = fields.read(
            lambda sets: fields.each(_a_set, sets, "sets"), self.targets, "targets"
        )
        if self.constraint is not None and isinstance(
            fields.read(_a_set, self.constraint, "constraint"), Points
        ):
            raise SceneError("cannot be 'points': several points are not a convex set", "constraint")
        if self.start is not None:
            values["start"] = fields.read(fields.position, self.start, "start")
        if not isinstance(self.run, RunSettings):
            values["run"] = fields.read(_DEFAULT_RUN.changed, self.run, "run")
        for key in ("title", "notes"):
            fields.read(fields.text, values[key], key)
        values["dimension"] = self._common_dimension()
        if self.run.onto_boundary and not isinstance(self.constraint, Ball):
            raise SceneError("needs a ball as the constraint", "run.onto_boundary")
        if not isinstance(self.projection, MapProjection | None):
            raise SceneError(
                f"must be another scene's projection, got {shown(self.projection)}", "projection"
            )
        if self.projection and self.dimension != 2:
            raise SceneError("is for two dimensions only", "projection")
        packed_problem(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # The table holds addresses of this process's machine code.
        return _rebuilt, ({field.name: getattr(self, field.name) for field in dataclasses.fields(self)},)

    def _common_dimension(self) -> int:
        extras = {
            "constraint": self.constraint.packed.anchor if self.constraint else None,
            "start": self.start,
        }
        anchors = [target.packed.anchor for target in self.targets]
        dimension = len(next(filter(None, (*anchors[:1], *extras.values())), (0, 0)))
        if self.dimension != 0 or isinstance(self.dimension, bool):
            dimension = fields.read(
                lambda value: _whole_number(value, limits.DIMENSION), self.dimension, "dimension"
            )
        if set(map(len, anchors)) - {dimension}:
            for index, anchor in enumerate(anchors):
                fields.require_dimension(anchor, dimension, f"targets[{index}]")
        for place, coordinates in extras.items():
            if coordinates:
                fields.require_dimension(coordinates, dimension, place)
        return dimension

    def changed(self, **changes: Any) -> "Scene":
        """A copy with some fields replaced."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def _table(self) -> PackedProblem:
        return PackedProblem(self.targets, self.constraint, self.dimension)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Scene":
        """Read the scene file's structure. A fault raises `SceneError`, which names its place."""
        if not isinstance(data, Mapping):
            raise SceneError(f"a scene must be an object with 'targets', got {shown(data)}")
        _require_known_format({str(key).strip().lower(): value for key, value in data.items()})
        values = _known_keys(data, _SCENE_KEYS)
        values = {
            key: value
            for key, value in values.items()
            if value is not None and key not in ("format", "version")
        }
        if "targets" not in values:
            raise SceneError("is missing", "targets")
        for key, reader in _SCENE_READERS.items():
            if key in values:
                values[key] = fields.read(reader, values[key], key)
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """The scene file's structure, in plain lists, numbers and text."""
        return file_structure(self, set_to_dict)


def file_structure(scene: Scene, written: Callable[[ConvexSet], Any]) -> dict[str, Any]:
    """With each set as `written` gives it."""
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    data |= {key: text for key, text in (("title", scene.title), ("notes", scene.notes)) if text}
    if not (scene.targets or scene.constraint or scene.start) and scene.dimension != 2:
        data["dimension"] = scene.dimension
    if scene.projection:
        centre = [scene.projection.longitude, scene.projection.latitude]
        data["projection"] = {"type": _PROJECTION_TYPE, "center": centre}
    data["constraint"] = scene.constraint and written(scene.constraint)
    data["targets"] = [written(target) for target in scene.targets]
    if scene.start:
        data["start"] = list(scene.start)
    # Defaults are written too, so that a later change of default cannot change a saved run.
    data["run"] = {key: value for key, value in vars(scene.run).items() if value is not None}
    return data


def packed_problem(scene: Scene) -> PackedProblem:
    """The scene's sets as the kernels take them, built once."""
    return scene._table


def release_packed_problem(scene: Scene) -> None:
    """Free the table of a scene that is only being remembered. It is built again when needed."""
    vars(scene).pop("_table", None)


def _rebuilt(values: dict[str, Any]) -> Scene:
    return Scene(**values)


def same_problem(first: Scene, second: Scene) -> bool:
    """Whether two scenes have the same D and Ω, whatever their names, start and run."""
    if len(first.targets) != len(second.targets):
        return False
    pairs = zip((first.constraint, *first.targets), (second.constraint, *second.targets), strict=True)
    return all(
        one is other
        or (one and other and one.packed == other.packed and one.changed(name=other.name) == other)
        for one, other in pairs
    )


def require_scene(scene: object) -> None:
    if not isinstance(scene, Scene):
        raise TypeError(f"a Scene is needed, got {shown(scene)}; make one with load or Scene.from_dict")


def require_targets(scene: Scene) -> None:
    require_scene(scene)
    if not scene.targets:
        raise SceneError("the scene has no target yet, so there is nothing to solve")


def typical_length(scene: Scene, value: float) -> float:
    """The mean distance to the targets where D is `value`: the scale against which digits matter."""
    return value / (packed_problem(scene).total_weight or 1.0)


def row_name(scene: Scene, row: int) -> str:
    """What tables call a row: the target's name or number, and for a cloud the site's."""
    index = packed_problem(scene).target_of(row)
    target = scene.targets[index]
    name = target.name or f"#{index + 1}"
    if not isinstance(target, Points):
        return name
    site = row - packed_problem(scene).first_rows[index]
    return (target.names and target.names[site]) or f"{name} [{site + 1}]"


def map_warning(scene: Scene) -> str:
    """Words for a map whose sites spread too far, or nothing."""
    if not (scene.projection and scene.targets):
        return ""
    table = packed_problem(scene)
    return spread_warning(table.anchors[:-1], table.weights[:-1])


def _a_set(value: Any) -> ConvexSet:
    if type(value) not in _DEFAULTS:
        raise SceneError(f"must be a set such as Ball or Box, got {shown(value)}")
    return value


def _known_keys(data: Any, known: Collection[str]) -> dict[str, Any]:
    """An object's entries under their lower-case keys."""
    if not isinstance(data, Mapping):
        raise SceneError(f"must be an object, got {shown(data)}")
    values = {}
    for written, value in data.items():
        key = written if written in known else str(written).strip().lower()
        if key not in known:
            place = shown(written).strip("'") if key.isidentifier() else shown(written)
            raise SceneError(f"is not a known key; {suggestion(key, known)}", place)
        if key in values:
            raise SceneError("is given twice", key)
        values[key] = value
    return values


def _require_known_format(data: dict[str, Any]) -> None:
    if str(data.get("format", FORMAT)).strip().lower() != FORMAT:
        raise SceneError(f"must be '{FORMAT}', got {shown(data['format'])}", "format")
    version = fields.read(lambda value: _whole_number(value, 10**9), data.get("version", VERSION), "version")
    if version > VERSION:
        raise SceneError(
            f"is {version}, newer than the {VERSION} that this program reads; upgrade heron-gui", "version"
        )


def _set_from_dict(data: Any) -> ConvexSet:
    if type(data) is not dict and not isinstance(data, Mapping):
        raise SceneError(f"must be an object with a 'type', got {shown(data)}")
    values = dict(data)
    written = values.pop("type", None)
    if written is None:
        written = values.pop(next((key for key in values if str(key).strip().lower() == "type"), None), None)
    if written is None:
        raise SceneError("is missing", "type")
    set_type = _TYPES_BY_NAME.get(str(written).lower().translate(_JOINTS))
    if set_type is None:
        raise SceneError(f"{shown(written)} is not known; {suggestion(str(written), _TYPES_BY_NAME)}", "type")
    declared = set_type.declared()
    if not values.keys() <= declared.keys():
        values = _known_keys(values, declared)
    try:
        return set_type(**values)
    except TypeError:
        for key in declared:
            if key not in values and key not in _DEFAULTS[set_type]:
                raise SceneError("is missing", key) from None
        raise


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def set_to_dict(shape: ConvexSet) -> dict[str, Any]:
    values = {key: _plain(getattr(shape, key)) for key in shape.declared()}
    defaults = _DEFAULTS[type(shape)]
    return {"type": shape.type_names[0]} | {
        key: value for key, value in values.items() if key not in defaults or value != defaults[key]
    }


def _projection_from_dict(data: Any) -> MapProjection:
    values = _known_keys(data, ("type", "center"))
    if str(values.get("type")).lower() != _PROJECTION_TYPE:
        raise SceneError(f"must be '{_PROJECTION_TYPE}', got {shown(values.get('type'))}", "type")
    centre = fields.read(fields.position, values.get("center"), "center")
    fields.require_dimension(centre, 2, "center")
    return MapProjection(*centre)


_SCENE_KEYS = ("format", "version", *(field.name for field in dataclasses.fields(Scene)))
_SCENE_READERS: dict[str, fields.Reader] = {
    "targets": lambda sets: fields.each(_set_from_dict, sets, "sets"),
    "constraint": _set_from_dict,
    "projection": _projection_from_dict,
}
