"""heron-gui: the command. Qt is imported only once it is known to be able to start."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from heron_gui.arguments import BAD_INPUT, Parser, run_overrides, table_options
from heron_gui.errors import SceneError
from heron_gui.files.loading import read_any
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.solvers.certified import compile_ahead
from heron_gui.ui.shell.preflight import obstacle

_EXPORTS = ("canvas", "plot", "gap-plot", "animation", "cosines", "iterates")


def _parser() -> Parser:
    parser = Parser("heron-gui", "Draw and solve generalized Heron problems.")
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a scene (JSON), or a table of sites (CSV or TSV)"
    )
    export = parser.add_argument_group("exporting, with no window")
    export.add_argument(
        "--export", metavar="OUT", help="a .png, .svg, .pdf, .gif, .csv or .tex file to write"
    )
    export.add_argument(
        "--what", choices=_EXPORTS, help="default: the canvas as a picture, the cosines as a table"
    )
    export.add_argument(
        "--method", choices=ITERATIVE_SOLVERS, action="append", help="default: subgradient; repeat for a race"
    )
    export.add_argument("--view", help="orbit, xy, xz, yz, or two coordinates such as 1,4")
    parser.add_run_options()
    parser.add_table_options()
    return parser


def application() -> Any:
    from PySide6.QtWidgets import QApplication  # before pyqtgraph, which would prefer PyQt6

    made = QApplication.instance() or QApplication(["heron-gui"])
    QApplication.setStyle("Fusion")  # the one style that takes a palette alike on every system
    QApplication.setQuitOnLastWindowClosed(False)  # the desktop quits, once its threads have ended
    return made


def _export(parser: Parser, arguments: argparse.Namespace) -> int:
    scene, notices = read_any(arguments.file, table_options(arguments))
    scene = scene.changed(run=scene.run.changed(run_overrides(arguments)))
    out = Path(arguments.export)
    if out.exists() and out.samefile(arguments.file):
        raise SceneError("would overwrite the file that is being read", "--export")
    for notice in notices:
        parser.say(f"warning: {notice}")
    application()
    from heron_gui.ui.export.headless import export

    try:
        export(
            scene,
            out,
            arguments.what,
            list(dict.fromkeys(arguments.method or ["subgradient"])),
            arguments.view,
        )
    except OSError as error:
        raise SceneError(f"{out} cannot be written: {error.strerror}") from None
    return 0


def _show_window(arguments: argparse.Namespace) -> int:
    compile_ahead()
    gc.disable()  # starting up makes half a million objects, and all of them last
    running = application()
    from PySide6.QtCore import QTimer

    from heron_gui.ui.shell.desktop import Desktop

    desktop = Desktop()
    desktop.catch_errors()
    window, file = desktop.new_window(), arguments.file and Path(arguments.file)
    QTimer.singleShot(0, window, lambda: desktop.begin(window, file, table_options(arguments)))
    gc.freeze()
    gc.enable()
    code = running.exec()
    for window in desktop.windows:  # as at log-out, they were not asked to close
        window.shut_down()
    return code


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    try:
        if arguments.export is None:
            if arguments.what or arguments.method or arguments.view or run_overrides(arguments):
                raise SceneError("--what, --method, --view and the run's settings go with --export")
        elif arguments.file is None:
            raise SceneError("--export needs a FILE to read")
        elif sys.platform.startswith("linux"):  # elsewhere the offscreen platform has no fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        if cause := obstacle():
            parser.say(cause)
            return 1
        if arguments.export is None or sys.stderr is None:
            from heron_gui.ui.models.home import start_log

            start_log()
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would never let Python see Ctrl-C
        return _show_window(arguments) if arguments.export is None else _export(parser, arguments)
    except SceneError as error:
        parser.say(str(error))
        return BAD_INPUT


if __name__ == "__main__":
    sys.exit(main())
