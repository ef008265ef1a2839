"""The scene file."""

import errno
import itertools
import json
import os
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from heron_gui import limits
from heron_gui.errors import SceneError, shown
from heron_gui.files.text import TOO_LARGE, write_atomically
from heron_gui.progress import Progress, part_of
from heron_gui.scene import KEYWORDS, Scene
from heron_gui.scene_format.reader import read_structure
from heron_gui.scene_format.writer import set_entries, write_structure
from heron_gui.sets import ConvexSet, Points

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
    try:
        return json.loads(text, strict=False, **hooks)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise SceneError(f"line {error.lineno}, column {error.colno}: not valid JSON ({cause})") from None
    except RecursionError:
        raise SceneError(f"the nesting is deeper than the limit of {limits.NESTING} levels") from None
    except SceneError:
        raise
    except ValueError:  # Python refuses whole numbers of thousands of digits
        raise SceneError(f"a number is larger than the limit of {limits.MAGNITUDE:g}") from None


def parse_scene(text: str, progress: Progress | None = None) -> Scene:
    data = parse_json(text, part_of(progress, 0, _PARSING_SHARE))
    return Scene(**read_structure(data, KEYWORDS, part_of(progress, _PARSING_SHARE, 1)))


def _as_json(value: Any) -> str:
    """A long list is written in pieces, between which other threads can run."""
    if isinstance(value, np.ndarray | tuple) and len(value) > _ITEMS_PER_PIECE:
        starts = range(0, len(value), _ITEMS_PER_PIECE)
        return "[" + ", ".join(_as_json(value[at : at + _ITEMS_PER_PIECE])[1:-1] for at in starts) + "]"
    return _ENCODER.encode(value.tolist() if isinstance(value, np.ndarray) else value)


def _set_line(shape: ConvexSet) -> str:
    return "{" + ", ".join(f'"{key}": {_as_json(value)}' for key, value in set_entries(shape).items()) + "}"


# The window saves after every edit, and writing a large cloud out again would stall it each time.
_cloud_line = lru_cache(2)(_set_line)


def scene_text(scene: Scene, progress: Progress | None = None) -> str:
    """JSON with one set a line."""
    counter = itertools.count()

    def written(shape: ConvexSet) -> str:
        if progress and (done := next(counter)) % _ITEMS_PER_REPORT == 0:
            progress(min(done / (len(scene.targets) + 1), 1.0))
        return (_cloud_line if isinstance(shape, Points) else _set_line)(shape)

    lines = []
    structure = write_structure(scene, written)
    for key, value in structure.items():
        if key == "targets" and value:
            sets = ",\n".join(f"    {target}" for target in value)
            lines.append(f'  "targets": [\n{sets}\n  ]')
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
