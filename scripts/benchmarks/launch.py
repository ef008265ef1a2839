"""From starting the process to the first iterate, with the solver compiled and without."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.common import Figure, median_seconds

_WATCHED = """
import json, sys, time
from heron_gui.ui.app import application, main
running, times = application(), {}
from PySide6.QtCore import QTimer

def look():
    for window in running.topLevelWidgets():
        if hasattr(window, "central") and window.windowHandle().isExposed():
            found, notice = window.models.analysis.result, window.central.notice
            if notice.isVisible() and "Preparing" in notice.text():
                times.setdefault("window", time.time())
            if found and found.trails:
                print(json.dumps(times | {"iterate": time.time()}))
                timer.stop()
                window.close()

timer = QTimer(interval=10)
timer.timeout.connect(look)
timer.start()
sys.exit(main([]))
"""


def _launch(folder: str) -> dict[str, float]:
    began, environment = time.time(), os.environ | {"HERON_HOME": folder, "NUMBA_CACHE_DIR": folder}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    printed = subprocess.check_output([sys.executable, "-c", _WATCHED], env=environment, timeout=120)
    return {event: moment - began for event, moment in json.loads(printed).items()}


def _flag_seconds(flag: str) -> float:
    command = [sys.executable, "-c", "from heron_gui.cli import main; main()", flag]
    return median_seconds(lambda: subprocess.run(command, capture_output=True, check=True), 9)


def figures() -> Iterator[Figure]:
    for flag in ("--version", "--help"):
        yield Figure(f"heron-solve {flag}", 1000 * _flag_seconds(flag), "ms", most=150)
    with tempfile.TemporaryDirectory() as folder:
        first = _launch(folder)
        later = np.median([_launch(folder)["iterate"] for _ in range(5)])
    yield Figure("First launch: the window says it is preparing", first["window"], "s", most=3)
    yield Figure("First launch: preparing the solver", first["iterate"] - first["window"], "s", most=10)
    yield Figure("Later launches: to the first iterate", later, "s", most=2)
