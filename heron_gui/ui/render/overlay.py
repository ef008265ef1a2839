"""What is drawn over the sets: the trails, the marked points, the spokes and the arrows."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter

from heron_gui.numerics import Array
from heron_gui.scene import packed_problem
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import Projection
from heron_gui.ui.render.theorem import paint_angles, paint_cone
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation

_ARROW_PIXELS = 52
_MOST_ARROWS = 16
_MOST_SPOKES = 100
_MOST_TRAIL = 400
_DOTTED_STEPS = 25
_STAR = np.array([[math.sin(i * math.pi / 5), -math.cos(i * math.pi / 5)] for i in range(10)]) * np.tile(
    [[12.0], [5.4]], (5, 1)
)


def paint_overlay(
    painter: QPainter, view: Projection, analysis_result: AnalysisResult, theme: Theme, layers: frozenset[str]
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    labels = primitives.Labels(painter, theme)
    start, current, best, checked = view.to_pixels(
        [
            analysis_result.start,
            analysis_result.lead.x[-1],
            analysis_result.answer.best.x,
            analysis_result.check.x,
        ]
    )
    for marker in (start, current, best, checked):
        labels.keep_clear(marker, 7)
    if "spokes" in layers:
        _paint_spokes(painter, view, analysis_result, theme)
    if "cone" in layers:
        paint_cone(painter, view, analysis_result.check, theme, labels)
    if "angles" in layers:
        paint_angles(painter, view, analysis_result.check, theme, labels)
    if "trail" in layers:
        for method, trail in reversed(analysis_result.trails.items()):
            _paint_trail(painter, view.to_pixels(trail.x), primitives.method_colour(theme, method))
    if "arrows" in layers:
        _paint_arrows(painter, view, analysis_result, theme, labels)

    rim = primitives.pen(theme.paper, 1.2)
    primitives.disk(painter, start, 5, theme.paper, primitives.pen(theme.ink, 1.6))
    painter.setPen(rim)
    painter.setBrush(QColor(theme.optimum))
    painter.drawPolygon(primitives.points(best + _STAR))
    for method, trail in reversed(analysis_result.trails.items()):
        at = view.to_pixels(trail.x[-1])
        radius = 4 if math.dist(at, best) > 3 else 2.4  # it must not hide the star that it has reached
        primitives.disk(painter, at, radius, primitives.method_colour(theme, method), rim)
    if analysis_result.request.spot is CheckLocation.PROBE:
        primitives.disk(painter, checked, 8, tint(theme.constraint, 0.55), primitives.pen(theme.ink, 1.6))
        labels.beside("probe", checked, theme.ink, (1, 1), 11)
    if "labels" in layers:
        labels.beside("x*", best, theme.optimum, (1, 0.3), 11)
        labels.beside("x₁", start, theme.ink, (0.5, -1), 9)
        if analysis_result.trails and min(math.dist(current, start), math.dist(current, best)) > 10:
            labels.beside(
                "xₖ", current, primitives.method_colour(theme, next(iter(analysis_result.trails))), (-1, 1), 9
            )


def _paint_spokes(painter: QPainter, view: Projection, analysis_result: AnalysisResult, theme: Theme) -> None:
    table = packed_problem(analysis_result.scene)
    weights = table.weights[:-1]
    if len(weights) <= _MOST_SPOKES:
        rows = np.flatnonzero(weights)
    else:  # a fair sample: each site's chance goes with its weight
        running = np.cumsum(weights)
        rows = np.unique(
            np.searchsorted(running, (np.arange(_MOST_SPOKES) + 0.5) / _MOST_SPOKES * running[-1])
        )
    ends, few = (
        view.to_pixels(table.anchors[rows] + analysis_result.check.offsets[rows]),
        len(rows) <= _MOST_ARROWS,
    )
    painter.setPen(primitives.pen(tint(theme.muted, 0.75 if few else 0.25)))
    primitives.lines(painter, view.to_pixels(analysis_result.check.x), ends)
    for end in ends if few else ():
        primitives.disk(painter, end, 2.2, theme.target, primitives.pen(theme.target))


def _paint_trail(painter: QPainter, pixels: Array, colour: str) -> None:
    moved = np.abs(np.diff(np.round(pixels), axis=0)).any(axis=1)
    corners = np.vstack([pixels[:1], pixels[1:][moved]])
    if len(corners) > _MOST_TRAIL:
        early, late = corners[: _MOST_TRAIL // 2], corners[_MOST_TRAIL // 2 :]
        corners = np.vstack([early, late[:: 1 + 2 * len(late) // _MOST_TRAIL], pixels[-1:]])
    is_long = np.abs(np.diff(corners, axis=0)).sum() > 6000
    painter.setPen(primitives.pen(tint(colour, 0.85), 1.0 if is_long else 1.5))
    primitives.lines(painter, corners[:-1], corners[1:])
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    for point in primitives.points(corners[1:_DOTTED_STEPS]):
        painter.drawEllipse(point, 2.2, 2.2)


def _paint_arrows(
    painter: QPainter,
    view: Projection,
    analysis_result: AnalysisResult,
    theme: Theme,
    labels: primitives.Labels,
) -> None:
    table, check = packed_problem(analysis_result.scene), analysis_result.check
    weights = table.weights[:-1]
    if not table.total_weight:
        return
    few = len(weights) <= _MOST_ARROWS
    scale = _ARROW_PIXELS * view.pixel / max(weights.max(), table.total_weight / (5 if few else 2.5))
    tail = view.to_pixels(check.x)
    for tip in view.to_pixels(check.x + scale * weights[:, None] * check.subgradients) if few else ():
        primitives.arrow(painter, tail, tip, theme.target, 1.4)
        labels.keep_clear(0.6 * tail + 0.4 * tip, 1)
    tip = view.to_pixels(check.x + scale * check.total)
    primitives.arrow(painter, tail, tip, theme.ink, 2.2)
    if math.dist(tail, tip) > 12:
        labels.beside("Σaᵢ" if (weights == 1).all() else "Σwᵢaᵢ", tip, theme.ink, tip - tail, 2)
