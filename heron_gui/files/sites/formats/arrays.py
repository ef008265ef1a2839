"""Tables from columns that a library has read already: a GIS layer, a Parquet file or a data frame."""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from heron_gui.files.sites.formats.records import GEOMETRY_HEADER, GEOMETRY_PAIR
from heron_gui.files.sites.shapes import require_shape_count
from heron_gui.files.sites.table import (
    LARGEST_EXACT_INTEGER,
    Block,
    Cell,
    Column,
    EmptySheetError,
    Table,
    require_column_count,
    require_site_count,
)


def _cell(value: Any) -> Cell:
    """Bytes may be WKB, which is recognised in hexadecimal."""
    if isinstance(value, str):
        return value.strip()
    if value is None or isinstance(value, bytes):
        return value.hex() if value and value[0] in (0, 1) else ""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        is_long_id = isinstance(value, int) and abs(value) >= LARGEST_EXACT_INTEGER
        return str(value) if is_long_id else "" if value != value else float(value)
    if hasattr(value, "wkt"):
        return str(value.wkt)
    return "" if type(value).__name__ in ("NAType", "NaTType") else str(value)


def _block(values: Any) -> Block:
    kind = values.dtype.kind
    if kind == "f" or (kind in "iu" and not (np.abs(values) >= LARGEST_EXACT_INTEGER).any()):
        return Block.of_numbers(values.astype(float))
    return Block.of_cells(list(map(_cell, (values.astype(str) if kind in "mM" else values).tolist())))


class ArrayTable:
    """Collects rows in batches of a numpy array for each column, and one of shapely's geometries."""

    def __init__(self, headings: Sequence[str], is_spatial: bool) -> None:
        require_column_count(len(headings))
        self._header, self._is_spatial = [*GEOMETRY_HEADER * is_spatial, *headings], is_spatial
        self._blocks: list[list[Block]] = [[] for _ in self._header]
        self._shapes: dict[int, Any] = {}
        self.count = 0

    def add(self, columns: Sequence[Any], geometries: Any = None) -> None:
        blocks = list(map(_block, columns))
        if self._is_spatial:
            blocks[:0] = map(Block.of_numbers, self._first_vertices(geometries).T)
        if blocks and blocks[0].size:
            for column, block in zip(self._blocks, blocks, strict=True):
                column.append(block)
            self.count += blocks[0].size
            require_site_count(self.count)

    def _first_vertices(self, geometries: Any) -> Any:
        import shapely

        vertices, owners = shapely.get_coordinates(geometries, return_index=True)
        first = np.full((len(geometries), 2), np.nan)
        filled, places, counts = np.unique(owners, return_index=True, return_counts=True)
        first[filled] = vertices[places]
        self._shapes |= {
            self.count + row: shapely.force_2d(geometries[row]) for row in filled[counts > 1].tolist()
        }
        require_shape_count(len(self._shapes))
        return first

    def table(self, row_word: str, **details: Any) -> Table:
        if not self.count:
            raise EmptySheetError(f"there are no {row_word}s")
        columns, pairs = list(map(Column, self._blocks)), [GEOMETRY_PAIR] * self._is_spatial
        lines = np.arange(1, self.count + 1)
        return Table(self._header, columns, lines, row_word, pairs=pairs, shapes=self._shapes, **details)
