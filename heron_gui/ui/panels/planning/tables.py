"""The Plan workspace's dock under the map: one of three tables, and its controls beside the tabs."""

from PySide6.QtWidgets import QStackedWidget, QTabBar

from heron_gui.ui.models import Models
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.planning.facilities import FacilitiesPanel
from heron_gui.ui.panels.planning.plans import PlansPanel
from heron_gui.ui.panels.planning.sites import SitesPanel
from heron_gui.ui.widgets.controls import with_tab_focus


class TablesPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Tables", models)
        self.sites, self.facilities, self.plans = (
            SitesPanel(models),
            FacilitiesPanel(models),
            PlansPanel(models),
        )
        self.tabs = with_tab_focus(QTabBar(drawBase=False, expanding=False), "Tables", "")
        self.tabs.setObjectName("tables")
        self.tabs.setUsesScrollButtons(False)
        self._pages, headings = QStackedWidget(), QStackedWidget()
        for page in (self.sites, self.facilities, self.plans):
            page.as_tab()
            self.tabs.addTab(page.title)
            headings.addWidget(page.title_bar)
            self._pages.addWidget(page)
        for stack in (self._pages, headings):
            self.tabs.currentChanged.connect(stack.setCurrentIndex)
        self._title.hide()
        self.heading.setContentsMargins(8, 2, 8, 2)
        self.heading.insertWidget(0, self.tabs)
        self.heading.insertWidget(1, headings, 1000)
        self.body.addWidget(self._pages)
        models.document.opened.connect(lambda: self.show_page(self.sites))

    def show_page(self, page: Panel) -> None:
        self.tabs.setCurrentIndex(self._pages.indexOf(page))
