"""Labels and tooltips that show a user's text as plain text."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget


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

    def say(self, text: str, tone: str | None = None) -> None:
        """Show a text, or hide if there is none."""
        self.setText(text)
        self.setHidden(not text)
        if tone is not None:
            restyle(self, "tone", tone)
