"""The findings for the scene as it is now, for whatever leaves the window."""

from functools import partial

from PySide6.QtWidgets import QWidget

from heron_gui.ui.models import Models
from heron_gui.ui.widgets.progress_dialog import with_progress
from heron_gui.ui.workers.analysis import AnalysisResult, analyse


def current_result(parent: QWidget, models: Models) -> AnalysisResult | None:
    """Those on show lag behind an edit to a large scene. Waiting for new ones may raise `Cancelled`."""
    shown, scene = models.analysis.result, models.document.scene
    if not scene.targets or (shown and shown.scene is scene):
        return shown
    return with_progress(parent, "Solving…", partial(analyse, models.analysis.request, shown))
