"""Run under Xvfb with Mesa, by tests/ui/test_space.py."""

import gc

import numpy as np
import psutil
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from heron_gui.sets import SET_TYPES
from heron_gui.ui.view3d.renderer import shared_renderer
from heron_gui.ui.view3d.solids import SOLIDS
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import count_near, example, pixels
from tests.random_scenes import random_set


def seen_at(ui, point):
    space = ui.orbit_view
    return space.mapTo(ui.window, QPoint(*np.round(space.view.to_pixels(point)).astype(int).tolist()))


def test_opengl_shades_each_solid_where_the_camera_puts_it(ui):
    ui.open(example("paper-cubes"))
    space = ui.orbit_view
    assert space.isVisible() and ui.canvas.isHidden()
    surfaces = pixels(shared_renderer().render(space.view, space.model, LIGHT))
    assert surfaces[2, 2].tolist() == [255] * 3
    for cube in ui.scene.targets:
        x, y = space.view.to_pixels(cube.center).astype(int)
        red, _, blue = surfaces[y, x]
        assert 100 < red < blue - 25  # blue, and the white shows through
    rim = space.view.to_pixels(space.model.bodies[-1].solid.silhouette(space.view.eye))
    warm = surfaces[..., 0] > surfaces[..., 2] + 8
    assert abs(np.flatnonzero(warm.any(axis=1)).max() - rim[:, 1].max()) < 2
    assert np.ptp(surfaces[warm][:, 0]) > 20  # lit on one side
    x, y = space.view.to_pixels(ui.analysis_result().answer.result.x).astype(int)
    assert pixels(space)[y, x].tolist() == [0x00, 0x7F, 0x5D]
    ui.keys("End")
    ui.finished_run()
    assert count_near(space, LIGHT.methods[0], 50) > 30


@pytest.mark.parametrize(
    "set_type", [one for one in SET_TYPES if one.geometry.convex and one is not heron.Polygon]
)
def test_every_kind_of_solid_is_drawn_and_can_be_clicked(ui, set_type):
    assert set_type in SOLIDS
    shape = random_set(np.random.default_rng(5), set_type.type_names[0], 3)
    ui.models.options["labels"] = False
    ui.open(heron.Scene.from_dict({"targets": [shape], "constraint": {"type": "point", "at": [9, 9, 9]}}))
    assert count_near(ui.orbit_view, LIGHT.target, 90) > 25
    ui.click(seen_at(ui, ui.scene.targets[0].packed.anchor))
    assert ui.document.selection == (0,)


def test_orbit_pan_zoom_and_fit(ui):
    ui.open(example("paper-cubes"))
    space = ui.orbit_view
    first, middle = space.view, seen_at(ui, space.view.centre)
    ui.drag(middle, middle + QPoint(100, 50))
    assert (space.view.azimuth, space.view.elevation) == pytest.approx(
        (first.azimuth - 40, first.elevation + 20)
    )
    ui.drag(middle, middle + QPoint(30, -20), button=Qt.MouseButton.MiddleButton)
    assert (seen_at(ui, first.centre) - middle - QPoint(30, -20)).manhattanLength() <= 1
    before = space.view.pixel
    ui.keys("=", "=", "=", "=")
    assert space.view.pixel == pytest.approx(before / 1.4**4)
    ui.keys("F")
    assert all(
        space.geometry().contains(space.mapFrom(ui.window, seen_at(ui, one.center)))
        for one in ui.scene.targets
    )
    assert ui.document.selection == ()


def test_taking_a_tool_opens_a_plane_beside_the_orbit_view(ui):
    ui.open(example("paper-cubes"))
    ui.keys("S")
    ui.frame()
    ui.drag((2, -4), (4, -2))
    assert ui.orbit_view.isVisible()
    assert ui.orbit_view.model.bodies[5].shape == heron.Box((3, -3, 0), 1, name="G")


def test_a_hundred_switches_during_runs_do_not_grow_memory(ui):
    ui.models.options["speed"] = "unthrottled"

    def switch(times):
        for title in ["The paper's five cubes", "The paper's four squares"] * times:
            ui.menu("Examples", title)
            ui.wait(lambda: ui.playback.k > 1)
            ui.window.repaint()
        gc.collect()
        return psutil.Process().memory_info().rss, len(QApplication.allWidgets())

    (memory, widgets), (memory_after, widgets_after) = switch(15), switch(100)
    assert memory_after - memory < 12 * 2**20
    assert widgets_after < widgets + 40
