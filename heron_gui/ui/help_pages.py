"""The Help menu's pages."""

import html
from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from heron_gui.ui.assets import RESOURCES
from heron_gui.ui.home import home_folder
from heron_gui.ui.widgets import describe
from heron_gui.version import __version__

_GESTURES = {
    "Drag empty space": "Pan; in the orbit view, orbit",
    "Middle button": "Pan, with any tool",
    "Wheel": "Zoom at the pointer",
    "Shift+click": "Add to the selection, or take out of it",
    "Shift+drag": "Select with a rubber band; in the orbit view, pan",
    "Double click": "Remove a polygon's vertex",
    "Arrow keys": "Nudge the selection, or else the probe or the view; further with Shift",
    "Enter": "End a polygon, or draw the tool's shape in the middle of the view",
    "Backspace": "Take back a corner of the polygon being drawn",
}


def _show(parent: QWidget, title: str, page: str, height: int = 620) -> None:
    dialog, text = QDialog(parent), QTextBrowser()
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text.document().setDocumentMargin(14)
    text.setHtml(page)
    text.setAccessibleName(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    describe(buttons.buttons()[0], "Close", "Close this page")
    buttons.rejected.connect(dialog.close)
    layout = QVBoxLayout(dialog)
    layout.addWidget(text)
    layout.addWidget(buttons)
    dialog.resize(720, height)
    dialog.show()


def _section(title: str, rows: Mapping[str, str]) -> str:
    cells = (
        f"<tr><td width=150><b>{html.escape(key)}</b></td><td>{html.escape(does)}</td></tr>"
        for key, does in rows.items()
    )
    return f"<h3>{title}</h3><table cellpadding=1>{''.join(cells)}</table>" if rows else ""


def show_shortcuts(parent: QWidget, menus: Mapping[str, Sequence[QAction]]) -> None:
    page = _section("On the canvas", _GESTURES)
    for title, actions in menus.items():
        keys = {
            action.shortcut().toString(QKeySequence.SequenceFormat.NativeText): action for action in actions
        }
        page += _section(
            title, {key: f"{action.iconText()}: {action.statusTip()}" for key, action in keys.items() if key}
        )
    _show(parent, "Shortcuts", page)


def show_mathematics(parent: QWidget) -> None:
    _show(parent, "The Mathematics", (RESOURCES / "mathematics.html").read_text(encoding="utf-8"))


def show_about(parent: QWidget) -> None:
    page = (
        f"<h3>Heron {__version__}</h3><p>A visual solver for the generalized Heron problem, after the paper "
        "by Mordukhovich, Nam and Salinas.</p><p>Settings, the log and unsaved work are kept in "
        f"{html.escape(str(home_folder()))}</p>"
    )
    _show(parent, "About Heron", page, 220)
