"""The main window: it puts the parts together, and holds no state of its own."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QMainWindow, QMenu

from heron_gui.errors import SceneError
from heron_gui.fields import Vector
from heron_gui.formatting import one_line
from heron_gui.ui.dialogs.messages import report
from heron_gui.ui.export.exporter import Exporter
from heron_gui.ui.models import Models
from heron_gui.ui.models.options import Options
from heron_gui.ui.panels.answer import AnswerPanel
from heron_gui.ui.panels.convergence import ConvergencePanel
from heron_gui.ui.panels.iterates import IteratesDialog
from heron_gui.ui.panels.objects import ObjectsPanel
from heron_gui.ui.panels.optimality import OptimalityPanel
from heron_gui.ui.panels.properties import PropertiesPanel
from heron_gui.ui.render.plane_view import lift
from heron_gui.ui.shell.actions import Actions
from heron_gui.ui.shell.bars import StatusBar, ToolBar
from heron_gui.ui.shell.central_widget import CentralWidget
from heron_gui.ui.shell.file_actions import FileActions
from heron_gui.ui.shell.menus import build_menus, show_context_menu
from heron_gui.ui.shell.recovery import Recovery
from heron_gui.ui.widgets.assets import icon
from heron_gui.ui.widgets.controls import commit_typing
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.theme import palette, style_sheet

_USUAL_SIZE = (1400, 860)


@guard_exceptions
class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self, options: Options) -> None:
        super().__init__()
        models = Models(options)
        self.models: Models = models
        self._wear_theme()
        self.stage: CentralWidget = CentralWidget(models)
        self.objects, self.properties = ObjectsPanel(models), PropertiesPanel(models)
        self.answer, self.convergence = AnswerPanel(models), ConvergencePanel(models)
        self.optimality = OptimalityPanel(models)
        panels = (self.objects, self.properties, self.answer, self.convergence, self.optimality)
        self.docks = {panel: panel.docked() for panel in panels}
        self.iterates: IteratesDialog | None = None
        self.file_actions: FileActions = FileActions(self, models, self._aside)
        self.exporter: Exporter = Exporter(self, models, self.stage.shot, self.file_actions.stem)
        self.recovery = Recovery(models.document)
        self.commands = Actions(self)
        self.menus = build_menus(self)
        self.tools, self.status = ToolBar(self), StatusBar(models)
        self.setCentralWidget(self.stage)
        self.addToolBar(self.tools)
        self.setStatusBar(self.status)
        self.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks)
        self.setWindowIcon(icon("heron", size=64))
        self.setAcceptDrops(True)
        self.setMinimumSize(self.tools.sizeHint().width(), 600)
        self._restore_layout()

        for source in (self.stage, self.objects):
            source.menu_wanted.connect(partial(show_context_menu, self))
        self.convergence.table_wanted.connect(self.show_iterates)
        models.failed.connect(self.report)
        self.recovery.failed.connect(self.report)
        models.document.settled.connect(self._show_title)
        options.theme_changed.connect(self._wear_theme)
        self._show_title()
        self.stage.canvas.setFocus()

    def report(self, error: BaseException) -> None:
        report(self, error)

    def show_iterates(self) -> None:
        self.iterates = self.iterates or IteratesDialog(self.models, self)
        self.iterates.present()

    def edit_properties(self) -> None:
        self.docks[self.properties].show()
        self.properties.begin_typing()

    def actions_by_menu(self) -> dict[str, list[QAction]]:
        return {
            menu.menuAction().iconText(): [
                action for part in (menu, *menu.findChildren(QMenu)) for action in part.actions()
            ]
            for menu in self.menus
        }

    def reset_layout(self) -> None:
        docks, letter = list(self.docks.values()), self.fontMetrics().horizontalAdvance("0")
        for place, dock in enumerate(docks):
            side = (
                Qt.DockWidgetArea.LeftDockWidgetArea if place < 2 else Qt.DockWidgetArea.RightDockWidgetArea
            )
            self.addDockWidget(side, dock)
            dock.show()
        self.resizeDocks(docks, [32 * letter] * 2 + [50 * letter] * 3, Qt.Orientation.Horizontal)
        shares = (0.4, 0.6, 0.0, 0.46, 0.42)
        self.resizeDocks(
            docks, [max(round(share * self.height()), 1) for share in shares], Qt.Orientation.Vertical
        )

    def _restore_layout(self) -> None:
        room, saved = self.screen().availableGeometry(), self.models.options["layout"]
        self.resize(min(_USUAL_SIZE[0], room.width()), min(_USUAL_SIZE[1], room.height() - 30))
        self.reset_layout()
        geometry, state = (
            QByteArray.fromBase64(str(saved.get(key, "")).encode()) for key in ("geometry", "state")
        )
        self.restoreGeometry(geometry)
        self.restoreState(state)

    def _aside(self) -> Vector:
        view = self.stage.canvas.view
        return lift(
            (view.grid_step, -view.grid_step), view.axes, (0.0,) * self.models.document.scene.dimension
        )

    def _wear_theme(self) -> None:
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
            self.stage.focus_view()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        if len(paths) > 1:
            self.report(SceneError("drop one file at a time"))
        else:  # later, so that a dialog does not hold up the program that the file came from
            QTimer.singleShot(
                0, self, partial(self.file_actions.guarded, partial(self.file_actions.open, paths[0]))
            )

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing()
        if not self.file_actions.may_close():
            event.ignore()
            return
        layout = {"geometry": self.saveGeometry(), "state": self.saveState()}
        self.models.options["layout"] = {
            key: bytes(data.toBase64().data()).decode() for key, data in layout.items()
        }
        self.hide()  # a thread may be in the middle of compiling
        self.shut_down(asked=True)
        self.closed.emit()

    def shut_down(self, asked: bool = False) -> None:
        self.models.shut_down()
        self.stage.canvas.shut_down()
        self.recovery.shut_down(asked)
