"""The commands as Qt actions, kept in step with the models."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence

from heron_gui.ui.shell.commands import COMMANDS, Command
from heron_gui.ui.widgets.assets import icon
from heron_gui.ui.widgets.controls import commit_typing
from heron_gui.ui.widgets.throttle import Throttle

if TYPE_CHECKING:
    from heron_gui.ui.shell.main_window import MainWindow


def _sequences(command: Command) -> list[QKeySequence]:
    """Without repeats, which Qt would call ambiguous and ignore."""
    found = [
        one
        for key in command.keys
        for one in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
    ]
    return list({one.toString(): one for one in found}.values())


class Actions(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._models = window, window.models
        self._actions = {name: self._make(command) for name, command in COMMANDS.items()}
        self._playing: bool | None = None
        window.addActions(list(self._actions.values()))
        models, document = self._models, self._models.document
        for signal in (
            document.settled,
            document.selection_changed,
            models.toolbox.changed,
            models.viewpoint.changed,
        ):
            signal.connect(self.refresh)
        models.options.changed.connect(self.refresh)
        models.options.theme_changed.connect(self._draw_icons)
        self._draw_icons()
        Throttle(window, self.refresh, models.playback.changed, models.analysis.changed, pause=150)

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def _make(self, command: Command) -> QAction:
        action = QAction(command.text, self, checkable=command.checked is not None)
        action.setShortcuts(_sequences(command))
        action.setIconVisibleInMenu(command.checked is None or command.exclusive)
        action.setStatusTip(command.tip)
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(action.iconText() + f" ({key})" * bool(key) + f"\n{command.tip}")
        if command.exclusive:  # a group of one gives it the round mark; `refresh` keeps the set exclusive
            group = QActionGroup(self)
            group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
            group.addAction(action)
        action.triggered.connect(partial(self._run, command))
        return action

    def _run(self, command: Command, _checked: bool = False) -> None:
        commit_typing()
        self._window.file_actions.guarded(partial(command.run, self._window))
        self.refresh()

    def _draw_icons(self) -> None:
        for name, command in COMMANDS.items():
            if command.icon:
                self[name].setIcon(icon(command.icon, self._models.options.theme.ink))
        self._playing = None
        self.refresh()

    def refresh(self) -> None:
        models, history = self._models, self._models.document.history
        for name, command in COMMANDS.items():
            if command.enabled:
                self[name].setEnabled(bool(command.enabled(models)))
            if command.checked:
                self[name].setChecked(bool(command.checked(models)))
        self["undo"].setText(f"&Undo {history.undoText()}".strip())
        self["redo"].setText(f"&Redo {history.redoText()}".strip())
        if self._playing != models.playback.playing:
            self._playing = models.playback.playing
            self["play"].setText("&Pause" if self._playing else "&Play")
            self["play"].setIcon(icon("pause" if self._playing else "play", models.options.theme.ink))
