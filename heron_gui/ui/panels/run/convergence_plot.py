"""V_k against log k, and under it the gap V_k − D* on a log scale."""

import math
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import QGraphicsTextItem

from heron_gui.answer import Answer
from heron_gui.common.formatting import power_of_ten
from heron_gui.common.numerics import EPSILON, Array
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.ui.panels.run.chart import Chart, Ticks
from heron_gui.ui.render.primitives import label_font, method_colour
from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.theme import LIGHT, Theme, blend
from heron_gui.ui.workers.analysis import AnalysisResult

_BINS = 200  # along log k; a curve keeps at most two points in each
_USUAL_RELOCATIONS = 100
_FEWEST_DECADES = 4  # on the gap's axis
_HIGHEST_VALUE = 2.0  # D(x_k) − D* is shown up to this multiple of V_1 − D*
_PLAIN_VALUES = (1e-2, 1e5)  # other values are plotted in a unit of their own size, for short tick labels


class _Series(NamedTuple):
    log_k: Array
    values: Array


def _decimated(k: NDArray[np.int64], values: Array) -> _Series:
    """The least and the greatest value of each bin, in order, so that a zig-zag keeps its envelope."""
    log_k = np.log10(k)
    bins = np.round(log_k * _BINS / max(log_k[-1], 2))
    order = np.lexsort((values, bins))
    starts = np.flatnonzero(np.diff(bins, prepend=-1))
    kept = np.unique(np.concatenate([order[starts], order[starts - 1], [0, len(k) - 1]]))
    return _Series(log_k[kept], values[kept])


def _decade_ticks(low: float, high: float, most: int) -> Ticks:
    step = math.ceil((high - low) / most) or 1
    return [(p, power_of_ten(p)) for p in range(math.ceil(low / step) * step, math.floor(high) + 1, step)]


def _linear_ticks(low: float, high: float, most: int) -> Ticks:
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor * most >= high - low)
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(multiple * step, f"{multiple * step:.7g}") for multiple in multiples]


def _last_k(result: AnalysisResult) -> int:
    """Assignment and relocation stops by itself, after some tens of steps."""
    if result.group:
        return max(
            [_USUAL_RELOCATIONS, *(int(history.k[-1]) for history in result.request.histories.values())]
        )
    return result.scene.run.iterations


def _optimal_value_symbol(answer: Answer) -> str:
    """Only a proved value gets a star."""
    symbol = answer.objective.symbol
    return f"{symbol}*" if answer.result.status == "optimal" else f"best {symbol}"


def _coloured(text: str, colour: str) -> str:
    return f'<span style="color: {colour}">{text}</span>'


