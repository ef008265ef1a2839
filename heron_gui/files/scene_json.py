"""The scene file."""

import errno
import json
import os
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np

from heron_gui.common import limits
from heron_gui.common.other_columns import OtherColumns
from heron_gui.common.progress import Progress, part_of
from heron_gui.errors import SceneError, shown
from heron_gui.files.json_errors import json_errors
from heron_gui.files.text import TOO_LARGE, write_atomically
from heron_gui.scene import KEYWORDS, Scene
from heron_gui.scene_format.reader import read_structure
from heron_gui.scene_format.writer import set_entries, write_structure
from heron_gui.sets import ClosedSet, Points

_ENCODER = json.JSONEncoder(ensure_ascii=False)
_ITEMS_PER_REPORT = 5000  # a few milliseconds of work
_ITEMS_PER_PIECE = 200  # the encoder holds the GIL, and one frame of the window waits for it many times
_PARSING_SHARE = 0.4  # of the time that opening takes; the rest builds the sets


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise SceneError(f"the key {shown(key)} is given twice in one object")
        entries[key] = value
    return entries


def _reporting_hooks(text: str, progress: Progress) -> dict[str, Any]:
    """Hooks for `json.loads`. Calling back into Python also lets other threads run during a long parse."""
    expected, done = text.count("{") + text.count(",") + 1, 0

    def counted(reader: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def read(token: Any) -> Any:
            nonlocal done
            done += 1
            if done % _ITEMS_PER_REPORT == 0:
                progress(min(done / expected, 1.0))
            return reader(token)

        return read

    return {
        "object_pairs_hook": counted(_without_repeats),
        "parse_float": counted(float),
        "parse_int": counted(int),
    }


def parse_json(text: str, progress: Progress | None = None) -> Any:
    hooks = _reporting_hooks(text, progress) if progress else {"object_pairs_hook": _without_repeats}
    if not text.strip():
        raise SceneError("the file is empty")
    with json_errors(f"the nesting is deeper than the limit of {limits.NESTING} levels"):
        return json.loads(text, strict=False, **hooks)


def parse_scene(text: str, progress: Progress | None = None) -> Scene:
    data = parse_json(text, part_of(progress, 0, _PARSING_SHARE))
    return Scene(**read_structure(data, KEYWORDS, part_of(progress, _PARSING_SHARE, 1)))


def _as_json(value: Any, between_pieces: Callable[[], None]) -> str:
    """A long list is written in pieces, between which other threads can run."""
    if isinstance(value, np.ndarray | tuple) and len(value) > _ITEMS_PER_PIECE:
        pieces = []
        for start in range(0, len(value), _ITEMS_PER_PIECE):
            between_pieces()
            pieces.append(_as_json(value[start : start + _ITEMS_PER_PIECE], between_pieces)[1:-1])
        return "[" + ", ".join(pieces) + "]"
    if isinstance(value, OtherColumns):
        entries = (f"{_ENCODER.encode(key)}: {_as_json(value[key], between_pieces)}" for key in value)
        return "{" + ", ".join(entries) + "}"
    return _ENCODER.encode(value.tolist() if isinstance(value, np.ndarray) else value)


def _set_line(shape: ClosedSet, between_pieces: Callable[[], None]) -> str:
    entries = (f'"{key}": {_as_json(value, between_pieces)}' for key, value in set_entries(shape).items())
    return "{" + ", ".join(entries) + "}"


# The window saves after every edit, and writing a large cloud out again would stall it each time.
_latest_clouds: deque[tuple[Points, str]] = deque(maxlen=2)


def _cloud_line(cloud: Points, between_pieces: Callable[[], None]) -> str:
    for known, line in _latest_clouds.copy():
        if known is cloud:
            return line
    line = _set_line(cloud, between_pieces)
    _latest_clouds.append((cloud, line))
    return line


def scene_text(scene: Scene, progress: Progress | None = None) -> str:
    """JSON with one set a line."""
    done = 0

    def report() -> None:
        if progress:
            progress(min(done / (len(scene.targets) + 1), 1.0))

    def written(shape: ClosedSet) -> str:
        nonlocal done
        if done % _ITEMS_PER_PIECE == 0:
            report()
        line = _cloud_line(shape, report) if isinstance(shape, Points) else _set_line(shape, report)
        done += 1
        return line

    lines = []
    structure = write_structure(scene, written)
    for key, value in structure.items():
        if key in ("targets", "avoid") and value:
            sets = ",\n".join(f"    {target}" for target in value)
            lines.append(f'  "{key}": [\n{sets}\n  ]')
        elif key == "plans":
            lines.append(
                '  "plans": [\n' + ",\n".join(f"    {_ENCODER.encode(one)}" for one in value) + "\n  ]"
            )
        elif key == "constraint" and isinstance(value, dict):
            sets = ",\n".join(f"    {member}" for member in value["sets"])
            lines.append(f'  "constraint": {{"type": "{value["type"]}", "sets": [\n{sets}\n  ]}}')
        elif key == "constraint" and value:
            lines.append(f'  "constraint": {value}')
        else:
            lines.append(f'  "{key}": {json.dumps(value, ensure_ascii=False)}')
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    return text.encode(errors="backslashreplace").decode()  # half a surrogate pair becomes its JSON escape


def write_scene(scene: Scene, path: str | os.PathLike[str], progress: Progress | None = None) -> None:
    data = scene_text(scene, progress).encode()
    if len(data) > limits.FILE_BYTES:  # it could never be opened again
        raise OSError(errno.EFBIG, TOO_LARGE.capitalize(), os.fspath(path))
    write_atomically(path, data)
