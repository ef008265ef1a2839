"""Level curves of D over a plane view."""

import math
from typing import NamedTuple

import numpy as np

from heron_gui.numerics import Array
from heron_gui.progress import Progress
from heron_gui.scene import Scene, packed_problem
from heron_gui.solvers.result import Result
from heron_gui.ui.models.viewpoint import Axes
from heron_gui.ui.render.plane_view import PlaneView

_CURVES = 12
_CELL_PIXELS = 6
_MOST_DISTANCES = 2e8


class Levels(NamedTuple):
    axes: Axes
    curves: list[Array]
    optimal: list[Array]  # D = D*, which touches Ω at x* and does not enter it


def level_curves(scene: Scene, best: Result, view: PlaneView, progress: Progress | None = None) -> Levels:
    """Above two dimensions, in the slice through x*."""
    import contourpy  # most runs never show the curves

    table = packed_problem(scene)
    if scene.dimension == 1:
        return Levels(view.axes, [], [])
    cells = _MOST_DISTANCES / (table.target_rows * scene.dimension / 2)
    cell = max(_CELL_PIXELS, math.sqrt(view.width * view.height / cells))
    left, bottom, right, top = view.bounds
    xs = np.linspace(left, right, max(int(view.width / cell), 8))
    ys = np.linspace(bottom, top, max(int(view.height / cell), 8))
    row, heights = np.tile(best.x, (len(xs), 1)), np.empty((len(ys), len(xs)))
    row[:, view.axes[0]] = xs
    for index, y in enumerate(ys):
        row[:, view.axes[1]] = y
        heights[index] = table.values(row)
        if progress:
            progress(index / len(ys))
    tracer = contourpy.contour_generator(xs, ys, heights, line_type="Separate")
    # Near its least value D rises as a square, so these levels are about evenly spaced on the canvas.
    shares = (np.arange(1, _CURVES + 1) / (_CURVES + 1)) ** 1.8
    values = heights.min() + shares * np.ptp(heights)
    curves = [np.asarray(curve) for value in values for curve in tracer.lines(value)]
    return Levels(view.axes, curves, [np.asarray(curve) for curve in tracer.lines(best.value)])
