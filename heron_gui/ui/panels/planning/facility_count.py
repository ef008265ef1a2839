"""The plot of cost against the number of facilities, and the share of weight within a service distance."""

import math
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QHideEvent, QMouseEvent, QPainter, QShowEvent

from heron_gui.answer import Answer
from heron_gui.common.formatting import readable, typed_number
from heron_gui.problem.metric import metric_of
from heron_gui.problem.rules import cost_unit_length
from heron_gui.scene import Scene
from heron_gui.ui.models import Models, edits
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.render.plane_view import round_step
from heron_gui.ui.render.primitives import label_font
from heron_gui.ui.widgets.controls import describe, row
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.text_fields import Field
from heron_gui.ui.widgets.theme import LIGHT, Theme, tint
from heron_gui.ui.widgets.throttle import Throttle
from heron_gui.ui.workers.cost_points import CostPoint, counts_for

_TICKS = 4  # intervals on the axis of cost, and so on that of the share
_MOST_COUNT_TICKS = 12
_COST_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15)


def _cost_step(greatest: float) -> float:
    """Finer than `round_step`, which could leave the upper half of the plot empty."""
    power = 10.0 ** math.floor(math.log10(greatest / _TICKS))
    return next(lead * power for lead in _COST_STEPS if lead * power * _TICKS >= greatest)


def _tick_text(value: float) -> str:
    suffix, unit = "", 1.0
    if 1e4 <= value < 1e15:
        unit, suffix = next(
            pair for pair in ((1e12, " tn"), (1e9, " bn"), (1e6, " M"), (1e3, " k")) if value >= pair[0]
        )
    return f"{value / unit:.3g}{suffix}" if suffix else f"{value:.4g}"


@guard_exceptions
class CountPlot(pg.PlotWidget):
    """Both curves are drawn on a scale from 0 to 1, whatever the size of the costs."""

    chosen = Signal(int)
    pointed_at = Signal()

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        describe(self, "Cost against the number of facilities", "Click to choose that number of facilities")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumHeight(80)
        self.hovered: int | None = None
        self._first = self._last = 0
        self.chart = self.getPlotItem()
        self.chart.hideButtons()
        self.chart.setMouseEnabled(False, False)
        self.chart.disableAutoRange()
        self.chart.layout.setContentsMargins(2, 4, 8, 0)
        self._axes = {side: self.chart.getAxis(side) for side in ("left", "bottom", "right")}
        for axis in self._axes.values():
            axis.setStyle(tickFont=label_font(11), tickLength=3, tickTextOffset=3)
        self._current, self._pointer = pg.InfiniteLine(), pg.InfiniteLine()
        self.costs, self.shares = pg.PlotDataItem(antialias=True), pg.PlotDataItem(antialias=True)
        self.bounds, self._bounded = pg.PlotCurveItem(), pg.PlotCurveItem()  # the band's two edges
        self._band = pg.FillBetweenItem(self.bounds, self._bounded)
        for item in (self._current, self._pointer, self._band, self.shares, self.costs):
            self.chart.addItem(item)
        self._pointer.hide()

    def show_points(
        self, points: dict[int, CostPoint], scene: Scene, current: int, theme: Theme, density: float = 1.0
    ) -> None:
        """A pen's width is in the device's pixels, of which `density` make one of the plot's."""
        has_shares, unit = scene.service_distance is not None, cost_unit_length(scene)
        self._first = int(not scene.fixed)
        self._last = counts_for(scene, current)[-1] if scene.targets else 0
        points = {count: points[count] for count in sorted(points) if count <= self._last}
        step = _cost_step((max((point.cost for point in points.values()), default=0.0) or 1.0) / unit)
        self._show_axes(step if points else None, has_shares, theme)
        self.costs.setData(
            list(points),
            [point.cost / (_TICKS * step * unit) for point in points.values()],
            pen=pg.mkPen(theme.target, width=1.6 * density),
            symbol="o",
            symbolSize=7,
            symbolPen=theme.target,
            symbolBrush=[theme.target if point.final else theme.base for point in points.values()],
        )
        bounded = {count: point.result for count, point in points.items() if point.result.lower_bound}
        for edge, key in ((self.bounds, "lower_bound"), (self._bounded, "value")):
            edge.setData(
                list(bounded), [getattr(one, key) / (_TICKS * step * unit) for one in bounded.values()]
            )
        self._band.setBrush(tint(theme.target, 0.3))
        shares = {
            count: point.share for count, point in points.items() if has_shares and point.share is not None
        }
        self.shares.setData(
            list(shares),
            list(shares.values()),
            pen=pg.mkPen(theme.optimum, width=1.4 * density, style=Qt.PenStyle.DashLine),
            symbol="s",
            symbolSize=5,
            symbolPen=theme.optimum,
            symbolBrush=theme.optimum,
        )
        self._current.setVisible(bool(points))
        self._current.setValue(current)
        self._current.setPen(pg.mkPen(tint(theme.target, 0.2), width=12 * density))
        self._pointer.setPen(pg.mkPen(tint(theme.text, 0.45)))

    def _show_axes(self, step: float | None, has_shares: bool, theme: Theme) -> None:
        self.setBackground(theme.base)
        last = self._last or _MOST_COUNT_TICKS
        every = max(int(round_step(last / _MOST_COUNT_TICKS)), 1)
        ticks = {
            "left": [(tick / _TICKS, _tick_text(tick * step)) for tick in range(_TICKS + 1)] if step else [],
            "bottom": [
                (count, str(count)) for count in sorted({self._first, *range(every, last + 1, every)})
            ],
            "right": [(tick / _TICKS, f"{tick / _TICKS:.0%}") for tick in range(_TICKS + 1)],
        }
        for side, colour in (("left", theme.target), ("bottom", theme.muted), ("right", theme.optimum)):
            self._axes[side].setTicks([ticks[side]])
            self._axes[side].setPen(theme.border)
            self._axes[side].setTextPen(colour)
        self.chart.showAxis("right", has_shares)
        self.chart.setRange(xRange=(self._first - 0.05 * last, 1.04 * last), yRange=(-0.07, 1.07), padding=0)

    def _count_at(self, event: QMouseEvent) -> int | None:
        x = self.chart.getViewBox().mapSceneToView(self.mapToScene(event.position().toPoint())).x()
        return min(max(round(x), self._first), self._last) if self._last else None

    def _point_at(self, count: int | None) -> None:
        if count != self.hovered:
            self.hovered = count
            self._pointer.setVisible(count is not None)
            self._pointer.setValue(count or 0)
            self.pointed_at.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._count_at(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (count := self._count_at(event)) is not None:
            self.chosen.emit(count)

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)


