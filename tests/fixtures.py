import gc

import pytest
from PySide6.QtCore import QEvent, QPoint, QThread
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from heron_gui.solvers.status import TOO_COARSE, Proof
from heron_gui.ui.app import application
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.main_window import MainWindow
from tests.driver import PATIENCE, Driver


@pytest.fixture(autouse=True)
def no_false_bound(request, monkeypatch):
    """In every test, no solver's unclamped bound may be above its value by more than rounding."""
    false, holds = [], Proof.holds.fget

    def checked(proof):
        if proof.bound > proof.value + proof.allowed_gap and proof.obstacle != TOO_COARSE:
            false.append(proof)
        return holds(proof)

    monkeypatch.setattr(Proof, "holds", property(checked))
    yield
    assert not false or request.module.__name__.endswith("test_fail_closed")


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HERON_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def ui(qtbot, home):
    """An empty window. The test fails if it leaves an error unread, a thread or a widget."""
    font = QFont(["Noto Sans", "DejaVu Sans", "Segoe UI", "Helvetica"])
    font.setPointSizeF(9 * 96 / application().primaryScreen().logicalDotsPerInch())
    QApplication.setFont(font)  # the canvas must have room for what the tests draw, on any system
    window = MainWindow(Options())
    window.resize(1280, 700)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow, timeout=PATIENCE)
    driver = Driver(qtbot, window)
    driver.move(QPoint(1, 1))  # Qt drops a move to where the last test left the mouse
    yield driver
    unread, unanswered = driver.errors(), driver.expected_dialogs
    window.shut_down()
    window.hide()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not unread
    assert not unanswered
    assert not [one for one in gc.get_objects() if type(one).__base__ is QThread and one.isRunning()]
    assert not [
        one
        for one in QApplication.topLevelWidgets()
        if one.isVisible() and type(one).__name__ != "GLViewWidget"
    ]
