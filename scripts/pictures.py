"""Make the pictures in docs/images from the real window. It needs OpenGL, which `xvfb-run` gives."""

import os
import tempfile
from pathlib import Path

from PySide6.QtTest import QTest

from heron_gui.ui.app import application, main
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.main_window import MainWindow
from heron_gui.ui.widgets.assets import example_named
from heron_gui.ui.workers.analysis import CheckLocation

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def _photograph(name: str, example: str, **options: object) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["HERON_HOME"] = home
        window = MainWindow(Options())
        models = window.models
        for key, value in options.items():
            models.options[key] = value
        window.resize(1280, 720)
        window.show()
        window.file_actions.open_example(example_named(example))
        models.analysis.check_at(CheckLocation.OPTIMUM)
        models.playback.seek(models.playback.last)
        while models.playback.k < models.playback.last or models.analysis.busy:
            QTest.qWait(50)
        QTest.qWait(1000)  # the level curves and the panels follow
        window.grab().save(str(IMAGES / name))
        window.close()


if __name__ == "__main__":
    application()
    _photograph("window.png", "paper-squares", theme="light")
    _photograph("angles.png", "two-points-disk-missed", theme="light", angles=True, levels=True)
    _photograph("race.png", "optimum-on-a-target-edge", theme="dark", gap_plot=True)
    _photograph("space.png", "paper-cubes", theme="light")
    main(
        [str(example_named("weighted-siting").path), "--step-scale", "5", "--export", str(IMAGES / "run.gif")]
    )
