"""The preview of a file of sites, and the choices about how it is read."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QScrollArea,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from heron_gui.common.formatting import counted, one_line, without_flags
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Cancelled, Progress
from heron_gui.errors import SceneError
from heron_gui.files.companions import allowed_zone, avoided_zone
from heron_gui.files.sites.options import NO_COLUMN, ROLES, TableOptions
from heron_gui.files.sites.site_list import BadRowError
from heron_gui.files.sites.to_scene import sites_scene
from heron_gui.scene import Scene, packed_problem, unchecked_copy
from heron_gui.ui.dialogs.import_choices import ImportChoices
from heron_gui.ui.dialogs.import_lookups import ImportLookups
from heron_gui.ui.dialogs.import_preview import PreviewModel, column_names, role_name
from heron_gui.ui.dialogs.import_reading import Reading, read_file
from heron_gui.ui.dialogs.site_preview import SitePreview
from heron_gui.ui.models.edits import Role, is_empty, merge
from heron_gui.ui.widgets.controls import Choice, closing_buttons, describe, row
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.progress_dialog import with_progress
from heron_gui.ui.widgets.table import Table
from heron_gui.ui.widgets.theme import DARK, LIGHT

_SIZE = (940, 620)
_MESSAGE_LINES = 4  # more are scrolled to
_COLUMN_WIDTHS = (64, 104)  # pixels
_MEASURED_ROWS = 30
_ROLES = {
    Role.TARGET: ("Targets", "The distances to them count"),
    Role.CONSTRAINT: ("Constraint", "The answer must lie in one of the areas, or on one of the lines"),
    Role.AVOID: ("Avoid", "The answer must keep out of the areas"),
}


class ImportDialog(QDialog):
    """Once accepted, `scene` holds the sites or the zone, and `adding` says whether they join the open scene.

    A file that cannot be opened at all raises `SceneError` instead of showing a dialog.
    """

    def __init__(
        self,
        parent: QWidget,
        data: bytes,
        title: str,
        present: Scene,
        given: TableOptions,
        path: Path | None = None,
        of_facilities: bool = False,
    ) -> None:
        self._read = partial(read_file, data, path, title, of_facilities)
        self._source = path.name if path else title
        self._reading: Reading = with_progress(parent, "Reading the sites…", partial(self._read, given, None))
        super().__init__(parent)
        self._title, self._present = title, present
        self.scene, self.adding = Scene([]), False
        self.notices: list[str] = []
        self.setWindowTitle("Import Sites")
        self.choices = ImportChoices(self._change, self._choose_column)
        self.roles = self.choices.roles
        layout = QVBoxLayout(self)
        layout.addLayout(self._build_heading())
        layout.addWidget(self._build_previews(), 1)
        layout.addWidget(self.choices)
        self.lookups = ImportLookups(self._change, path.parent if path else Path.cwd())
        layout.addWidget(self.lookups)
        layout.addWidget(self._build_message())
        layout.addLayout(self._build_buttons())
        available = self.screen().availableSize()
        self.resize(min(_SIZE[0], available.width() - 40), min(_SIZE[1], available.height() - 60))
        self._show(self._reading)

    @property
    def amounts(self) -> Mapping[str, Array]:
        """The capacities and opening costs of its rows, as facilities."""
        return self._reading.sites.amounts if self._reading.sites else {}

    def _build_heading(self) -> QHBoxLayout:
        self.count, self.sheet = Label(), QComboBox()
        self.count.setMinimumWidth(1)
        self._sheet_label = Label("Sheet", "muted")
        describe(self.sheet, "Sheet", "The sheet, layer or file that holds the sites")
        self.sheet.activated.connect(self._choose_sheet)
        return row(self.count, None, self._sheet_label, self.sheet)

    def _build_previews(self) -> QSplitter:
        theme = DARK if self.palette().window().color().lightness() < 128 else LIGHT
        self._cells = PreviewModel(theme)
        self.table = Table(
            self._cells, "Preview", "The table as it was read. Grey rows are skipped", _COLUMN_WIDTHS[0]
        )
        self.table.verticalHeader().show()
        self.table.setHorizontalScrollMode(Table.ScrollMode.ScrollPerPixel)
        self.table.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        columns = self.table.horizontalHeader()
        columns.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        columns.setResizeContentsPrecision(_MEASURED_ROWS)
        self.map = SitePreview(theme)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.setHandleWidth(8)
        for index, (widget, stretch) in enumerate(((self.table, 3), (self.map, 2))):
            splitter.addWidget(widget)
            splitter.setStretchFactor(index, stretch)
        splitter.setSizes([3 * _SIZE[0] // 5, 2 * _SIZE[0] // 5])
        return splitter

    def _build_message(self) -> QScrollArea:
        self.message = Label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setFixedHeight(_MESSAGE_LINES * self.fontMetrics().lineSpacing() + 4)
        area.setWidget(self.message)
        return area

    def _build_buttons(self) -> QHBoxLayout:
        self.weigh = QPushButton(autoDefault=False)
        describe(self.weigh, "Use as the weight", "Count each site as often as this column says")
        self.weigh.clicked.connect(self._take_offered_weight)
        buttons = closing_buttons(self, "Cancel", "Import nothing")
        self.new = buttons.addButton("Open as &New Scene", QDialogButtonBox.ButtonRole.ActionRole)
        self.add = buttons.addButton("&Add to This Scene", QDialogButtonBox.ButtonRole.ActionRole)
        for button, adding, tooltip in (
            (self.new, False, "Start with these sites alone"),
            (self.add, True, "Keep the shapes there are"),
        ):
            describe(button, button.text().replace("&", ""), tooltip)
            button.clicked.connect(partial(self._import, adding))
        self.add.setVisible(not is_empty(self._present))
        self.new.setDefault(True)
        self.role = Choice(_ROLES, self._choose_role)
        self._role_label = Label("Add as", "muted")
        self._choose_role(Role.TARGET)
        return row(self.weigh, None, self._role_label, self.role, buttons)

    def _choose_role(self, role: Role) -> None:
        self._role = role
        self.role.show_value(role)
        (self.new if role is Role.TARGET else self.add).setDefault(True)

    def _change(self, **changes: Any) -> None:
        """Read again with other options. If that fails or is cancelled, the choices go back."""
        before = self._reading
        try:
            options = replace(before.options, **changes)
            reading = with_progress(self, "Reading the sites…", partial(self._read, options, before))
            if reading.error and "places" in changes and reading.table is reading.as_read:
                raise reading.error  # the question stays, to be answered again
            self._show(reading)
        except Cancelled:
            self._show(before)
        except SceneError as error:
            self._show(before)
            self._show_error(error)

    def _choose_sheet(self, index: int) -> None:
        """Another sheet has other columns."""
        self._change(
            sheet=index + 1,
            lonlat=None,
            crs=None,
            swap_xy=False,
            **dict.fromkeys((*ROLES, "town", "join", "join_on")),
        )

    def _choose_column(self, role: str, column: int | None) -> None:
        options, columns = self._reading.options, self._reading.columns
        changes: dict[str, Any] = {}
        if role in ("x", "y") and columns:  # the other axis stays as it is shown
            other = "y" if role == "x" else "x"
            if column == columns.chosen[other]:
                self._change(swap_xy=not options.swap_xy)
                return
            whole_pair = any(pair.source == column for pair in self._reading.table.pairs)
            changes = {other: None if whole_pair else columns.chosen[other] + 1, "swap_xy": False}
        if column is not None:  # the newest choice of a column wins
            changes |= {other: None for other in ROLES if getattr(options, other) == column + 1}
        self._change(**changes | {role: NO_COLUMN if column is None else column + 1})

    def _take_offered_weight(self) -> None:
        if columns := self._reading.columns:
            self._choose_column("weight", columns.amounts[0])

    def _show(self, reading: Reading) -> None:
        self._reading = reading
        table, columns, sites, scene = reading.table, reading.columns, reading.sites, reading.scene
        names = reading.file.sheet_names
        self.sheet.clear()
        self.sheet.addItems([one_line(name, 40) for name in names])
        self.sheet.setCurrentIndex(reading.sheet)
        for widget in (self._sheet_label, self.sheet):
            widget.setVisible(len(names) > 1)
        count = counted(len(sites.at), "site") if sites else counted(len(table), "row")
        skipped = (
            f", {counted(int(sites.skipped.sum()), 'row')} skipped" if sites and sites.skipped.any() else ""
        )
        self.count.setText(f"{count} in {one_line(self._title, 60)}{skipped}")

        chosen, in_degrees = reading.chosen(), bool(columns and columns.in_degrees)
        self.choices.show_reading(reading)
        self.lookups.show_reading(reading)
        roles = {column: role_name(role, in_degrees) for role, column in chosen.items()}
        for role, parts in columns.parts.items() if columns else ():
            roles |= {column: f"{role_name(role, True)[:3]}. {part}" for part, column in parts.items()}
        self._cells.show_table(table, roles, sites.skipped if sites else None)
        self.table.resizeColumnsToContents()
        header = self.table.horizontalHeader()
        for column in range(header.count()):  # seventeen digits would push other columns out of view
            widest = max(_COLUMN_WIDTHS[1], header.sectionSizeHint(column))
            header.resizeSection(column, min(header.sectionSize(column), widest))
        self.table.clearSelection()
        for role in ("y", "x"):
            self.table.scrollTo(self._cells.index(0, chosen.get(role, 0)))
        if scene:
            packed = packed_problem(scene)
            self.map.show_sites(packed.target_anchors, scene.projection, packed.target_weights)
        else:
            self.map.clear()

        self.weigh.setVisible(bool(columns and columns.amounts))
        if columns and columns.amounts:
            self.weigh.setText(
                f"&Weigh by {one_line(column_names(table)[columns.amounts[0]], 24).replace('&', '&&')}"
            )
        has_roles = (
            bool(sites and sites.shapes) and not is_empty(self._present) and self._present.dimension == 2
        )
        for control in (self._role_label, self.role):
            control.setVisible(has_roles)
        self._choose_role(self._role if has_roles else Role.TARGET)
        self.new.setEnabled(scene is not None)
        self.add.setEnabled(scene is not None)
        if reading.error:
            self._show_error(reading.error)
        elif sites:
            self.message.show_text("\n".join(map(without_flags, sites.notices)), "warning")

    def _show_error(self, error: SceneError) -> None:
        self.message.show_text(without_flags(str(error)), "error")
        if isinstance(error, BadRowError):
            self.table.selectRow(error.row)
            self.table.scrollTo(self._cells.index(error.row, self._reading.chosen().get("x", 0)))

    def _as_zone(self, shapes: Scene, _progress: Progress) -> Scene:
        if self._role is Role.AVOID:
            return Scene([], avoid=[avoided_zone(shapes, self._present)], projection=shapes.projection)
        return Scene([], allowed_zone(shapes, self._present), projection=shapes.projection)

    def _import(self, adding: bool, _checked: bool = False) -> None:
        sites, scene = self._reading.sites, self._reading.scene
        if sites is None or scene is None:
            return
        try:
            if adding and self._present.projection:
                if not sites.on_map:
                    raise SceneError(
                        "the scene is a map: choose the sites' coordinate system, or open a new scene"
                    )
                work = partial(sites_scene, sites, self._title, self._present.projection)
                scene = with_progress(self, "Importing the sites…", work)
            if adding and self._role is not Role.TARGET:
                scene = with_progress(self, "Joining the shapes…", partial(self._as_zone, scene))
            if adding:
                merge(self._present, scene)  # a refusal is better heard while the dialog is open
        except SceneError as error:
            self._show_error(error)
        except Cancelled:
            pass
        else:
            self.scene, self.adding = (
                unchecked_copy(scene, assumptions=sites.assumptions(self._source)),
                adding,
            )
            self.notices = list(map(without_flags, sites.notices))
            self.accept()
