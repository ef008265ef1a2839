"""The Sites tab: the table, its search, and a field that adds a site."""

from functools import partial

from PySide6.QtWidgets import QLineEdit

from heron_gui.common.formatting import counted
from heron_gui.files.typed_places import town_typed, typed_position
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits.sites import add_site
from heron_gui.ui.panels.planning.site_table import SiteModel, SiteTable
from heron_gui.ui.panels.planning.table_panel import TablePanel
from heron_gui.ui.widgets.controls import describe

_SEARCH_DIGITS = 20


class SitesPanel(TablePanel):
    def __init__(self, models: Models) -> None:
        super().__init__("Sites", models)
        self.cells = SiteModel(models, self.refusal)
        self.table = SiteTable(self.cells)
        self.body.addWidget(self.table)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        describe(self.search, "Search the sites", "In the names, the facilities and the file's other columns")
        self.search.setFixedWidth(_SEARCH_DIGITS * self.fontMetrics().horizontalAdvance("0"))
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._select_found)
        self.new_site = self.add_place_field("The new site", "Add a site", self._add)
        self.heading.addWidget(self.search)
        self.cells.listed.connect(self._show_count)
        models.document.opened.connect(self.search.clear)
        models.document.settled.connect(self.cells.refresh)
        self.follow_analysis(self._refresh)

    def _refresh(self) -> None:
        if not self.models.document.in_gesture:
            self.cells.refresh()

    def _search(self, text: str) -> None:
        self.cells.search = text.strip()
        self.cells.list_rows()

    def _select_found(self) -> None:
        if self.cells.count and not self.cells.busy:
            self.table.selectAll()

    def _show_count(self) -> None:
        cells = self.cells
        found = f"{cells.count:,} of " * bool(cells.search)
        self.note.show_text(
            "Searching…" if cells.busy else found + counted(max(cells.total, 0), "site"), "muted"
        )

    def _add(self, text: str) -> None:
        document = self.models.document
        at, name = typed_position(text, document.scene), town_typed(text, document.scene)
        self.search.clear()
        document.apply("Add Site", partial(add_site, at=at, name=name))
        last, sites = len(document.scene.targets) - 1, document.scene.targets[-1].site_count
        document.select([last], {last: (sites - 1,)} if sites > 1 else {})
        self.table.scrollToBottom()
        self.announce_place(f"Added {name or 'a site'} with a weight of 1", at)
