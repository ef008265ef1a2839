"""The object list and the cosine table share the document's selection and hover."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from heron_gui import Ball, HalfSpace, Intersection, Point, Points, Scene
from heron_gui.ui.widgets.table import TableModel
from tests.driver import SHIFT

CONTROL = Qt.KeyboardModifier.ControlModifier


def selected_rows(table):
    return sorted(index.row() for index in table.selectionModel().selectedRows())


def tinted_rows(table):
    return [row for row in range(table.model().rowCount()) if table.row_colour(row) is not None]


@pytest.fixture
def objects(ui):
    """Rows 0 and 1 are constraints, and rows 2 to 6 targets."""
    region = Intersection([Ball((0, -3), 1), HalfSpace((0, -3), (0, 1))])
    ui.open(Scene([Ball((2 * i - 4, 2), 0.5) for i in range(5)], region))
    return ui.window.objects.table


def test_clicks_select_as_in_any_list(ui, objects):
    ui.click(ui.cell(objects, 3))
    assert (ui.document.selection, selected_rows(objects)) == ((1,), [3])
    ui.click(ui.cell(objects, 5), SHIFT)
    assert ui.document.selection == (1, 2, 3)
    ui.click(ui.cell(objects, 1), SHIFT)  # from the same anchor, the other way
    assert ui.document.selection == (-2, 0, 1)
    ui.click(ui.cell(objects, 6), CONTROL)
    ui.click(ui.cell(objects, 2), CONTROL)
    assert (ui.document.selection, selected_rows(objects)) == ((-2, 1, 4), [1, 3, 6])
    ui.drag(ui.cell(objects, 0), ui.cell(objects, 2))
    assert ui.document.selection == (-2, -1, 0)
    ui.click(ui.cell(objects, 6) + QPoint(0, 30))
    assert ui.document.selection == ()


def test_keys_move_and_extend_the_selection(ui, objects):
    ui.click(ui.cell(objects, 1))
    ui.keys("Down")
    assert ui.document.selection == (0,)
    ui.keys("Shift+Down", "Shift+Down", "Shift+Up")
    assert ui.document.selection == (0, 1)
    ui.keys("PgUp")
    assert (ui.document.selection, ui.document.modified) == ((-1,), False)


def test_a_right_click_keeps_the_selection_that_it_lands_on(ui, objects):
    ui.window.objects.context_menu_requested.disconnect()
    ui.document.select([1, 2])
    ui.click(ui.cell(objects, 3), button=Qt.MouseButton.RightButton)
    assert ui.document.selection == (1, 2)
    ui.click(ui.cell(objects, 6), button=Qt.MouseButton.RightButton)
    assert ui.document.selection == (4,)


def test_the_list_follows_the_canvas_deletion_and_undo(ui, objects):
    ui.click((0, 2))
    assert selected_rows(objects) == [4]
    ui.click(ui.cell(objects, 5), SHIFT)  # the canvas set the anchor
    assert ui.document.selection == (2, 3)
    ui.keys("Del")
    assert (objects.model().rowCount(), selected_rows(objects)) == (5, [])
    ui.keys("Ctrl+Z")
    assert selected_rows(objects) == [4, 5]


def test_a_table_that_is_rebuilt_leaves_the_selection_alone(ui):
    ui.draw("D", (0, 0), (1, 0))
    ui.draw("D", (4, 0), (5, 0))
    cosines = ui.window.optimality.table
    ui.cell(cosines, 1)
    assert ui.document.selection == (1,)
    assert selected_rows(cosines) == selected_rows(ui.window.objects.table) == [1]


def test_a_change_of_role_moves_the_selected_row(ui, objects):
    ui.click(ui.cell(objects, 0))
    ui.keys("Shift+C")
    assert (ui.document.selection, selected_rows(objects)) == ((5,), [6])


def test_hover_and_selection_are_linked_across_the_tables(ui, objects):
    cosines = ui.window.optimality.table
    ui.move(ui.cell(cosines, 1))
    assert (ui.document.hover, tinted_rows(objects)) == (1, [3])
    ui.move((-4, 2))
    assert (tinted_rows(objects), tinted_rows(cosines)) == ([2], [0])
    ui.click(ui.cell(cosines, 1))
    ui.click(ui.cell(cosines, 2), SHIFT)
    assert (ui.document.selection, selected_rows(objects)) == ((1, 2), [3, 4])


def test_a_row_of_a_cloud_lights_one_site_and_selects_the_cloud(ui):
    ui.open(Scene([Point((5, 5)), Points([(0, 0), (1, 0), (0, 1)])]))
    cosines = ui.window.optimality.table
    ui.move(ui.cell(cosines, 2))
    assert (ui.document.hover, ui.document.hover_row, tinted_rows(cosines)) == (1, 2, [2])
    ui.click(ui.cell(cosines, 2))
    assert ui.document.selection == (1,)


def test_a_scattered_selection_survives_scrolling_and_a_control_click(ui):
    ui.open(Scene([Point((i % 60, i // 60)) for i in range(3000)]))
    table = ui.window.objects.table
    ui.document.select(range(0, 3000, 2))
    table.verticalScrollBar().setValue(2500)
    assert [table.row_colour(row) is not None for row in (2500, 2501, 2502)] == [True, False, True]
    ui.click(ui.cell(table, 2501), CONTROL)
    ui.click(ui.cell(table, 2502), CONTROL)
    assert set(ui.document.selection) == {*range(0, 3000, 2), 2501} - {2502}
    ui.click(ui.cell(table, 2503))
    assert ui.document.selection == (2503,)


def test_selecting_everything_does_not_visit_every_row(ui, monkeypatch):
    ui.open(Scene([Points(np.random.default_rng(0).random((20_000, 2)))]))
    ui.cell(ui.window.optimality.table, 0)
    calls = []
    count = TableModel.rowCount
    monkeypatch.setattr(TableModel, "rowCount", lambda self, *_: calls.append(1) or count(self))
    ui.keys("Ctrl+A")
    ui.window.grab()
    assert ui.window.optimality.table.row_colour(19_999) is not None
    assert 0 < len(calls) < 5000
