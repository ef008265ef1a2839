"""An inset that follows the iterates as they close in on x*."""

import math
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from heron_gui.common.formatting import superscript
from heron_gui.common.identity import ByIdentity
from heron_gui.common.numerics import Array
from heron_gui.scene import Scene, constraints_of, packed_problem
from heron_gui.solvers.result import Batch
from heron_gui.ui.render import primitives
from heron_gui.ui.render.clipping import line_in_box
from heron_gui.ui.render.overlays.markers import paint_dots, paint_optimal_set, paint_star
from heron_gui.ui.render.plane_view import PlaneView, View, flatten, round_step
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.render.sets.feasible_outline import slice_outline
from heron_gui.ui.render.sets.figures import nearest_on_outline
from heron_gui.ui.render.sets.region import paint_constraints, paint_region
from heron_gui.ui.render.sets.shapes import paint_targets, visible_targets
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_NEAR_PIXELS = 14  # it opens once an iterate has been this close to x* in the main view
_LEAST_MAGNIFICATION = 2
_FILL = 0.4  # how far the farthest of the latest steps lies from the middle, as a share of the side
_FOLLOWED_SHARE = 0.7  # the scale is set by the steps since this share of k, so early long ones drop out
_FINEST = 1e-14  # the smallest pixel, as a share of the coordinates
_SIDE_SHARE, _SMALLEST_SIDE, _LARGEST_SIDE = 0.37, 120, 280
_PARALLEL = 1e-6
_BAR_HEIGHT = 20
_MARGINS = (36, 10, 10, 44)  # left, top, right, bottom: clear of the ticks, a map's scale bar and its credit
_SIZES = 4
_EDGE_SHARES = [(1, 1), (0, 1), (1, 0), (0, 0)]  # the corners come first
_EDGE_SHARES += [pair for end in (1, 0) for t in np.linspace(0, 1, 9)[1:-1] for pair in ((t, end), (end, t))]
_CLEARANCE, _MARK_CLEARANCES = 10, np.array([[30], [8]])  # pixels round a target; round x* and the start
_MOST_AVOIDED = 500
_FAR_PIXELS = 1e6
_CRAWL_SHARE = 0.15  # the latest steps of a crawl together cover less of the side
_MOST_TARGETS = 20
_MOST_EARLIER_STEPS = 120
_ROUND_STEPS = np.outer(10 ** np.arange(1, 13), (1, 2, 5)).ravel()  # marked along a crawl


class Magnifier(NamedTuple):
    box: QRectF  # in the main view, with the title bar
    focus: Array  # x*, or the optimal point nearest to xₖ
    basis: Array  # of the plane that it shows
    pixel: float

    @property
    def close_button(self) -> QRectF:
        return QRectF(self.box.right() - _BAR_HEIGHT, self.box.top(), _BAR_HEIGHT, _BAR_HEIGHT)


class _InsetView(NamedTuple):
    """An orthogonal projection onto a plane through the focus."""

    focus: Array
    rows: Array
    pixel: float
    width: float
    height: float

    def basis(self, dimension: int) -> Array:
        return self.rows

    def to_pixels(self, points: ArrayLike) -> Array:
        offsets = (np.asarray(points) - self.focus) @ self.rows.T
        return offsets * (1 / self.pixel, -1 / self.pixel) + (self.width / 2, self.height / 2)


def _focus(analysis_result: AnalysisResult) -> Array:
    """Where many points are optimal the run need not end at the one that has the star."""
    optimal_set, x = analysis_result.answer.optimal_set, analysis_result.trail.x[-1]
    if optimal_set is None or len(x) > 2:
        return analysis_result.answer.result.x
    if len(x) == 1:
        return x.clip(optimal_set.points.min(), optimal_set.points.max())
    nearest, inside = nearest_on_outline(optimal_set.points, True, flatten(x, (0, 1)))
    return x if inside else nearest


def _plane(view: View, analysis_result: AnalysisResult, focus: Array) -> Array:
    """The view's own, or above two dimensions one that cuts Ω's edge squarely through xₖ and the focus."""
    basis, normals = view.basis(len(focus)), analysis_result.check.cone.rays
    if len(focus) <= 2 or not len(normals):
        return basis
    offset = analysis_result.trail.x[-1] - focus
    _, singular_values, plane = np.linalg.svd([normals[0], offset / (np.abs(offset).max() or 1)], False)
    if singular_values[1] < _PARALLEL:
        return basis
    left, _, right = np.linalg.svd(basis @ plane.T)  # turn it as close to the main view as it goes
    return left @ right @ plane


