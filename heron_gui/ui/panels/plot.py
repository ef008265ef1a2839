"""The plot of V_k, or of V_k − D*, against log k."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QGraphicsTextItem

from heron_gui.numerics import EPSILON, Array
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.solvers.result import Batch
from heron_gui.ui.render.primitives import lettering, method_colour, pen
from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_POINTS = 300


def _decades(low: float, high: float, most: int) -> list[tuple[int, str]]:
    step = math.ceil((high - low) / most) or 1
    powers = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
    return [(p, str(10**p) if 0 <= p <= 2 else "10" + str(p).translate(_RAISED)) for p in powers]


def _thinned(history: Batch) -> tuple[Array, Array]:
    logs = np.log10(history.k)
    _, kept = np.unique(np.round(logs * _MOST_POINTS / max(logs[-1], 2)), return_index=True)
    kept = np.union1d(kept, [len(logs) - 1])
    return logs[kept], history.best[kept]


class ConvergencePlot(pg.PlotWidget):
    """Its data are log₁₀ k against V_k, or against log₁₀(V_k − D*)."""

    def __init__(self, theme: Theme, letter_size: int = 11) -> None:
        super().__init__(enableMenu=False)
        describe(self, "Convergence plot", "Vₖ is the least value among the first k iterates")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setMinimumHeight(56)
        self.chart = chart = self.getPlotItem()
        chart.hideButtons()
        chart.setMouseEnabled(False, False)
        chart.disableAutoRange()
        self._axes = [chart.getAxis(side) for side in ("left", "bottom")]
        for axis in self._axes:
            axis.setStyle(tickFont=lettering(letter_size), maxTickLevel=0, tickLength=3, tickTextOffset=3)
            axis.enableAutoSIPrefix(False)
        self.curves = {method: pg.PlotCurveItem(antialias=True) for method in ITERATIVE_SOLVERS}
        self.optimal_value, self.cursor_line = pg.InfiniteLine(angle=0), pg.InfiniteLine(angle=90)
        self._least_name = pg.TextItem("D*", anchor=(1, 0.95))
        self._invitation = pg.TextItem(anchor=(0.5, 0.5))
        self._texts = (self._least_name, self._invitation)
        for item in (self.optimal_value, self.cursor_line, *reversed(self.curves.values()), *self._texts):
            chart.addItem(item)
        for text in self._texts:
            text.setFont(lettering(letter_size + 1))
        self._legend = QGraphicsTextItem(chart)  # above the curves; pyqtgraph's title would widen the chart
        self._legend.setFont(lettering(letter_size))
        self._legend.setPos(14, -2)
        self._frame: Any = None
        self._raced: list[str] = []
        self.set_theme(theme)

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.setBackground(theme.paper)
        for axis in self._axes:
            axis.setPen(theme.rule)
            axis.setTextPen(theme.muted)
        for method, curve in self.curves.items():
            curve.setPen(self._pen(method_colour(theme, method), 1.6))
        self.optimal_value.setPen(self._pen(theme.optimum, dashed=True))
        self.cursor_line.setPen(self._pen(tint(theme.ink, 0.45)))
        for text, colour in zip(self._texts, (theme.optimum, theme.muted), strict=True):
            text.setColor(colour)
        self._name_curves(self._raced)

    def show_findings(self, analysis_result: AnalysisResult | None, gap: bool) -> None:
        histories = analysis_result.request.histories if analysis_result else {}
        self.optimal_value.setVisible(bool(analysis_result) and not gap)
        self._least_name.setVisible(self.optimal_value.isVisible())
        self._invitation.setVisible(not histories)
        self._invitation.setText("Press Play to run the method" if analysis_result else "Nothing to plot yet")
        self.cursor_line.setVisible(bool(histories))
        for method, curve in self.curves.items():
            curve.setVisible(method in histories)
        if (raced := list(histories) if len(histories) > 1 else []) != self._raced:
            self._name_curves(raced)
        decades = math.log10(max(analysis_result.scene.run.iterations, 10)) if analysis_result else 5
        self._least_name.setText(
            "D*" if not analysis_result or analysis_result.answer.optimal_value.proved else "best D"
        )
        if not (analysis_result and histories):  # a frame that no drag changes, and so never paints again
            self._set_frame(decades, -0.08, 1.06, None)
            self._set_least(0.0)
            return
        optimal_value, first = analysis_result.answer.best.value, float(analysis_result.lead.best[0])
        floor = (
            4 * EPSILON * (optimal_value or first) or EPSILON
        )  # a smaller gap is rounding, and 0 has no logarithm
        # Qt cannot invert a transform of extreme scale, so such values get a unit of their own size.
        unit = 1.0 if gap or not first or 1e-4 < first < 1e9 else 10.0 ** math.floor(math.log10(first))
        if unit != self._axes[0].scale:
            self._axes[0].setScale(unit)
        for method, history in histories.items():
            logs, values = _thinned(history)
            self.curves[method].setData(
                logs, np.log10(np.maximum(values - optimal_value, floor)) if gap else values / unit
            )
        if gap:
            low, high = math.log10(floor) - 0.4, math.log10(max(first - optimal_value, 100 * floor)) + 0.4
        else:
            rise = max(first - optimal_value, 1e-4 * optimal_value) or 1.0
            low, high = (optimal_value - 0.08 * rise) / unit, (optimal_value + 1.06 * rise) / unit
        self._set_frame(decades, low, high, gap)
        self._set_least(optimal_value / unit)
        self.cursor_line.setValue(math.log10(analysis_result.lead.k[-1]))

    def paint_on(self, painter: QPainter) -> None:
        """For a figure. Lines are drawn in pixels: many SVG readers would scale their width with the data."""
        box, frame = self.chart.getViewBox(), QRectF(self.rect())
        lines = [(curve, curve.opts["pen"], curve.getData()) for curve in self.curves.values()]
        lines.append(
            (
                self.optimal_value,
                self.optimal_value.pen,
                (box.viewRange()[0], [self.optimal_value.value()] * 2),
            )
        )
        lines = [line for line in lines if line[0].isVisible()]
        for item in (self.cursor_line, *(line[0] for line in lines)):
            item.hide()
        painter.fillRect(frame, self._theme.paper)
        self.scene().render(painter, frame, frame)
        for _, stroke, (xs, ys) in reversed(lines):
            painter.setPen(
                pen(
                    stroke.color(),
                    stroke.widthF() / self.devicePixelRatioF(),
                    stroke.style() != Qt.PenStyle.SolidLine,
                )
            )
            painter.drawPolyline([box.mapViewToScene(QPointF(x, y)) for x, y in zip(xs, ys, strict=True)])

    def _set_least(self, value: float) -> None:
        self.optimal_value.setValue(value)
        self._least_name.setPos(self._frame[0], value)

    def _name_curves(self, methods: list[str]) -> None:
        self._raced = methods
        names = [
            f'<span style="color: {method_colour(self._theme, method)}">'
            f"{ITERATIVE_SOLVERS[method].title}</span>"
            for method in methods
        ]
        self._legend.setHtml(" &nbsp;".join(names))
        self.chart.layout.setContentsMargins(
            0, self._legend.boundingRect().height() - 3 if names else 4, 10, 0
        )

    def _set_frame(self, decades: float, low: float, high: float, gap: bool | None) -> None:
        """`gap` is None while there is no run, and so nothing for a scale of values to measure."""
        if (decades, low, high, gap) == self._frame:
            return
        if self._frame is None or (decades, gap) != self._frame[::3] or gap:
            self._axes[0].setTicks([[]] if gap is None else [_decades(low, high, 5)] if gap else None)
            self._axes[1].setTicks([[(0, "k = 1"), *_decades(0, decades, 7)[1:]]])
        self._frame = (decades, low, high, gap)
        self.chart.setRange(xRange=(-0.055 * decades, 1.035 * decades), yRange=(low, high), padding=0)
        self._invitation.setPos(decades / 2, (low + high) / 2)

    def _pen(self, colour: Any, width: float = 1.0, dashed: bool = False) -> QPen:
        made = QPen(pen(colour, width * self.devicePixelRatioF(), dashed))
        made.setCosmetic(True)  # its width is then in the screen's own pixels
        return made
