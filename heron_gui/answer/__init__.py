"""The rows and totals of one placement. The console, the window and the exports only present them."""

import copy
import dataclasses
import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from heron_gui.answer.numbering import placed_facilities
from heron_gui.common.formatting import one_line, readable
from heron_gui.common.numerics import Array
from heron_gui.optimality.check import OptimalValue
from heron_gui.optimality.optimal_set import OptimalSet, optimal_set
from heron_gui.placement import Facility, Placement
from heron_gui.problem.anchoring import anchored_near
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.names import facility_numbers
from heron_gui.problem.objective import COVERAGE, LARGEST, SUM
from heron_gui.problem.rules import (
    FREE,
    cost_is_length,
    cost_unit_length,
    demands_of,
    has_capacities,
    is_within,
    terms_of,
    transport_costs,
)
from heron_gui.problem.tolerance import allowed_gap
from heron_gui.scene import Scene, packed_problem, site_name
from heron_gui.solvers.one_facility import solve_one_facility
from heron_gui.solvers.problem import Plan, problem_of
from heron_gui.solvers.result import Result

_MOST_NAMED = 5
_WHOLE_COSTS_FROM = 10_000  # a larger cost is shown without decimals
NUMERIC_CELLS = 3  # the last of `facility_cells`


class FacilityRow(NamedTuple):
    number: int
    x: Array
    fixed: bool
    sites: int
    weight: float
    cost: float
    mean_distance: float  # weighted, and 0 if it serves no weight
    greatest_distance: float
    in_water: bool
    name: str
    load: float
    capacity: float
    opening_cost: float


