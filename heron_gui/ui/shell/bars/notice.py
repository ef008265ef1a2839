"""Says why there is no answer on the canvas: the solver is busy, or the problem has none."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from heron_gui.ui.models import Models
from heron_gui.ui.widgets.labels import Label

_DELAY_MILLISECONDS = 400
_MARGIN = 28


class Notice(Label):
    """Floats over the views, so that they do not move when it comes and goes during a drag."""

    def __init__(self, models: Models, parent: QWidget, views: QWidget) -> None:
        super().__init__(tone="notice")
        self.setParent(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        self._models, self._views = models, views
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._delay.timeout.connect(self._show_preparing)
        models.playback.changed.connect(self._follow)
        models.analysis.changed.connect(self._follow)
        models.analysis.progressed.connect(self._show_solving)

    def place(self) -> None:
        """At the foot of the views. Call when they have moved."""
        area = self._views.geometry()
        self.setWordWrap(False)
        natural = self.sizeHint().width()
        width = min(natural, area.width() - 2 * _MARGIN)
        self.setWordWrap(width < natural)
        height = self.heightForWidth(width)
        self.setGeometry(area.center().x() - width // 2, area.bottom() - height - _MARGIN, width, height)
        self.raise_()

    def _is_waiting(self) -> bool:
        document, playback, analysis = self._models.document, self._models.playback, self._models.analysis
        unanswered = analysis.result is None or analysis.result.scene is not document.scene
        not_begun = playback.started and not playback.histories and not document.in_gesture
        return not_begun or (unanswered and analysis.busy)

    def _follow(self) -> None:
        analysis = self._models.analysis
        if analysis.obstacle or not self._is_waiting():
            self._delay.stop()
            self._show(analysis.obstacle, "error notice")
        elif not analysis.has_answered:
            self._show_preparing()
        elif self.isHidden() and (self._models.document.in_gesture or not self._delay.isActive()):
            self._delay.start()

    def _show_preparing(self) -> None:
        self._show_wait("Preparing the solver… The first time takes a few seconds.")

    def _show_solving(self, share: float) -> None:
        self._delay.stop()
        self._show_wait(f"Solving… {share:.0%}")

    def _show_wait(self, text: str) -> None:
        self._show(text if self._is_waiting() else "", "notice")

    def _show(self, text: str, tone: str) -> None:
        if text != self.text():
            self.show_text(text, tone)
            self.place()
