"""Long work in a thread, behind a dialog that shows its progress and can cancel it."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QThread, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from heron_gui.common.progress import Cancelled, Progress
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.garbage_collection import without_garbage_collection

T = TypeVar("T")
_BLOCKING_MILLISECONDS = 30  # most work ends within this, and needs no event loop
_DIALOG_DELAY_MILLISECONDS = 250
_POLL_MILLISECONDS = 50


@guard_exceptions
class _Task(QThread):
    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__()
        self._work, self.percent = work, 0
        self.result: Any = None
        self.error: Exception | None = None

    def _report(self, share: float) -> None:
        if self.isInterruptionRequested():
            raise Cancelled
        self.percent = min(int(100 * share), 99)  # at 100 the dialog would close itself

    def run(self) -> None:
        try:
            self.result = self._work(self._report)
        except Exception as error:
            self.error = error


def _wait_and_repaint(task: _Task, milliseconds: int | None = None) -> None:
    """Input is held back, so that no command starts in the middle of this one."""
    loop = QEventLoop()
    task.finished.connect(loop.quit)
    if milliseconds is not None:
        QTimer.singleShot(milliseconds, loop, loop.quit)
    if not task.isFinished():
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)


def _is_cancelled_in_dialog(task: _Task, parent: QWidget, label: str) -> bool:
    dialog = QProgressDialog(label, "Cancel", 0, 0, parent)  # a busy bar until there is a share to show
    dialog.setWindowTitle("Heron")
    dialog.setMinimumWidth(340)

    def show_percent() -> None:
        if task.percent:
            dialog.setMaximum(100)
            dialog.setValue(task.percent)

    poll = QTimer(dialog, interval=_POLL_MILLISECONDS)
    poll.timeout.connect(show_percent)
    poll.start()
    task.finished.connect(dialog.accept)
    cancelled = not task.isFinished() and not dialog.exec()
    poll.stop()
    dialog.deleteLater()
    return cancelled


def with_progress(parent: QWidget, label: str, work: Callable[[Progress], T]) -> T:
    """Return what `work` returns. If it is slow a dialog shows its progress, and may raise `Cancelled`."""
    task, cancelled = _Task(work), False
    with without_garbage_collection():
        task.start()
        if not task.wait(_BLOCKING_MILLISECONDS):
            _wait_and_repaint(task, _DIALOG_DELAY_MILLISECONDS)
            cancelled = not task.isFinished() and _is_cancelled_in_dialog(task, parent, label)
            task.requestInterruption()
            _wait_and_repaint(task)
            task.wait()
    if cancelled:
        raise Cancelled
    if task.error:
        raise task.error
    return task.result
