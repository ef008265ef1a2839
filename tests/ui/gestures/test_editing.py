"""Each tool, handle and editing command, worked with the mouse and the keys."""

import json

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from heron_gui import Ball, Box, Ellipse, HalfSpace, Line, Point, Polygon, Ray, Scene, Segment
from heron_gui.sets import SET_TYPES
from heron_gui.sets.area import Area
from heron_gui.ui.gestures.tools import TOOLS
from heron_gui.ui.render.sets.adapters import ADAPTERS
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import LEFT, NONE, SHIFT, count_near, example, pixels
from tests.random_scenes import PLANE_KINDS, random_set

TRIANGLE = Polygon(((0, 0), (4, 0), (0, 4)))
FAR = Point((-7, -6))  # holds the start, which would otherwise lie on the shape under test
DRAWN = {
    "P": Point((5, 3)),
    "S": Box((3, 3), 2),
    "R": Box((3, 2), (2, 1)),
    "D": Ball((1, 1), 4.47),
    "E": Ellipse((3, 2), (2, 1)),
    "N": Segment(((1, 1), (5, 3))),
    "Y": Ray(((1, 1), (5, 3))),
    "L": Line(((1, 1), (5, 3))),
    "H": HalfSpace((1, 1), (2, -4)),
}


def three_points(ui):
    ui.open(
        Scene([Point((x, 2), name=name) for x, name in zip((-4, 0, 4), "ABC", strict=True)], start=(0, -5))
    )


def select(ui, shape):
    ui.open(Scene([shape, FAR], start=FAR.at))
    ui.document.select([0])


@pytest.mark.parametrize("key", DRAWN)
def test_a_tool_draws_its_shape_in_either_role_as_one_step(ui, key):
    ui.draw(key, (1, 1), (5, 3))
    assert ui.scene.targets == (DRAWN[key].changed(name="A"),)
    ui.keys("C")
    ui.draw(key, (1, 1), (5, 3))
    assert ui.scene.constraint == DRAWN[key]
    ui.keys("Ctrl+Z", "Ctrl+Z")
    assert ui.scene == Scene([])


def test_a_polygon_follows_the_clicks_and_the_pointer(ui):
    ui.keys("G")
    for corner in ((0, 0), (4, 0), (1, 1), (0, 4), (6, 6)):
        ui.click(corner)
    ui.keys("Backspace")
    ui.move((-3, 1))
    assert ui.scene.targets[0].polygons == ((((0, 0), (4, 0), (1, 1), (0, 4), (-3, 1)),),)
    ui.click((0, 0))
    assert ui.scene.targets[0].polygons == ((((0, 0), (4, 0), (1, 1), (0, 4)),),)
    assert ui.document.history.count() == 1


@pytest.mark.parametrize("key", ["S", "G"])
def test_escape_takes_back_a_gesture(ui, key):
    ui.keys(key)
    ui.press((0, 0))
    ui.move((3, 3))
    assert len(ui.scene.targets) == 1
    ui.keys("Esc")
    ui.release((3, 3))
    assert (ui.scene, ui.document.modified) == (Scene([]), False)


def test_every_tool_draws_from_the_keyboard(ui):
    for tool in TOOLS.values():
        ui.keys(tool.key, "Return")
    assert len(ui.scene.targets) == len(TOOLS) - 1


