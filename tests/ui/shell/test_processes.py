"""The program in a process of its own: starting, closing, crashing and recovering."""

import importlib
import json
import pkgutil
import socket
import subprocess
import sys
import zipfile

import pytest

import heron_gui as heron
import heron_gui.ui
from heron_gui.common.resource_folder import RESOURCES
from heron_gui.solvers.euclidean import multipliers
from heron_gui.ui.shell import preflight
from heron_gui.ui.widgets.exception_guard import overrides
from tests.driver import ROOT, python

# Runs heron-gui, and calls `act(window)` again and again until it returns true.
PROGRAM = """
import json, sys
from heron_gui.ui.app import application, main
application()
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox
from heron_gui.ui.shell.main_window import MainWindow
from tests.driver import press_button

def shown(kind):
    return [one for one in QApplication.topLevelWidgets() if isinstance(one, kind) and one.isVisible()]

{act}

timer = QTimer(interval=20)
timer.timeout.connect(lambda: shown(MainWindow) and act(shown(MainWindow)[0]) and timer.stop())
timer.start()
sys.exit(main())
"""

EDIT = """
def act(window):
    from heron_gui.ui.models.edits import Edit
    if window.models.document.scene.targets:
        window.models.document.apply("Title", lambda scene: Edit(scene.changed(title={title!r})))
        return True
"""

RECOVER = """
def act(window):
    for box in shown(QMessageBox):
        return press_button(box, {answer!r})
    if window.models.document.scene.targets:
        documents = [one.models.document for one in shown(MainWindow)]
        states = [[one.scene.title, one.modified, one.path and one.path.name] for one in documents]
        print(json.dumps(sorted(states)))
        QApplication.exit(0)
"""


