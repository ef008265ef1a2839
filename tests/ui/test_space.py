"""Three dimensions and more, without OpenGL. The tests that need it are in tests/opengl."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtTest import QTest

import heron_gui as heron
from tests.driver import LEFT, ROOT, example, require_program

PAPER_CUBES = {
    "1": (2, 2, 0, 27.35281),
    "1,000": (-0.68209, 0.25502, 0.69986, 24.74138),
    "1,000,000": (-0.77641, 0.31416, 0.74508, 24.73757),
    "2,000,000": (-0.77729, 0.31480, 0.74561, 24.73757),
    "3,000,000": (-0.77769, 0.31509, 0.74584, 24.73757),
    "3,500,000": (-0.77782, 0.31518, 0.74592, 24.73757),
    "4,000,000": (-0.77792, 0.31526, 0.74598, 24.73757),
    "4,500,000": (-0.77801, 0.31532, 0.74604, 24.73757),
    "5,000,000": (-0.77808, 0.31538, 0.74608, 24.73757),
}


def test_without_opengl_one_line_says_why_and_the_planes_work(ui):
    ui.open(example("paper-cubes"))
    assert ui.orbit_view is None and ui.canvas.isVisible()
    assert ui.view_bar.note.text() == "No orbit view: this display has no OpenGL."
    ui.keys("3")
    ui.frame()
    ui.drag((-4, 0), (-4, -3))
    assert ui.scene.targets[0].center == (0, -4, -3)


def test_a_scene_built_with_the_mouse_has_the_known_optimum(ui):
    ui.keys("Ctrl+Shift+N")
    ui.frame()
    ui.draw("S", (-6, -1), (-4, 1))
    ui.draw("S", (4, -1), (6, 1))
    ui.keys("C")
    ui.draw("D", (0, 0), (1, 0))
    ui.click(ui.view_bar.views.buttons["XZ"])
    assert ui.canvas.view.pixel >= 0.025  # there is still room to draw
    ui.frame()
    ui.drag((0.5, 0.5), (0.5, 6.5))
    ui.drag((1, 6), (2, 6))
    assert ui.scene.constraint == heron.Ball((0, 0, 6), 2)
    best = (
        ui.analysis_result().answer.result
    )  # the ball's lowest point is 4 across and 3 above each cube's edge
    assert (*best.x, best.value) == pytest.approx((0, 0, 4, 10), abs=1e-8)
    ui.wait(lambda: ui.window.optimality.table.model().headings[3:] == ["cos(aᵢ, u₁)", "cos(aᵢ, u₂)"])
    ui.type("Centre z", "-6")
    assert ui.analysis_result().answer.result.x == pytest.approx((0, 0, -4), abs=1e-8)


def test_the_papers_cube_table_can_be_read_off(ui):
    ui.menu("Examples", "The paper's five cubes")
    ui.keys("T")
    dialog = ui.iterates_dialog

    def rows():
        ui.finished_run()
        ui.refreshed()
        cells = dialog.table.model()
        ui.wait(lambda: cells.rows and cells.rows[-1][0] == "5,000,000")
        return {k: tuple(map(float, numbers)) for k, *numbers in cells.rows}

    assert rows()["1,000"][:3] == pytest.approx((-0.722936, 0.280355, 0.721238), abs=1e-5)
    QTest.mouseClick(dialog.formula, LEFT)
    ui.wait(lambda: len(dialog.table.model().rows) < 15)
    printed = rows()
    for k, row in PAPER_CUBES.items():
        assert printed[k] == pytest.approx(row, abs=1.01e-5)
    ui.playback.set_methods(["mm"])
    assert rows()["1,000"][:3] == (-0.77947, 0.3164, 0.74694)
    dialog.close()


def test_above_three_dimensions_a_labelled_projection_is_chosen(ui):
    axis = np.eye(6)[4]
    ui.open(heron.Scene([heron.Ball(tuple(5 * axis), 1)], heron.Box((0,) * 6, 1)))
    bar = ui.view_bar
    assert bar.prefix.text() == "Projection of 6 dimensions onto"
    QTest.keyClicks(bar.axes[1], "x5")
    ui.frame()
    ui.drag((0, 5), (0, 6))
    assert ui.scene.targets[0].center == tuple(6 * axis)
    ui.keys("End")
    assert ui.finished_run().trail.best[-1] == pytest.approx(4)
    ui.shows(ui.window.optimality.verdict, "Optimal.")
    ui.wait(lambda: ui.window.optimality.table.model().columnCount() == 3 + 5)


def test_the_orbit_view_under_xvfb():
    require_program("xvfb-run")
    command = [
        "xvfb-run",
        "-a",
        "-s",
        "-screen 0 1400x900x24",
        sys.executable,
        "-m",
        "pytest",
        "tests/opengl",
    ]
    environment = os.environ | {"HERON_TEST_ON_XVFB": "1", "LIBGL_ALWAYS_SOFTWARE": "1"}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=400)
    assert done.returncode == 0, done.stdout + done.stderr