STALK = 26 * 0.025
HANDLES = {
    "radius": (Ball((0, 0), 2), (2, 0), (3, 4), Ball((0, 0), 5)),
    "square's corner": (Box((0, 0), 1), (1, 1), (3, 2), Box((1, 1), 2)),
    "rectangle's corner": (Box((0, 0), (2, 1)), (-2, 1), (-4, 3), Box((-1, 1), (3, 2))),
    "turned corner": (Box((0, 0), (2, 1), 90), (1, 2), (3, 4), Box((1, 1), (3, 2), 90)),
    "box's rotation": (Box((0, 0), (2, 1)), (0, 1 + STALK), (-3, 3), Box((0, 0), (2, 1), 45)),
    "ellipse's radius": (Ellipse((0, 0), (3, 1)), (0, -1), (0, -2), Ellipse((0, 0), (3, 2))),
    "ellipse's rotation": (Ellipse((0, 0), (3, 1)), (0, 1 + STALK), (4, 0), Ellipse((0, 0), (3, 1), -90)),
    "segment's end": (Segment(((0, 0), (2, 0))), (2, 0), (3, 3), Segment(((0, 0), (3, 3)))),
    "ray's start": (Ray(((0, 0), (2, 0))), (0, 0), (-1, 3), Ray(((-1, 3), (2, 0)))),
    "line's point": (Line(((0, 0), (2, 0))), (2, 0), (1, 3), Line(((0, 0), (1, 3)))),
    "half-plane's normal": (HalfSpace((0, 0), (0, 1)), (0, 2 * STALK), (3, 0), HalfSpace((0, 0), (1, 0))),
    "vertex": (TRIANGLE, (4, 0), (5, 1), Polygon(((0, 0), (5, 1), (0, 4)))),
    "new vertex": (TRIANGLE, (2, 2), (4, 4), Polygon(((0, 0), (4, 0), (4, 4), (0, 4)))),
    "vertex into a dent": (
        Polygon(((0, 0), (4, 0), (4, 4), (0, 4))),
        (4, 4),
        (1, 1),
        Area([[((0, 0), (4, 0), (1, 1), (0, 4))]]),
    ),
    "body": (TRIANGLE, (1, 1), (2, 0), TRIANGLE.moved((1, -1))),
}


@pytest.mark.parametrize(("before", "start", "end", "after"), HANDLES.values(), ids=HANDLES)
def test_handles(ui, before, start, end, after):
    select(ui, before)
    ui.drag(start, end)
    assert ui.scene.targets[0] == after
    assert ui.document.history.count() == 1


def test_a_line_dragged_onto_its_other_point_stays_a_line(ui):
    select(ui, Line(((0, 0), (2, 0))))
    ui.drag((2, 0), (0, 0))
    assert ui.scene.targets[0] == Line(((0, 0), (1, 0)))


def test_a_vertex_is_removed_by_a_double_click_or_the_context_menu(ui):
    select(ui, Polygon(((0, 0), (4, 0), (5, 2), (4, 4), (0, 4))))
    ui.double_click((5, 2))
    at = ui.canvas.mapFrom(ui.window, ui.at((4, 4)))
    QApplication.sendEvent(ui.canvas.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at))
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(menu.actions()[0]).center())
    assert ui.scene.targets[0] == TRIANGLE


def test_click_shift_click_and_rubber_band(ui):
    three_points(ui)
    ui.click((-4, 2))
    ui.click((4, 2), SHIFT)
    assert ui.document.selection == (0, 2)
    ui.click((2, -2))
    assert ui.document.selection == ()
    ui.drag((-1, 0), (5, 4), SHIFT)
    ui.drag((4, 2), (4, 5))
    assert [target.at for target in ui.scene.targets] == [(-4, 2), (0, 5), (4, 5)]
    ui.keys("Del")
    assert [target.name for target in ui.scene.targets] == ["A"]


def test_any_shape_becomes_one_more_constraint(ui):
    ui.open(Scene([Box((3, 3), 1, name="A"), FAR], Ball((0, 3), 2.5)))
    ui.click((3.5, 3))
    ui.keys("Shift+C")
    assert ui.scene.constraint.sets == (Ball((0, 3), 2.5), Box((3, 3), 1, name="A"))
    assert ui.scene.targets == (FAR,)
    assert ui.document.selection == (-2,)


def test_copy_paste_duplicate_and_nudge(ui):
    three_points(ui)
    ui.click((0, 2))
    ui.keys("Ctrl+C")
    assert json.loads(QApplication.clipboard().text())["targets"] == [
        {"type": "point", "at": [0, 2], "name": "B"}
    ]
    ui.keys("Ctrl+V", "Ctrl+V", "Ctrl+D", "Right", "Shift+Up")
    added = [(target.name, target.at) for target in ui.scene.targets[3:]]
    assert added == [("E", (1, 1)), ("F", (2, 0)), ("G", (3.1, 0))]


