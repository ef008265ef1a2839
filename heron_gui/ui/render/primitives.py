"""Strokes that the canvas, the orbit view and exported figures share."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from heron_gui.numerics import Array
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.ui.models.edits import is_constraint
from heron_gui.ui.widgets.theme import Theme, tint

_FAR = 1e6  # pixels; Qt's rasteriser overflows not far beyond


def pen(colour: QColor | str, width: float = 1.0, dashed: bool = False) -> QPen:
    """Shared, so copy it before changing it."""
    return _pen(colour if isinstance(colour, str) else colour.name(QColor.NameFormat.HexArgb), width, dashed)


@lru_cache(256)
def _pen(colour: str, width: float, dashed: bool) -> QPen:
    made = QPen(
        QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin
    )
    if dashed:
        made.setDashPattern([4, 3])
    return made


def role_colour(theme: Theme, key: int) -> str:
    return theme.constraint if is_constraint(key) else theme.target


def method_colour(theme: Theme, method: str) -> str:
    return theme.methods[list(ITERATIVE_SOLVERS).index(method)]


@lru_cache(16)
def lettering(pixels: int, bold: bool = False) -> QFont:
    """Sized in pixels, so that an exported figure is lettered as the screen is."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


@lru_cache(1024)
def _measured(text: str, size: int, bold: bool) -> tuple[float, float]:
    """Its width, and the height of a capital."""
    metrics = QFontMetricsF(lettering(size, bold))
    return metrics.horizontalAdvance(text), metrics.capHeight()


def points(pixels: Array) -> list[QPointF]:
    return [QPointF(x, y) for x, y in pixels.clip(-_FAR, _FAR).tolist()]


def lines(painter: QPainter, starts: Array, ends: Array) -> None:
    """Separate lines: one long path that crosses itself can take Qt seconds to stroke."""
    pairs = np.empty((ends.size // 2, 4))
    pairs[:, :2], pairs[:, 2:] = starts, ends
    if len(pairs):
        painter.drawLines([QLineF(*pair) for pair in pairs.clip(-_FAR, _FAR).tolist()])


def arrow(painter: QPainter, tail: Array, tip: Array, colour: QColor | str, width: float) -> None:
    length = math.dist(tail, tip)
    if length < 2:
        return
    along = (tip - tail) / length
    head = min(4.5 + 2 * width, length)
    base, across = tip - head * along, 0.42 * head * np.array([-along[1], along[0]])
    tail_at, base_at, *corners = points(np.array([tail, base, tip, base + across, base - across]))
    painter.setPen(pen(colour, width))
    painter.drawLine(tail_at, base_at)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawPolygon(corners)


def disk(painter: QPainter, at: Array, radius: float, fill: QColor | str, edge: QPen) -> None:
    painter.setPen(edge)
    painter.setBrush(QColor(fill))
    painter.drawEllipse(points(at[None])[0], radius, radius)


class Labels:
    """Short texts beside points, each put where it covers no earlier one."""

    def __init__(self, painter: QPainter, theme: Theme, size: int = 13, bold: bool = False) -> None:
        self._painter, self._paper, self._font = painter, tint(theme.paper, 0.7), lettering(size, bold)
        self._size, self._bold = size, bold
        self._taken: list[QRectF] = []

    def keep_clear(self, at: Sequence[float] | Array, radius: float) -> None:
        self._taken.append(QRectF(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius))

    def width(self, text: str) -> float:
        return _measured(text, self._size, self._bold)[0]

    def centre(self, text: str, at: Sequence[float] | Array, colour: str) -> None:
        self._write(text, self._box(text, at[0], at[1]), colour)

    def beside(
        self,
        text: str,
        at: Sequence[float] | Array,
        colour: str,
        towards: Sequence[float] | Array = (1.0, -1.0),
        gap: float = 7.0,
    ) -> None:
        if max(abs(at[0]), abs(at[1])) > _FAR:
            return
        size, heading = self._box(text, 0, 0), math.atan2(towards[1], towards[0])
        for turn in (0, 1, -1, 2, -2, 3, -3, 4):
            x, y = math.cos(heading + turn * math.pi / 4), math.sin(heading + turn * math.pi / 4)
            reach = gap + abs(x) * size.width() / 2 + abs(y) * size.height() / 2
            box = size.translated(at[0] + reach * x, at[1] + reach * y)
            if not any(box.intersects(other) for other in self._taken):
                self._painter.fillRect(box, self._paper)
                self._write(text, box, colour)
                return

    def _box(self, text: str, x: float, y: float) -> QRectF:
        width, height = self.width(text) + 2, self._size + 1
        return QRectF(x - width / 2, y - height / 2, width, height)

    def _write(self, text: str, box: QRectF, colour: str) -> None:
        self._taken.append(box)
        self._painter.setFont(self._font)
        self._painter.setPen(QColor(colour))
        self._painter.drawText(
            QPointF(box.left() + 1, box.center().y() + _measured(text, self._size, self._bold)[1] / 2), text
        )
