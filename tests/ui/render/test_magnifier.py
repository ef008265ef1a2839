"""The magnifier, in the window and in the GIF."""

import itertools

import numpy as np
import pytest
from PIL import Image

from heron_gui import Box, Scene
from heron_gui.ui.app import main
from heron_gui.ui.render.overlays.magnifier import magnifier_for
from heron_gui.ui.widgets.assets import example_groups, example_named
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import count_near, example


def seek(ui, k):
    ui.playback.seek(k)
    ui.wait(lambda: ui.playback.k == k)
    return magnifier_for(ui.canvas.view, ui.analysis_result(), ui.models.options.layers)


def settled_picture(ui, wanted):
    ui.wait(lambda: ui.canvas.grab() and ui.canvas.magnifier.shown.pixel == wanted.pixel)
    return ui.canvas.grab(wanted.box.toRect()).toImage()


@pytest.mark.parametrize("name", ["paper-squares", "paper-cubes"])
def test_it_opens_near_the_optimum_and_keeps_the_iterate_apart_from_it(ui, name):
    ui.open(example(name))
    assert seek(ui, 1) is None
    for k in (100, 100_000):
        magnifier, result = seek(ui, k), ui.analysis_result()
        apart = (
            np.linalg.norm(magnifier.basis @ (result.trail.x[-1] - result.answer.result.x)) / magnifier.pixel
        )
        assert 20 < apart < magnifier.box.width() / 2
        picture = settled_picture(ui, magnifier)
        for colour in (LIGHT.methods[0], LIGHT.optimum, LIGHT.constraint):  # the steps, x* and the edge of Ω
            assert count_near(picture, colour) > 30


def test_it_zooms_smoothly(ui):
    ui.open(example("paper-squares"))
    settled_picture(ui, first := seek(ui, 100))
    scales, advance = [first.pixel], ui.canvas.magnifier.advance

    def record(*arguments):
        scales.append((shown := advance(*arguments)).pixel)
        return shown

    ui.canvas.magnifier.advance = record
    settled_picture(ui, last := seek(ui, 100_000))
    steps = [before / after for before, after in itertools.pairwise(scales)]
    assert first.pixel > 100 * last.pixel
    assert min(steps) >= 1 and max(steps) < (first.pixel / last.pixel) ** 0.5


def test_its_button_turns_it_off_and_it_takes_no_drag(ui):
    scene = ui.open(example("paper-squares")).scene
    settled_picture(ui, magnifier := seek(ui, 100))
    view = ui.canvas.view
    ui.drag(ui.canvas.mapTo(ui.window, magnifier.box.center().toPoint()), (0, 0))
    assert (ui.canvas.view, ui.scene) == (view, scene)
    ui.click(ui.canvas.mapTo(ui.window, magnifier.close_button.center().toPoint()))
    ui.canvas.grab()
    assert ui.canvas.magnifier.shown is None and not ui.models.options["magnifier"]


def test_a_run_that_stops_among_the_optimal_points_needs_none(ui):
    ui.open(Scene([Box((-3, 0), 1), Box((3, 0), 1)], start=(0.3, 0.1)))
    assert seek(ui, 100) is None


def test_the_gif_shows_the_iterate_long_after_it_has_reached_the_star(qapp, tmp_path):
    scene = example_named("paper-squares").path
    assert main([str(scene), "--export", str(tmp_path / "a.gif"), "--iterations", "10000"]) == 0
    with Image.open(tmp_path / "a.gif") as gif:
        late = []
        for frame in (gif.n_frames - 4, gif.n_frames - 1):
            gif.seek(frame)
            late.append(np.array(gif.convert("RGB"))[40:])  # under the line that gives k
    assert (late[0] != late[1]).any(axis=2).sum() > 500


EXAMPLES = [one.path.stem for group in example_groups() for one in group]


@pytest.mark.parametrize("name", [name for name in EXAMPLES if example(name).candidates is None])
def test_it_hides_no_target_of_an_example(ui, name):
    ui.window.resize(1280, 720)
    ui.open(example(name).changed(run={"iterations": 1000}))
    ui.keys("End")
    result = ui.finished_run()
    ui.refreshed()
    ui.keys("F")
    view, drawing = ui.canvas.view, ui.canvas.drawing
    magnifier = magnifier_for(view, result, ui.models.options.layers)
    figures = [drawing.item(key).figure for key, target in enumerate(ui.scene.targets) if target.bounded]
    points = np.vstack([figure.outline(view) for figure in figures])
    assert not [point for point in points.tolist() if magnifier and magnifier.box.contains(*point)]
