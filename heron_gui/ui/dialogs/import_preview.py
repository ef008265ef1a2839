"""The import dialog's model of a table: its cells, with each column's role and the skipped rows marked."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from heron_gui.common.formatting import one_line
from heron_gui.files.sites.table import Table
from heron_gui.ui.widgets.table import Role, TableModel
from heron_gui.ui.widgets.theme import Theme, tint

_ROLE_TINT = 0.1  # opacity


def column_names(table: Table) -> list[str]:
    return [one_line(heading, 40) or f"column {number}" for number, heading in enumerate(table.header, 1)]


def role_name(role: str, in_degrees: bool) -> str:
    return {"x": "longitude", "y": "latitude"}.get(role, role) if in_degrees else role


class PreviewModel(TableModel):
    _table: Table

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self._roles: Mapping[int, str] = {}
        self._skipped: NDArray[np.bool_] | None = None
        self.answers |= {Role.ForegroundRole: self._foreground, Role.BackgroundRole: self._background}

    def show_table(self, table: Table, roles: Mapping[int, str], skipped: NDArray[np.bool_] | None) -> None:
        self._table, self._roles, self._skipped = table, roles, skipped
        self.words = len(table.columns)
        names = enumerate(column_names(table))
        self.reshape(
            len(table), [f"{name}\n→ {roles[i]}" if i in roles else f"{name}\n" for i, name in names]
        )

    def row_name(self, row: int) -> int:
        return int(self._table.lines[row])

    def text(self, row: int, column: int) -> str:
        return one_line(self._table.columns[column][row], 200)

    def _is_skipped(self, row: int) -> bool:
        return self._skipped is not None and bool(self._skipped[row])

    def _foreground(self, row: int, _column: int) -> QColor | None:
        return QColor(self._theme.muted) if self._is_skipped(row) else None

    def _background(self, row: int, column: int) -> QColor | None:
        used = column in self._roles and not self._is_skipped(row)
        return tint(self._theme.target, _ROLE_TINT) if used else None
