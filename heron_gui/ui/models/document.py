"""The open scene, its selection and its undo history. Every edit enters here."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from heron_gui.common.fields import Vector
from heron_gui.scene import Scene, release_packed_problem
from heron_gui.ui.models import edits
from heron_gui.ui.models.edits import WHOLE, Edit, Keys, SiteSelection
from heron_gui.ui.widgets.exception_guard import guard_exceptions


class _State(NamedTuple):
    scene: Scene
    selection: Keys
    sites: SiteSelection = WHOLE


def _differ(first: Scene, second: Scene) -> bool:
    """A set's other columns do not count in its equality."""
    pairs = zip(first.targets, second.targets, strict=False)
    return first is not second and (
        first != second or any(one.columns is not other.columns for one, other in pairs)
    )


@guard_exceptions
class _UndoStep(QUndoCommand):
    def __init__(self, text: str, show: Callable[[_State], None], states: list[_State], joins: bool) -> None:
        super().__init__(text)
        self._show, self._states, self._joins = show, states, joins

    def undo(self) -> None:
        self._show(self._states[0])

    def redo(self) -> None:
        self._show(self._states[1])

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _UndoStep) and other._joins and other.text() == self.text()):
            return False
        self._states[1] = other._states[1]
        return True


class Document(QObject):
    """A gesture is any number of `preview`s and then `finish` or `cancel`. Other edits use `apply`."""

    closing = Signal()  # whatever was worked out for the scene is void; `opened` follows
    opened = Signal()  # another scene altogether; `changed` follows
    changed = Signal()
    settled = Signal()  # the scene, its path or its saved state changed, outside any gesture
    interrupted = Signal()  # a gesture under way must end
    selection_changed = Signal()
    hover_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scene = Scene([])
        self.selection: Keys = ()
        self.sites = WHOLE  # of the selected clouds
        self.hover: int | None = None
        self.hover_row: int | None = None  # the target or site's row in the objective's arrays
        self.path: Path | None = None
        self.history = QUndoStack(self)
        self._before: _State | None = None
        self.numbered: Callable[[Scene], Scene] = lambda scene: scene  # writes the facilities' numbers in

    @property
    def in_gesture(self) -> bool:
        return self._before is not None

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def name(self) -> str:
        return self.path.name if self.path else self.scene.title or "Untitled"

    def marks(self) -> dict[int, float]:
        """How strongly each object that is pointed at or selected stands out."""
        marks = ({} if self.hover is None else {self.hover: 0.18}) | dict.fromkeys(self.selection, 0.3)
        return {key: mark for key, mark in marks.items() if key not in self.sites}

    def open(self, scene: Scene, path: Path | None = None, *, modified: bool = False) -> None:
        self.cancel()
        self.history.clear()
        if modified:
            self.history.resetClean()
        else:
            self.history.setClean()  # clearing an empty stack does not
        self.scene, self.path, self.selection, self.sites = scene, path, (), WHOLE
        self.hover = self.hover_row = None
        for signal in (self.closing, self.opened, self.changed, self.selection_changed, self.settled):
            signal.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.history.setClean()
        self.settled.emit()

    def mark_modified(self) -> None:
        """For work that is no edit, and that closing would lose."""
        self.history.resetClean()
        self.settled.emit()

    def apply(self, text: str, edit: Callable[[Scene], Edit], *, joins: bool = False) -> None:
        """One undo step, or with `joins` the rest of the last one. A refused edit raises `SceneError`."""
        self.cancel()
        start = self.numbered(self.scene)
        after = self._after(edit(start))
        self._record(text, self._state(), after if _differ(after.scene, start) else self._state(), joins)

    def preview(self, edit: Edit) -> None:
        self._before = self._before or self._state()
        self._show(self._after(edit))

    def finish(self, text: str) -> None:
        before, self._before = self._before, None
        if before:
            self._record(text, before, self._state(), False)

    def cancel(self) -> None:
        self.interrupted.emit()
        before, self._before = self._before, None
        if before:
            self._show(before)
            self.settled.emit()

    def undo(self) -> None:
        if self.in_gesture:
            self.cancel()
        else:
            self._move_in_history(self.history.undo)

    def redo(self) -> None:
        self._move_in_history(self.history.redo)

    def select(self, keys: Iterable[int], sites: SiteSelection = WHOLE) -> None:
        """A cloud in `sites` is selected only in those sites."""
        chosen = {*keys, *sites}.difference(key for key in sites if not sites[key])
        self._show(
            _State(self.scene, tuple(sorted(chosen)), {key: sites[key] for key in sites if sites[key]})
        )

    def is_selected(self, key: int | None, sites: SiteSelection) -> bool:
        chosen = (site in self.sites[key] for key in sites if key in self.sites for site in sites[key])
        return key in self.selection and all(chosen)

    def toggle(self, key: int, sites: SiteSelection) -> None:
        """Add an object or a site to the selection, or take it out."""
        if key in sites and (key in self.sites or key not in self.selection):
            chosen = tuple(sorted({*sites[key]}.symmetric_difference(self.sites.get(key, ()))))
            self.select(self.selection, {**self.sites, key: chosen})
        else:
            self.select({key}.symmetric_difference(self.selection), self.sites)

    def move_selection(self, text: str, offset: Vector, *, joins: bool = False) -> None:
        self.apply(text, lambda scene: edits.move(scene, self.selection, offset, self.sites), joins=joins)

    def remove_selection(self, text: str) -> None:
        self.apply(text, lambda scene: edits.remove(scene, self.selection, self.sites))

    def set_hover(self, key: int | None, row: int | None = None) -> None:
        """`row` singles out one site of a cloud."""
        if (key, row) != (self.hover, self.hover_row):
            self.hover, self.hover_row = key, row
            self.hover_changed.emit()

    def _move_in_history(self, step: Callable[[], None]) -> None:
        self.cancel()
        step()
        self.settled.emit()

    def _state(self) -> _State:
        return _State(self.scene, self.selection, self.sites)

    def _after(self, edit: Edit) -> _State:
        return (
            self._state()._replace(scene=edit.scene)
            if edit.selection is None
            else _State(edit.scene, edit.selection)
        )

    def _record(self, text: str, before: _State, after: _State, joins: bool) -> None:
        if _differ(after.scene, before.scene):
            self.history.push(_UndoStep(text, self._show, [before, after], joins))
        self.settled.emit()

    def _show(self, state: _State) -> None:
        old = self._state()
        self.scene, self.selection, self.sites = state
        if state.scene is not old.scene:
            release_packed_problem(old.scene)
            self.hover = self.hover_row = None
            if state.scene.dimension != old.scene.dimension:
                self.closing.emit()
                self.opened.emit()
            self.changed.emit()
        if state[1:] != old[1:]:
            self.selection_changed.emit()
