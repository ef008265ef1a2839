"""Drawing and editing sets that are not convex, and the rules of the region."""

import json

import pytest
from PySide6.QtCore import Qt

import heron_gui as heron
from heron_gui.ui.dialogs.import_dialog import ImportDialog
from heron_gui.ui.models.edits import AVOIDED, Role
from tests.driver import example, press_button

FRAME = heron.Scene(
    [heron.Point((0, 0.5)), heron.Point((-8, -6), weight=0), heron.Point((8, 6), weight=0)], start=(7, -5)
)


def best(ui):
    ui.wait(lambda: ui.analysis_result().answer.final)
    return ui.analysis_result().answer.result


@pytest.fixture(autouse=True)
def _snapped(ui):
    ui.open(FRAME)
    ui.models.options["snap"] = True


def click_corners(ui, keys, corners):
    ui.keys(*keys)
    for corner in corners:
        ui.click(corner)
    ui.keys("Return", "V")


def test_the_polygon_tool_draws_a_concave_constraint_whose_dent_can_be_mended(ui):
    corners = [(-4, -2), (0, 4), (4, -2), (0, 2)]
    click_corners(ui, "CG", corners)
    assert ui.scene.constraint == heron.Area([[corners]])
    assert (best(ui).status, best(ui).value) == ("optimal", pytest.approx(1.5 / 2**0.5))
    ui.drag((0, 2), (0, -4))
    assert (type(ui.scene.constraint), best(ui).value) == (heron.Polygon, 0)


def test_the_polyline_tool_draws_a_road(ui):
    click_corners(ui, "CW", [(-4, 4), (-2, 2), (4, 2)])
    assert ui.scene.constraint == heron.Polyline([(-4, 4), (-2, 2), (4, 2)])
    assert best(ui).x == pytest.approx((0, 2), abs=1e-6)


def test_an_avoided_zone_is_drawn_moved_and_given_another_role(ui):
    ui.keys("K")
    ui.draw("R", (-4, -2), (4, 2))
    assert (ui.document.selection, best(ui).x) == ((AVOIDED,), pytest.approx((0, 2), abs=1e-6))
    ui.keys("V")
    ui.drag((2, 0), (2, 2))
    assert best(ui).x == pytest.approx((0, 0), abs=1e-6)
    ui.keys("Shift+C")
    assert (ui.scene.avoid, ui.scene.constraint.center) == ((), (0, 2))


def test_a_shape_with_no_inside_cannot_be_avoided(ui, qtbot):
    ui.keys("K")
    with qtbot.waitSignal(ui.models.status.announced, check_params_cb=lambda text: "has an inside" in text):
        ui.draw("N", (-4, -2), (4, 2))
    assert ui.scene == FRAME


def test_constraints_with_no_common_point_recover_when_any_will_do(ui, qtbot):
    for centre in (-4, 6):
        ui.keys("C")
        ui.draw("D", (centre, 0), (centre, 2))
    ui.wait(lambda: "no common point" in ui.window.answer.notice.text())
    qtbot.keyClick(ui.problem_line.combination, Qt.Key.Key_Down)
    assert (type(ui.scene.constraint), best(ui).x[0] < 0) == (heron.Union, True)
    ui.keys("V")
    ui.drag((6, 0), (2, 0))
    assert (len(ui.scene.constraint.sets), best(ui).x[0] > 0) == (2, True)


def test_one_click_moves_a_place_out_of_the_water(ui):
    ui.open(example("baltic-ports").changed(on_land=False))
    ui.shows(ui.window.answer.water, "in water")
    ui.click(ui.window.answer.to_land)
    assert (best(ui).status, ui.problem_line.on_land.isChecked()) == ("optimal", True)
    ui.wait(ui.window.answer.water.isHidden)


def test_the_crescent_plays_to_a_false_minimum_and_the_check_says_so(ui):
    ui.open(example("crescent"))
    ui.keys("End")
    result = ui.finished_run()
    assert result.trail.best[-1] > 1.05 * result.answer.value
    ui.shows(ui.window.optimality.verdict, "a better point exists")


@pytest.mark.parametrize("role", list(Role))
def test_a_gis_file_takes_any_role(ui, tmp_path, role):
    ui.open(example("baltic-ports"))
    ring = [[15, 54], [25, 54], [19, 57], [25, 62], [15, 62], [15, 54]]
    (tmp_path / "zone.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))

    def answer(dialog: ImportDialog):
        dialog.role.buttons[role].click()
        press_button(dialog, "Add to This Scene")

    ui.expect_dialog(answer)
    ui.open_file(tmp_path / "zone.geojson")
    added = {
        Role.TARGET: ui.scene.targets[-1:],
        Role.CONSTRAINT: [ui.scene.constraint],
        Role.AVOID: ui.scene.avoid,
    }
    assert [one for one, sets in added.items() if any(isinstance(shape, heron.Area) for shape in sets)] == [
        role
    ]
    assert best(ui).status == "optimal"
