"""The longest time for which a very large scene keeps the window from answering. It needs a display."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from benchmarks.common import Figure
from benchmarks.driving import driven_window, open_fitted
from benchmarks.facilities import clustered_sites
from tests.driver import Driver

_LONGEST_MILLISECONDS = 200
_CANCEL_AFTER_MILLISECONDS = 400
_SETTLE_SECONDS = 0.5  # the panels follow a little after the canvas


def _idle(ui: Driver, seconds: float) -> None:
    until = time.perf_counter() + seconds
    ui.wait(lambda: time.perf_counter() > until)


def longest_freeze(ui: Driver, title: str, work: Callable[[], None]) -> Figure:
    """The longest gap between the ticks of a timer, from the start of `work` until all is shown."""
    ticks = [time.perf_counter()]
    timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    work()
    ui.analysis_result()
    _idle(ui, _SETTLE_SECONDS)
    ui.wait(lambda: ui.canvas.fully_painted)
    timer.stop()
    longest, detail = 1000 * np.diff(ticks).max(), f"{ticks[-1] - ticks[0] - _SETTLE_SECONDS:.1f} s in all"
    return Figure(f"{title}: longest freeze", longest, "ms", most=_LONGEST_MILLISECONDS, detail=detail)


def _disks(count: int) -> heron.Scene:
    rng = np.random.default_rng(0)
    centres, radii = rng.uniform(-100, 100, (count, 2)).tolist(), rng.uniform(0.1, 2, count).tolist()
    return heron.Scene(list(map(heron.Ball, centres, radii)))


def _polygon(vertices: int) -> heron.Scene:
    angles = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    polygon = heron.Polygon(np.column_stack([3 * np.cos(angles), 2 * np.sin(angles)]).tolist())
    return heron.Scene([polygon, heron.Point((8, 1)), heron.Point((6, -7))])


def _opening(ui: Driver, title: str, make: Callable[[int], heron.Scene], size: int, path: Path) -> Figure:
    ui.open(make(300))  # compiles the kernels of its kind of set
    heron.save(make(size), path)

    def work() -> None:
        ui.open_file(path)
        ui.wait(lambda: ui.document.path == path)

    return longest_freeze(ui, f"Opening {title}", work)


def _drag_cloud(ui: Driver) -> None:
    start = ui.at((1, 1))
    ui.press(start)
    for step in range(1, 21):
        ui.move(start + QPoint(4 * step, 0))
        _idle(ui, 0.02)
    ui.release(start + QPoint(80, 0))


def _moving_a_cloud(ui: Driver, count: int) -> Figure:
    rng = np.random.default_rng(0)
    names = tuple(f"Site {row}" for row in range(count))
    cloud = heron.Points(rng.normal(size=(count, 2)), rng.uniform(1, 9, count), names)
    open_fitted(ui, heron.Scene([cloud], start=(-3, -3)))
    ui.document.select([0])
    figure = longest_freeze(ui, "Moving a million-site cloud", partial(_drag_cloud, ui))
    assert (ui.scene.targets[0].at[:, 0] > cloud.at[:, 0]).all()
    return figure


def _cancelling(ui: Driver, path: Path) -> Figure:
    before, pressed = ui.scene, []

    def cancel() -> None:
        pressed.append(time.perf_counter())
        QApplication.activeModalWidget().reject()

    QTimer.singleShot(_CANCEL_AFTER_MILLISECONDS, cancel)
    ui.window.commands.run(lambda context: context.files.open(path))
    assert ui.scene is before
    delay = 1000 * (time.perf_counter() - pressed[0])
    return Figure("From Cancel to the end of opening 200,000 disks", delay, "ms", most=_LONGEST_MILLISECONDS)


def _placing_facilities(ui: Driver) -> Figure:
    ui.open(heron.Scene([clustered_sites(300, 5, 0)], facilities=2))  # compiles the search
    open_fitted(ui, heron.Scene([clustered_sites(100_000, 40, 4)]))

    def work() -> None:
        ui.problem_line.count.setValue(20)
        ui.wait(lambda: ui.analysis_result().answer.result.status == "local")

    return longest_freeze(ui, "Placing 20 facilities among 100,000 sites", work)


def figures() -> Iterator[Figure]:
    with driven_window() as (ui, folder):
        yield _opening(ui, "200,000 disks", _disks, 200_000, folder / "disks.json")
        yield _opening(ui, "a polygon of 100,000 vertices", _polygon, 100_000, folder / "polygon.json")
        yield _cancelling(ui, folder / "disks.json")
        yield _placing_facilities(ui)
        yield _moving_a_cloud(ui, 1_000_000)
