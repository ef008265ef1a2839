"""The real window, driven by mouse events. It needs a display; `xvfb-run` gives one."""

import math
import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from benchmarks.common import Figure, boxes_and_a_disk
from heron_gui.ui.app import application
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.main_window import MainWindow
from tests.driver import Driver, example

_FRAMES = 300
_MOVES_A_SECOND = 60


class _Waiter:
    """Stands in for pytest-qt's qtbot."""

    def waitUntil(self, condition: Any, timeout: int = 5000) -> None:
        deadline = time.perf_counter() + timeout / 1000
        while not condition():
            assert time.perf_counter() < deadline
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


class _Paints(QObject):
    def __init__(self, widget: QObject) -> None:
        super().__init__()
        self.times: list[float] = []
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.times.append(time.perf_counter())
        return False


def _drag_milliseconds(ui: Driver, start: QPoint) -> Any:
    """From each move of the mouse until the canvas has shown its optimum, and all other due work is done."""
    paints, times = _Paints(ui.canvas.viewport()), []
    ui.press(start)
    for frame in range(1, _FRAMES + 1):
        began, painted = time.perf_counter(), len(paints.times)
        pointer = start + QPoint(round(90 * math.sin(frame / 9)), round(90 - 90 * math.cos(frame / 9)))
        ui.move(pointer)
        ui.analysis_result()
        QApplication.processEvents()
        ui.wait(lambda painted=painted: len(paints.times) > painted)
        times.append(time.perf_counter() - began)
        time.sleep(max(1 / _MOVES_A_SECOND - times[-1], 0))
    ui.release(pointer)
    return 1000 * np.array(times)


def _frames(title: str, milliseconds: Any, most: float) -> Figure:
    detail = f"median {np.median(milliseconds):.1f} ms"
    return Figure(f"{title}: 95% of frames", np.percentile(milliseconds, 95), "ms", most=most, detail=detail)


def _open(ui: Driver, scene: heron.Scene) -> None:
    ui.open(scene)
    QTest.qWait(300)
    ui.canvas.fit()


def _long_run(ui: Driver) -> Iterator[Figure]:
    scene = example("paper-cubes")
    ui.open(scene.changed(run=scene.run.changed({"iterations": 50_000_000})))
    ui.models.options["speed"] = "unthrottled"
    ui.playback.play()
    ui.wait(lambda: ui.playback.k >= 5_000_000)
    space = ui.orbit_view
    paints, memory = _Paints(space or ui.canvas.viewport()), psutil.Process().memory_info().rss
    ui.wait(lambda: not ui.playback.playing)
    yield _frames(
        "Unthrottled run, " + ("orbit view" if space else "plane view"), 1000 * np.diff(paints.times), 33
    )
    grown = (psutil.Process().memory_info().rss - memory) / 1e6
    yield Figure("Memory grown from 5 to 50 million steps", grown, "MB", most=5)


def _shapes(ui: Driver) -> Iterator[Figure]:
    for count, most in ((100, 17), (1000, 33)):
        _open(ui, heron.Scene.from_dict(boxes_and_a_disk(count)))
        first = ui.scene
        yield _frames(
            f"Dragging one of {count:,} shapes",
            _drag_milliseconds(
                ui, ui.at(min((box.center for box in first.targets), key=lambda at: math.dist(at, (3, 3))))
            ),
            most,
        )
        assert ui.scene.targets != first.targets
    ui.keys("Esc")
    yield _frames("Panning over 1,000 shapes", _drag_milliseconds(ui, ui.at((-11.5, 3))), 33)


def _sites(ui: Driver, folder: Path) -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    rows = np.column_stack(
        [rng.normal(10, 4, 100_000), rng.normal(50, 2, 100_000), rng.integers(1, 9999, 100_000)]
    )
    lines = (
        f"Site {row},{lon:.5f},{lat:.5f},{weight:.0f}\n"
        for row, (lon, lat, weight) in enumerate(rows.tolist())
    )
    (folder / "sites.csv").write_text("name,lon,lat,weight\n" + "".join(lines))
    ui.open(heron.Scene([]))
    ui.expect_dialog("Open as New Scene")
    began = time.perf_counter()
    ui.window.file_actions.open(folder / "sites.csv")
    ui.analysis_result()
    ui.window.repaint()
    yield Figure(
        "Importing 100,000 sites in degrees, to the answer", time.perf_counter() - began, "s", most=2
    )
    _open(ui, ui.scene.changed(constraint=heron.Ball((-300, 300), 150)))
    yield _frames("Dragging a disk over 100,000 sites", _drag_milliseconds(ui, ui.at((-360, 360))), 33)
    assert ui.scene.constraint.center != (-300, 300)


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HERON_HOME"] = folder
        application()
        window = MainWindow(Options())
        window.resize(1280, 720)
        window.show()
        window.activateWindow()
        ui = Driver(_Waiter(), window)
        try:
            ui.open(heron.Scene([heron.Points(np.eye(300, 2))]))  # compiling is timed in `launch`
            yield from _long_run(ui)
            yield from _shapes(ui)
            yield from _sites(ui, Path(folder))
        finally:
            window.shut_down()
            window.hide()
