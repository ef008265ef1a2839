"""The longest that the window stands still while a large scene is opened, saved or kept as a draft."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from benchmarks.common import Figure
from heron_gui.ui.app import application
from heron_gui.ui.models import edits
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.main_window import MainWindow
from heron_gui.ui.widgets.assets import FIRST_EXAMPLE, example_named

_LONGEST_FREEZE = 200  # ms
_TICK_MILLISECONDS = 5
_SETTLE_SECONDS = 1.0  # panels and cached layers follow a moment after the answer
_CANCEL_AFTER_MILLISECONDS = 500


def _run_events_until(condition: Callable[[], object]) -> None:
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def _freeze(title: str, work: Callable[[], object], finished: Callable[[], object]) -> Figure:
    """The longest gap between the ticks of a timer on the GUI thread."""
    ticks = [time.perf_counter()]
    timer = QTimer(interval=_TICK_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    work()
    _run_events_until(finished)
    ended = time.perf_counter()
    _run_events_until(lambda: ticks[-1] > ended + _SETTLE_SECONDS)
    timer.stop()
    longest, detail = 1000 * np.diff(ticks).max(), f"{ended - ticks[0]:.1f} s in all"
    return Figure(f"Longest freeze: {title}", longest, "ms", most=_LONGEST_FREEZE, detail=detail)


def _write_scenes(folder: Path) -> dict[str, Path]:
    rng = np.random.default_rng(0)
    angles = np.linspace(0, 2 * np.pi, 100_000, endpoint=False)
    targets = {
        "200,000 disks": [heron.Ball(at, 0.1) for at in rng.uniform(-100, 100, (200_000, 2)).tolist()],
        "a polygon of 100,000 vertices": [
            heron.Polygon(np.column_stack([np.cos(angles), np.sin(angles)])),
            heron.Point((3, 0)),
            heron.Point((3, 4)),
        ],
        "a million sites": [heron.Points(rng.normal(size=(1_000_000, 2)))],
    }
    paths = {name: folder / f"{name}.json" for name in targets}
    for name, path in paths.items():
        heron.save(heron.Scene(targets[name]), path)
    return paths


def _cancel_delay(window: MainWindow, path: Path) -> Figure:
    before, pressed = window.models.document.scene, []

    def cancel() -> None:
        pressed.append(time.perf_counter())
        QApplication.activeModalWidget().reject()

    QTimer.singleShot(_CANCEL_AFTER_MILLISECONDS, cancel)
    window.commands.run(lambda context: context.files.open(path))
    assert window.models.document.scene is before
    delay = 1000 * (time.perf_counter() - pressed[0])
    return Figure("From Cancel to the end of opening 200,000 disks", delay, "ms", most=_LONGEST_FREEZE)


def _measure(window: MainWindow, paths: dict[str, Path], drafts: Path) -> Iterator[Figure]:
    document, analysis = window.models.document, window.models.analysis

    def answered() -> object:
        return analysis.result and analysis.result.scene is document.scene

    def move_cloud() -> None:
        document.apply("Move", lambda scene: edits.move(scene, [0], (1.0, 0.0)))

    window.file_actions.open_example(example_named(FIRST_EXAMPLE))
    _run_events_until(answered)
    yield _cancel_delay(window, paths["200,000 disks"])
    for name, path in paths.items():
        yield _freeze(f"opening {name}", partial(window.file_actions.open, path), answered)
    yield _freeze(
        "moving them, and their draft", move_cloud, lambda: answered() and any(drafts.glob("*.json"))
    )
    yield _freeze("saving them", window.file_actions.save, lambda: not document.modified)


def figures() -> Iterator[Figure]:
    application()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["HERON_HOME"] = name
        paths = _write_scenes(folder)
        window = MainWindow(Options())
        window.resize(1280, 720)
        window.show()
        try:
            yield from _measure(window, paths, folder / "unsaved")
        finally:
            window.shut_down(asked=True)
            window.hide()