def paint_count_plot(
    painter: QPainter, size: tuple[int, int], points: dict[int, CostPoint], answer: Answer
) -> None:
    """The plot as a figure, in the light theme and with its axes named. Call it on the GUI thread."""
    plot, scene, metric = CountPlot(), answer.scene, answer.metric
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    plot.show_points(points, scene, answer.placed, LIGHT, painter.device().devicePixelRatioF())
    unit = answer.value_unit.strip().removeprefix("of ")
    plot.chart.setLabel("left", f"Cost, {unit}" if unit else "Cost", color=LIGHT.target)
    beside = f", beside {len(scene.fixed):,} fixed" * bool(scene.fixed)
    plot.chart.setLabel("bottom", f"Facilities placed{beside}", color=LIGHT.text)
    if scene.service_distance:
        within = f"Weight within {metric.in_unit(scene.service_distance)}{metric.unit}"
        plot.chart.setLabel("right", within, color=LIGHT.optimum)
    for side in ("left", "bottom", "right"):
        plot.chart.getAxis(side).label.setFont(label_font(12))
    for curve in (plot.costs, plot.shares):  # or their markers would be pixels, made for the screen
        curve.scatter.setExportMode(True, {"antialias": True, "resolutionScale": 1.0})
    plot.resize(*size)
    plot.show()
    for _ in range(2):  # an axis learns its size by being painted
        plot.grab()
        plot.chart.layout.activate()
    painter.fillRect(frame := QRectF(plot.rect()), LIGHT.base)
    plot.scene().render(painter, frame, frame)
    plot.hide()
    plot.deleteLater()


@guard_exceptions
class FacilityCountPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("How many?", models)
        self.state = Label(tone="muted")
        self.heading.addWidget(self.state)
        self.plot = CountPlot()
        self.plot.chosen.connect(self._choose)
        self.plot.pointed_at.connect(self._show_reading)
        self.reading, self.refusal = Label(wrap=True), Label(tone="error", wrap=True)
        self.refusal.hide()
        self.distance = Field(
            "The service distance",
            "Draws a circle of this radius round each facility, and plots the share of the weight inside",
            self._set_distance,
            self.refusal,
        )
        self.distance.setPlaceholderText("none")
        self.distance.setMaximumWidth(10 * self.fontMetrics().horizontalAdvance("0"))
        self.unit = Label("km")
        self.body.addWidget(self.plot, 1)
        self.body.addWidget(self.reading)
        self.body.addLayout(row(Label("Service distance"), self.distance, self.unit, None))
        self.body.addWidget(self.refusal)
        signals = (models.cost_curve.changed, models.document.settled)
        Throttle(self, self._refresh, *signals, models.options.theme_changed)
        self.follow_analysis(self._show_reading)

    def showEvent(self, event: QShowEvent) -> None:
        self.models.cost_curve.watch(True)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.models.cost_curve.watch(False)

    def _choose(self, count: int) -> None:
        if count != self.models.document.scene.facilities:
            self.models.document.apply("Change Facilities", partial(edits.change_problem, facilities=count))

    def _set_distance(self, text: str) -> None:
        document = self.models.document
        distance = typed_number(text) * metric_of(document.scene).unit_length if text.strip() else None
        document.apply("Change Service Distance", partial(edits.change_problem, service_distance=distance))
        self._refresh()

    def _refresh(self) -> None:
        scene, curve = self.models.document.scene, self.models.cost_curve
        metric, distance = metric_of(scene), scene.service_distance
        self.distance.show_value("" if distance is None else metric.in_unit(distance))
        if self.isVisible():
            self.unit.show_text(metric.unit.strip())
            self.state.show_text("searching…" if curve.busy else "")
            self.plot.show_points(curve.points, scene, curve.count, self.models.options.theme)
            self._show_reading()

    def _show_reading(self) -> None:
        """The figures for the number under the pointer, or else for the scene's own."""
        scene, points = self.models.document.scene, self.models.cost_curve.points
        count = self.models.cost_curve.count if self.plot.hovered is None else self.plot.hovered
        unit = cost_unit_length(scene)
        name = f"{count} facilit{'y' if count == 1 else 'ies'}"
        if scene.fixed:
            name = f"{count} new + {len(scene.fixed)} fixed"
        if not (point := points.get(count)):
            self.reading.setText(name + ": no plan was found" * (count in self.models.cost_curve.impossible))
            return
        result = self.models.analysis.result
        name += " at best" * bool(result and result.shown.label)
        text = f"{name}: cost {'' if point.final else 'about '}{readable(point.cost / unit, 5)}"
        if point.result.status == "local" and point.result.lower_bound:
            text += f", at least {readable(point.result.lower_bound / unit, 5)}"
        if point.share is not None and point.radius == scene.service_distance:
            text += f", {point.share:.1%} within (dashed)"
        self.reading.setText(text)
