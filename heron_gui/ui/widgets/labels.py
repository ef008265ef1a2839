"""Labels and tooltips that show a user's text as plain text."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from heron_gui.ui.widgets.exception_guard import guard_exceptions


def as_rich_text(text: str) -> str:
    """For tooltips, which would otherwise take a user's <b> for markup."""
    return "<qt>" + html.escape(text, quote=False).replace("\n", "<br>") + "</qt>"


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects by."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Label(QLabel):
    """Plain text, whatever it holds."""

    def __init__(self, text: str = "", tone: str = "", *, wrap: bool = False, scale: float = 0.0) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("tone", tone)
        if wrap:
            self.setMinimumWidth(1)
        if scale:
            font = self.font()
            font.setBold(True)
            font.setPointSizeF(font.pointSizeF() * scale)
            self.setFont(font)

    def show_text(self, text: str, tone: str | None = None) -> None:
        """Show a text, or hide if there is none."""
        self.setText(text)
        self.setHidden(not text)
        if tone is not None:
            restyle(self, "tone", tone)


@guard_exceptions
class ElidedLabel(Label):
    """One line that takes whatever width is left, and ends in … if that is too little."""

    def __init__(self, text: str = "", tone: str = "") -> None:
        super().__init__(text, tone)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(0, super().sizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)
