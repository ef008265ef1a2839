"""The status bar: the tool's hint, what has just been done, background work, and where the pointer is."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar, QWidget

from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import axis_names, rounded
from heron_gui.geo.degrees import place_text
from heron_gui.ui.gestures.tools import TOOLS
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.analysis import Analysis
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.plane_view import XY
from heron_gui.ui.view3d.widget import HINT as ORBIT_HINT
from heron_gui.ui.widgets.controls import describe, row, small_button
from heron_gui.ui.widgets.labels import ElidedLabel, Label

_POINTER_DIGITS = 30
_PLAN_HINT = (
    "Click a site to find it in the table, or Shift-drag round several. Drag to pan; the wheel zooms."
)
_POINTER_DECIMALS = 4  # about 10 m
_PROGRESS_DELAY_MILLISECONDS = 300
_MESSAGE_MILLISECONDS, _MILLISECONDS_PER_LETTER = 2500, 60


class BackgroundProgress(QWidget):
    """A proof or a search that goes on behind the first answer. Quick ones are not shown."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis = analysis
        self.activity, self.bar = Label(), QProgressBar(textVisible=False)
        self.bar.setFixedSize(100, 6)
        describe(self.bar, "Progress", "The window can be used meanwhile")
        self.cancel = small_button(
            "Cancel", "Stop, and keep the best answer so far", analysis.cancel_refining
        )
        self.cancel.setFixedHeight(self.fontMetrics().height())  # or the bar would grow, and the canvas move
        self.setLayout(row(self.activity, self.bar, self.cancel))
        self._delay = QTimer(self, singleShot=True, interval=_PROGRESS_DELAY_MILLISECONDS)
        self._delay.timeout.connect(self.show)
        analysis.changed.connect(self._follow)
        analysis.refine_progressed.connect(self._show_share)

    def _follow(self) -> None:
        if not self._analysis.refining:
            self._delay.stop()
            self.hide()
            self.bar.setValue(0)
            return
        self.activity.setText(self._analysis.activity)
        if self.isHidden() and not self._delay.isActive():
            self._delay.start()

    def _show_share(self, share: float) -> None:
        self.bar.setValue(int(100 * share))
        self._follow()


class StatusBar(QStatusBar):
    def __init__(self, models: Models) -> None:
        super().__init__(sizeGripEnabled=False)
        self._models = models
        self.hint, self.pointer = ElidedLabel(tone="muted"), Label(tone="muted")
        self.hint.setContentsMargins(6, 0, 0, 0)
        self.progress = BackgroundProgress(models.analysis)
        self.pointer.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.pointer.setContentsMargins(0, 0, 6, 0)
        # Wide enough for usual numbers, so that moving the pointer does not lay the window out again.
        metrics = self.fontMetrics()
        self.pointer.setFixedSize(metrics.horizontalAdvance("0" * _POINTER_DIGITS), metrics.height())
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.progress)
        self.addPermanentWidget(self.pointer)
        self.progress.hide()
        models.status.hinted.connect(self._show_hint)
        models.status.announced.connect(self._announce)
        models.document.changed.connect(self.clearMessage)
        models.toolbox.changed.connect(self._show_hint)
        models.document.settled.connect(self._show_hint)
        models.viewpoint.changed.connect(self._show_hint)
        models.viewpoint.pointed.connect(self._show_pointer)
        self._show_hint()

    def _announce(self, text: str) -> None:
        self.showMessage(text and " " + text, _MESSAGE_MILLISECONDS + _MILLISECONDS_PER_LETTER * len(text))

    def _show_hint(self, text: str = "") -> None:
        toolbox = self._models.toolbox
        usual = TOOLS[toolbox.tool].hint if self._models.viewpoint.shows_plane else ORBIT_HINT
        if self._models.document.scene.workspace == PLAN:
            usual = _PLAN_HINT if toolbox.tool == SELECT else usual
        if toolbox.tool != SELECT:
            role = (
                "a zone to avoid" if toolbox.role is edits.Role.AVOID else f"a {toolbox.role.value.lower()}"
            )
            usual = f"{TOOLS[toolbox.tool].title}, as {role}. {usual} Esc returns to Select."
        self.hint.setText(text or usual)

    def _show_pointer(self, point: XY | None) -> None:
        scene, axes = self._models.document.scene, self._models.viewpoint.axes
        if point is None:
            self.pointer.clear()
        elif scene.projection:
            self.pointer.setText(place_text(scene.projection.to_degrees(point), _POINTER_DECIMALS))
        else:
            names = axis_names(scene.dimension)
            coordinates = [
                f"{names[axis]} = {rounded(value)}"
                for axis, value in zip(axes, point, strict=True)
                if axis < len(names)
            ]
            self.pointer.setText(",  ".join(coordinates))
