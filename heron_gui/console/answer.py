"""An answer as text for reading, and as JSON."""

import json
from typing import Any

from heron_gui.api import optimal_value_of
from heron_gui.files.results import as_paper_table, iterates_table
from heron_gui.formatting import counted, one_line, point_text, value_text
from heron_gui.optimality.check import check_optimality
from heron_gui.scene import Scene, typical_length
from heron_gui.solvers.result import Batch, Result


def as_json(result: Result, rows: Batch | None) -> str:
    data: dict[str, Any] = {"x": result.x.tolist()}
    data |= {key: getattr(result, key) for key in ("value", "lower_bound", "status", "method", "iterations")}
    data |= {key: getattr(result, key) for key in ("reason", "lonlat") if getattr(result, key)}
    if rows:
        data["table"] = [
            {"k": k, "x": x, "value": value}
            for k, x, value in zip(*(part.tolist() for part in rows), strict=True)
        ]
    return json.dumps(data)


def as_text(scene: Scene, result: Result, rows: Batch | None) -> str:
    optimal_value = optimal_value_of(scene, result)
    lines = {"scene": one_line(scene.title), "x": point_text(result.x, typical_length(scene, result.value))}
    if result.lonlat:
        lines["x"] += " km in the map's plane"
        lines["degrees"] = "longitude {:.5f}, latitude {:.5f}".format(*result.lonlat)
    lines["value"] = value_text(result.value, optimal_value.rounding)
    if result.status == "optimal":
        lines["lower bound"] = value_text(result.lower_bound, optimal_value.rounding)
        lines["status"] = f"optimal, with a proved gap of {optimal_value.gap_text(result.gap)}"
        lines["status"] += " in that plane" * bool(result.lonlat)
        lines["why"] = check_optimality(scene, result.x, optimal_value).verdict.reason
    else:
        lines["status"] = f"stopped: {result.reason}"
    lines["method"] = f"{result.method}, {counted(result.iterations, 'iteration')}"
    text = "\n".join(f"{label:<12} {line}" for label, line in lines.items() if line)
    return f"{as_paper_table(iterates_table(rows.k.tolist(), rows.x, rows.best))}\n\n{text}" if rows else text
