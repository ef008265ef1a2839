"""Message boxes and file dialogs. All their text is plain."""

import logging
import re
import traceback
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from heron_gui.common.progress import Cancelled
from heron_gui.errors import SceneError

T = TypeVar("T")
Role = QMessageBox.ButtonRole
_MOST_BOXES = 3


def error_text(error: BaseException) -> str:
    if isinstance(error, SceneError):
        return str(error)[0].upper() + str(error)[1:] if ": " not in str(error) else str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename} could not be written: {error.strerror}."
    return f"Something went wrong: {type(error).__name__}: {error}"


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Heron", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def report(parent: QWidget, error: BaseException) -> None:
    """Does not block, and shows each text once: an error in painting would come again and again."""
    text = error_text(error)
    shown = [box.text() for box in parent.findChildren(QMessageBox) if box.isVisible()]
    if text in shown or len(shown) >= _MOST_BOXES:
        return
    box = _box(parent, QMessageBox.Icon.Warning, text)
    if not isinstance(error, (SceneError, OSError)):
        logging.getLogger("heron").error("Unexpected error", exc_info=error)
        box.setInformativeText("The scene is unharmed. The details are also in the log file.")
        box.setDetailedText("".join(traceback.format_exception(error)))
    box.addButton(QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def reporting_errors(parent: QWidget, work: Callable[[], T]) -> T | None:
    """What `work` returns, or None if it is cancelled or fails. A failure is shown."""
    try:
        return work()
    except Cancelled:
        return None
    except (SceneError, OSError) as error:
        report(parent, error)
        return None


def ask(parent: QWidget, question: str, more: str, answers: Mapping[Role, str]) -> Role:
    """The role of the answer chosen. The first is the default, and Esc rejects."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    box.setInformativeText(more)
    buttons = [box.addButton(text, role) for role, text in answers.items()]
    box.setDefaultButton(buttons[0])
    box.exec()
    chosen = box.buttonRole(box.clickedButton()) if box.clickedButton() else Role.RejectRole
    box.deleteLater()
    return chosen


def run_dialog(dialog: QDialog) -> bool:
    """Whether it was accepted. It is deleted once the command has returned to the event loop."""
    accepted = dialog.exec()
    dialog.deleteLater()
    return bool(accepted)


def _chosen(dialog: QFileDialog) -> Path | None:
    return Path(dialog.selectedFiles()[0]) if run_dialog(dialog) else None


def file_to_open(
    parent: QWidget, title: str, folder: Path, kinds: Mapping[str, Iterable[str]]
) -> Path | None:
    """`kinds` gives each filter its suffixes."""
    filters = [
        f"{name} ({' '.join('*' + suffix for suffix in dict.fromkeys(suffixes))})"
        for name, suffixes in kinds.items()
    ]
    dialog = QFileDialog(parent, title, str(folder), ";;".join([*filters, "All files (*)"]))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_write(parent: QWidget, title: str, proposed: Path, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` names each suffix. `proposed` has none, so that the chosen kind supplies it."""
    suffixes = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    dialog = QFileDialog(parent, title, str(proposed.parent), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(suffixes[kind]))
    dialog.selectFile(proposed.name + next(iter(kinds)))
    path = _chosen(dialog)
    if path is None or path.suffix.lower() in kinds or re.fullmatch(r"\.[A-Za-z]{2,5}", path.suffix):
        return path
    # Qt takes the 2 of "v1.2" for a suffix, and adds none.
    path = path.with_name(path.name + suffixes[dialog.selectedNameFilter()])
    answers = {Role.RejectRole: "Cancel", Role.AcceptRole: "&Replace"}
    kept = path.exists() and ask(parent, f"Replace {path.name}?", "", answers) is Role.RejectRole
    return None if kept else path
