"""Keeps a table's QItemSelectionModel and the document's selection in step."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QItemSelectionRange
from PySide6.QtWidgets import QTableView

from heron_gui.ui.models import edits
from heron_gui.ui.models.document import Document
from heron_gui.ui.models.edits import SiteSelection
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.table import Index

Indices = NDArray[np.intp]
_Flag = QItemSelectionModel.SelectionFlag
# Qt compares two selections range by range, in quadratic time. A rubber band on the canvas can pick
# 50,000 separate ranges, so of those the model holds the ones around the rows in view.
_MOST_RANGES = 300


@guard_exceptions
class DocumentSelection(QItemSelectionModel):
    """`keys_of` gives the key of the object that each of some rows belongs to, and `sites_of` its site."""

    def __init__(
        self,
        view: QTableView,
        document: Document,
        keys_of: Callable[[Indices], Indices],
        sites_of: Callable[[Indices], Indices | None],
    ) -> None:
        super().__init__(view.model(), view)
        self._view, self._document, self._keys_of, self._sites_of = view, document, keys_of, sites_of
        self._syncing = self._is_behind = False
        self._ranges = np.empty((0, 2), np.intp)  # the document's selection: first rows, and last rows + 1
        self._held: slice | None = None  # those of them that the model holds, if not all
        document.selection_changed.connect(self._follow_document)
        view.verticalScrollBar().valueChanged.connect(self._follow_scrolling)

    def select(self, selection: QItemSelection | Index, command: _Flag) -> None:
        """The view calls this for every click, drag and key."""
        if self._syncing:
            super().select(selection, command)
            return
        partial = self._held is not None and not command & _Flag.Clear
        before = self._selected_keys() if partial else np.empty(0, np.intp)
        with self._ignoring_changes():
            super().select(selection, command)
            if command == _Flag.NoUpdate:
                return
            keys = self._selected_keys()
            if partial:
                others = np.setdiff1d(self._document.selection, before, assume_unique=True)
                keys = np.concatenate([others, keys])
            # The cosine table's rows can lag behind an edit.
            self._document.select(
                keys[keys < len(self._document.scene.targets)].tolist(), self._selected_sites()
            )
        if partial:
            self._ranges = self._document_ranges()
        else:
            self._held = None

    def reset(self) -> None:
        """Qt clears the selection when the model is reset. The document keeps it."""
        with self._ignoring_changes():
            super().reset()

    def reload(self) -> None:
        """Take the selection from the document. Call it when the rows stand for other objects."""
        self._ranges = self._document_ranges()
        self._hold_ranges_in_view()

    def catch_up(self) -> None:
        """Call it when the view is shown."""
        if self._is_behind:
            self._follow_document()

    @contextmanager
    def _ignoring_changes(self) -> Iterator[None]:
        """So that neither side echoes a change back to the other."""
        before, self._syncing = self._syncing, True
        try:
            yield
        finally:
            self._syncing = before

    def _selected_rows(self) -> Indices:
        selection = self.selection()
        parts = (selection.at(index) for index in range(selection.count()))
        return np.concatenate(
            [np.empty(0, np.intp), *(np.arange(part.top(), part.bottom() + 1) for part in parts)]
        )

    def _selected_keys(self) -> Indices:
        keys = self._keys_of(self._selected_rows())
        return keys[np.diff(keys, prepend=keys[:1] - 1) != 0]  # a cloud's many rows count once

    def _selected_sites(self) -> SiteSelection:
        rows = self._selected_rows()
        sites = self._sites_of(rows)
        return {} if sites is None else edits.sites_among(self._document.scene, self._keys_of(rows), sites)

    def _document_ranges(self) -> Indices:
        if not self._document.selection:
            return self._ranges[:0]
        return np.flatnonzero(np.diff(self._is_selected(), prepend=False, append=False)).reshape(-1, 2)

    def selected_rows(self) -> Indices:
        """All that the document has selected, of which the model may hold only some."""
        return np.flatnonzero(self._is_selected())

    def _is_selected(self) -> NDArray[np.bool_]:
        rows = np.arange(self.model().rowCount())
        selected = np.isin(keys := self._keys_of(rows), self._document.selection)
        for key, chosen in self._document.sites.items():
            if (sites := self._sites_of(rows)) is not None:
                selected &= (keys != key) | np.isin(sites, chosen)
        return selected

    def _follow_document(self) -> None:
        self._is_behind = not self._view.isVisible()  # among a million rows this takes a while
        if self._syncing or self._is_behind:
            return
        self._ranges = self._document_ranges()
        if len(self._document.selection) == 1 and len(self._ranges):
            with self._ignoring_changes():  # the view scrolls there, and makes it Shift+click's anchor
                self._view.setCurrentIndex(
                    self.model().index(int(self._ranges[0, 0]), max(self.currentIndex().column(), 0))
                )
        self._hold_ranges_in_view()

    def _follow_scrolling(self) -> None:
        if self._held is not None and not self._syncing and self._in_view() != self._held:
            self._hold_ranges_in_view()

    def _in_view(self) -> slice | None:
        """It moves in steps of a third, so that most scrolling leaves it as it is."""
        if len(self._ranges) <= _MOST_RANGES:
            return None
        third = _MOST_RANGES // 3
        top = int(np.searchsorted(self._ranges[:, 1], self._view.verticalScrollBar().value()))
        first = max(top // third - 1, 0) * third
        return slice(first, first + _MOST_RANGES)

    def _hold_ranges_in_view(self) -> None:
        model, selection, self._held = self.model(), QItemSelection(), self._in_view()
        last_column = model.columnCount() - 1
        for first, stop in self._ranges[self._held or slice(None)].tolist():
            selection.append(QItemSelectionRange(model.index(first, 0), model.index(stop - 1, last_column)))
        with self._ignoring_changes():
            self.clearSelection()  # Qt then has nothing to compare the new ranges with
            self.select(selection, _Flag.ClearAndSelect)
            if self._held is not None:  # commit them, or Shift+click would replace this part alone
                self.select(QItemSelection(), _Flag.Select)
