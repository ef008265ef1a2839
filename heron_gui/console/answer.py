"""An answer as text for reading, and as JSON."""

import json
import math
from collections.abc import Sequence
from typing import Any

from heron_gui.answer import NUMERIC_CELLS, Answer, FacilityRow
from heron_gui.common import limits
from heron_gui.common.formatting import counted, exact, known_digits, one_line, rounded
from heron_gui.files.export.results import as_paper_table, run_table
from heron_gui.geo.towns import nearest_town
from heron_gui.optimality.check import check_optimality
from heron_gui.solvers.result import Batch

_LABEL_WIDTH = 12
_DIGITS = 10  # of a proved answer's coordinates; later ones may be rounding


def _plan_keys(answer: Answer, facility: FacilityRow) -> dict[str, Any]:
    keys: dict[str, Any] = {"name": facility.name} if facility.name else {}
    if answer.is_plan:
        keys |= {"load": facility.load, "opening_cost": facility.opening_cost}
        keys |= {"capacity": facility.capacity} if facility.capacity < math.inf else {}
    return keys


def as_json(answer: Answer, iterates: Batch | None, within: float | None) -> str:
    result, projection = answer.result, answer.metric.projection
    data: dict[str, Any] = {"x": result.x.tolist()}
    data |= {key: getattr(result, key) for key in ("value", "lower_bound", "status", "method", "iterations")}
    if answer.has_several:
        data["gap"] = result.gap / result.value if result.value else 0.0  # a share, as --gap is
    data |= {key: getattr(result, key) for key in ("reason", "lonlat") if getattr(result, key)}
    if result.lonlat:
        data["nearest_town"] = nearest_town(*result.lonlat).text
        data["in_water"] = bool(answer.in_water.any())
        data |= {"mean_distance": answer.mean_distance, "greatest_distance": answer.greatest_distance}
    if within is not None:
        data["within"] = {"distance": within, "share": answer.share_within(within)}
    if answer.has_several:
        data["facilities"] = [
            {"number": one.number, "x": one.x.tolist()}
            | ({"lonlat": projection.to_degrees(one.x), "in_water": one.in_water} if projection else {})
            | {"fixed": one.fixed, "targets": one.sites, "weight": one.weight, "cost": one.cost}
            | _plan_keys(answer, one)
            for one in answer.facilities
        ]
        if answer.is_plan:
            data |= {
                "count": answer.placed,
                "transport_cost": answer.transport_cost,
                "opening_cost": answer.opening_cost,
            }
        data["assignment"] = result.assignment.tolist()
    if iterates:
        columns = (column.tolist() for column in iterates)
        data["table"] = [{"k": k, "x": x, "value": value} for k, x, value in zip(*columns, strict=True)]
    return json.dumps(data)


def as_text(answer: Answer, iterates: Batch | None, within: float | None) -> str:
    lines = {"scene": one_line(answer.scene.title)} | _place_lines(answer, within) | _status_lines(answer)
    blocks = ["\n".join(f"{label:<{_LABEL_WIDTH}} {line}" for label, line in lines.items() if line)]
    if answer.has_several:
        rows = [answer.facility_cells(row, _DIGITS, limits.DIMENSION) for row in answer.rows_by_number]
        blocks.insert(0, _aligned([list(rows[0]), *(list(row.values()) for row in rows)], NUMERIC_CELLS))
    if iterates:
        blocks.insert(0, as_paper_table(run_table(answer.scene, iterates)))
    return "\n\n".join(blocks)


def _place_lines(answer: Answer, within: float | None) -> dict[str, str]:
    result, metric, lines = answer.result, answer.metric, {}
    if not answer.has_several:
        place = metric.place_text(result.x, answer.mean_distance, _DIGITS, limits.DIMENSION)
        lines = (
            {
                "place": place + ", in water" * bool(answer.in_water[0]),
                "nearest town": nearest_town(*result.lonlat).text,
            }
            if result.lonlat
            else {"x": place}
        )
    if result.lonlat or answer.has_several:
        lines["distance"] = answer.distances_text + f", {metric.where}" * bool(result.lonlat)
    if within is not None:
        lines["within"] = f"{exact(within)}{metric.unit}: {answer.share_within(within):.1%} of the weight"
    return lines


def _status_lines(answer: Answer) -> dict[str, str]:
    result, optimal_value = answer.result, answer.optimal_value
    digits = known_digits(result.value, optimal_value.rounding)
    lines = {"value": rounded(result.value, digits=digits) + answer.value_unit}
    lines["costs"] = answer.costs_text
    lines["note"] = answer.weight_note and f"{answer.weight_note} --ignore-weights counts every site alike."
    if result.status == "optimal" or result.lower_bound:
        lines["lower bound"] = rounded(result.lower_bound, digits=digits)
    if result.status != "optimal":
        lines["status"] = f"{result.status}: {result.reason}"
    else:
        lines["status"] = f"optimal, with a proved gap of {optimal_value.gap_text(result.gap)}"
        if result.lonlat:
            lines["status"] += " on the globe" if answer.metric.on_globe else " in that plane"
        if not answer.has_several:
            lines["why"] = check_optimality(answer.scene, result.x, optimal_value).verdict.reason
    return lines | {"method": f"{result.method}, {counted(result.iterations, 'iteration')}"}


def _aligned(rows: Sequence[Sequence[str]], numeric_columns: int) -> str:
    """The last columns are flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = "<" * (len(widths) - numeric_columns) + ">" * numeric_columns
    return "\n".join(
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        for row in rows
    )
