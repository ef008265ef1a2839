"""Level curves of the objective, and the part of Ω that is nearly optimal."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.scene import Scene, constraints_of, has_convex_region, packed_problem
from heron_gui.solvers.iterative.base import is_euclidean_sum
from heron_gui.ui.models.viewpoint import Axes
from heron_gui.ui.render import primitives
from heron_gui.ui.render.clipping import intersect_polygons
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.ray_casting import convex_outline
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.render.sets.feasible_outline import slice_outline
from heron_gui.ui.render.sets.figures import clip_to_view
from heron_gui.ui.render.sets.region import clip_to_region, common_region, paint_region
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult

_CURVES = 12
_CELL_PIXELS = 6
_MOST_DISTANCES = 2e8  # for one set of level curves, by the compiled Euclidean kernels
_OTHER_DISTANCES_COST = 20  # how many times slower geodesics and other norms are
_FARTHEST = 1e4  # in mean distances; an unbounded region is cut off there
_HALF_WORLD_KM = 19_000  # a map's plane folds a little beyond
_REFINEMENTS = 16
_POINTS_BETWEEN_REPORTS = 32


class Levels(NamedTuple):
    axes: Axes
    curves: list[Array]
    optimal: list[Array]  # D = D*, which touches Ω at x* and does not enter it


class NearOptimal(NamedTuple):
    """A sublevel set of the objective. Above two dimensions it is the slice through x*."""

    axes: Axes
    corners: Array
    percent: float


def contour_problem(analysis_result: AnalysisResult) -> tuple[Scene, Array] | None:
    """The problem for one facility, and its optimum. Several have one only while they are at the answer."""
    shown, group = analysis_result.checked, analysis_result.group
    return (
        None
        if shown.label or shown.is_plan
        else (analysis_result.checked_scene, shown.positions[group.facility if group else 0])
    )


def level_curves(scene: Scene, optimum: Array, view: PlaneView, progress: Progress) -> Levels:
    """Above two dimensions, in the slice through the optimum."""
    import contourpy  # most runs never show the curves

    function = cost_function_of(scene)
    if scene.dimension == 1:
        return Levels(view.axes, [], [])
    cost = 1 if is_euclidean_sum(scene) else _OTHER_DISTANCES_COST
    cells = _MOST_DISTANCES / (cost * len(function.weights) * scene.dimension / 2)
    cell = max(_CELL_PIXELS, math.sqrt(view.width * view.height / cells))
    left, bottom, right, top = view.bounds
    xs = np.linspace(left, right, max(int(view.width / cell), 8))
    ys = np.linspace(bottom, top, max(int(view.height / cell), 8))
    row, values = np.tile(optimum, (len(xs), 1)), np.empty((len(ys), len(xs)))
    row[:, view.axes[0]] = xs
    for index, y in enumerate(ys):
        row[:, view.axes[1]] = y
        values[index] = function.values(row)
        progress(index / len(ys))
    generator = contourpy.contour_generator(xs, ys, values, line_type="Separate")
    # Near its least value D rises as a square, so these levels are about evenly spaced on the canvas.
    shares = (np.arange(1, _CURVES + 1) / (_CURVES + 1)) ** 1.8
    levels = values.min() + shares * np.ptp(values)
    curves = [np.asarray(curve) for level in levels for curve in generator.lines(level)]
    optimal = generator.lines(function.evaluate(optimum).value)
    return Levels(view.axes, curves, [np.asarray(curve) for curve in optimal])


def near_optimal(
    scene: Scene, optimum: Array, best_cost: float, percent: float, view: PlaneView, progress: Progress
) -> NearOptimal | None:
    """Where the cost is within `percent` of `best_cost`, which other facilities' groups may share in."""
    function = cost_function_of(scene)
    value, slack = function.evaluate(optimum).value, best_cost * percent / 100
    if not (slack > 0 and function.total_weight and packed_problem(scene).has_convex_targets):
        return None
    level = (best_cost if function.objective.is_max else value) + slack
    length, basis = level / function.lipschitz_constant, view.basis(scene.dimension)

    def inside(offsets: Array) -> np.ndarray:
        values = []
        for first in range(0, len(offsets), _POINTS_BETWEEN_REPORTS):
            progress(0.0)
            values.append(function.values(optimum + offsets[first : first + _POINTS_BETWEEN_REPORTS] @ basis))
        return np.concatenate(values) <= level

    farthest = _HALF_WORLD_KM if function.metric.on_globe else _FARTHEST * length
    offsets = convex_outline(inside, length * math.sqrt(percent / 100), farthest, _REFINEMENTS)
    return NearOptimal(view.axes, optimum + offsets @ basis, percent)


def paint_levels(painter: QPainter, view: PlaneView, levels: Levels | None, theme: Theme) -> None:
    if levels is None or levels.axes != view.axes:
        return
    for curves, colour in (
        (levels.curves, tint(theme.muted, 0.45)),
        (levels.optimal, tint(theme.optimum, 0.9)),
    ):
        painter.setPen(primitives.pen(colour))
        for curve in curves:
            painter.drawPolyline(primitives.points(view.place(curve)))


def paint_near_optimal(
    painter: QPainter,
    view: PlaneView,
    drawing: Drawing,
    region: NearOptimal | None,
    theme: Theme,
    labels: primitives.Labels,
) -> None:
    scene = drawing.scene
    if region is None or region.axes != view.axes or region.corners.shape[1] != scene.dimension:
        return
    pixels = clip_to_view(view.to_pixels(region.corners), view)
    painter.save()
    if not has_convex_region(scene):
        clip_to_region(painter, view, drawing)
    elif drawing.constraint_keys and len(pixels):
        feasible = (
            common_region(view, drawing) if scene.dimension <= 2 else _feasible_slice(view, scene, region)
        )
        pixels = intersect_polygons(feasible, pixels)
    paint_region(painter, pixels, theme.optimum, 0.15, 1.2, dashed=True)
    painter.restore()
    if len(pixels):
        labels.later(f"within {region.percent:g}%", pixels[pixels[:, 1].argmax()], theme.optimum, (0, 1), 3)


def _feasible_slice(view: PlaneView, scene: Scene, region: NearOptimal) -> Array:
    centre, radius = region.corners.mean(axis=0), float(np.ptp(region.corners, axis=0).max())
    return view.to_pixels(slice_outline(constraints_of(scene), centre, view.basis(scene.dimension), radius))
