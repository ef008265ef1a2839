"""One chart of the convergence plot: a curve for each method against log₁₀ k."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from heron_gui.common.numerics import Array
from heron_gui.ui.render.primitives import label_font, pen
from heron_gui.ui.widgets.theme import Theme, tint

Ticks = Sequence[tuple[float, str]]
_CURVE_WIDTH = 1.6
_FAINT_OPACITY = 0.4


class Chart:
    """`curves` hold the running minima, and `faint_curve` the first method's values at its iterates."""

    def __init__(self, font_size: int) -> None:
        self.item = pg.PlotItem(enableMenu=False)
        self.item.hideButtons()
        self.item.setMouseEnabled(False, False)
        self.item.disableAutoRange()
        self.item.layout.setContentsMargins(0, 0, 0, 0)
        self.x_axis, self.y_axis = self.item.getAxis("bottom"), self.item.getAxis("left")
        for axis in (self.x_axis, self.y_axis):
            axis.setStyle(tickFont=label_font(font_size), maxTickLevel=0, tickLength=3, tickTextOffset=3)
            axis.enableAutoSIPrefix(False)
        self.curves: dict[str, pg.PlotCurveItem] = {}
        self.faint_curve = pg.PlotCurveItem(antialias=True)
        self.cursor_line = pg.InfiniteLine(angle=90)
        self.reference_line = pg.InfiniteLine(angle=0)
        for item in (self.reference_line, self.cursor_line, self.faint_curve):
            self.item.addItem(item)
            item.hide()
        # Not pyqtgraph's title, which takes a row of its own and widens the chart.
        self.legend = pg.TextItem(anchor=(1, 0.15))
        self.legend.setFont(label_font(font_size + 1))
        self.legend.setZValue(1)
        self.item.addItem(self.legend)
        self._ranges: tuple[tuple[float, float], ...] = ()
        self._legend_html = ""

    def set_theme(self, theme: Theme) -> None:
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(theme.border)
            axis.setTextPen(theme.muted)
        self.reference_line.setPen(self._pen(theme.optimum, dashed=True))
        self.cursor_line.setPen(self._pen(tint(theme.text, 0.45)))

    def set_colours(self, colours: dict[str, str]) -> None:
        """Show a curve for each of these methods, the first on top."""
        for depth, (method, colour) in enumerate(colours.items()):
            if method not in self.curves:
                self.curves[method] = pg.PlotCurveItem(antialias=True)
                self.item.addItem(self.curves[method])
            self.curves[method].setPen(self._pen(colour, _CURVE_WIDTH))
            self.curves[method].setZValue(1 / (2 + depth))
        for method, curve in self.curves.items():
            curve.setVisible(method in colours)
        for item in (self.faint_curve, self.cursor_line):
            item.setVisible(bool(colours))
        if colours:
            self.faint_curve.setPen(self._pen(tint(next(iter(colours.values())), _FAINT_OPACITY)))

    def set_legend(self, html: str) -> None:
        if html != self._legend_html:
            self._legend_html = html
            self.legend.setHtml(html)

    def set_ranges(self, x_range: tuple[float, float], y_range: tuple[float, float]) -> None:
        if (x_range, y_range) != self._ranges:
            self._ranges = (x_range, y_range)
            self.item.setRange(xRange=x_range, yRange=y_range, padding=0)
            self.legend.setPos(x_range[1] - 0.03 * (x_range[1] - x_range[0]), y_range[1])

    def lines(self) -> list[tuple[pg.GraphicsObject, QPen, tuple[Array, Array]]]:
        """The visible lines from back to front, each with its pen and its data."""
        level = (np.array(self._ranges[0]), np.full(2, self.reference_line.value()))
        curves = sorted((self.faint_curve, *self.curves.values()), key=lambda curve: curve.zValue())
        lines = [(self.reference_line, self.reference_line.pen, level)]
        lines += [(curve, curve.opts["pen"], curve.getData()) for curve in curves]
        return [line for line in lines if line[0].isVisible()]

    def paint_line(self, painter: QPainter, item_pen: QPen, data: tuple[Array, Array]) -> None:
        """In pixels, since many SVG readers would scale a line's width with the data."""
        dashed = item_pen.style() != Qt.PenStyle.SolidLine
        painter.setPen(pen(item_pen.color(), item_pen.widthF() / self._pixel_ratio(), dashed))
        points = zip(data[0].tolist(), data[1].clip(*self._ranges[1]).tolist(), strict=True)
        painter.drawPolyline([self.item.getViewBox().mapViewToScene(QPointF(x, y)) for x, y in points])

    def _pixel_ratio(self) -> float:
        return self.item.getViewWidget().devicePixelRatioF()

    def _pen(self, colour: QColor | str, width: float = 1.0, dashed: bool = False) -> QPen:
        cosmetic = QPen(pen(colour, width * self._pixel_ratio(), dashed))
        cosmetic.setCosmetic(True)  # its width is then in device pixels
        return cosmetic
