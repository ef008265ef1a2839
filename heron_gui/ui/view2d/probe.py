"""Dragging the probe."""

import math

import numpy as np

from heron_gui.fields import Vector
from heron_gui.scene import packed_problem
from heron_gui.sets.cone import cross
from heron_gui.ui.models.edits import CONSTRAINT
from heron_gui.ui.render.drawing import GRIP_PIXELS
from heron_gui.ui.render.figures import Side, nearest_on_outline
from heron_gui.ui.render.plane_view import XY, flatten, lift
from heron_gui.ui.view2d.gestures import Gesture, Surface
from heron_gui.ui.workers.analysis import AnalysisResult

_EDGE_PULL_PIXELS = 28


class MoveProbe(Gesture):
    """The probe clings to the edge of Ω, where the cosine sum tells most, and clicks onto its zeros."""

    def __init__(self, surface: Surface, pixels: XY, analysis_result: AnalysisResult) -> None:
        super().__init__(surface, pixels)
        self._probe, self._best = analysis_result.check.x, analysis_result.answer.best.x

    def move(self, pixels: XY) -> None:
        view = self.surface.view
        x, y = self._clinging(pixels)
        if math.dist(view.to_pixels(self._best), (x, y)) <= GRIP_PIXELS / 2:
            self.models.analysis.move_probe(tuple(self._best))
        else:
            self.models.analysis.move_probe(self._level(lift(view.to_plane((x, y)), view.axes, self._probe)))

    def _clinging(self, pixels: XY) -> XY:
        item = self.surface.drawing.items.get(CONSTRAINT)
        if (
            item is None
            or self.scene.dimension != 2
            or not (outline := item.figure.outline(self.surface.view))
        ):
            return pixels
        foot, inside = nearest_on_outline(outline, item.figure.closed, pixels)
        if isinstance(item.figure, Side):
            inside = bool((pixels - foot) @ np.multiply(item.figure.normal, (1, -1)) < 0)
        gap = math.dist(foot, pixels)
        if gap == 0 or (inside and gap > _EDGE_PULL_PIXELS):
            return pixels
        # Just outside, so that the solver's exact projection puts it on the edge.
        return flatten(foot + (foot - pixels) / gap * (1.5 if inside else -1.5), (0, 1))

    def _level(self, point: Vector) -> Vector:
        """Any point close by along the edge where the cosine sum is 0, which no pixel would hit."""
        table = packed_problem(self.scene)
        outward = point - table.project(point)
        if self.scene.dimension != 2 or not outward.any():
            return point
        along = (
            np.array([-outward[1], outward[0]]) / np.hypot(*outward) * GRIP_PIXELS * self.surface.view.pixel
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
