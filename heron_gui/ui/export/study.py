"""What a report needs beyond the answer on show: the plans' costs, cost against number, and a proof."""

from collections.abc import Sequence
from typing import NamedTuple

from heron_gui.answer import Answer
from heron_gui.common.progress import Progress, part_of
from heron_gui.files.export.results import Cell, ResultTable
from heron_gui.placement import Placement
from heron_gui.problem.rules import cost_unit_length, seeks_fewest
from heron_gui.solvers.problem import solve_from
from heron_gui.solvers.status import SAVED, with_bound
from heron_gui.ui.models.comparison import plan_answers
from heron_gui.ui.workers.cost_points import CostPoint, whole_curve

_SHARES = (0.1, 0.4)  # of the time, at which the plans are costed and the answer is proved


class Study(NamedTuple):
    answer: Answer
    plans: list[Answer]
    curve: dict[int, CostPoint]


def _proved(answer: Answer, progress: Progress) -> Answer:
    """The same placement, with the bound that a whole search proves."""
    scene, result = answer.scene, answer.result
    if answer.final and result.reason != SAVED:
        return answer
    return Answer(scene, with_bound(result, solve_from(scene, result, progress, None), seeks_fewest(scene)))


def study_of(
    answer: Answer, plans: dict[Placement, Answer], points: dict[int, CostPoint], progress: Progress
) -> Study:
    """`plans` and `points` are those that are known already."""
    first, second = (part_of(progress, *span) or progress for span in ((0, _SHARES[0]), _SHARES))
    costed, answer = plan_answers(answer.scene, plans, first), _proved(answer, second)
    curve = whole_curve(answer, points, part_of(progress, _SHARES[1], 1) or progress)
    return Study(answer, list(costed.values()), curve)


def curve_table(study: Study) -> ResultTable:
    unit = cost_unit_length(study.answer.scene)
    headings = ["facilities_placed", "cost", "lower_bound", "status", "share_within"]
    rows: list[Sequence[Cell]] = [
        [count, point.cost / unit, point.result.lower_bound / unit, point.result.status, point.share]
        for count, point in sorted(study.curve.items())
    ]
    return ResultTable(headings, [], rows)