def magnifier_for(
    view: View, analysis_result: AnalysisResult | None, layers: frozenset[str]
) -> Magnifier | None:
    """None outside a run, and until the main view can no longer tell the iterates from x*."""
    if not ("magnifier" in layers and analysis_result and analysis_result.trails) or analysis_result.group:
        return None
    answer = analysis_result.answer
    # The optimal set is traced only as finely as the allowed gap, so a closer look would mislead.
    if (
        answer.optimal_set
        and analysis_result.trail.best[-1] <= answer.result.value + answer.optimal_value.slack
    ):
        return None
    focus, steps = _focus(analysis_result), analysis_result.latest_steps
    trail = analysis_result.trail

    def distances(points: Array) -> Array:
        offsets = points - focus
        return np.sqrt(np.einsum("ij,ij->i", offsets, offsets))

    if distances(trail.x).min() > _NEAR_PIXELS * view.pixel:
        return None
    first = min(_FOLLOWED_SHARE * steps.k[-1], steps.k[-1] - 1)
    followed = [steps.x[steps.k >= first], trail.x[trail.k >= first]]
    if steps.unprojected is not None:
        followed.append(steps.unprojected[None])
    if min(view.width, view.height) < 1.6 * _SMALLEST_SIDE:
        return None
    marked = (*analysis_result.answer.result.x.tolist(), *analysis_result.start.tolist())
    box = _emptiest_place(cast(Hashable, view), ByIdentity(analysis_result.scene), marked)
    side = box.width()
    radius = float(distances(np.vstack(followed)).max())
    finest = _FINEST * max(float(np.abs(focus).max()), answer.mean_distance, view.pixel)
    pixel = max(radius / (_FILL * side), finest)
    if view.pixel < _LEAST_MAGNIFICATION * pixel:
        return None
    return Magnifier(
        box,
        focus,
        _plane(view, analysis_result, focus),
        pixel,
    )


def _target_boxes(view: View, scene: Scene) -> Array:
    """Left, top, right and bottom in pixels, of a sample of the bounded targets and sites."""
    packed, basis = packed_problem(scene), view.basis(scene.dimension)
    rows = np.arange(0, packed.target_rows, 1 + packed.target_rows // _MOST_AVOIDED)
    rows = rows[packed.target_radii[packed.set_of_row[rows]] < math.inf]
    extremes = packed.anchors[rows][None]
    if not packed.has_only_points:  # a set's points that are nearest to far places are its extremes
        far = packed.mean_anchor + _FAR_PIXELS * view.pixel * np.vstack([basis, -basis])
        extremes = extremes + np.array([packed.projections(x).offsets[rows] for x in far])
    pixels = view.to_pixels(extremes)
    return np.hstack([pixels.min(axis=0) - _CLEARANCE, pixels.max(axis=0) + _CLEARANCE])


@lru_cache(2)
def _emptiest_place(view: View, scene: ByIdentity, marked: tuple[float, ...]) -> QRectF:
    """Along the view's edges, and smaller if that hides less. `marked` holds x* and the start.

    It depends on nothing that changes during a run, so the inset stays in one place.
    """
    left, top, right, bottom = _MARGINS
    largest = min(max(_SIDE_SHARE * min(view.width, view.height), _SMALLEST_SIDE), _LARGEST_SIDE)
    places = []
    for side in np.linspace(largest, _SMALLEST_SIDE, _SIZES).round():
        room = view.width - right - left - side, view.height - bottom - top - side - _BAR_HEIGHT
        for across, down in _EDGE_SHARES:
            x, y = round(left + across * room[0]), round(top + down * room[1])
            places.append((x, y, x + side, y + side + _BAR_HEIGHT))
    marks = view.to_pixels(np.reshape(marked, (2, -1)))
    obstacles = np.vstack(
        [np.hstack([marks - _MARK_CLEARANCES, marks + _MARK_CLEARANCES]), _target_boxes(view, *scene.objects)]
    )
    boxes = np.array(places)[:, None]
    hides: Any = ((boxes[..., :2] < obstacles[:, 2:]) & (boxes[..., 2:] > obstacles[:, :2])).all(axis=2)
    x, y, far_x, far_y = places[np.lexsort([hides[:, 1:].sum(axis=1), hides[:, 0]])[0]]
    return QRectF(x, y, far_x - x, far_y - y)


def paint_magnifier(
    painter: QPainter,
    view: View,
    magnifier: Magnifier,
    analysis_result: AnalysisResult,
    drawing: Drawing | None,
    theme: Theme,
) -> None:
    box, side = magnifier.box, magnifier.box.width()
    inset = _InsetView(magnifier.focus, magnifier.basis, magnifier.pixel, side, side)
    _paint_patch(painter, view, magnifier, theme)
    painter.save()
    painter.fillRect(box, theme.base)
    painter.translate(box.left(), box.top() + _BAR_HEIGHT)
    painter.setClipRect(QRectF(0, 0, side, side))
    _paint_sets(painter, inset, analysis_result, drawing, theme)
    labels = primitives.Labels(painter, theme, 11, area=QRectF(0, 0, side, side))
    _paint_scale_bar(painter, inset, " km" * bool(analysis_result.scene.projection), theme, labels)
    _paint_steps(painter, inset, analysis_result, theme, labels)
    painter.restore()
    painter.fillRect(QRectF(box.left(), box.top(), side, _BAR_HEIGHT), theme.window)
    painter.setPen(primitives.pen(theme.muted))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box.adjusted(-0.5, -0.5, 0.5, 0.5))
    title, labels = (
        f"Magnified {_number(view.pixel / magnifier.pixel)}×",
        primitives.Labels(painter, theme, 11),
    )
    labels.centre(title, (box.left() + 6 + labels.width(title) / 2, box.top() + _BAR_HEIGHT / 2), theme.text)


