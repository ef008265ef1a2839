"""Make the pictures in docs/images from the real window. It needs `xvfb-run`, for OpenGL, and `pdftoppm`.

The picture of the US cities is made only if `us-cities-top-1k.csv`, from Plotly's datasets, is the argument.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

import heron_gui as heron
from heron_gui.files.companions import fixed_facilities, read_companion
from heron_gui.files.loading import as_study, load_file
from heron_gui.files.sites.options import TableOptions
from heron_gui.ui.app import application, main
from heron_gui.ui.models.edits import change_problem
from heron_gui.ui.models.options import Options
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
    window.models.document.open(as_study(scene))


def _study(window: MainWindow) -> None:
    """The one in the manual, from the tables on its page. Its report is pictured too."""
    models, folder = window.models, Path(os.environ["HERON_HOME"])
    tables = re.findall(
        r"```csv\n(.*?)```", (IMAGES.parent / "siting-study.md").read_text("utf-8"), re.DOTALL
    )
    for name, text in zip(("shops.csv", "depots.csv"), tables, strict=True):
        (folder / name).write_text(text.replace("TX,13\n", "TX,130\n"))
    shops = load_file(folder / "shops.csv", TableOptions())
    fixed = fixed_facilities(read_companion(folder / "depots.csv", shops.scene, TableOptions()), shops.scene)
    scene = as_study(shops.scene).changed(
        title="Two more depots", assumptions=shops.assumptions, service_distance=500
    )
    models.document.open(scene.changed(facilities=0, **fixed))
    for change in ({}, {"facilities": 2, "on_land": True}):
        models.document.apply("", partial(change_problem, **change))
        while models.analysis.busy:
            _wait(50)
        window.keep_plan()
    _wait(500)
    models.comparison.choose("Plan 1")
    heron.save(models.analysis.scene_to_save(), folder / "study.json")
    report = [folder / "study.json", "--export", folder / "report.pdf", "--what", "report"]
    subprocess.run([sys.executable, "-m", "heron_gui.ui.app", *report], check=True)
    page = ["pdftoppm", "-png", "-r", "80", "-singlefile", folder / "report.pdf", IMAGES / "report"]
    subprocess.run(page, check=True)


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
        models.document.history.setClean()  # or closing would ask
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
    _screenshot("plan.png", _study)
    for cities in sys.argv[1:]:
        _screenshot("us-cities.png", partial(_cities, cities), near_optimal=True)
    main([str(example_named("paper-squares").path), "--export", str(IMAGES / "run.gif")])
