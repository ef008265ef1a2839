"""TSPLIB's .tsp and .vrp files: their nodes, with the demands as weights."""

import math
import re
from collections.abc import Iterator

import numpy as np

from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.table import (
    BLOCK_ROWS,
    PLANE,
    WGS84,
    Cell,
    Column,
    Pair,
    Table,
    number_or_text,
    require_site_count,
)

_SIGNATURE = re.compile(
    r"^[ \t]*((NODE_COORD|EDGE_WEIGHT|DISPLAY_DATA)_SECTION[ \t:]*$|EDGE_WEIGHT_TYPE[ \t]*:)",
    re.MULTILINE | re.IGNORECASE,
)
_KEYWORD = re.compile(r"([A-Za-z_]+)\s*:?\s*(.*)")
_METRICS = {
    "ATT": "The file's ATT distances are Euclidean ones divided by √10. Heron's are not divided.",
    "MAN": "The file's distances are Manhattan ones. Choose that norm to match them (--norm manhattan).",
    "MAX": "The file's distances are Chebyshev ones. Choose that norm to match them (--norm chebyshev).",
    "GEO": "GEO coordinates were read as latitude, then longitude, in degrees and minutes: 38.24 is 38°24′.",
}

Node = tuple[int, list[str]]  # a line's number and its words


def is_tsplib(opening: str) -> bool:
    return bool(_SIGNATURE.search(opening.replace("\r", "\n")))


def _lines(pieces: list[str], progress: Progress | None) -> Iterator[str]:
    for index, piece in enumerate(pieces):
        if progress:
            progress(index / len(pieces))
        yield from piece.splitlines()


def _parse(pieces: list[str], progress: Progress | None) -> tuple[dict[str, str], dict[str, list[Node]]]:
    keywords: dict[str, str] = {}
    sections: dict[str, list[Node]] = {
        "NODE_COORD_SECTION": [],
        "DISPLAY_DATA_SECTION": [],
        "DEMAND_SECTION": [],
        "DEPOT_SECTION": [],
    }
    section: list[Node] | None = None
    for number, line in enumerate(_lines(pieces, progress), 1):
        if keyword := _KEYWORD.fullmatch(line.strip()):
            key = keyword[1].upper()
            if key == "EOF":
                break
            keywords.setdefault(key, keyword[2].strip())
            section = sections.get(key)
        elif section is not None and (words := line.split()) not in ([], ["-1"]):
            section.append((number, words))
            if len(section) % BLOCK_ROWS == 0:
                require_site_count(len(section))
    return keywords, sections


def _geo_degrees(cell: Cell) -> Cell:
    """DDD.MM, as TSPLIB's own distance function reads it."""
    if isinstance(cell, str) or not math.isfinite(cell):
        return cell
    return math.trunc(cell) + (cell - math.trunc(cell)) * 100 / 60


def read_tsplib(pieces: list[str], progress: Progress | None) -> Table:
    keywords, sections = _parse(pieces, progress)
    metric = keywords.get("EDGE_WEIGHT_TYPE", "").upper()
    nodes = sections["NODE_COORD_SECTION"] or sections["DISPLAY_DATA_SECTION"]
    if not nodes:
        raise SceneError("the file gives no coordinates of its nodes, only their distances")
    notices = [_METRICS[kind]] if (kind := metric.partition("_")[0]) in _METRICS else []
    if metric == "EXPLICIT" or not sections["NODE_COORD_SECTION"]:
        notices = [
            "The file lists its own distances. Heron uses its coordinates, which may be only for drawing."
        ]
    if (stated := keywords.get("DIMENSION")) and stated != str(len(nodes)):
        notices.append(f"The file states {shown(stated)} as its DIMENSION, but lists {len(nodes):,} nodes.")
    axes = "xyz" if metric.endswith("3D") or keywords.get("NODE_COORD_TYPE") == "THREED_COORDS" else "xy"
    width = len(axes) + 1
    faults = {
        row: f"a node needs its number and {len(axes)} coordinates, got {shown(' '.join(words))}"
        for row, (_, words) in enumerate(nodes)
        if len(words) != width
    }
    cells: dict[str, list[Cell]] = {"name": [words[0] for _, words in nodes]}
    for index, axis in enumerate(axes, 1):
        cells[axis] = [number_or_text(words[index]) if len(words) == width else "" for _, words in nodes]
    geographic = metric in ("GEO", "GEOM")
    if geographic:
        for heading, axis in (("latitude", "x"), ("longitude", "y")):
            cells[heading] = list(map(_geo_degrees, cells.pop(axis))) if metric == "GEO" else cells.pop(axis)
    if demands := {
        number_or_text(words[0]): number_or_text(words[1])
        for _, words in sections["DEMAND_SECTION"]
        if words[1:]
    }:
        demands = {number_or_text(words[0]): 0.0 for _, words in sections["DEPOT_SECTION"]} | demands
        cells["weight"] = [demands.get(number_or_text(words[0]), "") for _, words in nodes]
    return Table(
        list(cells),
        list(map(Column.of_cells, cells.values())),
        np.array([line for line, _ in nodes]),
        title=keywords.get("NAME", ""),
        faults=faults,
        pairs=[Pair(2, 1, "geometry") if geographic else Pair(1, 2, "geometry")],
        crs=WGS84 if geographic else PLANE,
        notices=notices,
    )
