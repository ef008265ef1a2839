"""The object list, the property editor, and the window as a whole."""

import numpy as np
import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QTableView,
    QTextBrowser,
    QToolButton,
    QWidget,
)

from heron_gui import Ball, Box, Point, Points, Polygon, Scene, load
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.commands import COMMANDS
from heron_gui.ui.shell.main_window import MainWindow
from heron_gui.ui.widgets.theme import DARK, LIGHT
from tests.driver import count_near, example, press_button


@pytest.fixture
def two(ui):
    ui.open(Scene([Ball((-4, 2), 1, name="A"), Box((4, 2), 1, name="B")], start=(0, -4)))
    return ui


def test_values_are_typed_exactly_with_either_mark(two):
    two.click((-4, 2))
    for name, text in {"Name": "<b>Depot", "Weight": "2,5", "Centre x": "1e-8", "Radius": "0.1"}.items():
        two.type(name, text)
    assert two.scene.targets[0] == Ball((1e-8, 2), 0.1, name="<b>Depot", weight=2.5)
    two.keys("Ctrl+Z")
    assert (two.scene.targets[0].radius, two.field("Radius").text()) == (1, "1")


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("Radius", "-1", "Radius must not be negative, got -1."),
        ("Centre y", "abc", "Centre y must be a number such as"),
        ("Centre y", "1e200", "must be at most 1e+100"),
        ("Weight", "1,500", "Weight is ambiguous: write 1500, or 1.500."),
        ("Weight", "12,345", "Weight is ambiguous: write 12345, or 12.345."),
        ("Radius", "12,340", "Radius is ambiguous"),
        ("Centre x", "-12,345", "Centre x is ambiguous"),
        ("Weight", "nan", "Weight must be a number"),
    ],
)
def test_a_refused_value_stays_and_says_why(two, name, text, why):
    two.click((-4, 2))
    field, refusal = two.type(name, text), two.window.properties.refusal
    assert (field.text(), two.document.modified) == (text, False)
    assert refusal.isVisible() and why in refusal.text()
    two.keys("Esc")
    assert field.text() != text and refusal.isHidden()


def test_a_typed_dent_names_the_vertex(ui):
    ui.open(Scene([Polygon(((0, 0), (4, 0), (4, 4), (2, 5), (0, 4)))]))
    ui.keys("Ctrl+A")
    ui.type("Vertex 4 y", "1")
    assert "vertices[3]" in ui.window.properties.refusal.text()


def test_half_typed_text_goes_to_the_object_it_was_typed_for(two):
    two.click((-4, 2))
    two.type("Weight", "7", enter=False)
    two.click((4, 2))
    assert [target.weight for target in two.scene.targets] == [7, 1]


def test_role_shared_weight_and_a_size_for_each_axis(two):
    two.keys("Ctrl+A")
    two.type("Weight", "3")
    two.click((0, -2))
    two.click((4, 2))
    two.field("Half size")
    two.click(
        next(
            box
            for box in two.window.properties.findChildren(QAbstractButton)
            if box.text().startswith("Same")
        )
    )
    two.type("Half size y", "2")
    two.wait(lambda: len(two.window.properties.findChildren(QToolButton)) == 3)
    press_button(two.window.properties, "Constraint")
    assert (two.scene.targets[0].weight, two.scene.constraint) == (3, Box((4, 2), (1, 2), name="B", weight=3))


def test_title_notes_and_start(two):
    title, notes = two.window.properties.findChildren(QPlainTextEdit)
    two.click(title)
    QTest.keyClicks(title, "<i>Mine</i> [*]")
    two.keys("Return")
    two.type("Start x", "3", enter=False)
    assert notes.isHidden()  # the caption shows them
    two.keys("Tab", "Tab", "Space")
    QTest.keyClicks(QApplication.focusWidget(), "a <")
    two.wait(lambda: two.scene.notes)  # with no click or key to end the typing
    QTest.keyClicks(QApplication.focusWidget(), " b")
    two.click((0, -2))
    assert (two.scene.title, two.scene.notes, two.scene.start) == ("<i>Mine</i> [*]", "a < b", (3, -4))
    caption = two.caption.title
    assert (caption.text(), caption.textFormat()) == (two.scene.title, Qt.TextFormat.PlainText)


def test_a_long_title_wraps_whole(ui):
    ui.open(
        Scene([Point((0, 0))], title="Where to put a depot that serves the four villages of the upper valley")
    )
    title = ui.window.properties.findChild(QPlainTextEdit)
    end = title.textCursor()
    end.movePosition(end.MoveOperation.End)
    ui.wait(lambda: title.cursorRect(end).top() > title.fontMetrics().height())
    assert title.viewport().rect().contains(title.cursorRect(end))
    assert title.verticalScrollBar().maximum() == 0


def test_a_site_of_a_cloud_is_typed_in_its_table_even_during_a_run(ui, tmp_path):
    ui.document.open(Scene([Points(np.arange(200.0).reshape(100, 2))]), tmp_path / "cloud.json")
    ui.keys("Ctrl+A", "Space")
    ui.wait(lambda: ui.window.properties.findChild(QTableView))
    table = ui.window.properties.findChild(QTableView)
    ui.wait(table.isVisible)
    ui.click(ui.cell(table, 1))
    ui.keys("Backspace", "-", "0")
    reached = ui.playback.k
    ui.wait(lambda: ui.playback.k > reached + 1)
    ui.keys(",", "5", "Ctrl+S")
    assert load(tmp_path / "cloud.json").targets[0].at[1].tolist() == [-0.5, 3]


