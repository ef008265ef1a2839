"""What a workbook holds and calamine does not tell: hidden rows, and formulas with no stored value."""

import html
import re
from typing import NamedTuple

import numpy as np

from heron_gui.common import limits
from heron_gui.files.sites.formats.archive import Archive
from heron_gui.files.sites.table import Table

_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\b(?=[^>]*\shidden=["'](?:1|true))[^>]*?\sr=["'](\d{1,9})""")
_UNCALCULATED = re.compile(
    rb"""<(?:\w+:)?c\b(?![^>]*\st=["']str)[^>]*?\sr=["']([A-Z]{1,3})\d+["'][^>]*>\s*"""
    rb"""<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v\s*/>|<v></v>)?\s*</(?:\w+:)?c>"""
)
_ODS_TABLE = re.compile(rb"""<table:table\s[^>]*?table:name="([^"]*)".*?</table:table>""", re.DOTALL)
_ODS_ROW = re.compile(rb"<table:table-row(\s[^>]*)?>")
_XLS_ROW = re.compile(rb"\x08\x02\x10\x00(..).{10}(.)", re.DOTALL)  # a ROW record: its index, and its flags
_XLS_HIDDEN = 0x20
_XLS_SHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"  # the record that begins a worksheet


class Markup(NamedTuple):
    hidden_rows: list[int]  # by their numbers
    uncalculated_columns: list[int]


def column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters[:8]))) - 1


def _attribute(tag: str, name: str) -> str:
    found = re.search(rf"""[\s:]{name}=(["'])(.*?)\1""", tag)
    return html.unescape(found[2]) if found else ""


def _xlsx_markup(archive: Archive, sheet: str) -> Markup:
    members = {name.lower(): name for name in archive.names}

    def tags(member: str, tag: str) -> list[str]:
        text = archive.read(members[member]).decode(errors="replace") if member in members else ""
        return re.findall(rf"<(?:\w+:)?{tag}\s[^>]*>", text)

    ids = [
        _attribute(tag, "id") for tag in tags("xl/workbook.xml", "sheet") if _attribute(tag, "name") == sheet
    ]
    links = (
        tag for tag in tags("xl/_rels/workbook.xml.rels", "Relationship") if _attribute(tag, "Id") in ids
    )
    paths = ["xl/" + _attribute(tag, "Target").lower().lstrip("/").removeprefix("xl/") for tag in links]
    xml = (
        archive.read(members[paths[0]], None, limits.UNPACKED_BYTES) if paths and paths[0] in members else b""
    )
    hidden = _HIDDEN_ROW.findall(xml) if re.search(rb"""hidden=["'][1t]""", xml) else []
    letters = _UNCALCULATED.findall(xml) if b"</f>" in xml or b":f>" in xml else []
    return Markup(list(map(int, hidden)), sorted(map(column_index, set(letters))))


def _ods_markup(archive: Archive, sheet: str) -> Markup:
    xml, hidden = archive.read("content.xml", None, limits.UNPACKED_BYTES), list[int]()
    for table in _ODS_TABLE.finditer(xml) if b"table:visibility" in xml else ():
        number = 1
        for tag in (
            _ODS_ROW.findall(table[0]) if html.unescape(table[1].decode(errors="replace")) == sheet else ()
        ):
            repeats = _attribute(tag.decode(errors="replace"), "number-rows-repeated")
            count = int(repeats[:9]) if repeats.isdecimal() else 1
            if re.search(rb'visibility="(collapse|filter)', tag) and number + count <= limits.TABLE_ROWS:
                hidden += range(number, number + count)
            number += count
    return Markup(hidden, [])


def _xls_markup(data: bytes, index: int) -> Markup:
    """The records are looked for in the file's bytes, where a sheet's nearly always lie in one piece."""
    records = _XLS_ROW.findall(b"".join(data.split(_XLS_SHEET)[index + 1 : index + 2]))
    return Markup([int.from_bytes(row, "little") + 1 for row, flags in records if flags[0] & _XLS_HIDDEN], [])


def markup_of(source: Archive | bytes, sheet: str, index: int) -> Markup:
    if isinstance(source, bytes):
        return _xls_markup(source, index)
    return (_ods_markup if "content.xml" in source.names else _xlsx_markup)(source, sheet)


def hidden_notices(table: Table, markup: Markup) -> list[str]:
    if not len(rows := np.flatnonzero(np.isin(table.lines, markup.hidden_rows))):
        return []
    return [
        f"Hidden or filtered rows were counted like the others: {table.name_rows(rows)}. "
        "To leave them out, copy the visible rows and paste them."
    ]


def formula_hint(table: Table, markup: Markup) -> str:
    if not markup.uncalculated_columns:
        return ""
    width = len(table.columns)
    labels = (table.label(one) if one < width else f"column {one + 1}" for one in markup.uncalculated_columns)
    return (
        f"The formulas in {', '.join(labels)} have no stored values, and were read as empty. "
        "Open the workbook in a spreadsheet program, and save it again"
    )
