"""A 3D scene's solids within its bounds, and which of them lies under the pointer."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.scene import Scene
from heron_gui.sets import ClosedSet, Points
from heron_gui.ui.models.edits import WHOLE, SiteSelection, shape_of
from heron_gui.ui.render.plane_view import XY
from heron_gui.ui.render.sets.drawing import PICK_PIXELS, Drawing
from heron_gui.ui.render.sets.figures import nearest_on_outline
from heron_gui.ui.view3d.camera import OrbitView, SceneBounds
from heron_gui.ui.view3d.solids import SOLIDS, Solid


class Body(NamedTuple):
    key: int
    shape: ClosedSet
    solid: Solid


class SpaceModel:
    """The bounds also hold any `more` points. What an edit left alone is taken from the `earlier` model."""

    def __init__(self, scene: Scene, more: Iterable[Array] = (), earlier: "SpaceModel | None" = None) -> None:
        self.scene = scene
        self._top_view: Drawing = Drawing(scene, (0, 1), earlier._top_view if earlier else None)
        self._front_view: Drawing = Drawing(scene, (0, 2), earlier._front_view if earlier else None)
        extremes = []
        for key in self._top_view.keys:
            top, front = self._top_view.item(key), self._front_view.item(key)
            left, near, right, far = top.figure.bounds
            extremes += [(left, near, front.figure.bounds[1]), (right, far, front.figure.bounds[3])]
        self._extremes = np.reshape([*extremes, *more], (-1, 3))
        self.bounds: SceneBounds = SceneBounds.holding(self._extremes)
        known = earlier.bodies if earlier else {}
        same_bounds = earlier is not None and earlier.bounds == self.bounds
        self.bodies: dict[int, Body] = {}
        for key in self._top_view.keys:
            shape = shape_of(scene, key)
            kept = key in known and known[key].shape is shape and (same_bounds or shape.bounded)
            self.bodies[key] = (
                known[key] if kept else Body(key, shape, SOLIDS[type(shape)](shape, self.bounds))
            )

    def landmarks(self) -> Array:
        """What a fitted view must show: the grid, the vertical axis and the sets."""
        points = [self.bounds.corners[::2], self._extremes, self.bounds.corners[1:2]]
        for solid in (body.solid for body in self.bodies.values()):
            points.append(solid.edges.reshape(-1, 3))
        return np.concatenate(points)

    def pick(self, view: OrbitView, pixels: XY) -> tuple[int | None, SiteSelection]:
        """What a click selects: the object under the pointer, and of a cloud the one site."""
        key = self.key_at(view, pixels)
        if key is None or not isinstance(cloud := self.bodies[key].shape, Points):
            return key, WHOLE
        return key, {key: (int(np.hypot(*(view.to_pixels(cloud.at) - pixels).T).argmin()),)}

    def key_at(self, view: OrbitView, pixels: XY) -> int | None:
        """A point comes first, then a line, then the smallest solid that covers the pointer."""
        hits = [(hit, -body.key) for body in self.bodies.values() if (hit := _hit(body, view, pixels))]
        return -min(hits)[1] if hits else None


def _hit(body: Body, view: OrbitView, pixels: XY) -> tuple[int, float] | None:
    solid = body.solid
    if len(solid.dots) and (gap := np.hypot(*(view.to_pixels(solid.dots) - pixels).T).min()) <= PICK_PIXELS:
        return 3 if isinstance(body.shape, Points) else 0, float(gap)
    polygons = (
        [solid.silhouette(view.eye)] if solid.oval else [face for face, share in solid.faces if share == 1]
    )
    if not polygons and len(solid.edges):
        nearest, _ = nearest_on_outline(view.to_pixels(solid.edges[0]), False, pixels)
        return (1, gap) if (gap := math.dist(nearest, pixels)) <= PICK_PIXELS else None
    seen = view.to_pixels(np.concatenate([np.empty((0, 3)), *polygons]))
    if not len(seen) or (seen.min(axis=0) > pixels).any() or (seen.max(axis=0) < pixels).any():
        return None
    covered = any(nearest_on_outline(view.to_pixels(polygon), True, pixels)[1] for polygon in polygons)
    return (2, float(np.ptp(seen, axis=0).prod())) if covered else None