@pytest.mark.parametrize("name", ["paper-squares", "paper-cubes"])
def test_every_control_has_a_tooltip_a_name_and_a_keyboard_route(ui, name):
    ui.open(example(name))
    ui.document.select([0])
    ui.field("Name")
    kinds = (QAbstractButton, QAbstractSlider, QComboBox, QLineEdit, QTableView)
    controls = [one for one in ui.window.findChildren(QWidget) if isinstance(one, kinds) and one.isVisible()]
    controls = [one for one in controls if not one.inherits("QScrollBar")]
    in_menus = {action for actions in ui.window.actions_by_menu().values() for action in actions}
    assert len(controls) > 35
    for control in controls:
        assert control.toolTip() and control.accessibleName(), control
        by_menu = isinstance(control, QToolButton) and control.defaultAction() in in_menus
        assert by_menu or control.focusPolicy() & Qt.FocusPolicy.TabFocus, control
    assert {ui.window.commands[name] for name in COMMANDS} <= in_menus
    keys = [key.toString() for action in in_menus for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("key", ["Return", "Esc", "Ctrl+N"])
def test_the_keyboard_comes_back_from_a_field(two, key):
    two.click(two.field("Step power"))
    two.keys(key, "S")
    assert two.models.toolbox.tool == "square"


def test_a_long_answer_wraps_whole(ui):
    ui.open(Scene([Point(tuple(np.sqrt(np.arange(2.0, 9)) * sign + 1e9)) for sign in (1, 1, -1)]))
    label = ui.window.answer.point
    ui.shows(label, "1000000001.4142")
    ui.wait(lambda: label.visibleRegion().boundingRect().height() >= 2 * label.fontMetrics().height() - 2)


def test_space_presses_a_focused_control_and_does_not_play(two):
    two.wait(two.window.optimality.head_to_tail.isVisible)
    two.window.optimality.head_to_tail.setFocus()
    two.keys("Space")
    assert (two.models.options["head_to_tail"], two.playback.playing) == (True, False)


@pytest.mark.parametrize("name", ["paper-squares", "paper-cubes", "weiszfeld-trap"])
def test_nothing_is_clipped_at_1280_by_720(ui, name):
    ui.open(example(name))
    ui.keys("End")
    ui.finished_run()
    ui.refreshed()
    assert ui.window.size() == QSize(1280, 700)
    assert ui.canvas.width() > 560
    for panel in (ui.window.objects, ui.window.optimality):
        assert panel.table.horizontalScrollBar().maximum() == 0
    assert all(ui.toolbar.widgetForAction(action).isVisible() for action in ui.toolbar.actions())
    for label in filter(QWidget.isVisible, ui.window.findChildren(QLabel)):
        if label.wordWrap():
            assert label.heightForWidth(label.width()) <= label.height(), label.text()
        else:
            assert label.sizeHint().width() <= label.width(), label.text()


def test_the_theme_follows_the_system_unless_overridden(ui, monkeypatch):
    hints = QGuiApplication.styleHints()
    assert count_near(ui.canvas, LIGHT.base, 0) > 200_000
    monkeypatch.setattr(hints, "colorScheme", lambda: Qt.ColorScheme.Dark)
    hints.colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    assert count_near(ui.canvas, DARK.base, 0) > 200_000
    assert count_near(ui.window.properties, DARK.base, 0) > 4000
    ui.menu("View", "Theme", "Light")
    assert count_near(ui.window, DARK.base, 0) < 100


def test_icons_are_drawn_at_double_density(ui):
    assert ui.window.commands["fit"].icon().pixmap(QSize(20, 20), 2.0).size() == QSize(40, 40)


def test_layout_and_options_are_remembered(ui):
    ui.menu("View", "Panels", "Objects")
    ui.keys("Shift+L", "Shift+G")
    ui.window.close()
    again = MainWindow(Options())
    again.shut_down()
    assert again.objects.parentWidget().isHidden() and not again.answer.parentWidget().isHidden()
    assert again.commands["levels"].isChecked() and again.commands["snap"].isChecked()
    again.deleteLater()
    ui.window.show()


def test_damaged_settings_give_way_to_defaults(qapp, home):
    home.mkdir()
    (home / "settings.ini").write_text('[General]\nspeed="\\"warp\\""\ngrid=7\nrecent={\n')
    options = Options()
    assert (options["speed"], options["grid"], options["recent"]) == ("accelerating", True, [])


@pytest.mark.parametrize(("item", "words"), [("Shortcuts", "Half-plane"), ("The Mathematics", "normal cone")])
def test_help(ui, item, words):
    ui.menu("Help", item)
    page = ui.window.findChild(QTextBrowser)
    assert words in page.toPlainText()
    press_button(page.window(), "Close")


def test_an_empty_canvas_says_what_to_do(ui):
    ui.models.options["grid"] = False
    with_hint = count_near(ui.canvas, LIGHT.muted, 40)
    ui.open(Scene([], Point((0, 0))))
    assert with_hint > 100 > count_near(ui.canvas, LIGHT.muted, 40)


def test_a_click_on_a_control_keeps_what_was_typed(two):
    two.click((4, 2))
    two.type("Centre x", "9", enter=False)
    press_button(two.window.properties, "Constraint")
    assert two.scene.constraint.center == (9, 2)


def test_turning_to_the_properties_ends_a_polygon(ui):
    ui.keys("G")
    for corner in ((0, 0), (4, 0), (0, 4)):
        ui.click(corner)
    ui.refreshed()
    ui.type("Weight", "3")
    assert ui.scene.targets == (Polygon(((0, 0), (4, 0), (0, 4)), name="A", weight=3),)


def test_highlighted_text_of_the_answer_is_copied(two):
    two.keys("Ctrl+A")
    two.shows(two.window.answer.value, "6")
    two.click(two.window.answer.value)
    two.window.answer.value.setSelection(0, 1)
    two.keys("Ctrl+C")
    assert QApplication.clipboard().text() == "6"
