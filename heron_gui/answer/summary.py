"""An answer in a planner's words, for the Plan workspace, the report and notebooks."""

from typing import NamedTuple

from heron_gui.answer import Answer
from heron_gui.answer.comparison import difference_text
from heron_gui.common.formatting import one_line, sentence
from heron_gui.problem.rules import coverage_radius
from heron_gui.solvers.status import SAVED, gap_in_words

ROW_ORDER = (
    "shown", "point", "place", "town", "distances", "within", "value", "costs", "baseline", "gap", "weights",
    "uniqueness", "water",
)  # fmt: skip


class Row(NamedTuple):
    name: str
    text: str
    tooltip: str
    tone: str = ""


def facilities_text(answer: Answer) -> str:
    fixed = len(answer.scene.fixed)
    if not answer.placed:
        return f"{fixed:,} fixed"
    return f"{answer.placed:,} placed" + f", beside {fixed:,} fixed" * bool(fixed)


def proof_row(answer: Answer) -> Row:
    result = answer.result
    gap = gap_in_words(result.value, result.lower_bound)
    if not answer.final:
        return Row("Proof", f"The best so far{', ' * bool(gap)}{gap}. Still searching…", "", "muted")
    if result.status == "optimal":
        text = "The best possible, proved" if answer.placed else "No cheaper way to use these facilities"
        return Row("Proof", text, "No answer that keeps the rules costs less, apart from rounding", "good")
    if result.reason == SAVED:
        return Row("Proof", "The saved answer. Not yet proved again", "It keeps the scene's rules", "muted")
    if gap:
        return Row("Proof", sentence(gap)[:-1], "No answer can cost less than a proved lower bound", "good")
    return Row("Proof", f"Not proved: {result.reason}", "A better answer may exist", "error")


def note_rows(answer: Answer) -> dict[str, Row]:
    """Those that read the same for every reader."""
    rows, metric = {}, answer.metric
    if answer.is_kept:
        text = one_line(answer.label, 60) + "".join(f", {one}" for one in answer.broken_rules)
        rows["shown"] = Row(
            "On show", text, "Every figure here is for it", "error" * bool(answer.broken_rules)
        )
    elif answer.label:
        rows["shown"] = Row(
            "On show", f"Not the best: {answer.label}", "Every figure here is for it", "error"
        )
    if radius := coverage_radius(answer.scene):
        text = f"{answer.share_within(radius):.1%} within {metric.in_unit(radius)}{metric.unit}"
        rows["within"] = Row("Coverage", text, "The share of the weight within the service distance")
    if answer.costs_text:
        rows["costs"] = Row("Of which", answer.costs_text, "They add up to the value")
    if answer.water_note:
        rows["water"] = Row("Warning", answer.water_note, "By the base map, which is good to 3 km", "error")
    if answer.weight_note:
        text = f"{answer.weight_note} Untick “weighted” to count all alike."
        rows["weights"] = Row("Weights", text, "", "muted")
    return rows


def summary_rows(answer: Answer, baseline: Answer | None = None) -> dict[str, Row]:
    metric, rows = answer.metric, {}
    if answer.has_several:
        rows["point"] = Row("Facilities", facilities_text(answer), "The fixed ones stay where they are")
    else:
        place = metric.place_text(answer.positions[0], answer.mean_distance)
        rows["place"] = Row("Place", place, "Where the facility stands")
        if metric.projection:
            rows["town"] = Row(
                "Town", metric.town_near(answer.positions[0]).text, "The nearest sizeable town"
            )
    mean, farthest = map(metric.length_text, (answer.mean_distance, answer.greatest_distance))
    farthest += ", on the flat map" * bool(metric.projection and not metric.on_globe)
    tooltip = "From each site to its facility. The mean counts each site by its weight"
    rows["distances"] = Row("Distance", f"mean {mean} · farthest {farthest}", tooltip)
    rows["value"] = Row("Cost", answer.cost_text(answer.value) + answer.value_unit, answer.objective.meaning)
    if baseline and not (answer.is_kept and answer.label == baseline.label):
        rows["baseline"] = Row("Compared", difference_text(answer, baseline), "By cost, on the same sites")
    if not answer.label:
        rows["gap"] = proof_row(answer)
    rows |= note_rows(answer)
    return {key: rows[key] for key in ROW_ORDER if key in rows}