def test_snap_keeps_drawing_and_moving_on_the_grid(ui):
    ui.keys("Shift+G")
    ui.draw("R", (0.8, 1.2), (5.3, 2.9))
    ui.drag((4, 2.5), (2.8, 4.8))
    assert ui.scene.targets == (Box((2, 4), (2, 1), name="A"),)


def test_pan_zoom_and_fit(ui):
    three_points(ui)
    held = ui.at((2, -2))
    ui.drag(held, held + QPoint(80, 40))
    assert ui.at((2, -2)) == held + QPoint(80, 40)
    at = QPointF(ui.canvas.mapFrom(ui.window, ui.at((2, -2))))
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 1200), Qt.MouseButton.NoButton, NONE, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(ui.canvas.viewport(), wheel)
    assert ui.at((2, -2)) == held + QPoint(80, 40)
    assert ui.canvas.view.pixel == pytest.approx(0.025 / 1.2**10)
    ui.keys("F")
    left, bottom, right, top = ui.canvas.view.bounds
    assert -9 < left < -4 and 4 < right < 9 and bottom < -5 and top > 2
    assert not ui.document.modified


@pytest.mark.parametrize("set_type", SET_TYPES)
@pytest.mark.parametrize("dimension", [1, 2, 3, 7])
def test_every_kind_of_set_is_shown_and_has_a_form(ui, set_type, dimension):
    assert set_type in ADAPTERS
    dimension = 2 if set_type.type_names[0] in PLANE_KINDS else dimension
    shape = random_set(np.random.default_rng(3), set_type.type_names[0], dimension)
    ui.models.options["arrows"] = ui.models.options["spokes"] = False
    ui.open(Scene.from_dict({"targets": [shape], "start": [9] * dimension}))
    ui.keys("F", "Ctrl+A")
    assert count_near(ui.canvas, LIGHT.target, 100) > 20
    ui.type("Weight", "2")
    assert ui.scene.targets[0].weight == 2


@pytest.mark.parametrize("seed", range(4))
def test_any_edits_undo_to_the_first_scene_and_redo_to_the_last(ui, seed):
    rng = np.random.default_rng(seed)
    three_points(ui)
    first = ui.scene
    commands = [
        "Del",
        "Ctrl+D",
        "Ctrl+C",
        "Ctrl+X",
        "Ctrl+V",
        "Ctrl+A",
        "Shift+C",
        "C",
        "Left",
        "Return",
        "Esc",
    ]
    commands += ["Ctrl+Z", "Ctrl+Y", "Shift+G", "Space", "Shift+P", "Backspace"]
    QApplication.clipboard().setText(json.dumps({"targets": [{"type": "point", "at": [1, 1]}]}))
    for _ in range(50):
        start, end = rng.integers(-4, 5, (2, 2)).tolist()
        ui.keys(str(rng.choice([tool.key for tool in TOOLS.values()] + ["V"] * 8)))
        ui.press(start, SHIFT if rng.random() < 0.15 else NONE)
        ui.move(end)
        if rng.random() < 0.2:  # in the middle of the gesture
            ui.keys(str(rng.choice(commands)))
        ui.release(end)
        ui.keys(str(rng.choice(commands)))
        QApplication.processEvents()
        ui.frame()
    ui.keys("V", *["Ctrl+Y"] * 20)
    last, steps = ui.scene, ui.document.history.count()
    assert steps > 10
    ui.keys(*["Ctrl+Z"] * steps)
    assert (ui.scene, ui.document.modified) == (first, False)
    ui.keys(*["Ctrl+Y"] * steps)
    assert ui.scene == last


def test_a_panned_canvas_looks_as_if_painted_afresh(ui):
    ui.open(example("weighted-siting"))
    for start, end in (((0, 6), (3, 4)), ((0, 6), (-5, 7))):
        ui.drag(start, end, button=Qt.MouseButton.MiddleButton)
    panned = pixels(ui.canvas)
    for _ in range(2):
        ui.models.options.toggle("grid")
        afresh = pixels(ui.canvas)
    assert (np.abs(panned - afresh).max(axis=2) > 30).sum() < 20
