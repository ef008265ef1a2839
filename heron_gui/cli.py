"""heron-solve: the solver without a window."""

import argparse
import contextlib
import io
import json
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from typing import Any

from heron_gui.api import optimal_value_of, solve_recorded
from heron_gui.arguments import BAD_INPUT, Parser, flag_of, run_overrides, table_options
from heron_gui.errors import SceneError
from heron_gui.files.loading import read_any
from heron_gui.files.results import as_paper_table, iterates_table
from heron_gui.files.text import naming
from heron_gui.formatting import counted, one_line, point_text, value_text
from heron_gui.optimality.check import check_optimality
from heron_gui.progress import Cancel, Progress
from heron_gui.scene import Scene, typical_length
from heron_gui.solvers import METHODS
from heron_gui.solvers.history import round_rows
from heron_gui.solvers.result import Batch, Result
from heron_gui.solvers.subgradient import step_warning

INTERRUPTED = 130


def _parser() -> Parser:
    parser = Parser("heron-solve", "Find the point of a convex set with the least summed distance to others.")
    parser.add_argument("file", metavar="FILE", help="a scene (JSON), or a table of sites (CSV or TSV)")
    parser.add_argument("--method", choices=METHODS, help="default: certified, or subgradient with --table")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with exact numbers")
    parser.add_argument("--table", action="store_true", help="print k, x_k and V_k as in the paper's tables")
    parser.add_run_options()
    parser.add_table_options()
    return parser


@contextlib.contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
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


def _as_json(result: Result, rows: Batch | None) -> str:
    data: dict[str, Any] = {"x": result.x.tolist()}
    data |= {key: getattr(result, key) for key in ("value", "lower_bound", "status", "method", "iterations")}
    data |= {key: getattr(result, key) for key in ("reason", "lonlat") if getattr(result, key)}
    if rows:
        data["table"] = [
            {"k": k, "x": x, "value": value}
            for k, x, value in zip(*(part.tolist() for part in rows), strict=True)
        ]
    return json.dumps(data)


def _as_text(scene: Scene, result: Result, rows: Batch | None) -> str:
    optimal_value = optimal_value_of(scene, result)
    lines = {"scene": one_line(scene.title), "x": point_text(result.x, typical_length(scene, result.value))}
    if result.lonlat:
        lines["x"] += " km in the map's plane"
        lines["degrees"] = "longitude {:.5f}, latitude {:.5f}".format(*result.lonlat)
    lines["value"] = value_text(result.value, optimal_value.rounding)
    if result.status == "optimal":
        lines["lower bound"] = value_text(result.lower_bound, optimal_value.rounding)
        lines["status"] = f"optimal, with a proved gap of {optimal_value.gap_text(result.gap)}"
        lines["status"] += " in that plane" * bool(result.lonlat)
        lines["why"] = check_optimality(scene, result.x, optimal_value).verdict.reason
    else:
        lines["status"] = f"stopped: {result.reason}"
    lines["method"] = f"{result.method}, {counted(result.iterations, 'iteration')}"
    text = "\n".join(f"{label:<12} {line}" for label, line in lines.items() if line)
    return f"{as_paper_table(iterates_table(rows.k.tolist(), rows.x, rows.best))}\n\n{text}" if rows else text


def _solve(parser: Parser, arguments: argparse.Namespace) -> int:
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
    print(_as_json(result, rows) if arguments.json else _as_text(scene, result, rows), flush=True)
    return INTERRUPTED if cancel() else 0


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console can show Ω
    parser = _parser()
    try:
        return _solve(parser, parser.parse_args(argv))
    except SceneError as error:
        parser.say(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as under `| head`; Python would complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


if __name__ == "__main__":
    sys.exit(main())
