"""Keys, wheel and pinch, as the plane views and the orbit view read them."""

import sys

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QNativeGestureEvent, QTouchEvent, QWheelEvent
from PySide6.QtWidgets import QGestureEvent, QPinchGesture, QWidget

from heron_gui.ui.render.plane_view import XY
from heron_gui.ui.widgets.exception_guard import guard_exceptions

ARROW_KEYS: dict[int, XY] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
EXTENDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
DRAG_PIXELS = 3  # a press that moves less is a click
_ZOOM_PER_NOTCH = 1.2
_SMALLEST_PINCH_FACTOR = 0.1  # a native gesture's value may be −1 or less


def pixels_of(event: QMouseEvent | QWheelEvent | QNativeGestureEvent) -> XY:
    return event.position().x(), event.position().y()


def wheel_zoom(event: QWheelEvent) -> float:
    return _ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)


@guard_exceptions
class PinchFilter(QObject):
    """An event filter that reads a pinch on a touchpad or on a touch screen."""

    began = Signal()  # on a touch screen the first finger has already begun a drag
    pinched = Signal(float, object, object)  # the zoom factor; the fingers' centre before and now, in pixels

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        self._widget = widget
        if sys.platform != "darwin":  # there Qt would report each native gesture again as a QPinchGesture
            widget.grabGesture(Qt.GestureType.PinchGesture)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() != Qt.NativeGestureType.ZoomNativeGesture:
                return False
            factor = max(1 + event.value(), _SMALLEST_PINCH_FACTOR)
            self.pinched.emit(factor, pixels_of(event), pixels_of(event))
            return True
        if isinstance(event, QTouchEvent):
            event.ignore()  # so that Qt turns one finger into mouse events
            return True
        if isinstance(event, QGestureEvent):
            pinch = event.gesture(Qt.GestureType.PinchGesture)
            if isinstance(pinch, QPinchGesture):
                self._follow(pinch)
                event.accept(pinch)
                return True
        return False

    def _follow(self, pinch: QPinchGesture) -> None:
        if pinch.state() == Qt.GestureState.GestureStarted:
            self.began.emit()
        elif pinch.state() == Qt.GestureState.GestureUpdated:
            before, now = self._local(pinch.lastCenterPoint()), self._local(pinch.centerPoint())
            self.pinched.emit(pinch.scaleFactor(), before, now)

    def _local(self, point: QPointF) -> XY:
        local = self._widget.mapFromGlobal(point)
        return local.x(), local.y()
