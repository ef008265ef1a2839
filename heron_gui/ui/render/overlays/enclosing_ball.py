"""For the largest distance: the ball that reaches every target, and the targets that hold it in place."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from heron_gui.common.convex_hull import convex_hull
from heron_gui.common.numerics import Array
from heron_gui.problem.metric import Metric
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import PlaneView, View, flatten
from heron_gui.ui.render.sets.figures import Oval, clip_to_view
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_MOST_BALLS = 6
_MOST_MARKS = 60


def ball_outline(view: View, metric: Metric, centre: Array, radius: float) -> Array:
    """In pixels: the points at this distance from `centre`."""
    if not isinstance(view, PlaneView):
        if metric.is_euclidean:
            return view.to_pixels(centre + metric.circle(np.zeros(2), radius) @ view.basis(len(centre)))
        return np.array(convex_hull(view.to_pixels(centre + radius * metric.unit_ball_corners()).tolist()))
    if not metric.is_slow or len(centre) == 1:
        return Oval(flatten(centre, view.axes), flatten((radius,) * len(centre), view.axes)).outline(view)
    pixels = view.place(metric.circle(np.array(flatten(centre, view.axes)), radius))
    return pixels if metric.on_globe else clip_to_view(pixels, view)


def paint_enclosing_ball(
    painter: QPainter,
    view: View,
    analysis_result: AnalysisResult,
    theme: Theme,
    labels: primitives.Labels,
) -> None:
    """A target of weight wᵢ is reached by the ball of radius R/wᵢ, so unequal weights give several balls."""
    metric, check = analysis_result.answer.metric, analysis_result.check
    all_weights, rows = analysis_result.answer.weights, np.flatnonzero(check.farthest)
    weights = np.unique(all_weights[rows])[:_MOST_BALLS]
    for index, weight in enumerate(weights):
        radius = float(check.distances[rows[all_weights[rows] == weight]].max())
        painter.setPen(primitives.pen(tint(theme.optimum, 0.85), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush if index else tint(theme.optimum, 0.05))
        painter.drawPolygon(primitives.points(ball_outline(view, metric, check.x, radius)))
    if check.multipliers is not None and check.multipliers[rows].any():
        rows = rows[check.multipliers[rows] > 0]  # the others touch the ball and do not hold it
    rows = rows[:: 1 + len(rows) // _MOST_MARKS]
    for at in view.to_pixels(check.anchors[rows] + check.offsets[rows]):
        primitives.disk(painter, at, 7, tint(theme.optimum, 0.15), primitives.pen(theme.optimum, 2.0))
        labels.keep_clear(at, 7)
