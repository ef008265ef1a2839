"""heron-gui: the command. Qt is imported only once it is known to be able to start."""

import argparse
import contextlib
import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from heron_gui.common.choices import ITERATIVE_METHODS
from heron_gui.common.streams import OutputError, spell_missing_characters
from heron_gui.console.arguments import BAD_INPUT, Parser, run_overrides, table_options
from heron_gui.errors import SceneError
from heron_gui.ui.shell import preflight

_EXPORTS = ("canvas", "plot", "gap-plot", "animation", "cosines", "iterates", "sites", "how-many", "report")
# One painting gives up the GIL a hundred times, and a busy thread would keep it for 5 ms each time.
_SWITCH_SECONDS = 0.0002
_WARM_UP_DELAY_MILLISECONDS = 1000


class _WindowParser(Parser):
    """A Windows GUI script has no console. What would be printed there goes to a message box."""

    exports_offscreen = False  # no one would see a box there

    def show_error(self, text: str) -> None:
        self.say(text)
        if sys.stderr is None:
            self._show_box(f"{self.prog}: {text}", error=True)

    def error(self, message: str) -> NoReturn:
        self.show_error(message)
        sys.exit(BAD_INPUT)

    def _print_message(self, message: str, file: Any = None) -> None:
        if sys.stdout is None and sys.stderr is None:  # --help and --version
            self._show_box(message, error=False)
        else:
            super()._print_message(message, file)

    def _show_box(self, text: str, *, error: bool) -> None:
        if not (self.exports_offscreen or preflight.obstacle()):
            from heron_gui.ui.shell.startup_errors import show_message

            _start_qt(self)
            show_message(text, error=error)


def _start_log() -> None:
    with contextlib.suppress(ImportError):  # without Qt's system libraries
        from heron_gui.ui.models.home import start_log

        start_log()


def _parser() -> _WindowParser:
    parser = _WindowParser("heron-gui", "Draw and solve generalized Heron problems.")
    parser.add_argument("file", nargs="?", metavar="FILE", help="a scene (JSON), or a file of sites")
    export = parser.add_argument_group("exporting, with no window")
    export.add_argument(
        "--export",
        metavar="OUT",
        help="a .png, .svg, .pdf, .gif, .csv, .tex, .xlsx or .geojson file to write",
    )
    export.add_argument(
        "--what", choices=_EXPORTS, help="default: the canvas as a picture, the cosines as a table"
    )
    export.add_argument(
        "--method", choices=ITERATIVE_METHODS, action="append", help="default: subgradient; repeat for a race"
    )
    export.add_argument("--view", help="orbit, xy, xz, yz, or two coordinates such as 1,4")
    parser.add_problem_options()
    parser.add_run_options()
    parser.add_table_options()
    return parser


def application() -> Any:
    from PySide6.QtWidgets import QApplication  # before pyqtgraph, which would prefer PyQt6

    from heron_gui.ui.shell.application import Application
    from heron_gui.ui.widgets.garbage_collection import collect_on_gui_thread

    instance = QApplication.instance() or Application(["heron-gui"])
    collect_on_gui_thread()
    sys.setswitchinterval(_SWITCH_SECONDS)
    QApplication.setStyle("Fusion")  # the one style that takes a palette alike on every system
    QApplication.setQuitOnLastWindowClosed(False)  # the desktop quits, once its threads have ended
    return instance


def _start_qt(parser: Parser) -> Any:
    from heron_gui.ui.shell.startup_errors import exit_if_qt_fails

    with exit_if_qt_fails(parser.say):
        return application()


def _export(parser: Parser, arguments: argparse.Namespace) -> int:
    from heron_gui.console.reading import read_scene

    scene, notices = read_scene(arguments, as_a_study=True)
    scene = scene.changed(run=scene.run.changed(run_overrides(arguments)))
    out = Path(arguments.export)
    if out.exists() and out.samefile(arguments.file):
        raise SceneError("would overwrite the file that is being read", "--export")
    for notice in filter(None, notices):
        parser.say(f"warning: {notice}")
    _start_qt(parser)
    from heron_gui.ui.export.headless import export

    try:
        export(scene, out, arguments.what, list(dict.fromkeys(arguments.method or ())), arguments.view)
    except OSError as error:
        raise SceneError(f"{out} cannot be written: {error.strerror}") from None
    return 0


def _compile_other_kernels() -> None:
    from heron_gui.warm_up import compile_in_background

    compile_in_background()


def _show_window(parser: Parser, arguments: argparse.Namespace) -> int:
    from heron_gui.solvers.euclidean.certified import compile_ahead

    compile_ahead()
    gc.disable()  # starting up makes half a million objects, and all of them last
    running = _start_qt(parser)
    if sys.stderr is not None:  # or else it has been started
        _start_log()
    from PySide6.QtCore import Qt, QTimer

    from heron_gui.ui.shell.desktop import Desktop

    desktop = Desktop()
    desktop.catch_errors()
    window, file = desktop.new_window(), arguments.file and Path(arguments.file)
    QTimer.singleShot(0, window, lambda: desktop.begin(window, file, table_options(arguments)))
    # Once the first answer is there, so that the two do not compile the same kernels.
    window.models.analysis.first_answered.connect(
        lambda: QTimer.singleShot(_WARM_UP_DELAY_MILLISECONDS, _compile_other_kernels),
        Qt.ConnectionType.SingleShotConnection,
    )
    gc.freeze()
    code = running.exec()
    for window in desktop.windows:  # as at log-out, they were not asked to close
        window.shut_down()
    return code


def main(argv: Sequence[str] | None = None) -> int:
    spell_missing_characters()
    parser = _parser()
    if sys.stderr is None:
        _start_log()
    preflight.avoid_stale_wayland()
    try:
        arguments = parser.parse_args(argv)
        if arguments.export is None:
            if arguments.what or arguments.method or arguments.view or run_overrides(arguments):
                raise SceneError("--what, --method, --view and the run's settings go with --export")
            if parser.changes_problem(arguments):
                raise SceneError("the problem's flags go with --export; in the window, use the problem line")
        elif arguments.file is None:
            raise SceneError("--export needs a FILE to read")
        elif sys.platform.startswith("linux"):  # elsewhere the offscreen platform has no fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
            parser.exports_offscreen = True
        if cause := preflight.obstacle():
            parser.say(cause)
            return 1
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would never let Python see Ctrl-C
        return _show_window(parser, arguments) if arguments.export is None else _export(parser, arguments)
    except SceneError as error:
        parser.show_error(str(error))
        return BAD_INPUT
    except OutputError as error:
        parser.say(str(error))
        return 1


if __name__ == "__main__":
    sys.exit(main())
