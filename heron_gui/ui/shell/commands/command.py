"""The record that describes a command, and the kinds of command that several menus have."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QKeySequence

from heron_gui.common.choices import PLAN
from heron_gui.ui.models import Models
from heron_gui.ui.shell.context import Context

Key = QKeySequence.StandardKey
Predicate = Callable[[Models], object]


class Command(NamedTuple):
    text: str
    tip: str
    run: Callable[[Context], object]
    keys: tuple[str | Key, ...] = ()
    enabled: Predicate | None = None
    checked: Predicate | None = None
    icon: str = ""
    exclusive: bool = False  # one of a set of alternatives
    unsupported: Callable[[Models], str] | None = None  # a reason disables the command and is its tip


def has_targets(models: Models) -> object:
    return models.document.scene.targets


def has_answer(models: Models) -> object:
    return models.analysis.result


def needs_plan_workspace(models: Models) -> str:
    return "This is for the Plan workspace, in the View menu." * (models.document.scene.workspace != PLAN)


def toggle(
    option: str, text: str, tip: str, *keys: str, icon: str = "", enabled: Predicate | None = None
) -> dict[str, Command]:
    """The table's entry for an option that is on or off."""
    command = Command(
        text, tip, lambda c: c.models.options.toggle(option), keys, enabled, lambda m: m.options[option], icon
    )
    return {option: command}


def option_value(option: str, value: object, text: str, tip: str) -> Command:
    def choose(context: Context) -> None:
        context.models.options[option] = value

    return Command(text, tip, choose, checked=lambda m: m.options[option] == value, exclusive=True)
