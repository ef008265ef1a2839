"""Reads the file, solves, and writes the answer."""

import argparse
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator

from heron_gui.api import solve_recorded
from heron_gui.arguments import INTERRUPTED, Parser, flag_of, run_overrides, table_options
from heron_gui.console.answer import as_json, as_text
from heron_gui.files.loading import read_any
from heron_gui.files.text import naming
from heron_gui.progress import Cancel, Progress
from heron_gui.solvers.history import round_rows
from heron_gui.solvers.subgradient import step_warning
from heron_gui.streams import write_output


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
def _ctrl_c_cancels() -> Iterator[Cancel]:
    pressed = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)


def run(parser: Parser, arguments: argparse.Namespace) -> int:
    method = arguments.method or ("subgradient" if arguments.table else "certified")
    if arguments.table and method == "certified":
        parser.error("--table needs an iterative method, such as --method subgradient")
    overrides = run_overrides(arguments)
    scene, notices = read_any(arguments.file, table_options(arguments))
    if method == "subgradient":
        notices.append(step_warning(scene.run.changed(overrides)))
    elif unused := [key for key in overrides if key != "iterations" or method == "certified"]:
        flags = " and ".join(map(flag_of, unused))
        notices.append(f"The {method} method ignores {flags}; try --method subgradient.")
    with naming(arguments.file), _ctrl_c_cancels() as cancel, _progress_bar() as progress:
        result, history = solve_recorded(scene, method, progress, cancel, overrides)
    for notice in filter(None, notices):
        parser.say(f"warning: {notice}")
    rows = round_rows(history) if history and arguments.table else None
    write_output((as_json(result, rows) if arguments.json else as_text(scene, result, rows)) + "\n")
    return INTERRUPTED if cancel() else 0
