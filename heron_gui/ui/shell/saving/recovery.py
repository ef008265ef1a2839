"""Keeps a window's unsaved work in a draft, so that it outlives a crash."""

import contextlib
import time
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from heron_gui.common.progress import Cancelled
from heron_gui.errors import SceneError
from heron_gui.solvers.result import Result
from heron_gui.ui.models import Models
from heron_gui.ui.shell.saving.drafts import Draft, Origin
from heron_gui.ui.shell.saving.saved_version import SavedVersion
from heron_gui.ui.widgets.progress_dialog import with_progress
from heron_gui.ui.workers.jobs import LatestJob

_DELAY_MILLISECONDS = 250
_YIELD_SECONDS = 0.0004  # about as long as a piece takes, so that painting can have the GIL
_CHECK_MILLISECONDS = 10_000


class Recovery(QObject):
    failed = Signal(object)

    def __init__(self, parent: QWidget, models: Models, saved: SavedVersion) -> None:
        super().__init__()
        self._parent, self._saved, self._draft = parent, saved, Draft()
        self._document, self._analysis = models.document, models.analysis
        self._drafted: Result | None = None  # the answer that the draft has
        self._reported = False
        self._jobs = LatestJob()
        self._jobs.failed.connect(self._report_once)
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._delay.timeout.connect(self._update_draft)
        self._check = QTimer(self, interval=_CHECK_MILLISECONDS)
        self._check.timeout.connect(self._replace_missing_draft)
        self._check.start()
        models.document.settled.connect(self._update_soon)
        models.analysis.changed.connect(self._follow_answer)

    def restore(self, draft: Draft) -> None:
        """Open an orphan, and go on writing to it: the work is never off the disk."""
        scene, origin = with_progress(self._parent, "Restoring the scene…", draft.read)
        self._jobs.submit(self._draft.erase)
        self._draft, self._saved.digest = draft.renamed(), origin.digest
        self._document.open(scene, origin.path, modified=True)

    def shut_down(self, asked: bool) -> None:
        """Unless the user has been `asked` about unsaved work, it is left for the next launch."""
        self._delay.stop()
        self._check.stop()
        self._jobs.stop()
        if asked or not self._document.modified:
            self._draft.erase()
        else:
            with contextlib.suppress(OSError):
                self._draft.write(self._analysis.scene_to_save(), self._origin())
            self._draft.release()

    def _origin(self) -> Origin:
        return Origin(self._document.path, self._saved.digest)

    def _follow_answer(self) -> None:
        answer = self._analysis.result and self._analysis.result.answer
        if answer and answer.final and answer.has_several and answer.result is not self._drafted:
            self._drafted = answer.result
            self._update_soon()

    def _update_soon(self) -> None:
        if not self._delay.isActive():
            self._delay.start()

    def _update_draft(self) -> None:
        if self._document.modified:
            write = partial(
                self._draft.write, self._analysis.scene_to_save(), self._origin(), self._between_pieces
            )
            self._jobs.submit(write)
        else:
            self._jobs.submit(self._draft.erase)

    def _replace_missing_draft(self) -> None:
        """Where locks do not reach across hosts, a launch on another may take the draft for an orphan."""
        if self._document.modified and not (self._reported or self._jobs.busy or self._draft.file.exists()):
            self._update_soon()

    def _between_pieces(self, _share: float) -> None:
        if self._jobs.isInterruptionRequested():
            raise Cancelled
        time.sleep(_YIELD_SECONDS)

    def _report_once(self, error: Exception) -> None:
        if not self._reported:
            self._reported = True
            self.failed.emit(SceneError(f"unsaved work cannot be kept safe from a crash ({error})"))
