"""The Help menu's pages."""

import html
from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from heron_gui.common.resource_folder import RESOURCES
from heron_gui.geo.base_map import CREDIT
from heron_gui.ui.models.home import home_folder
from heron_gui.ui.widgets.controls import closing_buttons, fit_to_screen
from heron_gui.version import __version__

_GESTURES = {
    "Drag empty space": ("Pan", "In the orbit view, orbit"),
    "Middle button": ("Pan", "With any tool"),
    "Wheel or pinch": ("Zoom", "At the pointer"),
    "Shift+click": ("Select more", "Or take out of the selection"),
    "Shift+drag": ("Rubber band", "In the orbit view, pan"),
    "Double click": ("Remove a vertex", "Of the selected polygon"),
    "Arrow keys": ("Nudge", "The selection, or else the probe or the view; further with Shift"),
    "Enter": ("End a polygon", "Or draw the tool's shape in the middle of the view"),
    "Backspace": ("Take back a corner", "Of the polygon being drawn"),
}


def _show(parent: QWidget, title: str, page: str, height: int = 620) -> None:
    dialog, text = QDialog(parent), QTextBrowser()
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text.document().setDocumentMargin(14)
    text.setHtml(page)
    text.setAccessibleName(title)
    buttons = closing_buttons(dialog, "Close", "Close this page")
    layout = QVBoxLayout(dialog)
    layout.addWidget(text)
    layout.addWidget(buttons)
    fit_to_screen(dialog, 800, height)
    dialog.show()


def _section(title: str, rows: Mapping[str, tuple[str, str]]) -> str:
    line = "<tr><td width=130><b>{}</b></td><td width=170>{}</td><td>{}</td></tr>"
    cells = "".join(line.format(*map(html.escape, (key, *words))) for key, words in rows.items())
    return f"<h3>{title}</h3><table cellpadding=1>{cells}</table>" if rows else ""


def show_shortcuts(parent: QWidget, menus: Mapping[str, Sequence[QAction]]) -> None:
    page = _section("On the canvas", _GESTURES)
    for title, actions in menus.items():
        keys = {
            action.shortcut().toString(QKeySequence.SequenceFormat.NativeText): action for action in actions
        }
        page += _section(
            title, {key: (action.iconText(), action.statusTip()) for key, action in keys.items() if key}
        )
    _show(parent, "Shortcuts", page)


def show_mathematics(parent: QWidget) -> None:
    _show(parent, "The Mathematics", (RESOURCES / "mathematics.html").read_text(encoding="utf-8"))


def show_about(parent: QWidget) -> None:
    page = (
        f"<h3>Heron {__version__}</h3><p>A visual solver for the generalized Heron problem, after the paper "
        "by Mordukhovich, Nam and Salinas (American Mathematical Monthly 119, 2012).</p>"
        f"<p>Maps: {html.escape(CREDIT)}</p>"
        f"<p>Settings, the log and unsaved work are kept in {html.escape(str(home_folder()))}</p>"
    )
    _show(parent, "About Heron", page, 220)
