"""The middle of the window: the caption, the problem line, the views and the timeline."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from heron_gui.common.choices import PLAN
from heron_gui.ui.kinds import kind_of
from heron_gui.ui.models import Models
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.shell.bars.caption import Caption
from heron_gui.ui.shell.bars.notice import Notice
from heron_gui.ui.shell.bars.problem_line import ProblemLine
from heron_gui.ui.shell.bars.timeline import Timeline
from heron_gui.ui.shell.bars.view_bar import ViewBar
from heron_gui.ui.view2d.canvas import Canvas
from heron_gui.ui.view2d.snapshot import Snapshot
from heron_gui.ui.view3d.widget import View3D
from heron_gui.ui.widgets.exception_guard import guard_exceptions


@guard_exceptions
class CentralWidget(QWidget):
    context_menu_requested = Signal(QPoint, object)

    def __init__(self, models: Models) -> None:
        super().__init__()
        self._models = models
        self.caption, self.view_bar, self.timeline = Caption(models), ViewBar(models), Timeline(models)
        self.problem_line = ProblemLine(models.document)
        self.canvas = Canvas(models)
        self.canvas.context_menu_requested.connect(self.context_menu_requested)
        self.orbit_view: View3D | None = None
        self._views = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=2)
        self._views.addWidget(self.canvas)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for part in (self.caption, self.problem_line, self.view_bar, self._views, self.timeline):
            layout.addWidget(part, int(part is self._views))
        self.notice = Notice(models, self, self._views)
        models.document.opened.connect(self.focus_view)
        models.viewpoint.changed.connect(self._arrange)
        models.options.changed.connect(self._arrange)
        for signal in (models.document.settled, models.playback.changed):
            signal.connect(self._show_timeline)
        models.toolbox.changed.connect(self._show_plane_for_drawing)
        self._arrange()

    def snapshot(self) -> Snapshot:
        """Of two views side by side, the one last clicked."""
        if (
            self.orbit_view
            and self.orbit_view.isVisibleTo(self)
            and (self.canvas.isHidden() or self.orbit_view.hasFocus())
        ):
            return self.orbit_view.snapshot()
        return self.canvas.snapshot()

    def focus_view(self) -> None:
        (
            self.canvas if self._models.viewpoint.shows_plane or not self.orbit_view else self.orbit_view
        ).setFocus()

    def _show_timeline(self) -> None:
        models, scene = self._models, self._models.document.scene
        applies = kind_of(scene).has_check and (scene.workspace != PLAN or models.playback.started)
        self.timeline.setVisible(models.options["timeline"] and applies)

    def _arrange(self) -> None:
        viewpoint = self._models.viewpoint
        if viewpoint.shows_orbit and self.orbit_view is None:
            self._open_orbit_view()
        self._show_timeline()
        shown = (not self.canvas.isHidden(), bool(self.orbit_view and not self.orbit_view.isHidden()))
        if shown != (viewpoint.shows_plane, viewpoint.shows_orbit):
            self.canvas.setVisible(viewpoint.shows_plane)
            if self.orbit_view:
                self.orbit_view.setVisible(viewpoint.shows_orbit)
            self._views.setSizes([1000] * self._views.count())
            self.focus_view()

    def _open_orbit_view(self) -> None:
        from heron_gui.ui.view3d.renderer import shared_renderer

        renderer = shared_renderer()
        if isinstance(renderer, str):
            self._models.viewpoint.give_up_orbit(renderer)
        else:
            self.orbit_view = View3D(self._models, renderer)
            self.orbit_view.context_menu_requested.connect(self.context_menu_requested)
            self.orbit_view.hide()
            self._views.insertWidget(0, self.orbit_view)

    def _show_plane_for_drawing(self) -> None:
        if self._models.toolbox.tool != SELECT and not self._models.viewpoint.shows_plane:
            self._models.viewpoint.set_beside(True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.notice.place()