class Answer:
    """Arrays have a row for each target, or site of a cloud.

    `label` names a placement that is not the best. It is not `final` while a proof or a search goes on.
    """

    def __init__(self, scene: Scene, result: Result, label: str = "", final: bool = True) -> None:
        self.result, self.label, self.final = result, label, final
        self.positions, self.assignment, self.value = result.facilities, result.assignment, result.value
        self.placed = len(self.positions) - len(scene.fixed)
        self._take_names(scene)
        problem = self.problem
        self.objective, self.warning = problem.objective, self.metric.warning(scene)
        self.is_kept = False  # whether it is one of the scene's plans, whose name is the label
        self.broken_rules: list[str] = []  # only such a plan can break any
        self.optimal_set: OptimalSet | None = None  # once traced, and if many points are optimal
        self._needs_tracing = problem.is_convex and result.status == "optimal"
        self.is_plan = isinstance(problem, Plan)
        self.has_several = problem.is_search  # a plan with one facility is shown as a list too

        self._terms = terms_of(scene, np.array(result.candidates or [FREE] * self.placed, np.intp))
        self._demands = demands_of(scene) if self.is_plan else None

        self.opening_cost = float(self._terms.opening_costs.sum())
        self.transport_cost = self.value - self.opening_cost
        # These are kept, since the window frees the packed problem of a scene that it has left.
        function, self.first_rows = cost_function_of(scene), packed_problem(scene).first_rows[:-1]
        self.weights, self.total_weight = function.weights, function.total_weight
        self.distances, self.nearest_points = function.served(self.positions, self.assignment)
        self.mean_distance = float(self.weights @ self.distances) / (self.total_weight or 1.0)
        self.greatest_distance = float(np.max(self.distances, where=self.weights > 0, initial=0.0))
        self.optimal_value = optimal_value_of(scene, result)
        self.in_water = np.zeros(len(self.positions), bool)  # a fixed facility is never flagged
        if scene.projection:
            from heron_gui.problem.land import in_water

            self.in_water[: self.placed] = in_water(scene, self.positions[: self.placed])

    def _take_names(self, scene: Scene) -> None:
        self.scene, self.problem = scene, problem_of(scene)
        self.costed_like = scene  # whose unit its cost is shown in; for a kept plan, the scene that keeps it
        self.metric, placed = self.problem.metric, placed_facilities(scene, self.positions[: self.placed])
        self._numbers = [one.number for one in placed] + facility_numbers(scene, self.placed)[self.placed :]
        given = list(map(scene.candidates.name, self.result.candidates)) if self.result.candidates else None
        self._names = [one.name or (given[row] if given else "") for row, one in enumerate(placed)]
        self._names += scene.fixed_names or [""] * len(scene.fixed)
        has_given = bool(given and scene.candidates.names)
        self._is_named = has_given or any(scene.fixed_names) or any(one.name for one in placed)
        for stale in ("facilities", "rows_by_number"):
            vars(self).pop(stale, None)

    def for_scene(self, scene: Scene) -> "Answer":
        """For a scene with the same problem, whose names, numbers and unit may differ."""
        other = self if scene is self.scene else copy.copy(self)
        if other is not self:
            other._take_names(scene)
        return other

    def placement(self, name: str = "") -> Placement:
        """As a scene keeps it."""
        scene, facilities = self.scene, []
        for row, one in enumerate(self.facilities):
            own: dict[str, Any] = {}
            if one.fixed and scene.fixed_capacities:
                own["capacity"] = scene.fixed_capacities[row - self.placed]
            elif not one.fixed and self.result.candidates:
                own = scene.candidates.terms(self.result.candidates[row])
            facilities.append(Facility(one.number, tuple(one.x.tolist()), one.name, one.fixed, **own))
        assignment = tuple(self.assignment.tolist()) if has_capacities(scene) else ()
        return Placement(tuple(facilities), self.value, name, assignment)

    @cached_property
    def is_weighted(self) -> bool:
        return bool(((self.weights != 1) & (self.weights != 0)).any())

    @cached_property
    def facilities(self) -> list[FacilityRow]:
        """In the order of `positions`: the placed ones first."""
        groups, count, costs = self.assignment, len(self.positions), self.weights * self.distances
        weights = SUM.by_group(groups, self.weights, count)
        columns = (
            np.arange(count) >= self.placed,
            np.bincount(groups, minlength=count),
            weights,
            self.objective.by_group(groups, transport_costs(self.scene, self.weights, self.distances), count),
            SUM.by_group(groups, costs, count) / np.where(weights > 0, weights, 1),
            LARGEST.by_group(groups, self.distances * (self.weights > 0), count),
            self.in_water,
            np.array(self._names, object),
            weights if self._demands is None else SUM.by_group(groups, self._demands, count),
            *self._terms,
        )
        return list(map(FacilityRow, self._numbers, self.positions, *(column.tolist() for column in columns)))

    @cached_property
    def rows_by_number(self) -> list[int]:
        """The order in which tables list `facilities`."""
        return np.argsort(self._numbers).tolist()

    def share_within(self, radius: float) -> float:
        """Of the weight, from 0 to 1."""
        within = is_within(self.distances, radius)
        return float(self.weights[within].sum() / self.weights.sum()) if self.total_weight else 1.0

    def trace_optimal_set(self) -> None:
        if self._needs_tracing:
            self.optimal_set = optimal_set(
                self.scene, self.result.x, lambda other: solve_one_facility(other).x
            )
            self._needs_tracing = False

    def row_name(self, row: int) -> str:
        index = int(self.first_rows.searchsorted(row, side="right")) - 1
        return site_name(self.scene, index, row - int(self.first_rows[index]))

    def as_final(self, final: bool) -> "Answer":
        other = copy.copy(self)
        other.final = final
        return other

    def moved(self, placed: Array, label: str) -> "Answer":
        """The same problem with its facilities elsewhere, and each target at its nearest."""
        from heron_gui.solvers.facilities.allocation import assign

        positions, assignment, _, cost = assign(self.scene, placed)
        if np.array_equal(positions, self.positions):
            return self
        changes = {"x": positions[0], "value": cost, "facilities": positions, "assignment": assignment}
        result = dataclasses.replace(self.result, status="stopped", reason=label, **changes)
        other = Answer(self.scene, self.problem.completed(result), label)
        other._numbers, other._names = self._numbers, self._names
        return other

    # The words that the console and the window share.

    @property
    def distances_text(self) -> str:
        mean, greatest = map(self.metric.length_text, (self.mean_distance, self.greatest_distance))
        return f"{'weighted ' * self.is_weighted}mean {mean}, greatest {greatest}"

    @property
    def weight_note(self) -> str:
        """Why the largest term need not be at the farthest site."""
        if not (self.objective.is_max and self.is_weighted):
            return ""
        return "Each distance is multiplied by its weight, so light sites may be left far away."

    @property
    def water_note(self) -> str:
        numbers = sorted(np.array(self._numbers)[self.in_water].tolist())
        if not (numbers and self.has_several):
            return "The place is in water." * bool(numbers)
        if len(numbers) > _MOST_NAMED:
            return f"{len(numbers):,} facilities stand in water."
        listed = ", ".join(map(str, numbers))
        return (
            f"Facility {listed} stands in water."
            if len(numbers) == 1
            else f"Facilities {listed} stand in water."
        )

    @property
    def costs_text(self) -> str:
        if not self.opening_cost:
            return ""
        return f"transport {readable(self.transport_cost, 7)}, opening {readable(self.opening_cost, 7)}"

    @property
    def value_unit(self) -> str:
        if self.objective is COVERAGE:
            return " of weight not covered"
        unit = self.metric.unit and " weighted" * self.is_weighted + self.metric.unit
        return unit * cost_is_length(self.costed_like)

    def cost_text(self, cost: float, digits: int | None = None) -> str:
        cost /= cost_unit_length(self.costed_like)
        return readable(cost, digits or (7 if cost < _WHOLE_COSTS_FROM else 5))

    def facility_cells(
        self, row: int, digits: int = 6, most: int = 5, with_name: bool = False
    ) -> dict[str, str]:
        """By their headings. `digits` and `most` limit the coordinates."""
        facility, projection = self.facilities[row], self.metric.projection
        return {
            "facility": f"{facility.number}{' fixed' * facility.fixed}{' in water' * facility.in_water}",
            **({"name": one_line(facility.name, 40)} if self._is_named or with_name else {}),
            "place": self.metric.place_text(facility.x, self.mean_distance, digits, most),
            **({"nearest town": self.metric.town_near(facility.x).short_text} if projection else {}),
            "sites": f"{facility.sites:,}",
            **(
                {"load": _load_text(facility, digits)}
                if self.is_plan
                else {"weight": readable(facility.weight, digits)}
            ),
            "weighted mean" if self.is_weighted else "mean distance": self.metric.length_text(
                facility.mean_distance
            )
            if facility.weight
            else "serves nothing",
        }


def _load_text(facility: FacilityRow, digits: int) -> str:
    return readable(facility.load, digits) + f" of {readable(facility.capacity, digits)}" * (
        facility.capacity < math.inf
    )


def optimal_value_of(scene: Scene, best: Result) -> OptimalValue:
    """What the check needs to know of the certified answer."""
    scene = anchored_near(scene, best.x)
    rounding = cost_function_of(scene).evaluate(best.x).rounding
    slack = allowed_gap(scene, best.x, best.value, 2 * rounding)
    return OptimalValue(best.value, slack, best.status == "optimal", rounding)
