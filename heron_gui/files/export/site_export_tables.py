"""An answer as tables: the sites with their facility and distance, the facilities, and a summary."""

import math
import re
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from heron_gui.answer import Answer
from heron_gui.problem.names import given_names, other_columns
from heron_gui.problem.rules import cost_unit_length
from heron_gui.scene import Scene
from heron_gui.sets import Point, Points

Columns: TypeAlias = dict[str, list[Any]]  # by their headings
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?", re.ASCII)
_EXCEL_DIGITS = 15


class AnswerTables(NamedTuple):
    axes: list[str]  # the headings of the coordinates, in both tables
    sites: Columns
    facilities: Columns
    summary: dict[str, Any]
    others: Columns  # for each site: its facility's name, and its file's other columns


def answer_tables(answer: Answer) -> AnswerTables:
    """Facilities count from 1. A shape's coordinates are those of its point nearest to its facility."""
    scene, result, rows, unit = (
        answer.scene,
        answer.result,
        answer.facilities,
        answer.metric.unit.replace(" ", "_"),
    )
    coordinates, places = (
        {axis: column.tolist() for axis, column in answer.metric.coordinates(points).items()}
        for points in (answer.nearest_points, answer.positions[answer.rows_by_number])
    )
    sites = {
        "name": given_names(scene),
        **coordinates,
        "weight": answer.weights.tolist(),
        "facility": np.array([row.number for row in rows])[answer.assignment].tolist(),
        f"distance{unit}": (answer.distances / answer.metric.unit_length).tolist(),
    }
    if not all(isinstance(target, Point | Points) for target in scene.targets):
        sites["shape"] = _shapes(scene)
    numbers, _, *totals, in_water, names, loads, capacities, opening_costs = map(
        list, zip(*(rows[row] for row in answer.rows_by_number), strict=True)
    )
    headings = ("fixed", "sites", "weight_served", "cost", f"mean_distance{unit}", f"greatest_distance{unit}")
    facilities = {"facility": numbers, **places, **dict(zip(headings, totals, strict=True))}
    length, cost = answer.metric.unit_length, cost_unit_length(answer.costed_like)
    for heading, divisor in zip(headings[3:], (cost, length, length), strict=True):
        facilities[heading] = [value / divisor for value in facilities[heading]]
    others: Columns = {}
    if any(names):
        facilities["name"] = names
        others["facility_name"] = np.array([row.name for row in rows], object)[answer.assignment].tolist()
    own = {*sites, *others, "role", "placement", *(f"facility_{axis}" for axis in places)}
    for heading, cells in other_columns(scene).items():
        while heading.casefold() in own or heading in others:
            heading += " (file)"
        others[heading] = list(cells)
    if answer.is_plan:
        limits = [one if one < math.inf else "" for one in capacities]
        facilities |= {"load": loads, "capacity": limits, "opening_cost": opening_costs}
    if scene.projection:
        facilities["nearest_town"] = [
            answer.metric.town_near(rows[row].x).text for row in answer.rows_by_number
        ]
        if any(in_water):
            facilities["in_water"] = in_water
    summary = {
        "title": scene.title,
        "placement": answer.label,
        "objective": answer.objective.name,
        "distance": answer.metric.name,
    }
    summary |= {key: getattr(result, key) / cost for key in ("value", "lower_bound")}
    summary |= {"status": result.status, "reason": result.reason, "unit": "mi" * (length != 1)}
    if answer.opening_cost:
        summary |= {key: getattr(answer, key) for key in ("transport_cost", "opening_cost")}
    summary = {key: value for key, value in summary.items() if value != ""}
    return AnswerTables(list(coordinates), sites, facilities, summary, others)


def _shapes(scene: Scene) -> list[str]:
    shapes: list[str] = []
    for target in scene.targets:
        shapes += ["point"] * len(target.at) if isinstance(target, Points) else [target.type_names[0]]
    return shapes


def with_numbers(cells: list[str]) -> list[Any]:
    """A column of plain numbers can be summed. One with a code such as 01234 stays text."""
    if not all(_PLAIN_NUMBER.fullmatch(cell) and len(cell) <= _EXCEL_DIGITS for cell in cells if cell):
        return cells
    number = float if any("." in cell for cell in cells) else int
    return [number(cell) if cell else None for cell in cells] if any(cells) else cells


def flat_table(tables: AnswerTables, with_idle: bool) -> Columns:
    """Each site's row with its facility's place. `with_idle`, one that serves nothing has a row too."""
    numbers = tables.sites["facility"]
    idle = sorted(set(tables.facilities["facility"]) - set(numbers)) if with_idle else []
    columns = {heading: cells + [None] * len(idle) for heading, cells in tables.sites.items()}
    columns["facility"] = numbers + idle
    for axis in tables.axes:
        places = dict(zip(tables.facilities["facility"], tables.facilities[axis], strict=True))
        columns[f"facility_{axis}"] = [places[number] for number in columns["facility"]]
    if label := tables.summary.get("placement"):
        columns["placement"] = [label] * len(columns["facility"])
    return columns | {heading: cells + [None] * len(idle) for heading, cells in tables.others.items()}
