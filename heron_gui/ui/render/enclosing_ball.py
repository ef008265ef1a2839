"""For the largest distance: the ball that reaches every target, and the targets that hold it in place."""

import itertools
import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from heron_gui.convex_hull import convex_hull
from heron_gui.geo import geodesic
from heron_gui.numerics import Array
from heron_gui.scene import Scene, is_geodesic
from heron_gui.ui.render import primitives
from heron_gui.ui.render.figures import Oval, clip_to_view
from heron_gui.ui.render.plane_view import PlaneView, Projection, flatten
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_MOST_BALLS = 6
_MOST_MARKS = 60
_ANGLES = np.linspace(0, math.tau, 180, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_DIAMOND = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]])
_SQUARE = np.array([[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]])
_POLYHEDRA = {
    "manhattan": np.vstack([np.eye(3), -np.eye(3)]),
    "chebyshev": np.array(list(itertools.product((-1.0, 1.0), repeat=3))),
}


def ball_outline(view: Projection, scene: Scene, centre: Array, radius: float) -> Array:
    """In pixels: the points at this distance from `centre`, in the scene's norm or on its globe."""
    if scene.projection and is_geodesic(scene):
        origin = geodesic.Positions.from_degrees(scene.projection.to_lonlat(centre[None]))
        return view.to_pixels(scene.projection.to_plane(geodesic.direct(origin, radius * _CIRCLE).degrees()))
    if isinstance(view, PlaneView):
        if scene.norm == "euclidean" or scene.dimension == 1:
            return Oval(flatten(centre, view.axes), flatten((radius,) * scene.dimension, view.axes)).outline(
                view
            )
        unit = _DIAMOND if scene.norm == "manhattan" else _SQUARE
        return clip_to_view(view.place(flatten(centre, view.axes) + radius * unit), view)
    if scene.norm == "euclidean":
        return view.to_pixels(centre + radius * _CIRCLE @ view.basis(scene.dimension))
    return np.array(convex_hull(view.to_pixels(centre + radius * _POLYHEDRA[scene.norm]).tolist()))


def paint_enclosing_ball(
    painter: QPainter,
    view: Projection,
    analysis_result: AnalysisResult,
    theme: Theme,
    labels: primitives.Labels,
) -> None:
    """A target of weight wᵢ is reached by the ball of radius R/wᵢ, so unequal weights give several balls."""
    scene, check = analysis_result.checked_scene, analysis_result.check
    all_weights, rows = analysis_result.answer.weights, np.flatnonzero(check.farthest)
    weights = np.unique(all_weights[rows])[:_MOST_BALLS]
    for index, weight in enumerate(weights):
        radius = float(check.distances[rows[all_weights[rows] == weight]].max())
        painter.setPen(primitives.pen(tint(theme.optimum, 0.85), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush if index else tint(theme.optimum, 0.05))
        painter.drawPolygon(primitives.points(ball_outline(view, scene, check.x, radius)))
    if check.multipliers is not None and check.multipliers[rows].any():
        rows = rows[check.multipliers[rows] > 0]  # the others touch the ball and do not hold it
    rows = rows[:: 1 + len(rows) // _MOST_MARKS]
    for at in view.to_pixels(check.anchors[rows] + check.offsets[rows]):
        primitives.disk(painter, at, 7, tint(theme.optimum, 0.15), primitives.pen(theme.optimum, 2.0))
        labels.keep_clear(at, 7)
