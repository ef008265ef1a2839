"""An answer as text for reading, and as JSON."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from heron_gui.api import optimal_value_of, served_distances
from heron_gui.files.results import as_paper_table, run_table
from heron_gui.formatting import counted, exact, one_line, point_text, rounded, value_text
from heron_gui.geo.degrees import place_text
from heron_gui.geo.towns import nearest_town
from heron_gui.numerics import Array
from heron_gui.optimality.check import check_optimality
from heron_gui.scene import Scene, has_several_facilities, is_geodesic, packed_problem
from heron_gui.solvers.result import Batch, Result

if TYPE_CHECKING:
    from heron_gui.solvers.facilities import FacilitySummary

_LABEL_WIDTH = 12
_DISTANCE_DIGITS = 5


class PrintedAnswer:
    def __init__(self, scene: Scene, result: Result, iterates: Batch | None, within: float | None) -> None:
        self._scene, self._result, self._iterates, self._within = scene, result, iterates, within
        self._weights = packed_problem(scene).target_weights

    @cached_property
    def _distances(self) -> Array:
        return served_distances(self._scene, self._result)

    @property
    def _mean_distance(self) -> float:
        return float(self._weights @ self._distances / (self._weights.sum() or 1.0))

    @property
    def _greatest_distance(self) -> float:
        return float(np.max(self._distances, where=self._weights > 0, initial=0.0))

    def _share_within(self, radius: float) -> float:
        from heron_gui.solvers.facilities import share_within

        return share_within(self._weights, self._distances, radius)

    def _summaries(self) -> "list[FacilitySummary]":
        from heron_gui.solvers.facilities import Allocation, summarise

        result = self._result
        return summarise(
            self._scene, Allocation(result.facilities, result.assignment, self._distances, result.value)
        )

    def as_json(self) -> str:
        result, projection = self._result, self._scene.projection
        data: dict[str, Any] = {"x": result.x.tolist()}
        data |= {
            key: getattr(result, key) for key in ("value", "lower_bound", "status", "method", "iterations")
        }
        data |= {key: getattr(result, key) for key in ("reason", "lonlat") if getattr(result, key)}
        if result.lonlat:
            data["nearest_town"] = nearest_town(*result.lonlat).text
            data |= {"mean_distance": self._mean_distance, "greatest_distance": self._greatest_distance}
        if self._within is not None:
            data["within"] = {"distance": self._within, "share": self._share_within(self._within)}
        if has_several_facilities(self._scene):
            data["facilities"] = [
                {"x": one.x.tolist()}
                | ({"lonlat": projection.to_degrees(one.x)} if projection else {})
                | {key: getattr(one, key) for key in ("fixed", "targets", "weight", "cost")}
                for one in self._summaries()
            ]
            data["assignment"] = result.assignment.tolist()
        if self._iterates:
            columns = (column.tolist() for column in self._iterates)
            data["table"] = [{"k": k, "x": x, "value": value} for k, x, value in zip(*columns, strict=True)]
        return json.dumps(data)

    def as_text(self) -> str:
        lines = {"scene": one_line(self._scene.title)} | self._place_lines() | self._status_lines()
        blocks = ["\n".join(f"{label:<{_LABEL_WIDTH}} {line}" for label, line in lines.items() if line)]
        if has_several_facilities(self._scene):
            blocks.insert(0, self._facility_table())
        if rows := self._iterates:
            blocks.insert(0, as_paper_table(run_table(self._scene, rows.k.tolist(), rows.x, rows.best)))
        return "\n\n".join(blocks)

    def _length_text(self, length: float) -> str:
        if not self._scene.projection:
            return rounded(length, digits=_DISTANCE_DIGITS)
        return f"{length:,.{1 if length >= 10 else 3}f} km"

    def _place_lines(self) -> dict[str, str]:
        result, several = self._result, has_several_facilities(self._scene)
        lines: dict[str, str] = {}
        if result.lonlat and not several:
            lines |= {"place": place_text(result.lonlat), "nearest town": nearest_town(*result.lonlat).text}
        elif not several:
            lines["x"] = point_text(result.x, self._mean_distance)
        if result.lonlat or several:
            mean, greatest = map(self._length_text, (self._mean_distance, self._greatest_distance))
            lines["distance"] = f"mean {mean}, greatest {greatest}"
        if result.lonlat:
            lines["distance"] += ", along geodesics" if is_geodesic(self._scene) else ", in the map's plane"
        if self._within is not None:
            radius = exact(self._within) + " km" * bool(result.lonlat)
            lines["within"] = f"{radius}: {self._share_within(self._within):.1%} of the weight"
        return lines

    def _status_lines(self) -> dict[str, str]:
        scene, result = self._scene, self._result
        optimal_value = optimal_value_of(scene, result)
        lines = {
            "value": value_text(result.value, optimal_value.rounding) + " weighted km" * bool(result.lonlat)
        }
        if result.status != "optimal":
            lines["status"] = f"{result.status}: {result.reason}"
        else:
            lines["lower bound"] = value_text(result.lower_bound, optimal_value.rounding)
            lines["status"] = f"optimal, with a proved gap of {optimal_value.gap_text(result.gap)}"
            if result.lonlat:
                lines["status"] += " on the globe" if is_geodesic(scene) else " in that plane"
            if not has_several_facilities(scene):
                lines["why"] = check_optimality(scene, result.x, optimal_value).verdict.reason
        return lines | {"method": f"{result.method}, {counted(result.iterations, 'iteration')}"}

    def _facility_table(self) -> str:
        projection = self._scene.projection
        rows = [
            [
                "facility",
                *(["place", "nearest town"] if projection else ["x"]),
                "targets",
                "weight",
                "mean distance",
            ]
        ]
        for number, one in enumerate(self._summaries(), 1):
            if projection:
                lonlat = projection.to_degrees(one.x)
                place = [place_text(lonlat), nearest_town(*lonlat).short_text]
            else:
                place = [point_text(one.x, self._mean_distance)]
            mean = self._length_text(one.mean_distance) if one.weight else "serves nothing"
            name = f"{number}{' fixed' * one.fixed}"
            rows.append([name, *place, f"{one.targets:,}", f"{one.weight:,.12g}", mean])
        return _aligned(rows, numeric_columns=3)


def _aligned(rows: Sequence[Sequence[str]], numeric_columns: int) -> str:
    """The last columns are flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = "<" * (len(widths) - numeric_columns) + ">" * numeric_columns
    return "\n".join(
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        for row in rows
    )
