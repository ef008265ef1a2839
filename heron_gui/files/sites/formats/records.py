"""Tables made from records, whose fields may differ from one to the next."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.files.sites.shapes import require_shape_count
from heron_gui.files.sites.table import (
    BLOCK_ROWS,
    Block,
    Cell,
    Column,
    Pair,
    Table,
    require_column_count,
    require_site_count,
)

Vertex = tuple[Cell, Cell]
GEOMETRY_HEADER = ["geometry x", "geometry y"]
GEOMETRY_PAIR = Pair(0, 1, "geometry")


def _empty_block(size: int) -> Block:
    return Block(size, lambda: [""] * size)


class RecordTable:
    """Collects records, a block at a time."""

    def __init__(self, row_word: str) -> None:
        self.row_word = row_word
        self.count = 0
        self.faults: dict[int, str] = {}
        self._blocks: dict[str, list[Block]] = {}
        self._sizes: list[int] = []
        self._waiting: list[Mapping[str, Cell]] = []

    def add(self, record: Mapping[str, Cell]) -> None:
        self._waiting.append(record)
        self.count += 1
        if len(self._waiting) == BLOCK_ROWS:
            self._flush()

    def _flush(self) -> None:
        require_site_count(self.count)
        records, self._waiting = self._waiting, []
        keys = dict.fromkeys(key for record in records for key in record)
        require_column_count(len(keys.keys() | self._blocks.keys()))
        for key in keys:
            if key not in self._blocks:
                self._blocks[key] = list(map(_empty_block, self._sizes))
        for key, blocks in self._blocks.items():
            cells = [record.get(key, "") for record in records] if key in keys else None
            blocks.append(Block.of_cells(cells) if cells else _empty_block(len(records)))
        self._sizes.append(len(records))

    def table(self, **details: Any) -> Table:
        if self._waiting:
            self._flush()
        columns = list(map(Column, self._blocks.values()))
        return Table(
            list(self._blocks),
            columns,
            np.arange(1, self.count + 1),
            self.row_word,
            faults=self.faults,
            **details,
        )


class FeatureTable(RecordTable):
    """Records with a geometry. Its point, or its first vertex, makes the first two columns."""

    def __init__(self, row_word: str) -> None:
        super().__init__(row_word)
        self._shapes: dict[int, Any] = {}

    def add_point(self, vertex: Vertex | None, properties: Mapping[str, Cell]) -> None:
        x, y = vertex or ("", "")
        self.add({GEOMETRY_HEADER[0]: x, GEOMETRY_HEADER[1]: y, **properties})

    def add_shape(self, shape: Any, properties: Mapping[str, Cell]) -> None:
        """`shape` is a shapely geometry."""
        import shapely

        vertices: Array = shapely.get_coordinates(shape)
        if len(vertices) > 1:
            self._shapes[self.count] = shape
            require_shape_count(len(self._shapes))
        self.add_point(tuple(vertices[0].tolist()) if len(vertices) else None, properties)

    def add_fault(self, cause: str, properties: Mapping[str, Cell]) -> None:
        self.faults[self.count] = cause
        self.add_point(None, properties)

    def table(self, **details: Any) -> Table:
        table = super().table(shapes=self._shapes, **details)
        # Features that all lack a geometry may have their coordinates among their properties.
        has_geometry = table.faults or (table.columns and table.columns[0].sample)
        return replace(table, pairs=[GEOMETRY_PAIR]) if has_geometry else table
