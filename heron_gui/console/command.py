"""Reads the file, solves, and writes the answer."""

import argparse
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from heron_gui.answer import Answer
from heron_gui.api import SEARCH_READERS, solve_recorded
from heron_gui.common import fields
from heron_gui.common.formatting import typed_number
from heron_gui.common.progress import Cancel, Progress
from heron_gui.common.streams import write_output
from heron_gui.console.answer import as_json, as_text
from heron_gui.console.arguments import INTERRUPTED, Parser, flag_of, run_overrides
from heron_gui.console.reading import read_scene
from heron_gui.errors import SceneError
from heron_gui.files.export.site_export import require_exportable, write_sites
from heron_gui.files.text import naming
from heron_gui.kernels.compiler import on_compiling
from heron_gui.scene import Scene, unchecked_copy
from heron_gui.solvers.euclidean.certified import compile_ahead
from heron_gui.solvers.iterative.base import is_euclidean_sum
from heron_gui.solvers.iterative.history import round_rows
from heron_gui.solvers.iterative.subgradient import step_warning
from heron_gui.solvers.problem import problem_of


@contextlib.contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
    with tqdm(total=1.0, delay=0.5, leave=False, bar_format=layout, miniters=0) as bar:
        yield lambda share: bar.update(share - bar.n)


@contextlib.contextmanager
def _ctrl_c_cancels(pressed: threading.Event) -> Iterator[Cancel]:
    before = signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)


def _number(arguments: argparse.Namespace, key: str, reader: fields.Reader) -> Any:
    text = getattr(arguments, key)
    return None if text is None else fields.read(lambda text: reader(typed_number(text)), text, flag_of(key))


def _setting_notices(scene: Scene, method: str, run: dict[str, Any], search: dict[str, Any]) -> Iterator[str]:
    if method == "subgradient":
        yield step_warning(scene.run.changed(run))
    elif unused := [key for key in run if key != "iterations" or method == "certified"]:
        yield f"The {method} method ignores {' and '.join(map(flag_of, unused))}; try --method subgradient."
    for key, value in search.items():
        if value is not None and not (method == "certified" and problem_of(scene).is_search):
            yield f"{flag_of(key)} is ignored: it is only for the search for several facilities."


def _require_writable_out(arguments: argparse.Namespace, scene: Scene) -> None:
    out = Path(arguments.out)
    with naming(out):
        require_exportable(scene, out.suffix.lower())
    if out.exists() and any(
        Path(read).exists() and out.samefile(read)
        for read in (
            arguments.file,
            arguments.fixed,
            arguments.candidates,
            arguments.inside,
            *(arguments.avoid or ()),
        )
        if read
    ):
        raise SceneError("would overwrite a file that is being read", "--out")
    if not out.parent.is_dir():
        raise SceneError(f"{out} cannot be written: its folder does not exist")


def _run(parser: Parser, arguments: argparse.Namespace, pressed: threading.Event) -> int:
    if arguments.table and arguments.method == "certified":
        parser.error("--table needs an iterative method, such as --method subgradient")
    settings = run_overrides(arguments)
    search = {key: _number(arguments, key, reader) for key, reader in SEARCH_READERS.items()}
    scene, notices = read_scene(arguments)
    scene = unchecked_copy(scene, unit="km")  # as in the flags and the JSON
    if arguments.out is not None:
        _require_writable_out(arguments, scene)
    method = arguments.method or (problem_of(scene).default_method if arguments.table else "certified")
    notices += _setting_notices(scene, method, settings, search)
    if method == "certified" and is_euclidean_sum(scene):
        compile_ahead()
    with naming(arguments.file), _ctrl_c_cancels(pressed) as cancel, _progress_bar() as progress:
        result, history = solve_recorded(scene, method, progress, cancel, search, settings)
    answer, iterates = Answer(scene, result), round_rows(history) if history and arguments.table else None
    if search["gap"] and result.status == "local" and result.gap > search["gap"] * result.value:
        notices.append(f"The gap of {search['gap']:g} was not reached.")
    notices.append(answer.water_note and f"{answer.water_note} Use --on-land to keep to the land.")
    for notice in filter(None, notices):
        parser.say(f"warning: {notice}")
    write_output((as_json if arguments.json else as_text)(answer, iterates, scene.within) + "\n")
    if arguments.out is not None:  # after the answer, so that a failure here does not lose a long search
        try:
            write_sites(answer, arguments.out)
        except OSError as error:
            raise SceneError(f"{arguments.out} cannot be written: {error.strerror}") from None
    return INTERRUPTED if cancel() else 0


def run(parser: Parser, arguments: argparse.Namespace) -> int:
    pressed = threading.Event()

    @cache
    def explain_wait() -> None:
        if sys.stderr and sys.stderr.isatty():  # programs take anything else there for a warning
            parser.say("compiling the solver for this kind of problem, which is done only once…")

    def while_compiling() -> None:
        if pressed.is_set():  # there is no answer yet to end with
            raise KeyboardInterrupt
        explain_wait()

    with on_compiling(while_compiling):
        return _run(parser, arguments, pressed)
