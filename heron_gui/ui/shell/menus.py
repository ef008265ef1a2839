"""Where the commands stand in the menus."""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar

from heron_gui.common.formatting import one_line
from heron_gui.ui.models import Models
from heron_gui.ui.shell.actions import Actions
from heron_gui.ui.shell.commands import names_with_prefix
from heron_gui.ui.shell.context import Context
from heron_gui.ui.widgets.assets import Example, example_groups


class _Listing(Enum):
    """Entries that are not in the table of commands."""

    EXAMPLES = auto()
    RECENT_FILES = auto()
    PANELS = auto()


# An entry is a command's name, None for a separator, a title with entries, or a `_Listing`.
Entries = Sequence[Any]

_CLIPBOARD = ["cut", "copy", "paste", "duplicate", "delete"]
_MENUS: dict[str, Entries] = {
    "&File": [
        ("&New", ["new", "new 3d", "new map"]), "open", ("Open &Recent", [_Listing.RECENT_FILES]), None,
        "import", "load fixed", None,
        "save", "save as", None,
        ("&Export", names_with_prefix("export")), "copy canvas", "copy plot", None,
        "quit",
    ],
    "&Edit": [
        "undo", "redo", None,
        *_CLIPBOARD, None,
        "select all", "select clouds", "find", "escape", None,
        "swap role", "avoid", "replace constraints", "properties", None,
        ("Too&ls", names_with_prefix("tool")), "draw as", "draw avoided", "snap",
    ],
    "&View": [
        *names_with_prefix("workspace"), None,
        "fit", "fit most", "zoom in", "zoom out",
        ("&3D", ["orbit", *names_with_prefix("plane"), None, "beside"]), None,
        "grid", "labels", "trail", "spokes", "arrows", "base_map", "service_areas", None,
        "magnifier", "head_to_tail", "probe", "cone", "angles", None,
        "levels", "optimal_set", "near_optimal", None,
        "timeline",
        ("T&heme", names_with_prefix("theme")), ("Pan&els", [_Listing.PANELS]),
    ],
    "&Solve": [
        "play", "step", "step back", "to end", "reset", ("Spee&d", names_with_prefix("speed")), None,
        *names_with_prefix("method"), None,
        *names_with_prefix("check"), None,
        ("Add a R&ule", names_with_prefix("rule")), "how many", "keep plan",
        "search longer", "stop refining", None,
        "table", "copy answer",
    ],
    "E&xamples": [_Listing.EXAMPLES],
    "&Help": ["mathematics", "shortcuts", None, "about"],
}  # fmt: skip
_CONTEXT_MENU_OF_SELECTION: Entries = [
    "swap role",
    "avoid",
    "replace constraints",
    "select clouds",
    "properties",
    None,
    *_CLIPBOARD,
]
_CONTEXT_MENU_OF_BLANK: Entries = [
    "paste", "select all", None, "fit", "snap", "levels", "near_optimal", "probe", None, "copy canvas",
]  # fmt: skip


def _open_example(example: Example, context: Context) -> None:
    context.files.open_example(example)


def _open_file(path: Path, context: Context) -> None:
    context.files.open(path)


def _without_context(work: Callable[[], None], _context: Context) -> None:
    work()


class Menus:
    def __init__(
        self, bar: QMenuBar, models: Models, actions: Actions, panels: Callable[[], Sequence[QAction]]
    ) -> None:
        """`panels` gives the actions that show and hide the docks."""
        self._bar, self._models, self._actions, self._panels = bar, models, actions, panels
        self._menus = [self._fill(QMenu(title, bar), entries) for title, entries in _MENUS.items()]
        for menu in self._menus:
            bar.addMenu(menu)

    def actions_by_menu(self) -> dict[str, list[QAction]]:
        return {
            menu.menuAction().iconText(): [
                action for part in (menu, *menu.findChildren(QMenu)) for action in part.actions()
            ]
            for menu in self._menus
        }

    def show_context_menu(self, at: QPoint, entries: Sequence[tuple[str, Callable[[], None]]]) -> None:
        """`entries` are for the vertex or the facility under the pointer."""
        menu = QMenu(self._bar.window())
        for text, work in entries:
            self._add_item(menu, text, "", partial(_without_context, work))
        menu.addSeparator()
        self._fill(
            menu, _CONTEXT_MENU_OF_SELECTION if self._models.document.selection else _CONTEXT_MENU_OF_BLANK
        )
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(at)

    def _fill(self, menu: QMenu, entries: Entries) -> QMenu:
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, str):
                menu.addAction(self._actions[entry])
            elif isinstance(entry, tuple):
                menu.addMenu(self._fill(QMenu(entry[0], menu), entry[1]))
            elif entry is _Listing.EXAMPLES:
                self._list_examples(menu)
            elif entry is _Listing.RECENT_FILES:
                menu.aboutToShow.connect(partial(self._list_recent_files, menu))
            else:
                self._list_panels(menu)
                menu.aboutToShow.connect(partial(self._list_panels, menu))
        return menu

    def _add_item(self, menu: QMenu, text: str, tip: str, work: Callable[[Context], object]) -> None:
        action = menu.addAction(one_line(text).replace("&", "&&"))
        action.setStatusTip(tip)
        action.triggered.connect(partial(self._actions.run, work))

    def _list_examples(self, menu: QMenu) -> None:
        for group in example_groups():
            menu.addSeparator()
            for example in group:
                self._add_item(menu, example.title, example.notice, partial(_open_example, example))

    def _list_panels(self, menu: QMenu) -> None:
        menu.clear()
        menu.addActions(self._panels())
        self._fill(menu, [None, "reset layout"])

    def _list_recent_files(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._models.options.recent_files():
            self._add_item(menu, path.name, str(path), partial(_open_file, path))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)
