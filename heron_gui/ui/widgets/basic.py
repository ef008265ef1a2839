"""Moved to `controls`, `labels` and `throttle`."""

# ruff: noqa: F401
from heron_gui.ui.widgets.controls import (
    Choice,
    closing_buttons,
    commit_typing,
    describe,
    row,
    small_button,
    unobtrusive,
)
from heron_gui.ui.widgets.labels import Label, as_rich_text, restyle
from heron_gui.ui.widgets.throttle import Throttle
