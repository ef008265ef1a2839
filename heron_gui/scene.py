"""An immutable problem: the constraint, weighted targets, the start and the run's settings."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from heron_gui import candidates
from heron_gui.candidates import Candidates
from heron_gui.common import fields, limits
from heron_gui.common.choices import AUTO, EXPLAIN, KILOMETRES_IN, NORM_ALIASES, NORMS, OBJECTIVES, WORKSPACES
from heron_gui.common.fields import Vector
from heron_gui.common.formatting import counted
from heron_gui.errors import SceneError, shown
from heron_gui.geo.projection import MapProjection
from heron_gui.packed.problem import PackedProblem
from heron_gui.placement import Facility, Placement, facility_number, read_facilities, read_plans
from heron_gui.run_settings import RunSettings
from heron_gui.scene_format import VERSION_2_DEFAULTS, VERSION_3_DEFAULTS
from heron_gui.scene_format.reader import read_structure
from heron_gui.scene_format.writer import write_structure
from heron_gui.sets import SET_TYPES, Ball, ClosedSet, Points
from heron_gui.sets.complement import avoided_set
from heron_gui.sets.intersection import Intersection, constraint_set

_DEFAULT_RUN = RunSettings()
NO_RULES = {"candidates": None, "capacity": None, "opening_cost": None, "rate": 1.0, "max_distance": None}


@dataclass(frozen=True)
class Scene:
    """Minimise Σ wᵢ·d(x; targetᵢ) over x in `constraint`, which is the whole space if None.

    With `objective="max"` the largest term is minimised, and `norm` chooses the distance. With several
    `facilities`, or `fixed` ones, each target counts its distance to the nearest. The first fixed ones may
    keep `fixed_numbers`. With `weighted=False` every weight but 0 counts as 1. No placed facility lies in
    the interior of the union of `avoid`, nor with `on_land` in a sea or lake. `docs/rules.md` has the rest.
    """

    targets: Sequence[ClosedSet]
    constraint: ClosedSet | Intersection | None = None
    _: dataclasses.KW_ONLY
    objective: str = "sum"
    norm: str = "euclidean"
    facilities: Any = 1  # a whole number, or "auto"
    fixed: Sequence[Vector] = ()
    fixed_numbers: Sequence[int] = ()
    weighted: bool = True
    avoid: Sequence[ClosedSet] = ()
    on_land: bool = False
    candidates: Any = None  # `Candidates`, or what it reads, or "sites" or "towns"
    capacity: float | None = None
    opening_cost: float | None = None
    rate: float = 1.0
    max_distance: float | None = None
    within: float | None = None
    fixed_names: Sequence[str] = ()
    fixed_capacities: Sequence[float | None] = ()
    placed: Sequence[Facility] = ()  # the numbers and names that placed facilities keep, by where they stood
    answer: Placement | None = None
    plans: Sequence[Placement] = ()
    baseline: str = ""  # the name of the plan that the others are compared with
    service_distance: float | None = None
    unit: str = "km"  # in which a map's lengths are shown; the scene's own are always kilometres
    workspace: str = EXPLAIN
    assumptions: Sequence[str] = ()  # made in reading its files
    start: Vector | None = None
    run: RunSettings = _DEFAULT_RUN
    title: str = ""
    notes: str = ""
    projection: MapProjection | None = None
    dimension: int = 0  # 0: that of the coordinates, or 2 if there are none

    def __post_init__(self) -> None:
        values = self.__dict__
        values["targets"] = fields.read(_sets, self.targets, "targets")
        if not isinstance(self.constraint, Intersection | None):
            fields.read(constraint_set, fields.read(_a_set, self.constraint, "constraint"), "constraint")
        for key, reader in (PROBLEM_READERS | _OTHER_READERS).items():
            values[key] = fields.read(reader, values[key], key)
        if len(set(self.fixed_numbers)) < len(self.fixed_numbers) or len(self.fixed_numbers) > len(
            self.fixed
        ):
            raise SceneError("must all differ, and be no more than the fixed facilities", "fixed_numbers")
        for key in ("fixed_names", "fixed_capacities"):
            if len(values[key]) not in (0, len(self.fixed)):
                raise SceneError(
                    f"must have one entry for each of the {len(self.fixed):,} fixed facilities", key
                )
        if self.baseline and self.baseline not in (plan.name for plan in self.plans):
            raise SceneError(f"must be the name of one of the plans, got {shown(self.baseline)}", "baseline")
        if self.objective == "coverage" and self.within is None:
            raise SceneError("is needed for the objective 'coverage'", "within")
        if self.start is not None:
            values["start"] = fields.read(fields.position, self.start, "start")
        if not isinstance(self.run, RunSettings):
            values["run"] = fields.read(_DEFAULT_RUN.changed, self.run, "run")
        for key in ("title", "notes"):
            fields.read(fields.text, values[key], key)
        values["dimension"] = self._common_dimension()
        self._check_remembered_facilities()
        if self.run.onto_boundary and (self.avoid or self.on_land or not isinstance(self.constraint, Ball)):
            raise SceneError("needs a ball as the only constraint", "run.onto_boundary")
        if not isinstance(self.projection, MapProjection | None):
            raise SceneError(
                f"must be another scene's projection, got {shown(self.projection)}", "projection"
            )
        if self.projection and self.dimension != 2:
            raise SceneError("is for two dimensions only", "projection")
        if self.on_land and not self.projection:
            raise SceneError("needs a map: the scene has no longitudes and latitudes", "on_land")
        packed_problem(self)
        if isinstance(self.candidates, str):
            values["candidates"] = fields.read(self._named_candidates, self.candidates, "candidates")
        if self.candidates:
            fields.require_dimension(self.candidates.at[0], self.dimension, "candidates")

    def _check_remembered_facilities(self) -> None:
        lists = {f"plans[{index}].facilities": plan.facilities for index, plan in enumerate(self.plans)}
        lists |= {"placed": self.placed, "answer.facilities": self.answer.facilities if self.answer else ()}
        for place, facilities in lists.items():
            for index, facility in enumerate(facilities):
                if len(facility.at) != self.dimension:
                    fields.require_dimension(facility.at, self.dimension, f"{place}[{index}].at")

    def _named_candidates(self, word: str) -> Candidates:
        """They are listed once, and do not follow later edits."""
        require_targets(self)
        sites = packed_problem(self).target_anchors
        if fields.choice(word, ("sites", "towns"), {}) == "towns":
            if not self.projection:
                raise SceneError("can be the towns only on a map")
            return Candidates.towns_near(sites, self.projection)
        if not packed_problem(self).has_only_points:
            raise SceneError("can be the sites only if every target is a point")
        is_named = len(sites) <= limits.CANDIDATES and any(
            getattr(one, "names", one.name) for one in self.targets
        )
        return Candidates(sites, [row_name(self, row) for row in range(len(sites))] if is_named else ())  # type: ignore[arg-type]

    def __reduce__(self) -> tuple[Any, ...]:
        # The packed problem holds addresses of this process's machine code.
        return _rebuilt, ({field.name: getattr(self, field.name) for field in dataclasses.fields(self)},)

    def __repr__(self) -> str:
        return f"<Scene{f' {shown(self.title)}' * bool(self.title)}: {', '.join(outline(self))}>"

    def _repr_html_(self) -> str:
        from heron_gui.console.notebook import scene_html

        return scene_html(self)

    def _repr_png_(self) -> bytes | None:
        from heron_gui.console.notebook import picture

        return picture(self, None).png

    def _common_dimension(self) -> int:
        extras = {
            "constraint": constraints_of(self)[0].packed.anchor if self.constraint else None,
            "avoid[0]": self.avoid[0].packed.anchor if self.avoid else None,
            "fixed[0]": self.fixed[0] if self.fixed else None,
            "start": self.start,
        }
        anchors = [target.packed.anchor for target in self.targets]
        dimension = len(next(filter(None, (*anchors[:1], *extras.values())), (0, 0)))
        if self.dimension != 0 or isinstance(self.dimension, bool):
            dimension = fields.read(
                lambda value: fields.whole_number(value, limits.DIMENSION), self.dimension, "dimension"
            )
        if set(map(len, anchors)) - {dimension}:
            for index, anchor in enumerate(anchors):
                fields.require_dimension(anchor, dimension, f"targets[{index}]")
        for place, coordinates in extras.items():
            if coordinates:
                fields.require_dimension(coordinates, dimension, place)
        return dimension

    def changed(self, **changes: Any) -> "Scene":
        """A copy with some fields replaced. The keywords are those of `Scene`."""
        if unknown := changes.keys() - KEYWORDS:
            raise TypeError(f"a Scene has no field {unknown.pop()!r}")
        if "fixed" in changes:
            changes = {"fixed_numbers": (), "fixed_names": (), "fixed_capacities": ()} | changes
        copy = object.__new__(Scene)
        # The copy's packed problem starts from this one's, which keeps a drag among many sets quick.
        vars(copy).update(
            {key: getattr(self, key) for key in KEYWORDS}, _earlier=vars(self).get("_packed"), **changes
        )
        copy.__post_init__()
        return copy

    @cached_property
    def _packed(self) -> PackedProblem:
        constraints = constraints_of(self)
        constraint = constraints[0] if len(constraints) == 1 else None
        return PackedProblem(
            counted_targets(self), constraint, self.dimension, vars(self).pop("_earlier", None)
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Scene":
        """Read `data`, in the scene file's structure. A fault raises `SceneError`, which names its place."""
        return cls(**read_structure(data, KEYWORDS))

    def to_dict(self) -> dict[str, Any]:
        """The scene file's structure, in plain lists, numbers and text."""
        return write_structure(self)


