"""The answer in words: the rows of the Answer panel, and the text that Copy gives."""

from heron_gui.answer import Answer, FacilityRow
from heron_gui.answer.summary import Row, facilities_text, note_rows, proof_row, summary_rows
from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import bracketed, exact, known_digits, sentence
from heron_gui.geo.degrees import place_text
from heron_gui.geo.towns import nearest_town
from heron_gui.scene import Scene, constraints_of
from heron_gui.solvers.status import SAVED, gap_in_words
from heron_gui.ui.workers.analysis import AnalysisResult

_VALUE_DIGITS = 7


def answer_rows(result: AnalysisResult) -> dict[str, Row]:
    """The rows that apply to this scene, for the placement on show."""
    answer = result.shown
    if result.scene.workspace == PLAN:
        return summary_rows(answer, result.baseline) | _extra_cost_rows(result)
    lonlat, rows = answer.result.lonlat, note_rows(answer)
    if answer.has_several:
        rows["point"] = Row(
            "Facilities",
            facilities_text(answer),
            "Each target uses one: its nearest, unless capacities decide",
        )
    elif lonlat:
        rows["place"] = Row("Place", place_text(lonlat), "The latitude and longitude of the best point")
        rows["town"] = Row("Town", answer.metric.town_near(answer.result.x).text, "The nearest sizeable town")
    else:
        point = answer.metric.place_text(answer.result.x, answer.mean_distance)
        rows["point"] = Row("x" + _star(answer), point, "The best point. Copy gives every digit")
    if lonlat or answer.has_several:
        tooltip = (
            "From each target to its facility. The mean is weighted; targets with no weight are left out"
        )
        rows["distances"] = Row("Distance", answer.distances_text, tooltip)
    rows["value"], rows["gap"] = _value_row(answer), _status_row(answer)
    if answer.optimal_set:
        rows["uniqueness"] = Row("Not unique", _optimal_set_text(answer), "x* is one of many optimal points")
    return rows | _extra_cost_rows(result)


def _extra_cost_rows(result: AnalysisResult) -> dict[str, Row]:
    if not result.shown.label or result.shown.is_kept:
        return {}
    best = _value_row(result.answer).text.partition(" ")[0]
    return {"gap": Row("Extra cost", f"{result.extra_cost_text} on the best, {best}", "")}


def _star(answer: Answer) -> str:
    return "*" if answer.result.status == "optimal" else ""


def _value_row(answer: Answer) -> Row:
    digits = known_digits(answer.value, answer.optimal_value.rounding, _VALUE_DIGITS)
    text, tooltip = answer.cost_text(answer.value, digits) + answer.value_unit, answer.objective.meaning
    if answer.metric.projection and not answer.is_plan:
        text += ", geodesic" if answer.metric.on_globe else ", in the plane"
        tooltip += (
            f", {answer.metric.where}.\nGeodesics need straight-line distances and targets that are sites"
        )
    return Row("Value" if answer.is_plan else answer.objective.symbol + _star(answer), text, tooltip)


def _status_row(answer: Answer) -> Row:
    scene, best = answer.scene, answer.result
    gap = gap_in_words(best.value, best.lower_bound)
    if not answer.final:
        text = f"The best so far{', ' * bool(gap)}{gap}. The {answer.problem.activity} is still running…"
        return Row("Status", text, "", "muted")
    if best.reason == SAVED:
        return proof_row(answer)
    if best.status == "local":
        gap, _, local = best.reason.partition("; ")
        return Row("Status", f"Local optimum: {gap}.", sentence(local))
    if best.status != "optimal":
        return Row("Status", f"Not proved: {best.reason}.", "A better answer may exist", "error")
    symbol = answer.objective.symbol
    text = answer.optimal_value.gap_text(best.gap) + ", proved"
    if not any(one.bounded for sets in (constraints_of(scene), scene.targets) for one in sets):
        text += ", though no set is bounded"
    tooltip = f"No point of Ω has a value below {symbol}* by more than this"
    if best.gap and best.value:
        tooltip += f", which is {best.gap / best.value:.0e} of {symbol}*"
    return Row("Gap", text, tooltip, "good")


def _optimal_set_text(answer: Answer) -> str:
    optimal_set = answer.optimal_set
    if optimal_set is None or answer.scene.dimension != 2:
        return "many points are optimal"
    if not optimal_set.bounded:
        return "an unbounded set is optimal"
    return f"a whole {'segment' if len(optimal_set.points) == 2 else 'region'} is optimal"


def clipboard_text(answer: Answer) -> str:
    """With every digit."""
    scene, best, star = answer.scene, answer.result, _star(answer)
    value = f"{answer.objective.symbol}{star} = {exact(best.value)}"
    if answer.has_several:
        lines = [
            *(
                _facility_line(scene, facility)
                for facility in sorted(answer.facilities, key=lambda one: one.number)
            ),
            value,
        ]
    else:
        lines = [f"x{star} = {bracketed(map(exact, best.x))}", value]
        if best.lonlat:
            lines.append(f"longitude, latitude = {bracketed(map(exact, best.lonlat))}")
            lines.append(f"nearest town: {nearest_town(*best.lonlat).text}")
    if scene.projection:
        lines.append(f"mean distance = {exact(answer.mean_distance)} km")
        lines.append(f"greatest distance = {exact(answer.greatest_distance)} km")
        lines.append("distances are " + ("geodesic" if answer.metric.on_globe else "in the plane"))
    if best.status == "optimal":
        lines.append(f"proved gap = {answer.optimal_value.gap_text(best.gap)}")
    else:
        lines.append(_status_row(answer).text if best.status == "local" else f"not proved: {best.reason}")
    if answer.optimal_set:
        lines.append(f"not unique: {_optimal_set_text(answer)}")
    return "\n".join(lines)


def _facility_line(scene: Scene, facility: FacilityRow) -> str:
    name = f"facility {facility.number}" + " (fixed)" * facility.fixed
    if scene.projection:
        return (
            f"{name}: longitude, latitude = {bracketed(map(exact, scene.projection.to_degrees(facility.x)))}"
        )
    return f"{name} = {bracketed(map(exact, facility.x))}"