def run(act, *arguments):
    done = python(PROGRAM.format(act=act), *arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_it_opens_on_the_running_squares_without_opengl_and_closes_mid_run_with_code_0(home):
    act = """
def act(window):
    playback = window.models.playback
    if playback.k > 1:
        loaded = [name for name in sys.modules if name.startswith(("OpenGL", "pyqtgraph.opengl"))]
        print(json.dumps([window.models.document.scene.title, playback.playing, loaded]))
        from heron_gui.ui.models.edits import change_run
        window.models.options["speed"] = "unthrottled"
        window.models.document.open(change_run(window.models.document.scene, iterations=10**12).scene)
        playback.play()
        QTimer.singleShot(300, window.close)
        return True
"""
    assert json.loads(run(act)) == ["The paper's four squares and a disk", True, []]


def test_the_kernel_that_is_compiled_ahead_is_the_one_that_solves():
    multipliers.compile_alone()
    heron.solve(heron.Scene([heron.Point((0, 0)), heron.Point((1, 1))]))
    assert len(multipliers._advance.signatures) == 1


def test_an_error_in_a_slot_is_shown_and_logged(home):
    act = """
raised = []
def act(window):
    if not raised:
        raised.append(True)
        raise KeyError("<b>lost</b>")
    for box in shown(QMessageBox):
        print(box.text())
        return window.close()
"""
    assert run(act) == "Something went wrong: KeyError: '<b>lost</b>'"
    assert "KeyError" in (home / "heron.log").read_text()


def test_an_error_in_an_event_handler_is_shown_and_does_not_crash(home):
    act = """
from heron_gui.ui.view2d.canvas_item import CanvasItem
CanvasItem._paint_gesture = lambda *_: ()[1]
def act(window):
    for box in shown(QMessageBox):
        print(box.text())
        return window.close()
"""
    assert "IndexError" in run(act)


def test_every_override_of_a_qt_method_is_guarded():
    found = pkgutil.walk_packages(heron_gui.ui.__path__, "heron_gui.ui.")
    kinds = {
        kind
        for one in found
        for kind in vars(importlib.import_module(one.name)).values()
        if isinstance(kind, type)
    }
    methods = [
        vars(kind)[name] for kind in kinds if "heron_gui" in kind.__module__ for name in overrides(kind)
    ]
    assert len(methods) > 40
    assert [method for method in methods if not hasattr(method, "__wrapped__")] == []


def test_work_from_two_killed_windows_is_offered_back_and_a_live_ones_is_not(home, tmp_path, qtbot):
    heron.save(heron.Scene([heron.Point((0, 0))]), tmp_path / "mine.json")
    processes = []
    try:
        for count, (title, arguments) in enumerate(
            [("one", []), ("two", [tmp_path / "mine.json"]), ("alive", [])], 1
        ):
            program = PROGRAM.format(act=EDIT.format(title=title))
            processes.append(subprocess.Popen([sys.executable, "-c", program, *arguments], cwd=ROOT))
            qtbot.waitUntil(
                lambda count=count: len(list(home.glob("unsaved/*.json"))) == count, timeout=120_000
            )
        for process in processes[:2]:
            process.kill()
            process.wait()
        assert "one" not in run(RECOVER.format(answer="Ask Next Time"))
        assert json.loads(run(RECOVER.format(answer="Restore"))) == [
            ["one", True, None],
            ["two", True, "mine.json"],
        ]
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert len(list(home.glob("unsaved/*.json"))) == 3  # the restored windows ended without being asked
    run(RECOVER.format(answer="Discard"))
    assert list(home.glob("unsaved/*.json")) == []
    assert heron.load(tmp_path / "mine.json").title == ""


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux lacks libraries")
def test_missing_libraries_are_named_with_the_command(monkeypatch):
    monkeypatch.setattr(preflight, "_loads", lambda library: "cursor" not in library)
    assert preflight.obstacle({"DISPLAY": ":0"}).endswith("sudo apt-get install libxcb-cursor0")
    assert preflight.obstacle({"QT_QPA_PLATFORM": "offscreen"}) == ""
    monkeypatch.setattr(preflight, "_loads", lambda library: True)
    assert "no display" in preflight.obstacle({})


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux has Wayland")
@pytest.mark.parametrize("chosen", [{}, {"QT_QPA_PLATFORM": "wayland"}])
def test_a_stale_wayland_display_gives_way_to_x11(tmp_path, monkeypatch, chosen):
    monkeypatch.chdir(tmp_path)  # a socket's path must be short
    monkeypatch.setattr(preflight, "_loads", lambda library: True)
    given = {"XDG_RUNTIME_DIR": ".", "WAYLAND_DISPLAY": "w", **chosen}
    with socket.socket(socket.AF_UNIX) as compositor:
        compositor.bind("w")
        compositor.listen()
        preflight.avoid_stale_wayland(environment := dict(given))
        assert environment == given
    preflight.avoid_stale_wayland(environment)  # the socket's file is still there
    assert environment["QT_QPA_PLATFORM"] == "xcb"
    assert "no display" in preflight.obstacle(environment)


def test_a_platform_that_cannot_start_is_one_line_and_no_abort(home):
    done = python("import sys, heron_gui.ui.app as a; sys.exit(a.main([]))", QT_QPA_PLATFORM="missing")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "the window cannot be opened" in done.stderr and "missing" in done.stderr


def test_with_no_console_an_argument_error_is_shown_and_logged(home):
    program = PROGRAM.format(act="").replace(
        "sys.exit(main())",
        """
console, sys.stdout, sys.stderr = sys.stdout, None, None
timer.timeout.connect(lambda: [(print(box.text(), file=console), box.close()) for box in shown(QMessageBox)])
sys.exit(main())
""",
    )
    done = python(program, "--exprot")
    assert (done.returncode, done.stdout) == (2, "heron-gui: unrecognized arguments: --exprot\n")
    assert "--exprot" in (home / "heron.log").read_text()


def test_files_from_the_finder_open_at_launch_and_later(home, tmp_path):
    for name in "ab":
        heron.save(heron.Scene([heron.Point((0, 0))]), tmp_path / f"{name}.json")
    act = f"""
from PySide6.QtGui import QFileOpenEvent
def send(name):
    QApplication.sendEvent(QApplication.instance(), QFileOpenEvent({str(tmp_path)!r} + "/" + name))
QTimer.singleShot(0, lambda: send("a.json"))
def act(window):
    names = sorted(one.models.document.name for one in shown(MainWindow))
    if names == ["a.json"]:
        send("b.json")
    elif names == ["a.json", "b.json"]:
        send("a.json")
        print(len(shown(MainWindow)))
        QApplication.exit(0)
        return True
"""
    assert run(act) == "2"


def test_a_wheel_holds_the_resources_and_finds_them(tmp_path):
    built = python("import sys, hatchling.build as b; print(b.build_wheel(sys.argv[1]))", tmp_path)
    zipfile.ZipFile(tmp_path / built.stdout.strip()).extractall(tmp_path / "site")
    code = "import sys; sys.path.insert(0, sys.argv[1]); "
    code += "import heron_gui.ui.widgets.assets as a; print(a.RESOURCES)"
    found = tmp_path / "site" / "heron_gui" / "resources"
    assert python(code, tmp_path / "site").stdout.strip() == str(found)
    assert {path.relative_to(found) for path in found.rglob("*")} == {
        path.relative_to(RESOURCES) for path in RESOURCES.rglob("*")
    }
