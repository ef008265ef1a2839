"""The spokes to the targets, and the arrows wᵢaᵢ whose balance is the theorem."""

import math

import numpy as np
from PySide6.QtGui import QPainter

from heron_gui.common.numerics import Array
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import View
from heron_gui.ui.render.sets.drawing import Indices
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_ARROW_PIXELS = 52
_CHAIN_PIXELS = 300  # the longest chain of arrows
_CHAIN_MARGIN = 12  # pixels
_LEAST_CHAIN_SHARE = 0.4
_MOST_ARROWS = 16
_MOST_SPOKES = 100
_MOST_SAMPLED_FROM = 20_000  # rows; a longer list is thinned first
_SECTORS = 48  # more arrows than _MOST_ARROWS are added up by direction, in so many sectors


def checked_weights(analysis_result: AnalysisResult) -> Array:
    weights, rows = analysis_result.answer.weights, analysis_result.checked_rows
    return weights if rows is None else weights[rows]


def sampled_rows(weights: Array, most: int) -> Indices:
    """The rows that have weight, or a systematic sample in which a row's chance goes with its weight."""
    if np.count_nonzero(weights > 0) <= most:
        return np.flatnonzero(weights)
    stride = 1 + len(weights) // _MOST_SAMPLED_FROM
    running = np.cumsum(weights[::stride])
    return stride * np.unique(np.searchsorted(running, (np.arange(most) + 0.5) / most * running[-1]))


def spoke_paths(x: Array, ends: Array, norm: str) -> Array:
    """A shortest path to each end, as (ends, corners, dimension). Its shape shows the norm."""
    offsets = ends - x
    if norm == "manhattan" and len(x) <= 3:  # along one axis after another
        steps = offsets[:, None] * np.tri(len(x) + 1, len(x), -1)
    elif norm == "chebyshev" and len(x) == 2:  # diagonally, and then along an axis
        diagonal = np.sign(offsets) * np.abs(offsets).min(axis=1, keepdims=True)
        steps = np.stack([0 * offsets, diagonal, offsets], axis=1)
    else:
        steps = np.stack([0 * offsets, offsets], axis=1)
    return x + steps


def _spoke_pixels(view: View, analysis_result: AnalysisResult, rows: Indices) -> Array:
    metric, check = analysis_result.answer.metric, analysis_result.check
    ends = check.anchors[rows] + check.offsets[rows]
    return view.to_pixels(spoke_paths(check.x, ends, metric.name))


def paint_paths(painter: QPainter, paths: Array) -> None:
    primitives.lines(painter, paths[:, :-1].reshape(-1, 2), paths[:, 1:].reshape(-1, 2))


def paint_spokes(painter: QPainter, view: View, analysis_result: AnalysisResult, theme: Theme) -> None:
    rows = sampled_rows(checked_weights(analysis_result), _MOST_SPOKES)
    paths, few = _spoke_pixels(view, analysis_result, rows), len(rows) <= _MOST_ARROWS
    painter.setPen(primitives.pen(tint(theme.muted, 0.75 if few else 0.25)))
    paint_paths(painter, paths)
    for end in paths[:, -1] if few else ():
        primitives.disk(painter, end, 2.2, theme.target, primitives.pen(theme.target))


def paint_hovered_spoke(
    painter: QPainter, view: View, analysis_result: AnalysisResult, row: int, theme: Theme
) -> None:
    paths = _spoke_pixels(view, analysis_result, np.array([row]))
    painter.setPen(primitives.pen(theme.target, 2.0))
    paint_paths(painter, paths)
    primitives.disk(painter, paths[0, -1], 6, tint(theme.target, 0.35), primitives.pen(theme.target, 1.6))


def head_to_tail(vectors: Array, basis: Array) -> tuple[Indices, Array]:
    """An order of the vectors, and the points that they join when laid in that order from the origin.

    Sorted by direction, from the opposite of their sum on, they make a convex chain that does not cross.
    """
    x, y = basis @ vectors.T
    order = np.argsort((np.arctan2(y, x) - math.atan2(-y.sum(), -x.sum())) % math.tau, kind="stable")
    return order, np.vstack([np.zeros(vectors.shape[1]), vectors[order].cumsum(axis=0)])


