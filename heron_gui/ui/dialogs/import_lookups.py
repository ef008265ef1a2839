"""The import dialog's controls for what a table takes from elsewhere: joined amounts, and towns."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from heron_gui.common.formatting import one_line
from heron_gui.files.loading import SITE_FILTERS, SITE_SUFFIXES
from heron_gui.files.sites.site_list import BadRowError
from heron_gui.ui.dialogs.import_preview import column_names
from heron_gui.ui.dialogs.import_reading import Reading
from heron_gui.ui.dialogs.messages import file_to_open
from heron_gui.ui.widgets.controls import describe, row
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label

_NO_JOIN, _OTHER_FILE, _NO_TOWN = "nothing", "Another file…", "none"
_DIGITS = {"join": 17, "id": 14, "town": 14, "country": 12}


@guard_exceptions
class ImportLookups(QWidget):
    def __init__(self, change: Callable[..., None], folder: Path) -> None:
        """`change` takes the fields of `TableOptions` that differ."""
        super().__init__()
        self._change, self._folder, self._doubt = change, folder, ""
        self._reading: Reading | None = None
        self.join, self.town, self.meaning = QComboBox(), QComboBox(), QComboBox(editable=True)
        self.join_on, self.country = QLineEdit(placeholderText="automatic"), QLineEdit(placeholderText="any")
        describe(
            self.join, "Join", "A sheet or a file whose amounts are matched to the sites by id, and summed"
        )
        describe(
            self.join_on, "Join on", "The heading of the ids, or the sites' and the other's: ID=Customer"
        )
        describe(self.town, "Towns", "Place each site at the town that this column names")
        describe(self.country, "Country", "Of the towns that the file gives none")
        describe(self.meaning, "Meant place", "Choose one, or type a town or a latitude and longitude")
        for widget, digits in zip(
            (self.join, self.join_on, self.town, self.country), _DIGITS.values(), strict=True
        ):
            widget.setFixedWidth(digits * self.fontMetrics().horizontalAdvance("0") + 16)
        self.meaning.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.meaning.setCompleter(None)  # type: ignore[arg-type]
        self.meaning.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.largest = QCheckBox("Largest")
        describe(self.largest, "Largest", "Of several towns with one name, always take the largest")
        self.largest.clicked.connect(lambda checked: change(largest_town=checked))
        self._by, self._in, self._question = Label("by", "muted"), Label("in", "muted"), Label()
        layout = row(
            Label("Join", "muted"), self.join, self._by, self.join_on, Label("Towns", "muted"), self.town,
            self._in, self.country, self.largest,
            self._question, self.meaning, None,
        )  # fmt: skip
        layout.setStretchFactor(self.meaning, 1000)
        self.setLayout(layout)
        self.join.activated.connect(self._choose_join)
        self.town.activated.connect(lambda index: change(town=index or None, x=None, y=None))
        self.meaning.activated.connect(lambda index: self._settle(self.meaning.itemData(index)))
        self.join_on.editingFinished.connect(lambda: self._type("join_on", self.join_on))
        self.country.editingFinished.connect(lambda: self._type("country", self.country))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter shows the effect of what was typed. It must not also press the dialog's default button."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.focusWidget() is self.meaning and self.meaning.currentText().strip():
            self._settle(self.meaning.currentText())

    def _type(self, key: str, field: QLineEdit) -> None:
        if field.isModified():
            field.setModified(False)
            self._change(**{key: field.text().strip() or None})

    def _choose_join(self, index: int) -> None:
        table = self.join.itemData(index)
        if self.join.itemText(index) == _OTHER_FILE and table is None:
            kinds = {"All tables": SITE_SUFFIXES, **SITE_FILTERS}
            table = file_to_open(self, "Join a Table", self._folder, kinds) or (
                self._reading and self._reading.options.join
            )
        self._change(join=table, join_on=None, weight=None)

    def _settle(self, place: str) -> None:
        if self._reading and self._doubt:
            self._change(places={**(self._reading.options.places or {}), self._doubt: place})

    def show_reading(self, reading: Reading) -> None:
        self._reading, options, table = reading, reading.options, reading.table
        self.join.clear()
        self.join.addItem(_NO_JOIN)
        for index, name in enumerate(reading.file.sheet_names):
            if index != reading.sheet:
                self.join.addItem(one_line(name, 40), name)
        if options.join is not None and self.join.findData(str(options.join)) < 0:
            self.join.addItem(Path(str(options.join)).name, str(options.join))
        self.join.addItem(_OTHER_FILE)
        self.join.setCurrentIndex(0 if options.join is None else self.join.findData(str(options.join)))
        self.town.clear()
        self.town.addItems([_NO_TOWN, *column_names(reading.as_read)])
        self.town.setCurrentIndex(0 if table.town_column is None else table.town_column + 1)
        self.join_on.setText(options.join_on or "")
        self.largest.setChecked(options.largest_town)
        self.country.setText(options.country or "")
        doubt = table.unsettled.get(reading.error.row) if isinstance(reading.error, BadRowError) else None
        self._doubt = doubt.name if doubt else ""
        self.meaning.clear()
        for text, place in doubt.choices.items() if doubt else ():
            self.meaning.addItem(text, place)
        self.meaning.setCurrentIndex(-1)
        if editor := self.meaning.lineEdit():
            editor.setPlaceholderText("choose one" if self.meaning.count() else "type a town or a position")
        self._question.setText(f"“{one_line(self._doubt, 24)}” is")
        for widgets, is_shown in (
            ((self._by, self.join_on), options.join is not None),
            ((self._in, self.country, self.largest), table.town_column is not None),
            ((self._question, self.meaning), doubt is not None),
        ):
            for widget in widgets:
                widget.setVisible(is_shown)
