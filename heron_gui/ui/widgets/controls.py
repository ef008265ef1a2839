"""Buttons and rows of controls, each with an accessible name and a tooltip."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QToolButton,
    QWidget,
)

W = TypeVar("W", bound=QWidget)
_FRAME = QMargins(8, 36, 8, 8)  # about what a window manager adds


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


def with_tab_focus(widget: W, name: str, tooltip: str) -> W:
    """Describe a control that a click does not focus: after the click, Space should still mean Play."""
    describe(widget, name, tooltip)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if isinstance(widget, QAbstractButton):
        widget.pressed.connect(commit_typing)
    return widget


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
    button = with_tab_focus(QToolButton(), text, tooltip)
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


def fit_to_screen(dialog: QDialog, width: int, height: int) -> None:
    """Resize a dialog, but never so that its buttons are off a small screen."""
    available = dialog.screen().availableSize().shrunkBy(_FRAME)
    dialog.resize(QSize(width, height).boundedTo(available))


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

    def enable(self, value: Hashable, enabled: bool) -> None:
        self.buttons[value].setEnabled(enabled)
