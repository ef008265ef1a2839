"""The magnifier of a view on the screen: its smooth zoom and its close button."""

import math
import time

from PySide6.QtCore import QPointF, QTimer
from PySide6.QtWidgets import QWidget

from heron_gui.ui.models import Models
from heron_gui.ui.render.overlays.magnifier import Magnifier, magnifier_for
from heron_gui.ui.render.plane_view import XY, View

MAGNIFIER_HINT = (
    "The magnifier follows xₖ and x*. It shows the latest steps, and the last one before its projection."
)
_TIME_CONSTANT = 0.12  # seconds, of the approach in log scale
_LONGEST_FRAME = 0.05
_SETTLED = 0.01
_MOST_CROPPED = 1.3  # it may lag in zooming out only so far, or xₖ would leave it
_FRAME_MILLISECONDS = 20


class MagnifierControl:
    def __init__(self, models: Models, widget: QWidget) -> None:
        self._models = models
        self.shown: Magnifier | None = None
        self._advanced = 0.0
        self._timer = QTimer(widget, singleShot=True, interval=_FRAME_MILLISECONDS)
        self._timer.timeout.connect(widget.update)

    def advance(self, view: View) -> Magnifier | None:
        """The magnifier for this frame. It opens at the main view's scale and eases to its own."""
        wanted = magnifier_for(view, self._models.analysis.result, self._models.options.layers)
        now = time.perf_counter()
        seconds, self._advanced = min(now - self._advanced, _LONGEST_FRAME), now
        if wanted:
            lag = math.log((self.shown.pixel if self.shown else view.pixel) / wanted.pixel)
            lag = max(lag * math.exp(-seconds / _TIME_CONSTANT), -math.log(_MOST_CROPPED))
            if abs(lag) > _SETTLED:
                wanted = wanted._replace(pixel=wanted.pixel * math.exp(lag))
                self._timer.start()
        self.shown = wanted
        return wanted

    def covers(self, pixels: XY) -> bool:
        return self.shown is not None and self.shown.box.contains(QPointF(*pixels))

    def press(self, pixels: XY) -> bool:
        """Whether the magnifier took the press."""
        covered = self.covers(pixels)
        if self.shown and self.shown.close_button.contains(QPointF(*pixels)):
            self._models.options["magnifier"] = False
            self._models.status.announced.emit("The magnifier is off. The View menu turns it on again.")
        return covered
