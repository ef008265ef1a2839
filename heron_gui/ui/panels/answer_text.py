"""The answer in words: the rows of the Answer panel, and the text that Copy gives."""

import math
from typing import NamedTuple

from heron_gui.formatting import bracketed, exact
from heron_gui.geo.degrees import place_text
from heron_gui.geo.towns import nearest_town
from heron_gui.problem.objective import symbol_of
from heron_gui.scene import constraints_of, has_several_facilities, is_geodesic
from heron_gui.ui.panels.wording import kilometres, position_text, readable
from heron_gui.ui.workers.analysis import AnalysisResult

_VALUE_DIGITS = 7


class Row(NamedTuple):
    name: str
    text: str
    tooltip: str
    tone: str = ""


def answer_rows(result: AnalysisResult) -> dict[str, Row]:
    """Only the rows that apply to this scene."""
    scene, answer = result.scene, result.answer
    rows: dict[str, Row] = {}
    if has_several_facilities(scene):
        fixed = f", beside {len(scene.fixed):,} fixed" if scene.fixed else ""
        rows["point"] = Row(
            "Facilities", f"{scene.facilities:,} placed{fixed}", "Each target uses its nearest"
        )
    elif scene.projection:
        lonlat = answer.best.lonlat or scene.projection.to_degrees(answer.best.x)
        rows["place"] = Row("Place", place_text(lonlat), "The latitude and longitude of the best point")
        rows["town"] = Row("Town", nearest_town(*lonlat).text, "The nearest town of over 15,000 people")
    else:
        point = position_text(scene, answer.best.x, answer.length)
        rows["point"] = Row("x" + _star(result), point, "The best point. Copy gives every digit")
    if scene.projection or has_several_facilities(scene):
        rows["distances"] = _distances_row(result)
    rows["value"], rows["gap"] = _value_row(result), _status_row(result)
    if answer.optimal_set:
        rows["uniqueness"] = Row("Not unique", _optimal_set_text(result), "x* is one of many optimal points")
    return rows


def _star(result: AnalysisResult) -> str:
    return "*" if result.answer.best.status == "optimal" else ""


def _distances_row(result: AnalysisResult) -> Row:
    mean, greatest = (
        kilometres(length) if result.scene.projection else readable(length, 5)
        for length in (result.answer.length, result.answer.greatest_distance)
    )
    tooltip = "From each target to its facility. The mean is weighted; targets with no weight are left out"
    return Row("Distance", f"mean {mean}, greatest {greatest}", tooltip)


def _value_row(result: AnalysisResult) -> Row:
    scene, value, rounding = result.scene, result.answer.best.value, result.answer.optimal_value.rounding
    digits = _VALUE_DIGITS
    if value > 0 < rounding:  # later digits would be rounding error
        digits = min(max(round(math.log10(value / rounding)), 1), digits)
    text = readable(value, digits)
    if scene.projection:
        text += " km" if (result.answer.weights == 1).all() else " weighted km"
        text += ", geodesic" if is_geodesic(scene) else ", in the plane"
    largest = scene.objective == "max"
    tooltip = "The largest weighted distance" if largest else "The weighted sum of the distances"
    if scene.projection:
        tooltip += (
            ", along geodesics of the WGS 84 ellipsoid"
            if is_geodesic(scene)
            else ", on the map's plane.\nGeodesics need straight-line distances and a map of sites alone"
        )
    return Row(symbol_of(scene) + _star(result), text, tooltip)


def _status_row(result: AnalysisResult) -> Row:
    scene, answer, best = result.scene, result.answer, result.answer.best
    if not answer.final:
        if has_several_facilities(scene):
            return Row("Status", "The best so far. The search is still improving it…", "", "muted")
        return Row("Status", "The best so far. The proof is still running…", "", "muted")
    if best.status == "local":
        text = "Local optimum: no single move improves it, but a better placement may exist."
        return Row("Status", text, "Each facility is at the proved optimum for the targets that it serves")
    if best.status != "optimal":
        return Row("Status", f"Not proved: {best.reason}.", "A better answer may exist", "error")
    symbol = symbol_of(scene)
    text = answer.optimal_value.gap_text(best.gap) + ", proved"
    if not any(one.bounded for sets in (constraints_of(scene), scene.targets) for one in sets):
        text += ", though no set is bounded"
    tooltip = f"No point of Ω has a value below {symbol}* by more than this"
    if best.gap and best.value:
        tooltip += f", which is {best.gap / best.value:.0e} of {symbol}*"
    return Row("Gap", text, tooltip, "good")


def _optimal_set_text(result: AnalysisResult) -> str:
    optimal_set = result.answer.optimal_set
    if optimal_set is None or result.scene.dimension != 2:
        return "many points are optimal"
    if not optimal_set.bounded:
        return "an unbounded set is optimal"
    return f"a whole {'segment' if len(optimal_set.points) == 2 else 'region'} is optimal"


def clipboard_text(result: AnalysisResult) -> str:
    """With every digit."""
    scene, answer, best, star = result.scene, result.answer, result.answer.best, _star(result)
    value = f"{symbol_of(scene)}{star} = {exact(best.value)}"
    if has_several_facilities(scene):
        lines = [*(_facility_line(result, row) for row in range(len(best.facilities))), value]
    else:
        lines = [f"x{star} = {bracketed(map(exact, best.x))}", value]
        if best.lonlat:
            lines.append(f"longitude, latitude = {bracketed(map(exact, best.lonlat))}")
            lines.append(f"nearest town: {nearest_town(*best.lonlat).text}")
    if scene.projection:
        lines.append(f"mean distance = {exact(answer.length)} km")
        lines.append(f"greatest distance = {exact(answer.greatest_distance)} km")
        lines.append("distances are " + ("geodesic" if is_geodesic(scene) else "in the plane"))
    if best.status == "optimal":
        lines.append(f"proved gap = {answer.optimal_value.gap_text(best.gap)}")
    else:
        lines.append(_status_row(result).text if best.status == "local" else f"not proved: {best.reason}")
    if answer.optimal_set:
        lines.append(f"not unique: {_optimal_set_text(result)}")
    return "\n".join(lines)


def _facility_line(result: AnalysisResult, row: int) -> str:
    scene, position = result.scene, result.answer.best.facilities[row]
    name = f"facility {row + 1}" + (" (fixed)" if row >= scene.facilities else "")
    if scene.projection:
        return f"{name}: longitude, latitude = {bracketed(map(exact, scene.projection.to_degrees(position)))}"
    return f"{name} = {bracketed(map(exact, position))}"