def paint_close_button(painter: QPainter, magnifier: Magnifier, theme: Theme) -> None:
    cross = magnifier.close_button.adjusted(6.5, 6.5, -6.5, -6.5)
    painter.setPen(primitives.pen(theme.muted, 1.4))
    painter.drawLine(cross.topLeft(), cross.bottomRight())
    painter.drawLine(cross.topRight(), cross.bottomLeft())


def _number(value: float) -> str:
    """Two significant digits."""
    if 1e-3 <= value < 1e6:
        return f"{float(f'{value:.2g}'):,g}"
    lead, power = f"{value:.1e}".split("e")
    return f"{float(lead):g}·10{superscript(int(power))}".removeprefix("1·")


def _paint_patch(painter: QPainter, view: View, magnifier: Magnifier, theme: Theme) -> None:
    """The magnified square in the main view, no smaller than the star, and a line from it to the inset."""
    box, at = magnifier.box, view.to_pixels(magnifier.focus)
    half = max(box.width() / 2 * magnifier.pixel / view.pixel, 13)
    if not (0 <= at[0] <= view.width and 0 <= at[1] <= view.height):
        return
    painter.setPen(primitives.pen(theme.muted))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(at[0] - half, at[1] - half, 2 * half, 2 * half))
    end = at.clip((box.left(), box.top()), (box.right(), box.bottom()))
    painter.setPen(primitives.pen(tint(theme.muted, 0.6), dashed=True))
    primitives.lines(painter, end.clip(at - half, at + half), end)


def _paint_sets(
    painter: QPainter,
    inset: _InsetView,
    analysis_result: AnalysisResult,
    drawing: Drawing | None,
    theme: Theme,
) -> None:
    scene = analysis_result.scene
    if scene.dimension > 2 and scene.constraint:  # the edge near x* is in the slice, not in the projection
        corners = slice_outline(
            constraints_of(scene), inset.focus, inset.rows, 0.6 * inset.width * inset.pixel
        )
        paint_region(painter, inset.to_pixels(corners), theme.constraint, 0.14, 2.0)
    elif drawing and drawing.scene.dimension == scene.dimension <= 2:
        view = PlaneView(
            drawing.axes, flatten(inset.focus, drawing.axes), inset.pixel, inset.width, inset.height
        )
        keys = visible_targets(drawing, view)
        if len(keys) <= _MOST_TARGETS:
            paint_targets(painter, view, drawing, keys[~drawing.is_cloud(keys)], theme)
        paint_constraints(painter, view, drawing, theme)
    if analysis_result.answer.optimal_set:
        paint_optimal_set(painter, inset, analysis_result.answer.optimal_set, theme)


