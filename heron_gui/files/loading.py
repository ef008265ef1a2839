"""The one way in for a file: a scene, or sites in any format."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from heron_gui.common.choices import PLAN
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError
from heron_gui.files.scene_json import parse_scene
from heron_gui.files.sites.cells.headings import Match, coordinate_match
from heron_gui.files.sites.formats.frames import frame_table
from heron_gui.files.sites.options import TableOptions
from heron_gui.files.sites.site_file import BINARY_MAGIC, SiteFile
from heron_gui.files.sites.site_file import SITE_FILTERS as SITE_FILTERS
from heron_gui.files.sites.site_file import SITE_SUFFIXES as SITE_SUFFIXES
from heron_gui.files.sites.site_list import read_site_list
from heron_gui.files.sites.table import Sheet
from heron_gui.files.sites.to_scene import sites_scene
from heron_gui.files.text import decode, naming, opening_text, read_bytes
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene, unchecked_copy

_KEY = re.compile(r'"([^"\\]{1,100})"\s*:')
_SCENE_KEYS = {"targets", "constraint"}
_OTHER_SCENE_KEYS = {"format", "target", "constraints", "start", "run", "at", "center", "radius", "vertices"}
_SITE_KEYS = {
    "features",
    "geometry",
    "coordinates",
    "elements",
    "records",
    "columns",
    "data",
    "location",
    "arcs",
}
_GEOJSON = re.compile(r'"type"\s*:\s*"Feature')
_NAMED_PAIR = re.compile(r'\{\s*("[^"]*"\s*:\s*\[[^\[\]{},]+,[^\[\]{},]+\]\s*,\s*){2}')


def holds_sites(path: str | os.PathLike[str], data: bytes) -> bool:
    """Whether a file holds sites and not a scene. JSON that shows neither is taken for a faulty scene."""
    suffix = Path(path).suffix.lower()
    if data.startswith(BINARY_MAGIC) or suffix in (".csv", ".tsv", ".geojson"):
        return True
    opening = opening_text(data)
    if not opening.startswith(("{", "[")):
        return suffix != ".json"
    keys = set(_KEY.findall(opening))
    plain_keys = {key.strip().lower() for key in keys}
    if opening.startswith("["):
        return bool(re.match(r"\[\s*[\[{]", opening)) and not {"type", "at"} <= plain_keys
    if plain_keys & _SCENE_KEYS and not _GEOJSON.search(opening):
        return False
    if "[" in opening and not plain_keys & _OTHER_SCENE_KEYS and re.search(r"\d", opening):
        return True
    return bool(plain_keys & _SITE_KEYS or coordinate_match(keys) >= Match.WORD or _NAMED_PAIR.match(opening))


class Loaded(NamedTuple):
    scene: Scene
    notices: list[str]  # what its reader should be told
    amounts: Mapping[str, Array]  # of facilities, if they were asked for
    assumptions: Sequence[str]  # of a file of sites, as a report lists them


def read_any(
    path: str | os.PathLike[str], options: TableOptions, progress: Progress | None = None
) -> tuple[Scene, list[str]]:
    """A scene from either kind of file, and its notices."""
    return load_file(path, options, progress)[:2]


def load_file(
    path: str | os.PathLike[str],
    options: TableOptions,
    progress: Progress | None = None,
    beside: Scene | None = None,
) -> Loaded:
    """Sites that are read `beside` a scene go onto its map, and may be facilities."""
    amounts: Mapping[str, Array] = {}
    assumptions: Sequence[str] = ()
    with naming(path):
        data = read_bytes(path)
        if holds_sites(path, data):
            # Each form of a large file is let go as soon as the next exists.
            file = SiteFile.of_bytes(data, Path(path), options.encoding, part_of(progress, 0, 0.1))
            del data
            table = file.completed(
                *file.read(options, part_of(progress, 0.1, 0.65)), options, part_of(progress, 0.65, 0.7)
            )
            del file
            sites = read_site_list(table, options, part_of(progress, 0.7, 0.85), of_facilities=bool(beside))
            del table
            scene = sites_scene(
                sites, Path(path).stem, beside.projection if beside else None, part_of(progress, 0.85, 1)
            )
            notices, amounts, assumptions = sites.notices, sites.amounts, sites.assumptions(Path(path).name)
        elif beside is None and options != TableOptions(
            encoding=options.encoding, skip_bad_rows=options.skip_bad_rows
        ):
            raise SceneError("this is a scene file, so there are no columns to choose")
        else:
            text, notices = decode(data, options.encoding)
            scene = parse_scene(text, progress)
    return Loaded(
        scene,
        [*notices, *filter(None, ["" if beside else metric_of(scene).warning(scene)])],
        amounts,
        assumptions,
    )


def as_study(sites: Scene) -> Scene:
    """A file of sites opens in the Plan workspace, which is for two dimensions."""
    return unchecked_copy(sites, workspace=PLAN) if sites.dimension == 2 else sites


def read_frame(frame: Any, options: TableOptions) -> tuple[Scene, list[str]]:
    """As `read_any` reads a file."""
    with naming("the data frame"):
        file = SiteFile([Sheet("", lambda _: frame_table(frame))])
        sites = read_site_list(file.completed(*file.read(options), options), options)
        scene = sites_scene(sites, "")
    return scene, [*sites.notices, *filter(None, [metric_of(scene).warning(scene)])]
