"""The scene file."""

import errno
import json
import os
from functools import lru_cache
from typing import Any

from heron_gui import limits
from heron_gui.errors import SceneError, shown
from heron_gui.files.text import TOO_LARGE, write_atomically
from heron_gui.scene import Scene
from heron_gui.scene_format.writer import set_to_dict, write_structure
from heron_gui.sets import ConvexSet, Points


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise SceneError(f"the key {shown(key)} is given twice in one object")
        entries[key] = value
    return entries


def parse_json(text: str) -> Any:
    if not text.strip():
        raise SceneError("the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, strict=False)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise SceneError(f"line {error.lineno}, column {error.colno}: not valid JSON ({cause})") from None
    except RecursionError:
        raise SceneError(f"the nesting is deeper than the limit of {limits.NESTING} levels") from None
    except SceneError:
        raise
    except ValueError:  # Python refuses whole numbers of thousands of digits
        raise SceneError(f"a number is larger than the limit of {limits.MAGNITUDE:g}") from None


def parse_scene(text: str) -> Scene:
    return Scene.from_dict(parse_json(text))


def _set_line(shape: ConvexSet) -> str:
    return json.dumps(set_to_dict(shape), ensure_ascii=False)


# The window saves after every edit, and writing a large cloud out again would stall it each time.
_cloud_line = lru_cache(2)(_set_line)


def scene_text(scene: Scene) -> str:
    """JSON with one set a line."""
    lines = []
    structure = write_structure(
        scene, lambda one: (_cloud_line if isinstance(one, Points) else _set_line)(one)
    )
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


def write_scene(scene: Scene, path: str | os.PathLike[str]) -> None:
    data = scene_text(scene).encode()
    if len(data) > limits.FILE_BYTES:  # it could never be opened again
        raise OSError(errno.EFBIG, TOO_LARGE.capitalize(), os.fspath(path))
    write_atomically(path, data)
