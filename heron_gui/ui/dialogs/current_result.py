"""The findings for the scene as it is now, for whatever leaves the window."""

import dataclasses
from functools import partial

from PySide6.QtWidgets import QWidget

from heron_gui.answer import Answer
from heron_gui.common.progress import Progress
from heron_gui.placement import Placement
from heron_gui.ui.models import Models
from heron_gui.ui.models.comparison import plan_answers
from heron_gui.ui.widgets.progress_dialog import with_progress
from heron_gui.ui.workers.analysis import AnalysisRequest, AnalysisResult, analyse


def _caught_up(
    request: AnalysisRequest,
    earlier: AnalysisResult | None,
    known: dict[Placement, Answer],
    progress: Progress,
) -> AnalysisResult:
    answers = {plan.name: one for plan, one in plan_answers(request.scene, known, progress).items()}
    kept = answers.get(request.plans.kept.label) if request.plans.kept else None
    plans = request.plans._replace(kept=kept, baseline=answers.get(request.scene.baseline))
    return analyse(dataclasses.replace(request, plans=plans), earlier, progress)


def current_result(parent: QWidget, models: Models) -> AnalysisResult | None:
    """Those on show lag behind an edit to a large scene. Waiting for new ones may raise `Cancelled`."""
    shown, request = models.analysis.result, models.analysis.request
    is_current = shown and shown.scene is request.scene and shown.request.plans == request.plans
    if not request.scene.targets or (is_current and not models.comparison.busy):
        return shown
    return with_progress(parent, "Solving…", partial(_caught_up, request, shown, models.comparison.answers))
