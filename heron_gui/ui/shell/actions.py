"""The commands as Qt actions, kept in step with the models."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence

from heron_gui.ui.dialogs.messages import reporting_errors
from heron_gui.ui.shell.commands import COMMANDS
from heron_gui.ui.shell.commands.command import Command
from heron_gui.ui.shell.context import Context
from heron_gui.ui.widgets.assets import icon
from heron_gui.ui.widgets.controls import commit_typing
from heron_gui.ui.widgets.throttle import Throttle


def _sequences(command: Command) -> list[QKeySequence]:
    """Without repeats, which Qt would call ambiguous and ignore."""
    found = [
        one
        for key in command.keys
        for one in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
    ]
    return list({one.toString(): one for one in found}.values())


def _set_tip(action: QAction, tip: str) -> None:
    key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setStatusTip(tip)
    action.setToolTip(action.iconText() + f" ({key})" * bool(key) + f"\n{tip}")


class Actions(QObject):
    def __init__(self, context: Context) -> None:
        super().__init__(context.dialog_parent)
        self._context, self._models = context, context.models
        self._actions = {name: self._make(command) for name, command in COMMANDS.items()}
        self._playing: bool | None = None
        models, document = self._models, self._models.document
        for signal in (
            document.settled,
            document.selection_changed,
            models.toolbox.changed,
            models.viewpoint.changed,
            models.options.changed,
        ):
            signal.connect(self.refresh)
        models.options.theme_changed.connect(self._draw_icons)
        self._draw_icons()
        Throttle(
            context.dialog_parent, self.refresh, models.playback.changed, models.analysis.changed, pause=150
        )

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def all(self) -> list[QAction]:
        return list(self._actions.values())

    def run(self, work: Callable[[Context], object], _checked: bool = False) -> None:
        """Run anything as a command is run: after pending typing, and with its errors shown."""
        commit_typing()
        reporting_errors(self._context.dialog_parent, partial(work, self._context))
        self.refresh()

    def _make(self, command: Command) -> QAction:
        action = QAction(command.text, self, checkable=command.checked is not None)
        action.setShortcuts(_sequences(command))
        action.setIconVisibleInMenu(command.checked is None or command.exclusive)
        _set_tip(action, command.tip)
        if command.exclusive:  # a group of one gives it the round mark; `refresh` keeps the set exclusive
            group = QActionGroup(self)
            group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
            group.addAction(action)
        action.triggered.connect(partial(self.run, command.run))
        return action

    def _draw_icons(self) -> None:
        for name, command in COMMANDS.items():
            if command.icon:
                self[name].setIcon(icon(command.icon, self._models.options.theme.text))
        self._playing = None
        self.refresh()

    def refresh(self) -> None:
        models, history = self._models, self._models.document.history
        for name, command in COMMANDS.items():
            reason = ""
            if command.unsupported:
                reason = command.unsupported(models)
                _set_tip(self[name], reason or command.tip)
            if command.enabled or command.unsupported:
                self[name].setEnabled(not reason and bool(not command.enabled or command.enabled(models)))
            if command.checked:
                self[name].setChecked(bool(command.checked(models)))
        self["undo"].setText(f"&Undo {history.undoText()}".strip())
        self["redo"].setText(f"&Redo {history.redoText()}".strip())
        if self._playing != models.playback.playing:
            self._playing = models.playback.playing
            self["play"].setText("&Pause" if self._playing else "&Play")
            self["play"].setIcon(icon("pause" if self._playing else "play", models.options.theme.text))
