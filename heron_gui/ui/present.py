"""The findings for the scene as it is now, for whatever leaves the window."""

from functools import partial

from PySide6.QtWidgets import QWidget

from heron_gui.ui.findings import Findings, find
from heron_gui.ui.jobs import with_progress
from heron_gui.ui.models import Models


def present_findings(parent: QWidget, models: Models) -> Findings | None:
    """Those on show lag behind an edit to a large scene. Waiting for new ones may raise `Cancelled`."""
    shown, scene = models.analysis.findings, models.document.scene
    if not scene.targets or (shown and shown.scene is scene):
        return shown
    return with_progress(parent, "Solving…", partial(find, models.analysis.question, shown))
