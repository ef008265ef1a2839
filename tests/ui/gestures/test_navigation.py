"""The visible range: the ViewBox that owns it, and the gestures that change it."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from heron_gui import Box, Point, Scene
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import count_near

SCENE = Scene([Box((3, 2), 1), Point((100, 50)), Point((-4, 0))], start=(-4, -4))


def test_a_range_set_on_the_view_box_moves_the_view(ui):
    ui.open(SCENE)
    ui.canvas.getViewBox().setRange(xRange=(99, 101), yRange=(49.9, 50.1), padding=0)
    assert ui.canvas.view.centre == pytest.approx((100, 50))
    assert ui.canvas.view.bounds[::2] == pytest.approx((99, 101))
    assert count_near(ui.canvas, LIGHT.target) > 20
    ui.click(ui.canvas.mapTo(ui.window, ui.canvas.rect().center()))
    assert ui.document.selection == (1,)


def test_the_view_box_holds_the_range_after_a_pan_and_a_resize(ui):
    ui.open(SCENE)
    ui.drag((0, -3), (2, -2))
    ui.window.resize(1100, 620)
    QTest.qWait(50)
    (left, right), (bottom, top) = ui.canvas.getViewBox().viewRange()
    assert ((left + right) / 2, (bottom + top) / 2) == pytest.approx((-2, -1), abs=0.02)
    assert (right - left, top - bottom) == pytest.approx(
        (0.025 * ui.canvas.width(), 0.025 * ui.canvas.height())
    )


def test_a_touchpad_pinch_zooms_about_the_pointer(ui):
    ui.open(SCENE)
    held = ui.at((3, 2))
    at = QPointF(ui.canvas.mapFrom(ui.window, held))
    zoom, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    event = QNativeGestureEvent(zoom, device, 2, at, at, at, 0.25, QPointF())
    QApplication.sendEvent(ui.canvas.viewport(), event)
    assert ui.canvas.view.pixel == pytest.approx(0.02)
    assert ui.at((3, 2)) == held


def test_two_fingers_zoom_and_one_finger_drags(ui):
    ui.open(SCENE)
    screen, window, middle = QTest.createTouchDevice(), ui.window.windowHandle(), ui.at((3, 2))

    def touch(action, *points):
        sequence = QTest.touchEvent(window, screen, False)
        for finger, point in enumerate(points):
            getattr(sequence, action)(finger, point, window)
        sequence.commit()

    for action, spread in (
        ("press", 20),
        ("move", 20),
        ("move", 21),
        ("move", 30),
        ("move", 42),
        ("release", 42),
    ):
        touch(action, middle - QPoint(spread, 0), middle + QPoint(spread, 0))
    assert ui.canvas.view.pixel == pytest.approx(0.0125, rel=0.06)
    assert (ui.at((3, 2)) - middle).manhattanLength() <= 1
    assert ui.scene == SCENE
    QTest.qWait(QApplication.doubleClickInterval())
    ui.frame()
    for action, point in (("press", (3, 2)), ("move", (4, 2)), ("move", (5, 2)), ("release", (5, 2))):
        touch(action, ui.at(point))
    assert ui.scene.targets[0].center == (5, 2)


def test_the_scenes_form_coming_back_does_not_end_a_pan(ui):
    ui.open(heron.Scene([heron.Point((0, 0)), heron.Point((1, 1))], start=(5, 5)))
    ui.click((0, 0))
    ui.refreshed()
    ui.keys("Esc")
    ui.press((-3, 2))
    ui.qtbot.wait(800)  # longer than a text field waits before it commits
    assert ui.canvas.pointer.gesture is not None
    ui.release((-3, 2))
