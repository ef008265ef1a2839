"""Several facilities on the canvas and in its exports."""

import csv
import json

import numpy as np
import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from python_calamine import CalamineWorkbook

from heron_gui import Box, Points, Scene
from heron_gui.ui.render.overlays.facilities import facility_colour
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import LEFT, pixels

SITES = Points([(-5, 0), (-5, 3), (-5, -3), (5, 0), (5, 3), (5, -3)])
TWO = Scene([SITES], facilities=2)


def nearest_facility_colour(picture, at):
    colours = [[int(facility_colour(LIGHT, row)[i : i + 2], 16) for i in (1, 3, 5)] for row in (1, 2)]
    tint, full = 255 - picture[round(at[1]), round(at[0])], 255 - np.array(colours)
    return int((full @ tint / np.linalg.norm(full, axis=1)).argmax())


def test_targets_take_their_facilitys_colour_on_the_canvas_and_in_exports(ui):
    for layer in ("service_areas", "spokes", "grid"):
        ui.models.options[layer] = False
    ui.open(TWO.changed(targets=[SITES, Box((-2, 4), 0.8), Box((2, 4), 0.8)]))
    ui.drag((-2, 4), (3, -4))
    assignment = ui.analysis_result().shown.assignment
    ui.keys("Esc", "Ctrl+Shift+C")
    for picture, density in ((pixels(ui.canvas), 1), (pixels(QApplication.clipboard().image()), 2)):
        for row, point in ((1, (-5, 3)), (4, (5, 3)), (6, (3.5, -4.5)), (7, (2.5, 4.5))):
            assert (
                nearest_facility_colour(picture, density * np.array(ui.canvas.view.at(*point)))
                == assignment[row]
            )
    assert assignment[1] != assignment[4] == assignment[6]


def test_dragging_a_facility_tries_a_place_and_a_double_click_pins_it(ui):
    ui.open(TWO)
    ui.drag((5, 0), (1, 0))
    result = ui.analysis_result()
    assert result.shown.positions[ui.models.analysis.facility] == pytest.approx((1, 0))
    assert result.extra_cost_text == "+8 (+66.67%)"  # 4 + 5 + 5 in place of 0 + 3 + 3
    assert not ui.document.modified
    ui.double_click((1, 0))
    assert (ui.scene.facilities, ui.scene.fixed) == (1, ((1, 0),))


def test_a_fixed_facility_is_dragged_and_unpinned(ui):
    ui.open(Scene([SITES], fixed=[(3, 1)]))
    ui.drag((3, 1), (2, -2))
    assert ui.scene.fixed == ((2, -2),) and ui.document.history.count() == 1
    ui.double_click((2, -2))
    assert ui.scene == TWO


def test_the_sites_are_exported_with_their_distances(ui, tmp_path):
    ui.open(TWO)
    for suffix in (".csv", ".xlsx", ".geojson"):
        ui.expect_dialog(tmp_path / f"a{suffix}")
        ui.menu("File", "Export", "Sites")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["distance"]) for row in rows[:6]] == pytest.approx([0, 3, 3] * 2, abs=1e-6)
    assert len(CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()) > 6
    assert len(json.loads((tmp_path / "a.geojson").read_text("utf-8"))["features"]) == 8


def test_a_facilitys_context_menu_pins_and_removes_it(ui):
    ui.open(TWO)
    for text, counts in (("Pin Facility", (1, 1)), ("Remove Facility", (1, 0))):
        ui.analysis_result()
        at = ui.canvas.viewport().mapFrom(ui.window, ui.at((5, 0)))
        QApplication.sendEvent(
            ui.canvas.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at)
        )
        menu = QApplication.activePopupWidget()
        (action,) = [action for action in menu.actions() if action.text() == text]
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        assert (ui.scene.facilities, len(ui.scene.fixed)) == counts


def test_a_tried_place_is_exported_as_it_is_shown(ui, tmp_path):
    ui.open(TWO)
    ui.drag((5, 0), (1, 0))
    ui.analysis_result()
    ui.expect_dialog(tmp_path / "tried.geojson")
    ui.menu("File", "Export", "Sites")
    written = json.loads((tmp_path / "tried.geojson").read_text("utf-8"))
    assert (written["answer"]["status"], written["answer"]["value"]) == ("stopped", pytest.approx(20))


def test_a_fixed_facility_outside_the_constraint_is_checked_where_it_stands(ui):
    ui.open(Scene([SITES], Box((-5, 0), 2), fixed=[(5, 0)]))
    ui.click((5, 0))
    ui.wait(lambda: ui.analysis_result().group.facility == 1)
    check = ui.analysis_result().check
    assert (check.x.tolist(), check.value, check.facts.optimal) == ([5, 0], 6, True)