class ConvergencePlot(pg.GraphicsLayoutWidget):
    """`value_chart` and `gap_chart` share the axis of log₁₀ k."""

    def __init__(self, theme: Theme, font_size: int = 11, most_ticks: int = 3) -> None:
        super().__init__()
        describe(
            self,
            "Convergence plot",
            "Above: Vₖ, the least value among the first k iterates. The faint line is the value at xₖ.\n"
            "Below: how far both are above the optimal value, on a log scale.",
        )
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setMinimumHeight(100)
        self._font_size, self._most_ticks = font_size, most_ticks
        self.value_chart, self.gap_chart = self._charts = (Chart(font_size), Chart(font_size))
        for row, chart in enumerate(self._charts):
            self.addItem(chart.item, row, 0)
        self.ci.setSpacing(2)
        self.value_chart.x_axis.setStyle(showValues=False)
        self._hint = pg.TextItem(anchor=(0.5, 0.5))
        self._hint.setFont(label_font(font_size + 1))
        self.gap_chart.item.addItem(self._hint)
        self._method_legend = QGraphicsTextItem(self.ci)
        self._method_legend.setFont(label_font(font_size))
        self._method_legend.setPos(14, -2)
        self._result: AnalysisResult | None = None
        self._colours: dict[str, str] | None = None
        self._ticks: list[Ticks] = []
        self.set_theme(theme)

    def set_theme(self, theme: Theme) -> None:
        self._theme, self._colours = theme, None
        self.setBackground(theme.base)
        self._hint.setColor(theme.muted)
        for chart in self._charts:
            chart.set_theme(theme)
        self.show_result(self._result)

    def show_result(self, result: AnalysisResult | None) -> None:
        self._result = result
        histories = result.request.histories if result else {}
        self._show_methods({method: method_colour(self._theme, method) for method in histories})
        self.value_chart.reference_line.setVisible(bool(histories))
        self._hint.setVisible(not histories)
        if result and histories:
            self._show_run(result)
            return
        # No drag changes these axes, so the plot is not painted again during one.
        self._hint.setText("Press Play to run the method" if result else "Nothing to plot yet")
        self._show_legends(result, 1.0)
        self._set_axes(_last_k(result) if result else 10**5, (0, 1), (0, 1), [[], []])

    def _show_run(self, result: AnalysisResult) -> None:
        histories, optimal = result.request.histories, result.answer.result.value
        minima = {method: _decimated(history.k, history.best) for method, history in histories.items()}
        lead = next(iter(histories))
        values = _decimated(histories[lead].k, result.iterate_values)
        first = float(histories[lead].best[0])
        unit = 1.0
        if first and not _PLAIN_VALUES[0] <= first < _PLAIN_VALUES[1]:
            unit = 10.0 ** math.floor(math.log10(first))
        smallest_gap = 4 * EPSILON * (optimal or first) or EPSILON  # less is rounding, and 0 has no logarithm

        def log_gap(series: Array) -> Array:
            return np.log10(np.maximum(series - optimal, smallest_gap))

        self.value_chart.faint_curve.setData(values.log_k, values.values / unit)
        self.gap_chart.faint_curve.setData(values.log_k, log_gap(values.values))
        for method, series in minima.items():
            self.value_chart.curves[method].setData(series.log_k, series.values / unit)
            self.gap_chart.curves[method].setData(series.log_k, log_gap(series.values))
        self.value_chart.reference_line.setValue(optimal / unit)
        for chart in self._charts:
            chart.cursor_line.setValue(math.log10(result.trail.k[-1]))

        highest = float(values.values.max())
        lowest = min(float(series.values[-1]) for series in minima.values())
        span = min(highest - optimal, _HIGHEST_VALUE * (first - optimal))
        span = max(span, 1e-4 * optimal) or 1.0
        value_range = ((min(optimal, lowest) - 0.1 * span) / unit, (optimal + 1.12 * span) / unit)
        bottom, top = log_gap(np.array([lowest, highest])).tolist()
        bottom = min(math.floor(bottom), math.ceil(top) - _FEWEST_DECADES)
        margin = 0.1 * (top - bottom)
        gap_range = (bottom - margin, top + margin)
        ticks = [_linear_ticks(*value_range, self._most_ticks), _decade_ticks(*gap_range, self._most_ticks)]
        self._show_legends(result, unit)
        self._set_axes(_last_k(result), value_range, gap_range, ticks)

    def _show_methods(self, colours: dict[str, str]) -> None:
        if colours == self._colours:
            return
        self._colours = colours
        for chart in self._charts:
            chart.set_colours(colours)
        names = [_coloured(ITERATIVE_SOLVERS[method].title, colour) for method, colour in colours.items()]
        self._method_legend.setHtml(" &nbsp;".join(names) if len(names) > 1 else "")
        top = self._method_legend.boundingRect().height() - 5 if len(names) > 1 else 3
        self.ci.setContentsMargins(2, top, 8, 0)

    def _show_legends(self, result: AnalysisResult | None, unit: float) -> None:
        theme, colours = self._theme, list((self._colours or {}).values())
        colour = colours[0] if len(colours) == 1 else theme.text
        optimal = _optimal_value_symbol(result.answer) if result else "D*"
        names = [_coloured("Vₖ", colour)]
        if result and colours:
            faint = blend(colours[0], theme.base, 0.65).name()
            names.append(_coloured(f"{result.answer.objective.symbol}(xₖ)", faint))
            names.append(_coloured(optimal, theme.optimum))
        if unit != 1:
            names.append(_coloured(f"× {power_of_ten(round(math.log10(unit)))}", theme.muted))
        self.value_chart.set_legend(" &nbsp; ".join(names))
        self.gap_chart.set_legend(_coloured(f"Vₖ − {optimal}", colour))

    def _set_axes(
        self, last: int, value_range: tuple[float, float], gap_range: tuple[float, float], ticks: list[Ticks]
    ) -> None:
        decades = math.log10(max(last, 10))
        k_ticks = [(0, "k = 1"), *_decade_ticks(0, decades, 7)[1:]]
        for chart, y_range in zip(self._charts, (value_range, gap_range), strict=True):
            chart.set_ranges((-0.055 * decades, 1.035 * decades), y_range)
        self._hint.setPos(decades / 2, 0.45)
        if [k_ticks, *ticks] == self._ticks:
            return
        self._ticks = [k_ticks, *ticks]
        measure = QFontMetrics(label_font(self._font_size)).horizontalAdvance
        width = max(map(measure, ["10⁻¹²", *(text for axis in ticks for _, text in axis)])) + 9
        for chart, y_ticks in zip(self._charts, ticks, strict=True):
            chart.x_axis.setTicks([k_ticks])
            chart.y_axis.setTicks([y_ticks])
            chart.y_axis.setWidth(width)  # the same for both, so that their k axes line up

    def paint_figure(self, painter: QPainter) -> None:
        """Paint as vectors. This hides the plot's own lines, so use a plot made for the purpose."""
        frame = QRectF(self.rect())
        lines = [(chart, *line) for chart in self._charts for line in chart.lines()]
        for item in (*(chart.cursor_line for chart in self._charts), *(line[1] for line in lines)):
            item.hide()
        painter.fillRect(frame, self._theme.base)
        self.scene().render(painter, frame, frame)
        for chart, _, item_pen, data in lines:
            chart.paint_line(painter, item_pen, data)


def paint_plot(
    painter: QPainter, width: int, height: int, result: AnalysisResult, gap_only: bool = False
) -> None:
    """The plot as a figure, in the light theme. Call it on the GUI thread."""
    plot = ConvergencePlot(LIGHT, font_size=13, most_ticks=6)
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    plot.show_result(result)
    plot.ci.setSpacing(12)
    if gap_only:
        plot.value_chart.item.hide()
    plot.resize(width, height)
    plot.show()
    for _ in range(2):  # an axis learns its height by being painted
        plot.grab()
        plot.ci.layout.activate()
    plot.paint_figure(painter)
    plot.hide()
    plot.deleteLater()
