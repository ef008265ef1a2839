"""The main window: it puts the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QMainWindow, QMenu

from heron_gui.common.fields import Vector
from heron_gui.common.formatting import one_line
from heron_gui.ui.dialogs import help_pages
from heron_gui.ui.dialogs.messages import report, reporting_errors
from heron_gui.ui.export.exporter import Exporter
from heron_gui.ui.models import Models
from heron_gui.ui.models.options import Options
from heron_gui.ui.panels.answer import AnswerPanel
from heron_gui.ui.panels.editing.objects import ObjectsPanel
from heron_gui.ui.panels.editing.properties import PropertiesPanel
from heron_gui.ui.panels.optimality import OptimalityPanel
from heron_gui.ui.panels.run.convergence import ConvergencePanel
from heron_gui.ui.panels.run.iterates import IteratesDialog
from heron_gui.ui.render.plane_view import lift
from heron_gui.ui.shell.actions import Actions
from heron_gui.ui.shell.bars.status_bar import StatusBar
from heron_gui.ui.shell.bars.toolbar import ToolBar
from heron_gui.ui.shell.central_widget import CentralWidget
from heron_gui.ui.shell.commands import names_with_prefix
from heron_gui.ui.shell.context import Context
from heron_gui.ui.shell.docks import DockLayout
from heron_gui.ui.shell.menus import Menus
from heron_gui.ui.shell.saving.clipboard import ClipboardActions
from heron_gui.ui.shell.saving.file_actions import FileActions, local_file
from heron_gui.ui.shell.saving.recovery import Recovery
from heron_gui.ui.shell.saving.saved_version import SavedVersion
from heron_gui.ui.widgets.assets import icon
from heron_gui.ui.widgets.controls import commit_typing
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.theme import palette, style_sheet

_MINIMUM_SIZE = (860, 460)


@guard_exceptions
class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.models = models = Models(options)
        self._apply_theme()
        self.central = CentralWidget(models)
        self.objects, self.properties = ObjectsPanel(models), PropertiesPanel(models)
        self.answer, self.convergence = AnswerPanel(models), ConvergencePanel(models)
        self.optimality = OptimalityPanel(models)
        self.docks = DockLayout(
            self, models, [self.objects, self.properties], [self.answer, self.convergence, self.optimality]
        )
        self.iterates_dialog: IteratesDialog | None = None
        self.is_opening = False

        saved_version = SavedVersion()
        self.file_actions = files = FileActions(self, models, saved_version)
        self.recovery = Recovery(self, models, saved_version)
        self.exporter = Exporter(self, models, self.central.snapshot, files.stem)
        clipboard = ClipboardActions(self, models.document, files, self._paste_offset)
        self.commands = Actions(Context(models, files, clipboard, self.exporter, self, self))
        self.menus = Menus(self.menuBar(), models, self.commands, self.docks.toggle_actions)
        self.toolbar = ToolBar(models, self.commands)

        self.addActions(self.commands.all())
        rules = QMenu(self)
        rules.addActions([self.commands[name] for name in names_with_prefix("rule")])
        self.central.problem_line.add_rule.setMenu(rules)
        self.setCentralWidget(self.central)
        self.addToolBar(self.toolbar)
        self.setStatusBar(StatusBar(models))
        self.setWindowIcon(icon("heron", size=64))
        self.setAcceptDrops(True)
        self.setMinimumSize(*_MINIMUM_SIZE)
        self.docks.restore(options["layout"])

        self.central.context_menu_requested.connect(self.menus.show_context_menu)
        self.objects.context_menu_requested.connect(self.menus.show_context_menu)
        self.convergence.table_requested.connect(self.show_iterates)
        models.failed.connect(self.report)
        self.recovery.failed.connect(self.report)
        models.document.settled.connect(self._show_title)
        options.theme_changed.connect(self._apply_theme)
        self._show_title()
        self.central.canvas.setFocus()

    def report(self, error: BaseException) -> None:
        report(self, error)

    def open_later(self, path: Path) -> None:
        """From the event loop, so that a dialog does not hold up the program that sent the file."""

        def open_now() -> None:
            try:
                self.commands.run(lambda context: context.files.open(path))
            finally:
                self.is_opening = False

        self.is_opening = True
        QTimer.singleShot(0, self, open_now)

    def focus_view(self) -> None:
        self.central.focus_view()

    def edit_properties(self) -> None:
        self.docks.show(PropertiesPanel)
        self.properties.begin_typing()

    def show_iterates(self) -> None:
        self.iterates_dialog = self.iterates_dialog or IteratesDialog(self.models, self)
        self.iterates_dialog.present()

    def show_facility_counts(self) -> None:
        self.docks.show_facility_counts()

    def keep_plan(self) -> None:
        tables = self.docks.tables()
        tables.show_page(tables.plans)
        tables.plans.keep_shown()

    def find_site(self) -> None:
        tables = self.docks.tables()
        tables.show_page(tables.sites)
        tables.sites.search.setFocus()
        tables.sites.search.selectAll()

    def show_shortcuts(self) -> None:
        help_pages.show_shortcuts(self, self.actions_by_menu())

    def actions_by_menu(self) -> dict[str, list[QAction]]:
        return self.menus.actions_by_menu()

    def reset_layout(self) -> None:
        self.docks.reset()

    def close_all_windows(self) -> None:
        """Stops at the first whose user cancels."""
        for window in QApplication.topLevelWidgets():
            if isinstance(window, MainWindow) and window.isVisible() and not window.close():
                return

    def shut_down(self, asked: bool = False) -> None:
        self.models.shut_down()
        self.central.canvas.shut_down()
        self.recovery.shut_down(asked)

    def _paste_offset(self) -> Vector:
        view = self.central.canvas.view
        return lift(
            (view.grid_step, -view.grid_step), view.axes, (0.0,) * self.models.document.scene.dimension
        )

    def _apply_theme(self) -> None:
        QApplication.setPalette(palette(self.models.options.theme))
        self.setStyleSheet(style_sheet(self.models.options.theme))

    def _show_title(self) -> None:
        document = self.models.document
        self.setWindowTitle(one_line(document.name, 80).replace("[*]", "[*][*]") + "[*] – Heron")
        self.setWindowModified(document.modified)

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.key() == Qt.Key.Key_Space
            and isinstance(self.focusWidget(), (QAbstractButton, QComboBox))
        ):
            event.accept()  # Space presses the button that has the focus, and does not play
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.focus_view()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.docks.fit_window()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        if path := reporting_errors(self, partial(local_file, event.mimeData())):
            self.open_later(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing()
        if not self.file_actions.may_close():
            event.ignore()
            return
        self.models.options["layout"] = self.docks.saved()
        self.hide()  # a thread may be in the middle of compiling
        self.shut_down(asked=True)
        self.closed.emit()
