"""Strokes that the canvas, the orbit view and exported figures share."""

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import TypeAlias

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from heron_gui.common.numerics import Array
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.ui.models.edits import Role, role_of
from heron_gui.ui.render.plane_view import View
from heron_gui.ui.widgets.theme import Theme, tint

Pixel: TypeAlias = Sequence[float] | Array

_LINE_SAMPLE_PIXELS, _MOST_LINE_SAMPLES = 9, 16
_FAR = 1e6  # pixels; Qt's rasteriser overflows not far beyond
MOST_LABELS = 40  # of sets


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
    return {Role.TARGET: theme.target, Role.CONSTRAINT: theme.constraint, Role.AVOID: theme.muted}[
        role_of(key)
    ]


def method_colour(theme: Theme, method: str) -> str:
    """Cooper's method never races, so it shares the first colour."""
    return theme.methods[list(ITERATIVE_SOLVERS).index(method) % len(theme.methods)]


@lru_cache(16)
def label_font(pixels: int, bold: bool = False) -> QFont:
    """Sized in pixels, so that an exported figure has the same text as the screen."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setFeature(QFont.Tag("liga"), 0)  # in a PDF, a search would not find a word with a ligature
    return font


@lru_cache(1024)
def _measured(text: str, size: int, bold: bool) -> tuple[float, float]:
    """Its width, and the height of a capital."""
    metrics = QFontMetricsF(label_font(size, bold))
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
    """Short texts beside points, each put where it covers no earlier one and lies within `area`.

    `taken` boxes are never covered. `avoided` ones, such as arrows and town names, are covered only
    where a label has no other place, and then by a background that hides them.
    """

    def __init__(
        self,
        painter: QPainter,
        theme: Theme,
        size: int = 13,
        bold: bool = False,
        area: QRectF | None = None,
        avoided: Sequence[QRectF] = (),
    ) -> None:
        self._painter, self._background, self._size, self._bold = painter, theme.base, size, bold
        self._area = area or QRectF(-_FAR, -_FAR, 2 * _FAR, 2 * _FAR)
        self.taken: list[QRectF] = []
        self._avoided = list(avoided)
        self._deferred: list[Callable[[], object]] = []

    def styled(self, size: int | None = None, bold: bool = False) -> "Labels":
        """Another font, with the same boxes."""
        other = copy.copy(self)
        other._size, other._bold = size or self._size, bold
        return other

    def reserve(self, box: QRectF) -> None:
        self.taken.append(box)

    def keep_clear(self, at: Pixel, radius: float) -> None:
        self.reserve(QRectF(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius))

    def avoid_line(self, start: Array, end: Array) -> None:
        count = min(int(math.dist(start, end) / _LINE_SAMPLE_PIXELS), _MOST_LINE_SAMPLES) + 1
        (x, y), (right, down) = start.tolist(), ((end - start) / count).tolist()
        self._avoided += [QRectF(x + i * right - 1, y + i * down - 1, 2, 2) for i in range(1, count + 1)]

    def width(self, text: str) -> float:
        return _measured(text, self._size, self._bold)[0]

    def centre(self, text: str, at: Pixel, colour: str) -> bool:
        """Returns whether the place was free."""
        box = self._box(text, at[0], at[1])
        if free := self._is_free(box):
            self._write(text, box, colour)
        return free

    def beside(
        self,
        text: str,
        at: Pixel,
        colour: str,
        towards: Pixel = (1.0, -1.0),
        gap: float = 7.0,
        turns: int = 4,
    ) -> bool:
        """Tries `towards`, then up to `turns` eighths of a turn either way. Returns whether it wrote."""
        if not self._area.adjusted(-gap, -gap, gap, gap).contains(at[0], at[1]):
            return False
        fallback = None
        for box in self._places(text, at, towards, gap, turns):
            if self._is_free(box):
                if not any(map(box.intersects, self._avoided)):
                    self._painter.fillRect(box, tint(self._background, 0.7))
                    self._write(text, box, colour)
                    return True
                fallback = fallback or box
        if fallback and turns == 4:
            self._painter.fillRect(fallback, tint(self._background, 0.95))
            self._write(text, fallback, colour)
            return True
        return False

    def later(self, text: str, at: Pixel, colour: str, towards: Pixel, gap: float) -> None:
        """`beside`, put off until `flush`, when the lines that it should avoid are known."""
        self._deferred.append(partial(self.beside, text, at, colour, towards, gap))

    def flush(self) -> None:
        while self._deferred:
            self._deferred.pop(0)()

    def _places(self, text: str, at: Pixel, towards: Pixel, gap: float, turns: int) -> Iterator[QRectF]:
        size, heading = self._box(text, 0, 0), math.atan2(towards[1], towards[0])
        for distance in (gap, gap + self._size):
            for turn in (0, 1, -1, 2, -2, 3, -3, 4)[: 2 * turns + 1]:
                x, y = math.cos(heading + turn * math.pi / 4), math.sin(heading + turn * math.pi / 4)
                # The box's nearest side or corner lies at `distance`, however long the text is.
                right, down = (max(min(math.sqrt(2) * one, 1), -1) for one in (x, y))
                yield size.translated(
                    at[0] + distance * x + right * size.width() / 2,
                    at[1] + distance * y + down * size.height() / 2,
                )

    def _is_free(self, box: QRectF) -> bool:
        return self._area.contains(box) and not any(map(box.intersects, self.taken))

    def _box(self, text: str, x: float, y: float) -> QRectF:
        width, height = self.width(text) + 2, self._size + 1
        return QRectF(x - width / 2, y - height / 2, width, height)

    def _write(self, text: str, box: QRectF, colour: str) -> None:
        self.taken.append(box)
        self._painter.setFont(label_font(self._size, self._bold))
        self._painter.setPen(QColor(colour))
        baseline = box.center().y() + _measured(text, self._size, self._bold)[1] / 2
        self._painter.drawText(QPointF(box.left() + 1, baseline), text)


def labels_for(painter: QPainter, view: View, theme: Theme, avoided: Sequence[QRectF] = ()) -> Labels:
    return Labels(painter, theme, area=QRectF(0, 0, view.width, view.height), avoided=avoided)
