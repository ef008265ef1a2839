"""The preview of a table of sites, and the choice of its columns."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QVBoxLayout,
    QWidget,
)

from heron_gui.errors import SceneError
from heron_gui.files.sites.columns import NO_COLUMN, ROLES
from heron_gui.files.sites.delimited import Sheet, read_sheet
from heron_gui.files.sites.to_scene import TableOptions, columns_of, sites_scene
from heron_gui.files.text import decode
from heron_gui.formatting import counted, one_line
from heron_gui.progress import Cancelled, Progress
from heron_gui.scene import Scene
from heron_gui.ui.models.edits import all_keys, merge
from heron_gui.ui.widgets.basic import Label, closing_buttons, describe
from heron_gui.ui.widgets.table import Cells, Table
from heron_gui.ui.workers.jobs import with_progress

_CHECKED_AT_ONCE = 5000  # rows; a longer table is checked when it is imported
_DECIMALS = {"Automatic": None, "Point: 1.5": ".", "Comma: 1,5": ","}
_ENCODINGS = {
    "Automatic": None,
    "UTF-8": "utf-8",
    "Western (1252)": "cp1252",
    "Central European (1250)": "cp1250",
    "Cyrillic (1251)": "cp1251",
    "Greek (1253)": "cp1253",
    "Turkish (1254)": "cp1254",
    "Hebrew (1255)": "cp1255",
    "Arabic (1256)": "cp1256",
    "Baltic (1257)": "cp1257",
    "Japanese (932)": "cp932",
    "Chinese (936)": "cp936",
    "Korean (949)": "cp949",
}


class _Preview(Cells):
    sheet: Sheet

    def row_name(self, row: int) -> int:
        return self.sheet.lines[row]

    def text(self, row: int, column: int) -> str:
        return one_line(self.sheet.columns[column][row], 200)


def _read(data: bytes, encoding: str | None, progress: Progress) -> tuple[Sheet, list[str]]:
    text, notices = decode(data, encoding)
    return read_sheet(text, progress), notices


class ImportDialog(QDialog):
    """Once accepted, `scene` holds the sites, and `adding` says whether they join the open scene."""

    def __init__(
        self,
        parent: QWidget,
        data: bytes,
        title: str,
        present: Scene,
        given: TableOptions,
        path: Path | None = None,
    ) -> None:
        self._sheet, self._read_notices = with_progress(
            parent, "Reading the table…", partial(_read, data, given.encoding)
        )
        super().__init__(parent)
        self._data, self._title, self._present, self._options = data, title, present, given
        self.scene, self.adding = Scene([]), False
        self.notices: list[str] = []
        self.setWindowTitle("Import Sites")
        self.resize(720, 480)
        self._count, self.message, self._cells = Label(), Label(wrap=True), _Preview()
        self.roles = {role: QComboBox(placeholderText="Choose…") for role in ROLES}
        self.lonlat = QCheckBox("x and y are &longitude and latitude")
        describe(
            self.lonlat, "Longitude and latitude", "Project the degrees onto a local plane, in kilometres"
        )
        self.lonlat.clicked.connect(partial(self._settle, "lonlat"))
        layout = QVBoxLayout(self)
        layout.addWidget(self._count)
        self.table = Table(self._cells, "Preview", "The table as it was read, with the lines of its file", 96)
        self.table.verticalHeader().show()
        layout.addWidget(self.table, 1)
        layout.addLayout(self._choices())
        layout.addWidget(self.message)
        layout.addWidget(self._buttons())
        self._list_columns()

    def _choices(self) -> QGridLayout:
        grid = QGridLayout()

        def place(box: QComboBox, title: str, tooltip: str, line: int, column: int) -> None:
            describe(box, title, tooltip)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            grid.addWidget(Label(title, "muted"), line, column)
            grid.addWidget(box, line + 1, column)
            grid.setColumnStretch(column, 1)

        for column, (role, box) in enumerate(self.roles.items()):
            place(
                box,
                role if len(role) == 1 else role.capitalize(),
                f"The column of each site's {role}",
                0,
                column,
            )
            box.activated.connect(partial(self._choose_column, role))
        grid.addWidget(self.lonlat, 3, 0, 1, 3)
        self.decimal, self.encoding = QComboBox(), QComboBox()
        self.decimal.addItems(list(_DECIMALS))
        self.encoding.addItems(list(_ENCODINGS))
        place(self.decimal, "Decimal mark", "Settles numbers such as 1,234", 2, 3)
        place(self.encoding, "Encoding", "Change this if names look wrong", 2, 4)
        self.decimal.textActivated.connect(lambda text: self._settle("decimal", _DECIMALS[text]))
        self.encoding.textActivated.connect(self._read_again)
        return grid

    def _buttons(self) -> QDialogButtonBox:
        buttons = closing_buttons(self, "Cancel", "Import nothing")
        self.new = buttons.addButton("Open as &New Scene", QDialogButtonBox.ButtonRole.ActionRole)
        self.add = buttons.addButton("&Add to This Scene", QDialogButtonBox.ButtonRole.ActionRole)
        for button, adding, tooltip in (
            (self.new, False, "Start with these sites alone"),
            (self.add, True, "Keep the shapes there are"),
        ):
            describe(button, button.text().replace("&", ""), tooltip)
            button.clicked.connect(partial(self._import, adding))
        self.add.setVisible(bool(all_keys(self._present)))
        self.new.setDefault(True)
        return buttons

    def _list_columns(self) -> None:
        sheet = self._cells.sheet = self._sheet
        headings = [one_line(sheet.header[i], 40) if sheet.header else "" for i in range(len(sheet.columns))]
        self._names = [heading or f"column {number}" for number, heading in enumerate(headings, 1)]
        self._count.setText(f"{counted(len(sheet.lines), 'site')} in {one_line(self._title, 60)}")
        for role, box in self.roles.items():
            box.clear()
            box.addItems(self._names + ["none"] * (role not in "xy"))
        self._show_choice()

    def _read_again(self, name: str) -> None:
        try:
            self._sheet, self._read_notices = with_progress(
                self, "Reading the table…", partial(_read, self._data, _ENCODINGS[name])
            )
        except SceneError as error:
            self._refuse(error)
        except Cancelled:
            pass
        else:
            self._list_columns()

    def _choose_column(self, role: str, index: int) -> None:
        for other in ROLES:  # the newest choice of a column wins
            if getattr(self._options, other) == index + 1:
                self._options = replace(self._options, **{other: None})
        self._settle(role, index + 1 if index < len(self._names) else NO_COLUMN)

    def _settle(self, key: str, value: Any) -> None:
        self._options = replace(self._options, **{key: value})
        self._show_choice()

    def _show_choice(self) -> None:
        none = len(self._names)
        try:
            chosen, lonlat, notices = columns_of(self._options, self._sheet)
        except SceneError as error:
            wanted = {role: getattr(self._options, role) for role in ROLES}
            chosen = {
                role: one - 1 if isinstance(one, int) else none if one else -1 for role, one in wanted.items()
            }
            lonlat, sound = bool(self._options.lonlat), False
            self._refuse(error)
        else:
            sound = True
            self.message.say(" ".join([*self._read_notices, *notices]), "muted")
        for role, box in self.roles.items():
            box.setCurrentIndex(chosen.get(role, none))
        roles = {column: f"\n→ {role}" for role, column in chosen.items()}
        self._cells.words = none
        self._cells.reshape(
            len(self._sheet.lines), [name + roles.get(i, "\n") for i, name in enumerate(self._names)]
        )
        self.lonlat.setChecked(lonlat)
        if sound and len(self._sheet.lines) <= _CHECKED_AT_ONCE:
            sound = self._check_rows()
        self.new.setEnabled(sound)
        self.add.setEnabled(sound)

    def _check_rows(self) -> bool:
        try:
            _, notices = sites_scene(self._sheet, self._options, self._title)
        except SceneError as error:
            self._refuse(error)
            return False
        self.table.clearSelection()
        self.message.say(" ".join([*self._read_notices, *notices]), "muted")
        return True

    def _refuse(self, error: SceneError) -> None:
        """Say why, and show the row that the message names."""
        self.message.say(str(error)[0].upper() + str(error)[1:], "fault")
        named = re.match(r"line (\d+)", str(error))
        if named and int(named[1]) in self._sheet.lines:
            row = self._sheet.lines.index(int(named[1]))
            self.table.selectRow(row)
            self.table.scrollTo(self._cells.index(row, 0))

    def _import(self, adding: bool, _checked: bool = False) -> None:
        projection = self._present.projection if adding else None
        build = partial(sites_scene, self._sheet, self._options, self._title, projection)
        try:
            self.scene, self.notices = with_progress(self, "Importing the sites…", build)
            if adding:
                merge(self._present, self.scene)  # a refusal is better heard while the dialog is open
        except SceneError as error:
            self._refuse(error)
        except Cancelled:
            pass
        else:
            self.adding = adding
            self.accept()
