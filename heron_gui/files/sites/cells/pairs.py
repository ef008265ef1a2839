"""Cells that hold both coordinates: "lat, lon", WKT, or a GeoJSON geometry."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

from heron_gui.common import limits
from heron_gui.files.sites.cells.angles import is_marked_angle, read_angle
from heron_gui.files.sites.cells.numerals import is_number
from heron_gui.files.sites.table import Block, Column, Pair, Table

_FLOAT = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_GEOMETRY = re.compile(
    r"(?:SRID=(?P<srid>\d+); *)?"
    r"(?P<type>(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) *[ZM]{0,2} *"
    r'(?=\(|EMPTY)|\{(?=.*"coordinates")',
    re.IGNORECASE | re.DOTALL,
)
_FIRST_VERTEX = re.compile(rf"[(\[]\s*({_FLOAT})[\s,]+({_FLOAT})")
_LAST_BRACKETS = re.compile(r"[(\[]([^()\[\]]{3,100})[)\]]$")  # also after an address
_ISO_6709 = re.compile(r"([-+])(\d{4}|\d{6})([-+])(\d{5}|\d{7})/?")
_JOINTS = tuple(map(re.compile, (r"\s*[;/|]\s*", r",\s+", ",", r"\s+", r"(?<=[NS])")))
_LONGEST_PAIR = 100  # characters
# The byte order, the geometry's type with PostGIS's flags, and at least one vertex.
_HEX_WKB = re.compile(
    r"(?:\\x|0x)?((?:01[\da-f]{4}00[02468ace]0|00[02468ace]000[\da-f]{4})[\da-f]{32,})", re.IGNORECASE
)


def is_geometry(cell: str) -> bool:
    return bool(_GEOMETRY.match(cell) or _HEX_WKB.fullmatch(cell))


def as_wkt(cell: str) -> str:
    """Hexadecimal WKB as WKT with its SRID. Any other cell, or a damaged one, stays as it is."""
    if not (found := _HEX_WKB.fullmatch(cell)):
        return cell
    import shapely

    if (
        cell.count("0107000") + cell.count("0000000007") > limits.XML_DEPTH
    ):  # GEOS reads collections recursively
        return cell
    if (shape := shapely.from_wkb(found[1], on_invalid="ignore")) is None:
        return cell
    text = shapely.to_wkt(shape, rounding_precision=-1, output_dimension=2)
    return f"SRID={srid};{text}" if (srid := shapely.get_srid(shape)) else str(text)


def is_wkt_point(cell: str) -> bool:
    found = _GEOMETRY.match(cell)
    return bool(found and (found["type"] or "").upper() == "POINT")


def stated_srid(cell: str) -> str | None:
    found = _GEOMETRY.match(as_wkt(cell))
    return f"EPSG:{found['srid']}" if found and found["srid"] else None


def _first_vertex(cell: str) -> tuple[str, str] | None:
    cell = as_wkt(cell)
    found = _FIRST_VERTEX.search(cell, max(cell.find('"coordinates"'), 0)) if is_geometry(cell) else None
    return (found[1], found[2]) if found else None


def _are_coordinates(first: str, second: str) -> bool:
    if is_number(first) and is_number(second):
        return True
    angles = read_angle(first), read_angle(second)
    if not (angles[0] and angles[1] and is_marked_angle(first) and is_marked_angle(second)):
        return False
    return bool(angles[0].hemisphere) == bool(angles[1].hemisphere)


def split_pair(cell: str) -> tuple[str, str] | None:
    bracketed = _LAST_BRACKETS.search(cell[-_LONGEST_PAIR - 2 :])
    text = bracketed[1].strip() if bracketed else cell
    if len(text) > _LONGEST_PAIR:
        return None
    if packed := _ISO_6709.fullmatch(text):
        return packed[2] + "NS"[packed[1] == "-"], packed[4] + "EW"[packed[3] == "-"]
    for joint in _JOINTS:
        for found in joint.finditer(text):
            first, second = text[: found.start()], text[found.end() :]
            if _are_coordinates(first, second):
                return first, second
    return None


def is_pair(cell: str) -> bool:
    """Whether the cell is a pair whatever its heading. "1,5", "3/4" and "12 500" are not."""
    halves = None if is_number(cell) else split_pair(cell)
    if not halves:
        return False
    if cell[0] in "([" and cell[-1] in ")]":
        return True
    return all(re.search(r"\d[.,]\d", half) or is_marked_angle(half) for half in halves)


def _halves(column: Column, split: Callable[[str], tuple[str, str] | None]) -> list[Column]:
    """A cell that cannot be split stays whole in both halves, so that a message can quote it."""

    @lru_cache(1)
    def both(index: int) -> list[tuple[str, str]]:
        return [split(cell) or (cell, cell) for cell in column.blocks[index].cells()]

    def half(index: int, side: int) -> list[str]:
        return [halves[side] for halves in both(index)]

    return [
        Column([Block(block.size, partial(half, index, side)) for index, block in enumerate(column.blocks)])
        for side in (0, 1)
    ]


def with_pairs_split(table: Table) -> Table:
    """Add two columns for each column of pairs, so that they are chosen and swapped like any others."""
    header, columns, pairs = list(table.header), list(table.columns), list(table.pairs)
    for source, column in enumerate(table.columns):
        sample = [cell for cell in column.sample if any(map(str.isdigit, cell[:_LONGEST_PAIR]))]
        name = table.header[source] or f"column {source + 1}"
        if 2 * sum(map(is_geometry, sample)) > len(sample):
            pairs.append(Pair(len(columns), len(columns) + 1, "wkt", source))
            header += [f"{name} x", f"{name} y"]
            columns += _halves(column, _first_vertex)
        elif 2 * sum(map(is_pair, sample)) > len(sample):
            pairs.append(Pair(len(columns), len(columns) + 1, "text", source))
            header += [f"{name} 1", f"{name} 2"]
            columns += _halves(column, split_pair)
    return replace(table, header=header, columns=columns, pairs=pairs)
