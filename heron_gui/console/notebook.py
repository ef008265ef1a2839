"""Scenes and results in a notebook.

Their pictures are painted in a second process. Qt allows one application in a process, and one made here,
with no display, would take the place of the notebook's own.
"""

import atexit
import base64
import dataclasses
import os
import pickle
import subprocess
import sys
import threading
import weakref
from pathlib import Path
from typing import Any, NamedTuple

from heron_gui.answer import Answer
from heron_gui.answer.markup import element, facilities_table, rows_table
from heron_gui.answer.summary import summary_rows
from heron_gui.errors import SceneError
from heron_gui.files.export.site_export_tables import answer_tables, flat_table, with_numbers
from heron_gui.scene import Scene, outline, unchecked_copy
from heron_gui.sets import Points
from heron_gui.solvers.result import Result, scene_of

PICTURE_SIZE = (640, 460)
_MOST_FACILITIES = 10


class Picture(NamedTuple):
    png: bytes | None
    failure: str = ""


class _Painter:
    """The second process. It starts on first use, and ends when its input is closed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._owner, self._lock = 0, threading.Lock()
        atexit.register(self._stop)

    def _start(self) -> subprocess.Popen[bytes]:
        paths = filter(None, (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")))
        self._owner = os.getpid()
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "heron_gui.ui.export.picture_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            start_new_session=True,  # an interrupt is for the notebook's cell
        )

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process and self._owner == os.getpid():
            process.kill()
            process.communicate()

    def paint(self, scene: Scene, result: Result | None) -> Picture:
        with self._lock:
            try:
                if not self._process or self._owner != os.getpid() or self._process.poll() is not None:
                    self._process = self._start()
                assert self._process.stdin and self._process.stdout
                pickle.dump((scene, result), self._process.stdin)
                self._process.stdin.flush()
                return Picture(*pickle.load(self._process.stdout))
            except (OSError, EOFError, pickle.UnpicklingError):
                self._stop()
                return Picture(None, "the process that paints it has stopped")
            except KeyboardInterrupt:
                self._stop()  # or its answer would be taken for the next picture
                raise


_painter = _Painter()
_latest: list[tuple[weakref.ref[Any], Picture]] = []  # a notebook asks for each format in turn


def _without_texts(scene: Scene) -> Scene:
    """A million names are not drawn, and would take longer to send than all the rest."""
    targets = tuple(
        one.changed(columns=None, **({"names": None} if isinstance(one, Points) else {}))
        if one.columns or isinstance(one, Points)
        else one
        for one in scene.targets
    )
    return unchecked_copy(scene, targets=targets)


def picture(scene: Scene, result: Result | None) -> Picture:
    subject = result or scene
    for known, painted in _latest.copy():
        if known() is subject:
            return painted
    painted = _painter.paint(_without_texts(scene), result and dataclasses.replace(result))
    _latest[:] = [(weakref.ref(subject), painted)] * bool(painted.png)
    return painted


def _image(scene: Scene, result: Result | None) -> str:
    png, failure = picture(scene, result)
    if png is None:
        return element("p", f"There is no picture: {failure}")
    source = "data:image/png;base64," + base64.b64encode(png).decode()
    return f'<img src="{source}" width="{PICTURE_SIZE[0]}" alt="The scene, as Heron\'s canvas shows it">'


def scene_html(scene: Scene) -> str:
    caption = ": ".join(filter(None, [scene.title, ", ".join(outline(scene))]))
    return f"<div>{_image(scene, None)}{element('p', caption)}</div>"


def result_html(result: Result) -> str | None:
    if not (scene := scene_of(result)):
        return None
    answer = Answer(scene, result)
    facilities = facilities_table(answer, _MOST_FACILITIES) if answer.has_several else ""
    return f"<div>{_image(scene, result)}{rows_table(summary_rows(answer).values())}{facilities}</div>"


def site_rows(result: Result) -> list[dict[str, Any]]:
    if not (scene := scene_of(result)):
        raise SceneError("this result is a copy that knows no scene; use the one that solve returned")
    tables = answer_tables(Answer(unchecked_copy(scene, unit="km"), result))
    others = {
        key: cells if key == "facility_name" else with_numbers(cells) for key, cells in tables.others.items()
    }
    columns = flat_table(tables._replace(others=others), with_idle=False)
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
