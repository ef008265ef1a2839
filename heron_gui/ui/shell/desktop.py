"""The running program: its windows, and what happens to errors that nothing else caught."""

import logging
import sys
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from heron_gui.common.formatting import counted, one_line
from heron_gui.files.sites.options import TableOptions
from heron_gui.ui.dialogs.messages import Role, ask, reporting_errors
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.application import Application
from heron_gui.ui.shell.main_window import MainWindow
from heron_gui.ui.shell.saving.drafts import orphans
from heron_gui.ui.widgets.assets import FIRST_EXAMPLE, example_named


def _is_unused(window: MainWindow) -> bool:
    document = window.models.document
    return not (document.path or document.modified or window.is_opening)


class Desktop(QObject):
    _raised = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.options = Options()
        self.windows: list[MainWindow] = []
        self._begun = False
        self._requested: list[Path] = []
        self._raised.connect(self._report, Qt.ConnectionType.QueuedConnection)  # it may come from any thread
        if isinstance(application := QApplication.instance(), Application):
            application.file_requested.connect(self.open_requested)

    def catch_errors(self) -> None:
        sys.excepthook = self._hook

    def new_window(self) -> MainWindow:
        window = MainWindow(self.options)
        window.closed.connect(partial(self._forget, window))
        if self.windows and window.screen().availableGeometry().contains(
            aside := self.windows[-1].frameGeometry().translated(32, 32)
        ):
            window.move(aside.topLeft())
        self.windows.append(window)
        window.show()
        return window

    def begin(self, window: MainWindow, file: Path | None, options: TableOptions) -> None:
        """Open the file or the first example, after any work that a crash left."""
        if file is None and self._requested:
            file = self._requested.pop(0)
        restored = self._offer_recovery(None if file else window)
        if file:
            window.raise_()
            reporting_errors(window, partial(window.file_actions.open, file, options))
        elif not restored:
            window.file_actions.open_example(example_named(FIRST_EXAMPLE))
        self._begun = True
        while self._requested:
            self.open_requested(self._requested.pop(0))

    def open_requested(self, file: Path) -> None:
        """Open a file that the system sent, in a window of its own unless one has nothing to lose."""
        if not self._begun:
            self._requested.append(file)
            return
        window = next((one for one in self.windows if one.models.document.path == file), None)
        if window is None:
            window = next(filter(_is_unused, self.windows), None) or self.new_window()
            window.open_later(file)
        window.raise_()
        window.activateWindow()

    def _offer_recovery(self, empty_window: MainWindow | None) -> bool:
        drafts = list(orphans())
        if not drafts:
            return False
        question = f"Heron did not close properly, and left {counted(len(drafts), 'unsaved scene')}."
        answers = {
            Role.AcceptRole: "&Restore",
            Role.DestructiveRole: "&Discard",
            Role.RejectRole: "Ask Next Time",
        }
        answer = ask(
            self.windows[0], question, "\n".join(one_line(draft.summary()) for draft in drafts), answers
        )
        for draft in drafts:
            if answer is Role.AcceptRole:
                window, empty_window = empty_window or self.new_window(), None
                reporting_errors(window, partial(window.recovery.restore, draft))
            elif answer is Role.DestructiveRole:
                draft.erase()
            else:
                draft.release()
        return answer is Role.AcceptRole

    def _forget(self, window: MainWindow) -> None:
        if window in self.windows:
            self.windows.remove(window)
            window.deleteLater()
        if not self.windows:
            QApplication.exit(0)

    def _hook(self, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
        self._raised.emit(error)

    def _report(self, error: BaseException) -> None:
        if self.windows:
            next((window for window in self.windows if window.isActiveWindow()), self.windows[0]).report(
                error
            )
        else:
            logging.getLogger("heron").error("Unexpected error", exc_info=error)
