"""The name, weight and distance of the site under the pointer."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from heron_gui.common.formatting import one_line, readable
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_PADDING, _OFFSET, _LINE_HEIGHT = 7, 12, 16


def site_lines(analysis_result: AnalysisResult, row: int) -> list[str]:
    shown = analysis_result.shown
    facility = f"facility {shown.facilities[shown.assignment[row]].number}" if shown.has_several else "x*"
    return [
        one_line(shown.row_name(row), 48),
        f"Weight {readable(shown.weights[row], 5)}",
        f"{shown.metric.length_text(shown.distances[row])} from {facility}",
    ]


def paint_site_card(
    painter: QPainter,
    view: PlaneView,
    drawing: Drawing,
    analysis_result: AnalysisResult,
    row: int,
    theme: Theme,
) -> None:
    """Painted, and not a tooltip, so that a name is never read as markup."""
    lines = site_lines(analysis_result, row)
    fonts = [primitives.label_font(12, bold=index == 0) for index in range(len(lines))]
    width = max(QFontMetricsF(font).horizontalAdvance(line) for font, line in zip(fonts, lines, strict=True))
    box = QRectF(0, 0, width + 2 * _PADDING, len(lines) * _LINE_HEIGHT + _PADDING)
    x, y = view.at(*drawing.site_position(row))
    left = x + _OFFSET if x + _OFFSET + box.width() < view.width else max(x - _OFFSET - box.width(), 0)
    box.moveTo(
        round(left) + 0.5,
        round(y - _OFFSET - box.height() if y > _OFFSET + box.height() else y + _OFFSET) + 0.5,
    )
    primitives.disk(painter, np.array([x, y]), 6, tint(theme.text, 0.0), primitives.pen(theme.text, 1.4))
    painter.setPen(primitives.pen(theme.border))
    painter.setBrush(QColor(theme.base))
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(QColor(theme.text))
    for index, (font, line) in enumerate(zip(fonts, lines, strict=True)):
        painter.setFont(font)
        top = box.top() + _PADDING / 2 + index * _LINE_HEIGHT
        painter.drawText(
            QRectF(box.left() + _PADDING, top, box.width(), _LINE_HEIGHT), Qt.AlignmentFlag.AlignVCenter, line
        )
