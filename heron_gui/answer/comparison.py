"""A scene's plans, costed on its sites as they are now, and compared with the baseline."""

import contextlib
import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from heron_gui.answer import Answer
from heron_gui.candidates import Candidates
from heron_gui.common.formatting import one_line
from heron_gui.common.numerics import RELATIVE_GAP
from heron_gui.common.progress import Progress
from heron_gui.placement import Facility, Placement
from heron_gui.problem.region import lies_in_region, region_of
from heron_gui.problem.rules import coverage_radius, has_capacities, is_money
from heron_gui.scene import Scene, without_region
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.saved import broken_rules, costed, is_unchanged
from heron_gui.solvers.status import Unsolvable

CURRENT = "Current answer"
_KEPT = "a plan that was kept, and not searched again"


def _own(facilities: Sequence[Facility], key: str) -> list[float | None]:
    values = [getattr(one, key) for one in facilities]
    return values if any(value is not None for value in values) else []


def _with_facilities(scene: Scene, placed: Sequence[Facility], fixed: Sequence[Facility]) -> Scene:
    """The scene's sites, costs and common capacity, so that plans are compared like for like."""
    terms = [_own(placed, key) for key in ("capacity", "opening_cost")]
    return without_region(scene).changed(
        facilities=len(placed),
        placed=placed,
        candidates=Candidates([one.at for one in placed], (), terms[0], terms[1]) if any(terms) else None,
        fixed=[one.at for one in fixed],
        fixed_numbers=[one.number for one in fixed],
        fixed_names=[one.name for one in fixed],
        fixed_capacities=_own(fixed, "capacity"),
    )


def _misplacements(scene: Scene, placed: Sequence[Facility]) -> list[str]:
    places = [one.at for one in placed]
    is_outside = places and (region_of(scene).is_empty or not lies_in_region(scene, places).all())
    is_elsewhere = scene.candidates and not set(places) <= set(scene.candidates.at)
    return ["outside the region"] * bool(is_outside) + ["not at candidates"] * bool(is_elsewhere)


def plan_answer(
    scene: Scene, plan: Placement, progress: Progress | None = None, quick: bool = False
) -> Answer:
    """Under capacities the sites are assigned afresh, unless the plan's own assignment is still as good.

    That can take long. If `quick`, the answer may be a first one, which is not `final`.
    """
    own, final = _with_facilities(scene, plan.placed, plan.fixed), True
    placed = [
        dataclasses.replace(one, candidate=row if own.candidates else None)
        for row, one in enumerate(plan.placed)
    ]
    plan = dataclasses.replace(plan, facilities=(*placed, *plan.fixed))
    result = costed(own, plan)
    if has_capacities(own):
        results, is_known = (
            [result, costed(own, dataclasses.replace(plan, assignment=()))],
            is_unchanged(own, plan, result),
        )
        with contextlib.suppress(Unsolvable):
            found = problem_of(_with_facilities(scene, (), plan.facilities)).solve(
                progress, quick=quick or is_known
            )
            results.append(costed(own, dataclasses.replace(plan, assignment=found.assignment.tolist())))
            final = is_known or not quick
        result = min(results, key=lambda one: (len(broken_rules(own, one)), one.value))
    answer = Answer(own, dataclasses.replace(result, reason=_KEPT), plan.name, final)
    answer.is_kept, answer.costed_like = True, scene
    answer.broken_rules = broken_rules(own, result) + _misplacements(scene, placed)
    return answer


def changed_sites(answer: Answer, baseline: Answer) -> NDArray[np.intp]:
    """The rows that another facility serves than in the baseline.

    A facility that has shifted is still the same, if it keeps its number and no other has come nearer.
    """
    gaps = np.linalg.norm(answer.positions[:, None] - baseline.positions, axis=2)
    is_nearest = (gaps == gaps.min(axis=0)) & (gaps == gaps.min(axis=1, keepdims=True))
    numbers = [[facility.number for facility in one.facilities] for one in (answer, baseline)]
    is_same = (gaps == 0) | (is_nearest & np.equal.outer(numbers[0], numbers[1]))
    return np.flatnonzero(~is_same[answer.assignment, baseline.assignment])


def _difference(answer: Answer, baseline: Answer) -> float | None:
    """As a share of the baseline's cost, or None if that is 0."""
    if abs(answer.value - baseline.value) <= RELATIVE_GAP * baseline.value:
        return 0.0
    return answer.value / baseline.value - 1 if baseline.value else None


def _percent(share: float) -> str:
    return f"{abs(share):.1%}" if abs(share) >= 0.001 else f"{100 * abs(share):.2g}%"


def difference_text(answer: Answer, baseline: Answer) -> str:
    """Such as "18.2% less than Today"."""
    share, name = _difference(answer, baseline), one_line(baseline.label, 40)
    if share is None:
        return f"More than {name}, which costs nothing"
    return (
        f"{_percent(share)} {'less' if share < 0 else 'more'} than {name}" if share else f"The same as {name}"
    )


def comparison_cells(answer: Answer, baseline: Answer | None) -> dict[str, str]:
    """One row of the comparison, by its headings."""
    metric, radius = answer.metric, coverage_radius(answer.scene)
    cells = {
        "Plan": one_line(answer.label or CURRENT, 60) + "".join(f" ({one})" for one in answer.broken_rules),
        "Facilities": f"{len(answer.positions):,}",
        "Cost": answer.cost_text(answer.value),
        **({"Opening": answer.cost_text(answer.opening_cost)} if is_money(answer.costed_like) else {}),
        "Mean": metric.length_text(answer.mean_distance),
        "Farthest": metric.length_text(answer.greatest_distance),
    }
    if radius:
        cells[f"Within {metric.in_unit(radius)}{metric.unit}"] = f"{answer.share_within(radius):.1%}"
    if baseline:
        share = _difference(answer, baseline)
        difference = "more" if share is None else "−+"[share > 0] + _percent(share) if share else "the same"
        is_baseline = answer.is_kept and answer.label == baseline.label
        cells["Difference"] = "baseline" if is_baseline else difference
        cells["Sites moved"] = "" if is_baseline else f"{len(changed_sites(answer, baseline)):,}"
    return cells
