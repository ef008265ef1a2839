"""Dragging the probe."""

import math

import numpy as np

from heron_gui.fields import Vector
from heron_gui.scene import packed_problem
from heron_gui.sets.cone import cross
from heron_gui.ui.models.edits import CONSTRAINT
from heron_gui.ui.render.drawing import PICK_PIXELS
from heron_gui.ui.render.figures import HalfPlane, nearest_on_outline
from heron_gui.ui.render.plane_view import XY, flatten, lift
from heron_gui.ui.view2d.gestures import CanvasView, Gesture
from heron_gui.ui.workers.analysis import AnalysisResult

_EDGE_SNAP_PIXELS = 28


class MoveProbe(Gesture):
    """The probe clings to the edge of Ω, where the cosine sum tells most, and clicks onto its zeros."""

    def __init__(self, canvas: CanvasView, pixels: XY, analysis_result: AnalysisResult) -> None:
        super().__init__(canvas, pixels)
        self._probe, self._best = analysis_result.check.x, analysis_result.answer.best.x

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
        item = self.canvas.drawing.items.get(CONSTRAINT)
        if (
            item is None
            or self.scene.dimension != 2
            or not (outline := item.figure.outline(self.canvas.view))
        ):
            return pixels
        foot, inside = nearest_on_outline(outline, item.figure.closed, pixels)
        if isinstance(item.figure, HalfPlane):
            inside = bool((pixels - foot) @ np.multiply(item.figure.normal, (1, -1)) < 0)
        gap = math.dist(foot, pixels)
        if gap == 0 or (inside and gap > _EDGE_SNAP_PIXELS):
            return pixels
        # Just outside, so that the solver's exact projection puts it on the edge.
        return flatten(foot + (foot - pixels) / gap * (1.5 if inside else -1.5), (0, 1))

    def _nearby_zero(self, point: Vector) -> Vector:
        """Any point close by along the edge where the cosine sum is 0, which no pixel would hit."""
        table = packed_problem(self.scene)
        outward = point - table.project(point)
        if self.scene.dimension != 2 or not outward.any():
            return point
        along = (
            np.array([-outward[1], outward[0]]) / np.hypot(*outward) * PICK_PIXELS * self.canvas.view.pixel
        )

        def rises(share: float) -> bool:
            x = table.project(outside := point + share * along)
            return bool(cross(outside - x, table.weights[:-1] @ table.projections(x).normals) > 0)

        low, high, rises_at_low = -1.0, 1.0, rises(-1.0)
        if rises_at_low == rises(high):
            return point
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if rises(middle) == rises_at_low else (low, middle)
        return tuple(point + low * along)