def _paint_path(painter: QPainter, inset: _InsetView, pixels: Array) -> None:
    """Each step is clipped here, because it may begin billions of pixels away."""
    low, high = (-5.0, -5.0), (inset.width + 5, inset.height + 5)
    moved = np.abs(np.diff(np.round(pixels), axis=0)).any(axis=1)
    corners = np.vstack([pixels[:1], pixels[1:][moved]])
    if ((corners >= low) & (corners <= high)).all():
        primitives.lines(painter, corners[:-1], corners[1:])
        return
    pairs = zip(corners[1:].tolist(), (corners[:-1] - corners[1:]).tolist(), strict=True)
    ends = np.vstack([np.empty((0, 2)), *(line_in_box(end, back, (0, 1), low, high) for end, back in pairs)])
    primitives.lines(painter, ends[::2], ends[1::2])


def _paint_steps(
    painter: QPainter,
    inset: _InsetView,
    analysis_result: AnalysisResult,
    theme: Theme,
    labels: primitives.Labels,
) -> None:
    steps, trail = analysis_result.latest_steps, analysis_result.trail
    colour, *other_colours = (primitives.method_colour(theme, method) for method in analysis_result.trails)
    pixels, best = inset.to_pixels(steps.x), inset.to_pixels(analysis_result.answer.result.x)
    paint_star(painter, best, theme, 0.8)
    is_crawl = np.ptp(pixels, axis=0).max() < _CRAWL_SHARE * inset.width
    if is_crawl:  # it shows only in the way that it came; the older steps of a zig-zag would hide the latest
        recent = trail.x[trail.k >= trail.k[-1] // 8]
        painter.setPen(primitives.pen(tint(colour, 0.6), 2.5))
        _paint_path(painter, inset, inset.to_pixels(recent[:: -1 - len(recent) // _MOST_EARLIER_STEPS]))
    painter.setPen(primitives.pen(tint(colour, 0.85), 1.3))
    _paint_path(painter, inset, pixels)
    paint_dots(painter, pixels[:-1], colour)
    labels.keep_clear(best, 8)
    labels.keep_clear(pixels[-1], 5)
    if steps.unprojected is not None and len(pixels) > 1:
        trial = inset.to_pixels(steps.unprojected)
        if math.dist(trial, pixels[-1]) > 6:
            primitives.arrow(painter, pixels[-2], trial, theme.muted, 1.1)
            painter.setPen(primitives.pen(theme.constraint, 1.1, dashed=True))
            primitives.lines(painter, trial, pixels[-1])
            primitives.disk(painter, trial, 3, theme.base, primitives.pen(theme.text, 1.1))
            labels.keep_clear(trial, 4)
            labels.avoid_line(trial, pixels[-1])
            labels.beside("before projection", trial, theme.muted, (0, trial[1] - pixels[-1][1]), 5)
    edge = primitives.pen(theme.base, 1.2)
    for raced, other in zip(list(analysis_result.trails.values())[1:], other_colours, strict=True):
        primitives.disk(painter, inset.to_pixels(raced.x[-1]), 3.5, other, edge)
    primitives.disk(painter, pixels[-1], 4, colour, edge)
    labels.beside("xₖ", pixels[-1], colour, pixels[-1] - best if (pixels[-1] != best).any() else (-1, -1), 6)
    labels.beside("x*", best, theme.optimum, best - pixels[-1], 9)
    if is_crawl:
        _paint_round_steps(painter, inset, trail, colour, labels)


def _paint_round_steps(
    painter: QPainter, inset: _InsetView, trail: Batch, colour: str, labels: primitives.Labels
) -> None:
    """Marks at k = 10, 20, 50, … drift outwards as the inset zooms, which shows the progress."""
    for row in np.flatnonzero(np.isin(trail.k[:-1], _ROUND_STEPS))[:-4:-1]:
        at = inset.to_pixels(trail.x[row])
        outwards = at - (inset.width / 2, inset.height / 2)
        if labels.beside(f"k = {trail.k[row]:,}", at, colour, (-outwards[1], outwards[0]), 5):
            paint_dots(painter, at[None], colour)


def _paint_scale_bar(
    painter: QPainter, inset: _InsetView, unit: str, theme: Theme, labels: primitives.Labels
) -> None:
    length = round_step(0.14 * inset.width * inset.pixel)
    left, right, y = 8, 8 + length / inset.pixel, inset.height - 10
    painter.setPen(QColor(theme.text))
    painter.drawPolyline(
        primitives.points(np.array([[left, y - 3], [left, y + 2], [right, y + 2], [right, y - 3]]))
    )
    labels.beside(_number(length) + unit, (right, y), theme.text, (1, 0), 4)
    labels.reserve(QRectF(left, y - 4, right - left, 8))
