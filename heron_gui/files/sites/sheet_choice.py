"""Which of a file's sheets holds the sites."""

from dataclasses import replace
from pathlib import PurePosixPath

from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError, shown, shown_list
from heron_gui.files.sites.cells.headings import locality, read_heading
from heron_gui.files.sites.cells.pairs import with_pairs_split
from heron_gui.files.sites.columns.choose import choose_columns
from heron_gui.files.sites.join import amount_columns, likely_keys
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.table import EmptySheetError, Sheet, Table

_MOST_SHEETS_NAMED = 10


def listed_names(names: list[str]) -> str:
    return shown_list(names, _MOST_SHEETS_NAMED)


def find_sheet(names: list[str], wanted: str | int) -> int:
    text = str(wanted).strip().casefold()
    for spelling in (str, lambda name: PurePosixPath(name).name, lambda name: PurePosixPath(name).stem):
        for index, name in enumerate(names):
            if spelling(name).strip().casefold() == text and not isinstance(wanted, int):
                return index
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(names):
        return int(text) - 1
    present = listed_names(names) if any(names) else "only one table"
    raise SceneError(f"there is no sheet {shown(wanted)}; the file has {present}")


def read_sheet(sheet: Sheet, progress: Progress | None) -> Table:
    table = sheet.read(progress)
    if not (len(table) and table.columns):
        raise EmptySheetError("the table is empty")
    return table if table.pairs else with_pairs_split(table)


def _evidence(table: Table, options: TableOptions) -> int:
    """2 if something names the table's coordinates, 1 if numbers or towns could give them, else 0."""
    for attempt in (options, TableOptions(weight="none")):
        try:
            columns = choose_columns(table, attempt)
        except SceneError:
            continue
        filled = all(table.columns[columns.chosen[role]].sample for role in "xy")
        if attempt is options and options.wanted_columns() and filled:
            return 3  # it has the columns that the user asked for
        return (1 if columns.by_position else 2) * filled
    return int(any(locality(read_heading(heading)) == "town" for heading in table.header))


def best_sheet(sheets: list[Sheet], options: TableOptions, progress: Progress | None) -> tuple[int, Table]:
    """The first of those that most surely hold sites."""
    offered = [index for index, sheet in enumerate(sheets) if not sheet.on_request] or [0]
    if len(offered) == 1:
        return offered[0], read_sheet(sheets[offered[0]], progress)
    best: tuple[int, Table] | None = None
    evidence: dict[int, int] = {}
    failures: dict[int, SceneError] = {}
    placeless: dict[int, Table] = {}  # those that may hold amounts for the sites
    for done, index in enumerate(offered):
        try:
            table = read_sheet(
                sheets[index], part_of(progress, done / len(offered), (done + 1) / len(offered))
            )
        except SceneError as error:
            failures[index] = error
            continue
        evidence[index] = _evidence(table, options)
        if evidence[index] < 2:
            placeless[index] = table
        # One row beside many is a depot, or the centre of a map.
        if best is None or (evidence[index], len(table) > 1) > (evidence[best[0]], len(best[1]) > 1):
            best = index, table
    if best is None:
        index, failure = next(iter(failures.items()))
        raise SceneError(f"no sheet holds sites; in {shown(sheets[index].name)}, {failure}")
    index, table = best
    rivals = [other for other in evidence if other != index and evidence[other] >= min(evidence[index], 2)]
    rivals += [other for other, error in failures.items() if not isinstance(error, EmptySheetError)]
    placeless.pop(index, None)
    for other in placeless if options.join is None else ():
        keys = likely_keys(table, placeless[other], sheets[index].name)
        if keys and (amounts := amount_columns(placeless[other], keys[0].theirs)):
            notice = (
                f"The sheet {shown(sheets[other].name)} has amounts for these sites, in "
                f"{placeless[other].labels(amounts)}. They count only if it is joined (--join)."
            )
            table = replace(table, notices=[notice, *table.notices])
    if rivals:
        others = listed_names([sheets[other].name for other in sorted(rivals)])
        notice = f"The sites are those of {shown(sheets[index].name)}, not of {others}. "
        notice += "Another sheet can be chosen (--sheet)."
        table = replace(table, notices=[notice, *table.notices])
    return index, table