def _sector_sums(subgradients: Array, factors: Array, basis: Array) -> Array:
    x, y = basis @ subgradients.T
    sectors = ((np.arctan2(y, x) + math.pi) * (_SECTORS / math.tau)).astype(np.intp)
    return np.column_stack([np.bincount(sectors, factors * column) for column in subgradients.T])


def _share_in_view(view: View, pixels: Array) -> float:
    """How far a chain must shrink towards its first point to stay on the canvas."""
    offsets, size = pixels - pixels[0], np.array([view.width, view.height])
    room = np.where(offsets > 0, size - pixels[0], pixels[0]) - _CHAIN_MARGIN
    return float(np.clip((room / np.maximum(np.abs(offsets), 1)).min(), _LEAST_CHAIN_SHARE, 1))


def paint_arrows(
    painter: QPainter,
    view: View,
    analysis_result: AnalysisResult,
    theme: Theme,
    labels: primitives.Labels,
    chained: bool,
    hovered: int | None,
) -> None:
    check, factors = analysis_result.check, analysis_result.check.coefficients
    total = float(factors.sum())
    if not total:
        return
    rows = np.flatnonzero(factors > 0)
    few, basis = len(rows) <= _MOST_ARROWS, view.basis(len(check.x))
    vectors = factors[rows, None] * check.subgradients[rows] if few else check.subgradients[:0]
    if chained:
        scale = view.pixel * min(_CHAIN_PIXELS / total, 1.3 * _ARROW_PIXELS / factors.max())
        order, joints = head_to_tail(
            vectors if few else _sector_sums(check.subgradients, factors, basis), basis
        )
        scale *= _share_in_view(view, view.to_pixels(check.x + scale * joints))
        pixels = view.to_pixels(check.x + scale * joints)
        tails, tips, rows = pixels[:-1], pixels[1:], rows[order] if few else rows
        _paint_normal_line(painter, view, analysis_result, theme, scale * float(np.linalg.norm(check.total)))
    else:
        scale = _ARROW_PIXELS * view.pixel / max(factors.max(), total / (5 if few else 2.5))
        tips = view.to_pixels(check.x + scale * vectors)
        tails = np.broadcast_to(view.to_pixels(check.x), tips.shape)
    if few:
        for row, tail, tip in zip(rows, tails, tips, strict=True):
            primitives.arrow(painter, tail, tip, theme.target, 3.0 if row == hovered else 1.4)
            labels.avoid_line(tail, tip)
    else:
        painter.setPen(primitives.pen(theme.target, 1.6))
        primitives.lines(painter, tails, tips)
    tail, tip = view.to_pixels([check.x, check.x + scale * check.total])
    primitives.arrow(painter, tail, tip, theme.text, 2.2)
    labels.avoid_line(tail, tip)
    if math.dist(tail, tip) > 12:
        labels.later(_sum_name(analysis_result), tip, theme.text, tip - tail, 3)


def _sum_name(analysis_result: AnalysisResult) -> str:
    factor = analysis_result.answer.objective.coefficient
    return f"Σ{factor.removesuffix('wᵢ') if (checked_weights(analysis_result) == 1).all() else factor}aᵢ"


def _paint_normal_line(
    painter: QPainter, view: View, analysis_result: AnalysisResult, theme: Theme, length: float
) -> None:
    """−N(x; Ω), on which the chain ends at an optimum."""
    check = analysis_result.check
    normals = np.vstack([-check.cone.rays[:3], check.cone.lines[:3], -check.cone.lines[:3]])
    if len(normals):
        painter.setPen(primitives.pen(theme.constraint, 1.4, dashed=True))
        ends = check.x + (length + _ARROW_PIXELS * view.pixel) * normals
        primitives.lines(painter, view.to_pixels(check.x), view.to_pixels(ends))
