"""The import dialog's controls: each role's column, the coordinate system, and how cells are read."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QWidget

from heron_gui.files.sites.options import NO_COLUMN, ROLES
from heron_gui.ui.dialogs.import_preview import column_names, role_name
from heron_gui.ui.dialogs.import_reading import Reading
from heron_gui.ui.widgets.controls import describe, row, small_button
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label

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
PLANE_CHOICE, DEGREES_CHOICE = "A plane, with no map", "Longitude and latitude"
# Any other system is typed by its code.
_COMMON_SYSTEMS = {
    "Web Mercator (EPSG:3857)": "EPSG:3857",
    "Europe, LAEA (EPSG:3035)": "EPSG:3035",
    "UTM zone 32N (EPSG:25832)": "EPSG:25832",
    "UTM zone 33N (EPSG:25833)": "EPSG:25833",
    "British National Grid (EPSG:27700)": "EPSG:27700",
    "France, Lambert-93 (EPSG:2154)": "EPSG:2154",
    "Netherlands, RD New (EPSG:28992)": "EPSG:28992",
    "Switzerland, LV95 (EPSG:2056)": "EPSG:2056",
}


def _select(box: QComboBox, values: dict[str, Any], value: Any) -> None:
    """A value from the command line may be one that is not listed."""
    text = next((text for text, listed in values.items() if listed == value), str(value))
    if box.findText(text) < 0:
        box.addItem(text)
    box.setCurrentText(text)


@guard_exceptions
class ImportChoices(QWidget):
    def __init__(self, change: Callable[..., None], choose_column: Callable[[str, int | None], None]) -> None:
        """`change` takes the fields of `TableOptions` that differ. A column of None is "none"."""
        super().__init__()
        self._change, self._choose_column = change, choose_column
        self._column_count, self._swapped, self._shown_system = 0, False, ""
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self.roles = {role: QComboBox(placeholderText="Choose…") for role in ROLES}
        self._captions = {}
        for role, column in zip(ROLES, (0, 2, 3, 4, 5), strict=True):
            self._captions[role] = self._place(
                self.roles[role], role, f"The column of each site's {role}", 0, column
            )
            self.roles[role].activated.connect(partial(self._column_activated, role))
            self._grid.setColumnStretch(column, 1)
        self.swap = small_button("Swap", "Exchange x and y", lambda: change(swap_xy=not self._swapped))
        self._grid.addWidget(self.swap, 1, 1)

        self.system, self.decimal, self.encoding = QComboBox(editable=True), QComboBox(), QComboBox()
        self.system.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.system.setCompleter(None)  # type: ignore[arg-type]
        self.system.addItems([PLANE_CHOICE, DEGREES_CHOICE, *_COMMON_SYSTEMS])
        self.decimal.addItems(list(_DECIMALS))
        self.encoding.addItems(list(_ENCODINGS))
        self._place(
            self.system, "Coordinates (choose, or type an EPSG code)", "What x and y are", 2, 0, span=3
        )
        self._place(self.decimal, "Decimal mark", "Settles numbers such as 1,234", 2, 3)
        self._place(self.encoding, "Encoding", "Change this if names look wrong", 2, 4)
        self.system.activated.connect(self._system_entered)
        if editor := self.system.lineEdit():
            editor.editingFinished.connect(self._system_entered)
        self.decimal.textActivated.connect(lambda text: change(decimal=_DECIMALS[text]))
        self.encoding.textActivated.connect(lambda text: change(encoding=_ENCODINGS.get(text, text)))
        self.skip = QCheckBox("&Skip bad rows")
        describe(
            self.skip, "Skip bad rows", "Leave out rows that cannot be read, and placeholders such as 0, 0"
        )
        self.skip.clicked.connect(lambda checked: change(skip_bad_rows=checked))
        self._grid.addLayout(row(self.skip, None), 3, 5)
        self.as_written = QCheckBox("Degrees as written")
        describe(self.as_written, "Degrees as written", "Do not take these small numbers for radians")
        self.as_written.clicked.connect(lambda checked: change(as_written=checked))
        self._grid.addWidget(self.as_written, 2, 5)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter after typing a code shows its effect. It must not also press the dialog's default button."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.focusWidget() is self.system:
            event.accept()
        else:
            super().keyPressEvent(event)

    def _place(
        self, box: QComboBox, title: str, tooltip: str, line: int, column: int, span: int = 1
    ) -> Label:
        describe(box, title, tooltip)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        caption = Label(title, "muted")
        self._grid.addWidget(caption, line, column, 1, span)
        self._grid.addWidget(box, line + 1, column, 1, span)
        return caption

    def _column_activated(self, role: str, index: int) -> None:
        self._choose_column(role, index if index < self._column_count else None)

    def _system_entered(self, *_: object) -> None:
        text = self.system.currentText().strip()
        if text == self._shown_system:
            return
        self._shown_system = text
        if text in (PLANE_CHOICE, DEGREES_CHOICE, ""):
            self._change(crs=None, lonlat=text == DEGREES_CHOICE if text else None)
        else:
            self._change(crs=_COMMON_SYSTEMS.get(text, text), lonlat=None)

    def show_reading(self, reading: Reading) -> None:
        options, columns, chosen = reading.options, reading.columns, reading.chosen()
        names = column_names(reading.table)
        self._column_count, self._swapped = len(names), options.swap_xy
        system = columns.system if columns else None
        for role, box in self.roles.items():
            optional = role not in ("x", "y")
            box.clear()
            box.addItems(names + [NO_COLUMN] * optional)
            box.setCurrentIndex(
                chosen.get(role, len(names) if optional and (columns or getattr(options, role)) else -1)
            )
            name = role_name(role, bool(system and system.in_degrees))
            self._captions[role].setText(name.capitalize() if len(name) > 1 else name)
        self.roles["z"].setEnabled(system is None)
        self.swap.setEnabled(columns is not None)
        if options.crs is not None and not (system and reading.table.crs):
            listed = next((text for text, code in _COMMON_SYSTEMS.items() if code == options.crs), None)
            self._shown_system = listed or (f"{system.name} ({options.crs})" if system else str(options.crs))
        elif system and system.crs:
            self._shown_system = system.name
        else:
            self._shown_system = DEGREES_CHOICE if system or options.lonlat else PLANE_CHOICE
        self.system.setCurrentIndex(self.system.findText(self._shown_system))
        self.system.setEditText(self._shown_system)
        _select(self.decimal, _DECIMALS, options.decimal)
        _select(self.encoding, _ENCODINGS, options.encoding)
        self.skip.setChecked(options.skip_bad_rows)
        self.as_written.setChecked(options.as_written)
        notices = reading.sites.notices if reading.sites else ()
        self.as_written.setVisible(options.as_written or any("--as-written" in one for one in notices))