KEYWORDS = tuple(field.name for field in dataclasses.fields(Scene))


def outline(scene: Scene) -> list[str]:
    """What it holds, in a few words for each thing."""
    problem = {key: getattr(scene, key) for key in ("objective", "norm", "facilities", "on_land", *NO_RULES)}
    usual = VERSION_2_DEFAULTS | VERSION_3_DEFAULTS
    lists = {
        "constraint": constraints_of(scene),
        "avoided zone": scene.avoid,
        "fixed site": scene.fixed,
        "candidate": problem.pop("candidates") and scene.candidates.at,
        "plan": scene.plans,
    }
    where = "on a map" if scene.projection else f"in {scene.dimension}D"
    return [
        f"{counted(sum(one.site_count for one in scene.targets), 'target')} {where}",
        *(counted(len(things), noun) for noun, things in lists.items() if things),
        *(f"{key}={value!r}" for key, value in problem.items() if value != usual[key]),
    ]


def constraints_of(scene: Scene) -> Sequence[ClosedSet]:
    """The sets whose intersection is Ω. The whole space has none."""
    if isinstance(scene.constraint, Intersection):
        return scene.constraint.sets
    return (scene.constraint,) if scene.constraint else ()


def as_constraint(sets: Sequence[ClosedSet]) -> ClosedSet | Intersection | None:
    """The inverse of `constraints_of`."""
    return Intersection(sets) if len(sets) > 1 else next(iter(sets), None)


