"""A slider over log k, for scrubbing through a run."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QSlider, QWidget

from heron_gui.ui.models import Models
from heron_gui.ui.models.playback import Playback
from heron_gui.ui.widgets.controls import describe, row
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.throttle import Throttle

_NOTCHES = 10_000
_HALF_HANDLE = 7


@guard_exceptions
class _Slider(QSlider):
    def __init__(self, playback: Playback) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(_NOTCHES)
        self.setPageStep(_NOTCHES // 10)
        self._playback = playback
        self.setSingleStep(_NOTCHES // 100)
        describe(self, "Timeline", "Drag through the run; k is on a log scale. The arrow keys step.")
        self.valueChanged.connect(self._seek)

    def show_k(self) -> None:
        decades = math.log10(max(self._playback.last, 2))
        self.blockSignals(True)
        if not self.isSliderDown():
            self.setValue(round(_NOTCHES * math.log10(self._playback.k) / decades))
        self.blockSignals(False)

    def _seek(self, notch: int) -> None:
        self._playback.seek(round(self._playback.last ** (notch / _NOTCHES)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(True)
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            self.setValue(
                round(_NOTCHES * (event.position().x() - _HALF_HANDLE) / (self.width() - 2 * _HALF_HANDLE))
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._playback.step(forwards=event.key() == Qt.Key.Key_Right)
        else:
            super().keyPressEvent(event)


class Timeline(QWidget):
    def __init__(self, models: Models) -> None:
        super().__init__()
        self._models = models
        self.slider, self._k = _Slider(models.playback), Label(tone="muted")
        self._k.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setLayout(row(self.slider, self._k, margins=(10, 4, 10, 4), gap=8))
        Throttle(self, self._refresh, models.playback.changed, pause=50)

    def _refresh(self) -> None:
        self.setEnabled(bool(self._models.document.scene.targets))
        k, last = self._models.playback.k, self._models.playback.last
        is_open_ended = self._models.playback.is_open_ended
        self._k.setText(f"k = {k:,}" + ("" if is_open_ended else f" of {last:,}"))
        widest = self.fontMetrics().boundingRect(f"k = {last:,} of {last:,}")
        self._k.setFixedSize(widest.width() + 6, widest.height())  # so that the slider holds still
        self.slider.show_k()
