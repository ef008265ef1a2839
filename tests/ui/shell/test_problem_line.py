"""Changing the problem in the window."""

import math

import pytest
from PySide6.QtCore import Qt

import heron_gui as heron
from heron_gui import Ball, Point, Scene, Segment
from heron_gui.ui.panels.planning.facilities import FacilitiesPanel
from heron_gui.ui.panels.planning.facility_count import FacilityCountPanel
from tests.driver import example

TRIANGLE = Scene([Point((0, 0)), Point((4, 0)), Point((0, 3))])
TWO_PAIRS = Scene([Point((-4, 0)), Point((-4, 1)), Point((4, 0)), Point((4, 2))])


def value(ui):
    ui.wait(lambda: ui.analysis_result().answer.final)
    return ui.analysis_result().answer.result.value


def is_docked(ui, kind):
    panel = ui.window.findChild(kind)
    return panel is not None and not panel.parentWidget().isHidden()


def test_each_word_changes_the_problem_in_one_undo_step(ui):
    line = ui.problem_line
    ui.open(TRIANGLE)
    ui.choose(line.objective, "largest")
    assert value(ui) == pytest.approx(2.5)  # half the hypotenuse
    ui.choose(line.norm, "Chebyshev")
    assert value(ui) == pytest.approx(2)  # half the longer side
    ui.keys("Ctrl+Z")
    assert (line.objective.currentText(), line.norm.currentText()) == ("largest", "straight-line")
    ui.keys("Ctrl+Z")
    assert (ui.scene, line.objective.currentText(), ui.document.modified) == (TRIANGLE, "sum", False)


def test_an_unsupported_distance_is_disabled_with_its_reason(ui):
    ui.open(Scene([Point((0, 0, 0)), Segment([(1, 0, 0), (1, 1, 1)], name="<b>road")]))
    box = ui.problem_line.norm
    ui.choose(box, "Manhattan")
    assert ui.scene.norm == "euclidean"
    assert "&lt;b&gt;road" in box.itemData(box.findText("Manhattan"), Qt.ItemDataRole.ToolTipRole)
    ui.document.select([1])
    ui.keys("Del")
    ui.choose(box, "Manhattan")
    assert ui.scene.norm == "manhattan"


def test_an_unsupported_method_is_disabled_with_its_reason(ui):
    ui.open(TRIANGLE)
    method = ui.action("method mm")
    ui.choose(ui.problem_line.objective, "largest")
    assert not method.isEnabled() and "largest" in method.statusTip()
    ui.keys("Ctrl+Z")
    assert method.isEnabled() and "largest" not in method.statusTip()


def test_the_count_places_facilities_and_brings_their_panels(ui):
    ui.open(TWO_PAIRS)
    assert not is_docked(ui, FacilitiesPanel) and not is_docked(ui, FacilityCountPanel)
    ui.click(ui.problem_line.count.lineEdit())
    ui.keys("Ctrl+A", "2", "Return")
    assert value(ui) == pytest.approx(1 + 2)
    assert is_docked(ui, FacilitiesPanel) and is_docked(ui, FacilityCountPanel)
    assert ui.problem_line.ending.text() == "points"
    ui.keys("Ctrl+Z")
    assert (ui.scene, ui.problem_line.count.value(), is_docked(ui, FacilitiesPanel)) == (TWO_PAIRS, 1, False)
    ui.open(example("paper-squares"))
    assert not is_docked(ui, FacilityCountPanel)


def test_fixed_facilities_are_loaded_from_a_table_once(ui, tmp_path):
    ui.open(TWO_PAIRS)
    (tmp_path / "depots.csv").write_text("x,y\n-4,0\n")
    for _ in range(2):
        ui.expect_dialog(tmp_path / "depots.csv")
        ui.expect_dialog("Add as Fixed Facilities")
        ui.menu("File", "Load Fixed")
    assert (ui.scene.fixed, value(ui)) == (((-4, 0),), pytest.approx(1 + 2))
    assert ui.problem_line.ending.text() == "point and 1 fixed"


def test_loaded_fixed_facilities_join_those_already_there(ui, tmp_path):
    ui.open(TWO_PAIRS.changed(fixed=[(7, 7)]))
    (tmp_path / "depots.csv").write_text("x,y\n-4,0\n")
    ui.expect_dialog(tmp_path / "depots.csv")
    ui.expect_dialog("Add as Fixed Facilities")
    ui.menu("File", "Load Fixed")
    assert ui.scene.fixed == ((7, 7), (-4, 0))


def test_a_notice_stays_while_the_constraints_have_no_common_point(ui):
    ui.open(Scene([Point((0, 4))], Ball((-1, 0), 2)))
    ui.keys("C")
    ui.draw("D", (5, 0), (7, 0))
    ui.wait(lambda: ui.notice.isVisible() and "no common point" in ui.notice.text())
    ui.wait(lambda: not ui.action("play").isEnabled())
    ui.drag((5, 0), (1, 0))
    ui.wait(ui.action("play").isEnabled)
    assert value(ui) == pytest.approx(4 - math.sqrt(3))  # the lens's upper corner
    ui.wait(ui.notice.isHidden)


def test_a_shape_can_replace_the_constraints(ui):
    ui.open(Scene([Point((0, 4)), Ball((4, 0), 1)], heron.Intersection([Ball((-1, 0), 2), Ball((1, 0), 2)])))
    ui.click((4, 0))
    ui.menu("Edit", "Use as the Only Constraint")
    assert (ui.scene.constraint.center, len(ui.scene.targets)) == ((4, 0), 3)


def test_the_near_optimal_region_takes_a_percentage(ui):
    ui.open(TRIANGLE)
    ui.keys("Shift+R")
    assert ui.type("Percentage", "-3").property("refused")
    ui.type("Percentage", "12.5 %")
    assert ui.models.planning.near_optimal_percent == 12.5


def test_a_new_map_is_centred_on_a_town_and_the_pointer_shown_in_degrees(ui):
    def answer(dialog):
        ui.qtbot.keyClicks(dialog.place, "Lyon")
        assert "France" in dialog.message.text()
        ui.qtbot.keyClick(dialog.place, Qt.Key.Key_Return)

    ui.expect_dialog(answer)
    ui.menu("File", "New", "New Map")
    ui.refocus()
    ui.frame()
    ui.move((0, 0))
    assert ui.scene.projection.to_degrees((0, 0)) == pytest.approx((4.84, 45.75), abs=0.05)
    assert ui.status_bar.pointer.text().startswith("45.7") and ui.status_bar.pointer.text().endswith("° E")
