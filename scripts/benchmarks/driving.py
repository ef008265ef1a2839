"""Opens the real window, drives it by mouse events and times its frames. It needs a display."""

import math
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from benchmarks.common import Figure, median_seconds
from heron_gui.ui.app import application
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.main_window import MainWindow
from tests.driver import Driver

_FRAMES = 300
_CANVAS_SIZE = (620, 560)
_MOVES_A_SECOND = 60


class _Waiter:
    """Stands in for pytest-qt's qtbot."""

    def waitUntil(self, condition: Any, timeout: int = 5000) -> None:
        deadline = time.perf_counter() + timeout / 1000
        while not condition():
            assert time.perf_counter() < deadline
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


class PaintTimes(QObject):
    def __init__(self, widget: QObject) -> None:
        super().__init__()
        self.times: list[float] = []
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.times.append(time.perf_counter())
        return False


def drag_milliseconds(ui: Driver, start: QPoint, frames: int = _FRAMES) -> Any:
    """From each move of the mouse until the canvas has shown its optimum, and all other due work is done."""
    paints, times = PaintTimes(ui.canvas.viewport()), []
    ui.press(start)
    for frame in range(1, frames + 1):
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


def bare_plot_milliseconds(points: Any) -> float:
    """The median time for a plain pyqtgraph scatter plot of the canvas's size to pan and repaint."""
    plot = pg.PlotWidget()
    plot.resize(*_CANVAS_SIZE)
    plot.addItem(pg.ScatterPlotItem(*points[:, :2].T, size=5, pen=None))
    plot.show()
    QTest.qWaitForWindowExposed(plot)
    step = float(np.ptp(points[:, 0])) / 300

    def pan() -> None:
        plot.getViewBox().translateBy(x=step)
        QApplication.processEvents()
        plot.viewport().repaint()

    seconds = median_seconds(pan, 20)
    plot.close()
    return 1000 * seconds


def frame_figure(title: str, milliseconds: Any, bare: float, most: float) -> Figure:
    """The 95th percentile of the frames, in frames of a bare plot."""
    slow = float(np.percentile(milliseconds, 95))
    detail = f"{slow:.1f} ms, median {np.median(milliseconds):.1f} ms; bare plot {bare:.1f} ms"
    return Figure(title, slow / bare, "x", most=most, detail=detail)


def open_fitted(ui: Driver, scene: heron.Scene) -> None:
    ui.open(scene)
    QTest.qWait(300)
    ui.canvas.fit()
    ui.canvas.viewport().repaint()
    ui.wait(lambda: ui.canvas.fully_painted)


def shape_near(ui: Driver, point: tuple[float, float]) -> QPoint:
    return ui.at(min((box.center for box in ui.scene.targets), key=lambda at: math.dist(at, point)))


@contextmanager
def driven_window() -> Iterator[tuple[Driver, Path]]:
    """A window with a home folder of its own, which is also for the files that a benchmark opens."""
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
            yield ui, Path(folder)
        finally:
            window.shut_down()
            window.hide()
