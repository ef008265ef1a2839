"""Small widgets that the panels and dialogs share."""

import html
import time
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, SignalInstance
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QToolButton,
    QWidget,
)

W = TypeVar("W", bound=QWidget)
_TURN_MILLISECONDS = 12


def as_rich_text(text: str) -> str:
    """For tooltips, which would otherwise take a user's <b> for markup."""
    return "<qt>" + html.escape(text, quote=False).replace("\n", "<br>") + "</qt>"


def describe(widget: QWidget, name: str, tooltip: str) -> None:
    widget.setAccessibleName(name)
    widget.setToolTip(tooltip)


def commit_typing() -> None:
    """For whatever acts without taking the focus, and would so miss what is being typed."""
    widget: Any = QApplication.focusWidget()
    while widget and not hasattr(widget, "commit"):  # a table's editor has the focus in the table's place
        widget = widget.parentWidget()
    if widget:
        widget.commit()


def unobtrusive(widget: W, name: str, tooltip: str) -> W:
    """Describe a control that a click does not focus: after the click, Space should still mean Play."""
    describe(widget, name, tooltip)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if isinstance(widget, QAbstractButton):
        widget.pressed.connect(commit_typing)
    return widget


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


def row(
    *parts: QWidget | None, margins: tuple[int, int, int, int] = (0, 0, 0, 0), gap: int = 6
) -> QHBoxLayout:
    """None stands for a stretch."""
    layout = QHBoxLayout()
    layout.setContentsMargins(*margins)
    layout.setSpacing(gap)
    for part in parts:
        if part is None:
            layout.addStretch()
        else:
            layout.addWidget(part)
    return layout


def small_button(text: str, tooltip: str, clicked: Callable[[], object]) -> QToolButton:
    button = unobtrusive(QToolButton(), text, tooltip)
    button.setText(text)
    button.setProperty("framed", True)
    button.clicked.connect(lambda: clicked())
    return button


def closing_buttons(dialog: QDialog, text: str, tooltip: str) -> QDialogButtonBox:
    """A dialog's row of buttons, with the one that dismisses it."""
    buttons = QDialogButtonBox()
    describe(buttons.addButton(text, QDialogButtonBox.ButtonRole.RejectRole), text, tooltip)
    buttons.rejected.connect(dialog.reject)
    return buttons


class Choice(QWidget):
    """Buttons of which one is down. `options` gives each value its text and its tooltip."""

    def __init__(self, options: Mapping[Any, tuple[str, str]], choose: Callable[[Any], object]) -> None:
        super().__init__()
        self.buttons = {
            value: small_button(*words, partial(choose, value)) for value, words in options.items()
        }
        group = QButtonGroup(self)
        for button in self.buttons.values():
            button.setCheckable(True)
            group.addButton(button)
        self.setLayout(row(*self.buttons.values(), gap=2))

    def show_value(self, value: Hashable) -> None:
        self.buttons[value].setChecked(True)


class Throttle(QObject):
    """Calls `refresh` after any of the signals: at once, but no more often than text can be read."""

    _last_call = 0.0  # by any of them

    def __init__(
        self, owner: QWidget, refresh: Callable[[], None], *signals: SignalInstance, pause: int = 100
    ) -> None:
        super().__init__(owner)
        self._refresh, self._due, self._milliseconds = refresh, False, pause
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._take_turn)
        for signal in signals:
            signal.connect(self._request)
        refresh()

    def _request(self) -> None:
        self._due = True
        if not self._pause.isActive():
            self._catch_up()

    def _take_turn(self) -> None:
        """During a drag or a run the panels take turns, so that no frame pays for all of them."""
        if self._due and time.perf_counter() - Throttle._last_call < _TURN_MILLISECONDS / 1000:
            self._pause.start(_TURN_MILLISECONDS)
        else:
            self._catch_up()

    def _catch_up(self) -> None:
        if self._due:
            self._due = False
            self._pause.start(self._milliseconds)
            self._refresh()
            Throttle._last_call = time.perf_counter()
