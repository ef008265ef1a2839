"""Where the commands stand in the menus."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from heron_gui.formatting import one_line
from heron_gui.ui.shell.commands import COMMANDS
from heron_gui.ui.widgets.assets import example_groups
from heron_gui.ui.widgets.controls import commit_typing

if TYPE_CHECKING:
    from heron_gui.ui.shell.main_window import MainWindow

# An entry is a command's name, None for a line, a title with entries, or a function that fills the menu.
Entries = Sequence[Any]


def family(prefix: str) -> list[str]:
    return [name for name in COMMANDS if name.startswith(prefix + " ")]


def _add_work(window: "MainWindow", menu: QMenu, text: str, tip: str, work: Callable[[], None]) -> None:
    def run() -> None:
        commit_typing()
        window.file_actions.guarded(work)

    action = menu.addAction(one_line(text).replace("&", "&&"))
    action.setStatusTip(tip)
    action.triggered.connect(lambda: run())


def _examples(window: "MainWindow", menu: QMenu) -> None:
    for group in example_groups():
        menu.addSeparator()
        for example in group:
            _add_work(
                window,
                menu,
                example.title,
                example.notice,
                partial(window.file_actions.open_example, example),
            )


def _recent_files(window: "MainWindow", menu: QMenu) -> None:
    def fill() -> None:
        menu.clear()
        for path in window.models.options.recent_files():
            _add_work(window, menu, path.name, str(path), partial(window.file_actions.open, path))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    menu.aboutToShow.connect(fill)


def _panels(window: "MainWindow", menu: QMenu) -> None:
    menu.addActions([dock.toggleViewAction() for dock in window.docks.values()])


_CLIPBOARD = ["cut", "copy", "paste", "duplicate", "delete"]
_MENUS: dict[str, Entries] = {
    "&File": [
        ("&New", ["new", "new 3d"]), "open", ("Open &Recent", [_recent_files]), "import", None,
        "save", "save as", None,
        ("&Export", family("export")), "copy canvas", "copy plot", None,
        "quit",
    ],
    "&Edit": [
        "undo", "redo", None,
        *_CLIPBOARD, None,
        "select all", "escape", None,
        "swap role", "properties", None,
        ("Too&ls", family("tool")), "draw as", "snap",
    ],
    "&View": [
        "fit", "zoom in", "zoom out", ("&3D", ["orbit", *family("plane"), None, "beside"]), None,
        "grid", "labels", "trail", "spokes", "arrows", None,
        "levels", "probe", "cone", "angles", None,
        "timeline", "gap_plot", None,
        ("T&heme", family("theme")), ("Pan&els", [_panels, None, "reset layout"]),
    ],
    "&Solve": [
        "play", "step", "step back", "to end", "reset", ("Spee&d", family("speed")), None,
        *family("method"), None,
        *family("check"), None,
        "table", "copy answer",
    ],
    "E&xamples": [_examples],
    "&Help": ["mathematics", "shortcuts", None, "about"],
}  # fmt: skip


def fill(window: "MainWindow", menu: QMenu, entries: Entries) -> QMenu:
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        elif isinstance(entry, str):
            menu.addAction(window.commands[entry])
        elif isinstance(entry, tuple):
            menu.addMenu(fill(window, QMenu(entry[0], menu), entry[1]))
        else:
            entry(window, menu)
    return menu


def build_menus(window: "MainWindow") -> list[QMenu]:
    menus = [fill(window, QMenu(title, window), entries) for title, entries in _MENUS.items()]
    for menu in menus:
        window.menuBar().addMenu(menu)
    return menus


def show_context_menu(window: "MainWindow", at: QPoint, remove_vertex: Callable[[], None] | None) -> None:
    menu = QMenu(window)
    if remove_vertex:
        _add_work(window, menu, "Remove Vertex", "", remove_vertex)
    selected: Entries = [None, "swap role", "properties", None, *_CLIPBOARD]
    blank: Entries = ["paste", "select all", None, "fit", "snap", "levels", "probe", None, "copy canvas"]
    fill(window, menu, selected if window.models.document.selection else blank)
    menu.aboutToHide.connect(menu.deleteLater)
    menu.popup(at)
