"""Errors from before there is a window: they must reach the user even with no console."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QMessageLogContext, Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QMessageBox

_BOX_MILLISECONDS = 30_000  # a script that ran the program must not wait for ever


def show_message(text: str, *, error: bool) -> None:
    box = QMessageBox(QMessageBox.Icon.Critical if error else QMessageBox.Icon.Information, "Heron", text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    if error:
        QTimer.singleShot(_BOX_MILLISECONDS, box, box.reject)
    box.exec()


@contextmanager
def exit_if_qt_fails(say: Callable[[str], None]) -> Iterator[None]:
    """Qt aborts when it cannot reach a display. Say why in one line, and exit with code 1."""
    messages: list[str] = []

    def handle(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        messages.append(message)
        if kind == QtMsgType.QtFatalMsg:
            say(f"the window cannot be opened: {messages[0]}")
            logging.shutdown()
            os._exit(1)  # Qt would abort as soon as this returned

    previous = qInstallMessageHandler(handle)
    try:
        yield
    finally:
        qInstallMessageHandler(previous)
    if messages and sys.stderr:
        print(*messages, sep="\n", file=sys.stderr)