def has_region(scene: Scene) -> bool:
    """Whether some place is not allowed."""
    return bool(scene.constraint or scene.avoid or scene.on_land)


def has_convex_region(scene: Scene) -> bool:
    return not (scene.avoid or scene.on_land) and all(one.geometry.convex for one in constraints_of(scene))


def has_convex_sets(scene: Scene) -> bool:
    return has_convex_region(scene) and packed_problem(scene).is_convex


def without_region(scene: Scene, constraint: ClosedSet | Intersection | None = None) -> Scene:
    """With the whole space for its region, or with `constraint` alone."""
    return scene.changed(constraint=constraint, avoid=(), on_land=False, run=_DEFAULT_RUN)


def counted_targets(scene: Scene) -> Sequence[ClosedSet]:
    """The targets with the weights that count."""
    return scene.targets if scene.weighted else [target.unweighted() for target in scene.targets]


def has_rules(scene: Scene) -> bool:
    """Whether it is a plan: more than a number of facilities that serve their nearest targets."""
    if scene.facilities in (0, AUTO) or scene.objective == "coverage" or scene.fixed_capacities:
        return True
    return any(getattr(scene, key) != default for key, default in NO_RULES.items())


def without_rules(scene: Scene, facilities: int) -> Scene:
    objective = "sum" if scene.objective == "coverage" else scene.objective
    return scene.changed(**NO_RULES, facilities=facilities, objective=objective, fixed_capacities=())


def stated_count(scene: Scene) -> int:
    """The number of facilities to place, which is 0 while it is left to the solver."""
    return 0 if scene.facilities == AUTO else scene.facilities


