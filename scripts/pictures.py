"""Make the pictures in docs/images from the real window. It needs OpenGL, which `xvfb-run` gives.

The picture of the US cities is made only if `us-cities-top-1k.csv`, from Plotly's datasets, is the argument.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

import heron_gui as heron
from heron_gui.ui.app import application, main
from heron_gui.ui.models.options import Options
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.shell.main_window import MainWindow
from heron_gui.ui.widgets.assets import example_named
from heron_gui.ui.workers.analysis import CheckLocation

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def _wait(milliseconds: int) -> None:
    """`QTest.qWait` would hold the GIL, and so stop the worker threads."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def _example(name: str, window: MainWindow) -> None:
    window.file_actions.open_example(example_named(name))
    window.models.analysis.check_at(CheckLocation.OPTIMUM)
    window.models.playback.seek(window.models.playback.last)
    while window.models.playback.k < window.models.playback.last:
        _wait(50)


def _facilities(window: MainWindow) -> None:
    window.models.document.open(heron.load(example_named("iberian-warehouses").path))
    window.show_facility_counts()


def _cities(path: str, window: MainWindow) -> None:
    scene = heron.load(path, weight="Population").changed(title="The 1,000 largest US cities, by population")
    window.models.document.open(scene)
    _wait(500)
    canvas = window.central.canvas  # without Alaska and Hawaii
    canvas.set_view(PlaneView.fitting((0, 1), (-2400, -1300, 2000, 1300), canvas.width(), canvas.height()))


def _screenshot(name: str, arrange: Callable[[MainWindow], None], **options: object) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["HERON_HOME"] = home
        window = MainWindow(Options())
        models = window.models
        for key, value in ({"theme": "light"} | options).items():
            models.options[key] = value
        window.resize(1280, 720)
        window.show()
        arrange(window)
        while models.analysis.busy or models.cost_curve.busy:
            _wait(50)
        _wait(1500)  # the level curves, the magnifier and the panels follow
        window.grab().save(str(IMAGES / name))
        window.close()


if __name__ == "__main__":
    application()
    _screenshot("window.png", partial(_example, "paper-squares"))
    _screenshot(
        "angles.png", partial(_example, "two-points-disk-missed"), angles=True, levels=True, magnifier=False
    )
    _screenshot("race.png", partial(_example, "optimum-on-a-target-edge"), theme="dark")
    _screenshot("space.png", partial(_example, "paper-cubes"), magnifier=False)
    _screenshot("facilities.png", _facilities)
    for cities in sys.argv[1:]:
        _screenshot("us-cities.png", partial(_cities, cities), near_optimal=True)
    main([str(example_named("paper-squares").path), "--export", str(IMAGES / "run.gif")])
