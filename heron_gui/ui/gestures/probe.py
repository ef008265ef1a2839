"""Dragging the probe."""

import math

import numpy as np

from heron_gui.common.fields import Vector
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.region import region_of
from heron_gui.scene import has_convex_region
from heron_gui.sets.cone import cross
from heron_gui.ui.gestures.editing import CanvasView, Gesture
from heron_gui.ui.render.plane_view import XY, flatten, lift
from heron_gui.ui.render.sets.drawing import PICK_PIXELS
from heron_gui.ui.render.sets.figures import nearest_on_outline
from heron_gui.ui.render.sets.region import common_region
from heron_gui.ui.workers.analysis import AnalysisResult

_EDGE_SNAP_PIXELS = 28


class MoveProbe(Gesture):
    """The probe snaps to the edge of Ω, where the cosine sum tells most, and to that sum's zeros."""

    def __init__(self, canvas: CanvasView, pixels: XY, analysis_result: AnalysisResult) -> None:
        super().__init__(canvas, pixels)
        self._probe, self._best = analysis_result.check.x, analysis_result.answer.result.x
        self.scene = analysis_result.checked_scene

    def move(self, pixels: XY) -> None:
        view = self.canvas.view
        x, y = self._snapped_to_edge(pixels)
        if math.dist(view.to_pixels(self._best), (x, y)) <= PICK_PIXELS / 2:
            self.models.analysis.move_probe(tuple(self._best))
        else:
            self.models.analysis.move_probe(
                self._nearby_zero(lift(view.to_plane((x, y)), view.axes, self._probe))
            )

    def _snapped_to_edge(self, pixels: XY) -> XY:
        if not (self.scene.constraint and self.scene.dimension == 2 and has_convex_region(self.scene)):
            return pixels
        outline = common_region(self.canvas.view, self.canvas.drawing)
        if not len(outline):
            return pixels
        nearest, inside = nearest_on_outline(outline, True, pixels)
        gap = math.dist(nearest, pixels)
        if gap == 0 or (inside and gap > _EDGE_SNAP_PIXELS):
            return pixels
        # Just outside, so that the solver's exact projection puts it on the edge.
        return flatten(nearest + (nearest - pixels) / gap * (1.5 if inside else -1.5), (0, 1))

    def _nearby_zero(self, point: Vector) -> Vector:
        """Any point close by along the edge where the cosine sum is 0, which no pixel would hit."""
        function, region = cost_function_of(self.scene), region_of(self.scene)
        outward = point - region.project(point)
        if self.scene.dimension != 2 or function.objective.is_max or not outward.any():
            return point
        along = (
            np.array([-outward[1], outward[0]]) / np.hypot(*outward) * PICK_PIXELS * self.canvas.view.pixel
        )

        def rises(share: float) -> bool:
            x = region.project(outside := point + share * along)
            return bool(cross(outside - x, function.weights @ function.projections(x).normals) > 0)

        low, high, rises_at_low = -1.0, 1.0, rises(-1.0)
        if rises_at_low == rises(high):
            return point
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if rises(middle) == rises_at_low else (low, middle)
        return tuple(point + low * along)