def packed_problem(scene: Scene) -> PackedProblem:
    """The scene's sets as the kernels take them, built once. Several constraints are left out."""
    return scene._packed


def unchecked_copy(scene: Scene, **changes: Any) -> Scene:
    """A copy that shares the packed problem, where `changed` would check the fields and build it again."""
    copy = object.__new__(Scene)
    vars(copy).update(vars(scene), **changes)
    return copy


def release_packed_problem(scene: Scene) -> None:
    """Free the packed problem of a scene that is only being remembered. It is built again when needed."""
    vars(scene).pop("_packed", None)


def _rebuilt(values: dict[str, Any]) -> Scene:
    return Scene(**values)


def require_scene(scene: object) -> None:
    if not isinstance(scene, Scene):
        raise TypeError(f"a Scene is needed, got {shown(scene)}; make one with load or Scene.from_dict")


def require_targets(scene: Scene) -> None:
    require_scene(scene)
    if not scene.targets:
        raise SceneError("the scene has no target yet, so there is nothing to solve")


def row_name(scene: Scene, row: int) -> str:
    """What tables call a row: the target's name or number, and for a cloud the site's."""
    index = packed_problem(scene).target_of(row)
    return site_name(scene, index, row - packed_problem(scene).first_rows[index])


def site_name(scene: Scene, index: int, site: int) -> str:
    target = scene.targets[index]
    name = target.name or f"#{index + 1}"
    if not isinstance(target, Points):
        return name
    return (target.names and target.names[site]) or f"{name} [{site + 1}]"


def _fixed_facilities(value: Any) -> tuple[Vector, ...]:
    if fields.is_list(value) and len(value) > limits.FACILITIES:
        raise SceneError(f"must hold at most {limits.FACILITIES:,} points, got {len(value):,}")
    return fields.positions(value)


def _avoided_zones(value: Any) -> tuple[ClosedSet, ...]:
    if fields.is_list(value) and len(value) > limits.CONSTRAINTS:
        raise SceneError(f"must hold at most {limits.CONSTRAINTS:,} sets, got {len(value):,}; use a union")
    return fields.each(lambda one: avoided_set(_a_set(one)), value, "sets")


def _facility_count(value: Any) -> int | str:
    if isinstance(value, str) and value.strip().lower() == AUTO:
        return AUTO
    return fields.whole_number(value, limits.FACILITIES, 0)


PROBLEM_READERS: dict[str, fields.Reader] = {
    "objective": lambda value: fields.choice(value, OBJECTIVES, {}),
    "norm": lambda value: fields.choice(value, NORMS, NORM_ALIASES),
    "facilities": _facility_count,
    "fixed": _fixed_facilities,
    "weighted": fields.switch,
    "avoid": _avoided_zones,
    "on_land": fields.switch,
    "candidates": lambda value: value if isinstance(value, str | None) else Candidates.read(value),
    "capacity": fields.optional(fields.positive),
    "opening_cost": fields.optional(fields.size),
    "rate": fields.positive,
    "max_distance": fields.optional(fields.positive),
    "within": fields.optional(fields.positive),
    "fixed_capacities": candidates.amounts,
}
_OTHER_READERS: dict[str, fields.Reader] = {
    "fixed_numbers": lambda value: fields.each(facility_number, value, "numbers"),
    "fixed_names": candidates.names,
    "placed": read_facilities,
    "answer": fields.optional(Placement.read),
    "plans": read_plans,
    "baseline": fields.text,
    "service_distance": fields.optional(fields.positive),
    "unit": lambda value: fields.choice(value, KILOMETRES_IN, {"miles": "mi"}),
    "workspace": lambda value: fields.choice(value, WORKSPACES, {}),
    "assumptions": lambda value: fields.each(fields.text, value, "sentences"),
}


def _sets(value: Any) -> tuple[ClosedSet, ...]:
    if isinstance(value, list | tuple) and set(map(type, value)).issubset(SET_TYPES):
        return tuple(value)  # the quick way, for a drag builds a scene in every frame
    return fields.each(_a_set, value, "sets")


def _a_set(value: Any) -> ClosedSet:
    if type(value) not in SET_TYPES:
        raise SceneError(f"must be a set such as Ball or Box, got {shown(value)}")
    return value
