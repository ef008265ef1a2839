"""What the marks on an exported map mean."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter

from heron_gui.common.formatting import one_line
from heron_gui.common.numerics import Array
from heron_gui.problem.rules import circle_radius
from heron_gui.scene import constraints_of
from heron_gui.ui.render import primitives
from heron_gui.ui.render.overlays.facilities import CHANGE_RADIUS, DIAMOND, facility_colour
from heron_gui.ui.render.overlays.markers import STAR
from heron_gui.ui.widgets.theme import LIGHT, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_FONT_SIZE, _LINE, _MARK, _GAP, _MARGIN = 12, 20, 18, 16, 10  # pixels
_MOST_FACILITIES = 18
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
Mark = Callable[[QPainter, Array], None]


class _Entry(NamedTuple):
    text: str
    mark: Mark | None


def _polygon(
    corners: Array, fill: QColor | str, edge: str, painter: QPainter, at: Array, hatched: bool = False
) -> None:
    painter.setPen(primitives.pen(edge, 1.1))
    painter.setBrush(
        QBrush(QColor(fill), Qt.BrushStyle.BDiagPattern if hatched else Qt.BrushStyle.SolidPattern)
    )
    painter.drawPolygon(primitives.points(at + corners))


def _disk(radius: float, fill: QColor | str, edge: str, painter: QPainter, at: Array) -> None:
    primitives.disk(painter, at, radius, fill, primitives.pen(edge))


def _symbols(result: AnalysisResult) -> list[_Entry]:
    shown, scene, grey = result.shown, result.scene, LIGHT.muted
    is_sized = any(one.site_count > 1 for one in scene.targets) and shown.is_weighted
    radius = circle_radius(scene)
    baseline = one_line(result.baseline.label, 24) if result.baseline else ""
    entries = [
        (True, "Site" + ", larger if heavier" * is_sized, partial(_disk, 3, grey, grey)),
        (shown.placed, "Placed facility", partial(_polygon, 0.7 * STAR, grey, LIGHT.text)),
        (shown.scene.fixed, "Fixed facility", partial(_polygon, 4.5 * _SQUARE, grey, LIGHT.text)),
        (scene.candidates, "Candidate", partial(_polygon, 6 * DIAMOND, LIGHT.base, grey)),
        (
            radius,
            f"Within {shown.metric.in_unit(radius or 0)}{shown.metric.unit}",
            partial(_disk, 7, tint(grey, 0.1), grey),
        ),
        (
            constraints_of(scene),
            "Allowed region",
            partial(_polygon, 6 * _SQUARE, tint(LIGHT.constraint, 0.15), LIGHT.constraint),
        ),
        (scene.avoid, "Zone to avoid", partial(_polygon, 6 * _SQUARE, grey, grey, hatched=True)),
        (
            result.changed_sites is not None and len(result.changed_sites),
            f"Changes facility from {baseline}",
            partial(_disk, CHANGE_RADIUS, LIGHT.base, LIGHT.text),
        ),
    ]
    return [_Entry(text, mark) for applies, text, mark in entries if applies]


def _colours(result: AnalysisResult) -> list[_Entry]:
    shown = result.shown
    if not shown.has_several or len(shown.positions) > _MOST_FACILITIES:
        return [_Entry("Sites have the colour of their facility", None)] * shown.has_several
    entries = [_Entry("Served by", None)]
    for facility in (shown.facilities[row] for row in shown.rows_by_number):
        colour = facility_colour(LIGHT, facility.number)
        text = f"{facility.number} {one_line(facility.name, 24)}".strip()
        entries.append(_Entry(text, partial(_polygon, 4.5 * _SQUARE, colour, colour)))
    return entries


class Legend:
    """The symbols, and on a new line the facilities' colours, wrapped to a width."""

    def __init__(self, result: AnalysisResult, width: float) -> None:
        measure, y = QFontMetricsF(primitives.label_font(_FONT_SIZE)).horizontalAdvance, 0.0
        self._placed: list[tuple[float, float, _Entry]] = []
        for entries in filter(None, (_symbols(result), _colours(result))):
            x, y = float(_MARGIN), y + _LINE
            for entry in entries:
                length = _MARK * bool(entry.mark) + measure(entry.text)
                if x > _MARGIN and x + length > width - _MARGIN:
                    x, y = _MARGIN, y + _LINE
                self._placed.append((x, y - _LINE / 4, entry))
                x += length + _GAP
        self.height = int(y + _LINE / 2)

    def paint(self, painter: QPainter) -> None:
        for x, y, entry in self._placed:
            if entry.mark:
                entry.mark(painter, np.array([x + _MARK / 2 - 2, y]))
            painter.setFont(primitives.label_font(_FONT_SIZE))
            painter.setPen(QColor(LIGHT.text))
            painter.drawText(QPointF(x + _MARK * bool(entry.mark), y + _FONT_SIZE / 3), entry.text)


TITLE_HEIGHT = 34


def paint_title(painter: QPainter, title: str, width: float) -> None:
    font, box = primitives.label_font(16, bold=True), QRectF(_MARGIN, 0, width - 2 * _MARGIN, TITLE_HEIGHT)
    painter.setFont(font)
    painter.setPen(QColor(LIGHT.text))
    text = QFontMetricsF(font).elidedText(one_line(title, 300), Qt.TextElideMode.ElideRight, box.width())
    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
