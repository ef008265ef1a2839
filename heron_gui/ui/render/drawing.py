"""A scene's figures in one plane, and which of them lies under the pointer."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from heron_gui.numerics import Array
from heron_gui.scene import Scene
from heron_gui.sets import ConvexSet
from heron_gui.ui.models.edits import all_keys, shape_of
from heron_gui.ui.models.viewpoint import Axes
from heron_gui.ui.render.adapters import ADAPTERS
from heron_gui.ui.render.cloud import Cloud
from heron_gui.ui.render.figures import DOT_RADIUS, Dot, Figure, nearest_on_outline
from heron_gui.ui.render.plane_view import XY, Bounds, PlaneView, flatten

PICK_PIXELS = 7.0
_BLANK: Bounds = (-8.0, -6.0, 8.0, 6.0)


class Item(NamedTuple):
    key: int
    shape: ConvexSet
    figure: Figure


class Drawing:
    """Figures of sets that an edit left alone are taken over from the `earlier` drawing."""

    def __init__(self, scene: Scene, axes: Axes, earlier: "Drawing | None" = None) -> None:
        self.scene, self.axes = scene, axes
        known = earlier.items if earlier and earlier.axes == axes else {}
        self.items: dict[int, Item] = {}
        for key in all_keys(scene):
            if shape := shape_of(scene, key):
                old = known.get(key)
                fresh = old is None or old.shape is not shape
                self.items[key] = (
                    Item(key, shape, ADAPTERS[type(shape)].figure(shape, axes)) if fresh else known[key]
                )

    def bounds(self, more: Iterable[Array] = ()) -> Bounds:
        """What holds every figure and any `more` points."""
        boxes = [item.figure.bounds for item in self.items.values()]
        boxes += [2 * flatten(point, self.axes) for point in more]
        if not boxes:
            return _BLANK
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        return min(lefts), min(bottoms), max(rights), max(tops)

    def meeting(self, box: Bounds, among: Iterable[int]) -> list[Item]:
        """Those that may reach into a box."""
        left, bottom, right, top = box
        return [
            item
            for item in map(self.items.__getitem__, among)
            if item.figure.unbounded
            or ((b := item.figure.bounds)[0] <= right and b[2] >= left and b[1] <= top and b[3] >= bottom)
        ]

    def within(self, box: Bounds) -> list[int]:
        """The keys of those that a rubber band holds."""
        left, bottom, right, top = box
        return [
            key
            for key, item in self.items.items()
            if (b := item.figure.bounds)[0] >= left and b[2] <= right and b[1] >= bottom and b[3] <= top
        ]

    def key_at(self, view: PlaneView, pixels: XY) -> int | None:
        """A point comes first, then an edge, then the smallest shape that holds the pointer, then a cloud."""
        (x, y), reach = view.to_plane(pixels), (PICK_PIXELS + DOT_RADIUS) * view.pixel
        near = self.meeting((x - reach, y - reach, x + reach, y + reach), self.items)
        hits = [(hit, -item.key) for item in near if (hit := _hit(item.figure, view, pixels))]
        return -min(hits)[1] if hits else None


def _hit(figure: Figure, view: PlaneView, pixels: XY) -> tuple[int, float] | None:
    if isinstance(figure, Cloud):
        return (3, 0.0) if figure.gap(view, pixels) <= PICK_PIXELS / 2 else None
    outline = figure.outline(view)
    if not outline:
        return None
    foot, inside = nearest_on_outline(outline, figure.closed, pixels)
    gap = math.dist(foot, pixels)
    if isinstance(figure, Dot):
        return (0, gap) if gap <= PICK_PIXELS + 2 else None
    if gap <= PICK_PIXELS - 2:
        return 1, gap
    left, bottom, right, top = figure.bounds
    return (2, (right - left) * (top - bottom)) if inside else None
