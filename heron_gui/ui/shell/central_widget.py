"""The middle of the window: the caption, the choice of view, the views and the timeline."""

from PySide6.QtCore import QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from heron_gui.formatting import one_line
from heron_gui.ui.models import Models
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.snapshot import Snapshot
from heron_gui.ui.shell.timeline import Timeline
from heron_gui.ui.shell.view_bar import ViewBar
from heron_gui.ui.view2d.canvas import Canvas
from heron_gui.ui.view3d.widget import View3D
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label, as_rich_text

_LONGEST_NOTES = 240
_QUIET_MILLISECONDS = 400


class Caption(QWidget):
    def __init__(self, models: Models) -> None:
        super().__init__()
        self._models = models
        self.title, self.notes = Label(wrap=True, scale=1.0), Label(tone="muted", wrap=True)
        self.warning = Label(tone="fault", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 5, 10, 5)
        layout.setSpacing(1)
        for label in (self.title, self.notes, self.warning):
            layout.addWidget(label)

    def follow_warning(self) -> None:
        analysis_result = self._models.analysis.result
        if self.warning.text() != (analysis_result.answer.warning if analysis_result else ""):
            self.refresh()

    def refresh(self) -> None:
        scene, analysis_result = self._models.document.scene, self._models.analysis.result
        texts = (
            one_line(scene.title, 120),
            one_line(scene.notes, _LONGEST_NOTES),
            analysis_result.answer.warning if analysis_result else "",
        )
        for label, text in zip((self.title, self.notes, self.warning), texts, strict=True):
            label.say(text)
        self.notes.setToolTip(as_rich_text(scene.notes[:3000]) if len(scene.notes) > _LONGEST_NOTES else "")
        self.setVisible(any(texts))


class WaitNotice(Label):
    """Floats over the views while the solver keeps them waiting."""

    def __init__(self, models: Models, parent: QWidget) -> None:
        super().__init__(tone="notice")
        self.setParent(parent)
        self.hide()
        self._models = models
        self._patience = QTimer(self, singleShot=True, interval=_QUIET_MILLISECONDS)
        self._patience.timeout.connect(self._say_preparing)
        models.playback.changed.connect(self._follow)
        models.analysis.changed.connect(self._follow)
        models.analysis.progressed.connect(self._say_solving)

    def _is_waiting(self) -> bool:
        document, playback, analysis_result = (
            self._models.document,
            self._models.playback,
            self._models.analysis.result,
        )
        unanswered = analysis_result is None or analysis_result.scene is not document.scene
        not_begun = playback.started and not playback.histories and not document.in_gesture
        return not_begun or (unanswered and self._models.analysis.busy)

    def _follow(self) -> None:
        if not self._is_waiting():
            self._patience.stop()
            self.hide()
        elif not self._models.analysis.has_answered:
            self._say_preparing()
        elif self.isHidden() and (self._models.document.in_gesture or not self._patience.isActive()):
            self._patience.start()

    def _say_preparing(self) -> None:
        self._announce("Preparing the solver… The first time takes a few seconds.")

    def _say_solving(self, share: float) -> None:
        self._patience.stop()
        self._announce(f"Solving… {share:.0%}")

    def _announce(self, text: str) -> None:
        self.say(text if self._is_waiting() else "")
        self.adjustSize()
        self.centre()

    def centre(self) -> None:
        if parent := self.parentWidget():
            self.move((parent.width() - self.width()) // 2, parent.height() - self.height() - 64)
            self.raise_()


@guard_exceptions
class CentralWidget(QWidget):
    menu_wanted = Signal(QPoint, object)

    def __init__(self, models: Models) -> None:
        super().__init__()
        self._models = models
        self.caption, self.view_bar, self.timeline = Caption(models), ViewBar(models), Timeline(models)
        self.canvas = Canvas(models)
        self.canvas.menu_wanted.connect(self.menu_wanted)
        self.orbit_view: View3D | None = None
        self._views = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=2)
        self._views.addWidget(self.canvas)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for part in (self.caption, self.view_bar, self._views, self.timeline):
            layout.addWidget(part, int(part is self._views))
        self.notice = WaitNotice(models, self)
        models.analysis.changed.connect(self.caption.follow_warning)
        models.document.opened.connect(self.caption.refresh)
        models.document.opened.connect(self.focus_view)
        models.document.settled.connect(self.caption.refresh)
        models.viewpoint.changed.connect(self._arrange)
        models.options.changed.connect(self._arrange)
        models.toolbox.changed.connect(self._show_plane_for_drawing)
        self.caption.refresh()
        self._arrange()

    @property
    def space(self) -> View3D | None:
        return self.orbit_view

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

    def _arrange(self) -> None:
        viewpoint = self._models.viewpoint
        if viewpoint.shows_orbit and self.orbit_view is None:
            self._open_orbit_view()
        self.timeline.setVisible(self._models.options["timeline"])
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
            self.orbit_view.menu_wanted.connect(self.menu_wanted)
            self.orbit_view.hide()
            self._views.insertWidget(0, self.orbit_view)

    def _show_plane_for_drawing(self) -> None:
        if self._models.toolbox.tool != SELECT and not self._models.viewpoint.shows_plane:
            self._models.viewpoint.set_beside(True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.notice.centre()
