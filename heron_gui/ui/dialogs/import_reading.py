"""What the import dialog shows: a file read as far as its options allow. It runs in a worker thread."""

import contextlib
from pathlib import Path
from typing import NamedTuple

from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError
from heron_gui.files.sites.columns.choose import Columns, choose_columns, find_column
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.site_file import SiteFile
from heron_gui.files.sites.site_list import SiteList, read_site_list
from heron_gui.files.sites.table import Table
from heron_gui.files.sites.to_scene import sites_scene
from heron_gui.scene import Scene


class Reading(NamedTuple):
    """The steps from `columns` on are None from the one that failed with `error`."""

    options: TableOptions
    file: SiteFile
    sheet: int
    as_read: Table
    table: Table  # with its towns' coordinates and any joined amounts
    columns: Columns | None = None
    sites: SiteList | None = None
    scene: Scene | None = None
    error: SceneError | None = None

    def chosen(self) -> dict[str, int]:
        """The column of each role, or only the user's own choices while the rest is unsettled."""
        if self.columns:
            return self.columns.chosen
        chosen = {}
        for role, wanted in self.options.wanted_columns().items():
            with contextlib.suppress(SceneError):  # "none", or the very error that is shown
                chosen[role] = find_column(self.table, role, wanted)
        return chosen


def read_file(
    data: bytes,
    path: Path | None,
    title: str,
    of_facilities: bool,
    options: TableOptions,
    before: Reading | None,
    progress: Progress,
) -> Reading:
    """Raises `SceneError` only if there is no table to show. What `before` has read already is kept."""
    if before and before.options.encoding != options.encoding:
        before = None
    file = (
        before.file if before else SiteFile.of_bytes(data, path, options.encoding, part_of(progress, 0, 0.1))
    )
    if before and (before.options.sheet, before.options.join) == (options.sheet, options.join):
        (sheet, table), done = (before.sheet, before.as_read), 0.0
    else:
        (sheet, table), done = file.read(options, part_of(progress, 0.1, 0.6)), 0.6
    reading, halfway = Reading(options, file, sheet, table, table), (done + 1) / 2
    try:
        reading = reading._replace(table=file.completed(sheet, table, options, part_of(progress, done, done)))
        reading = reading._replace(columns=choose_columns(reading.table, options))
        sites = read_site_list(
            reading.table, options, part_of(progress, done, halfway), reading.columns, of_facilities
        )
        scene = sites_scene(sites, title, None, part_of(progress, halfway, 1))
    except SceneError as error:
        return reading._replace(error=error.with_traceback(None))
    if scene.projection:
        from heron_gui.ui.render.background.base_map_labels import prepare_map  # only maps need its data

        prepare_map(scene.projection)
    return reading._replace(sites=sites, scene=scene)
