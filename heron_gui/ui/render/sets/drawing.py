"""A scene's figures in one plane, and which of them lies under the pointer."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import chain, compress, count
from operator import is_not
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import ClosedSet, Points
from heron_gui.ui.models.edits import WHOLE, SiteSelection, constraint_keys, shape_of
from heron_gui.ui.models.viewpoint import Axes
from heron_gui.ui.render.plane_view import XY, Bounds, PlaneView, flatten, flatten_all
from heron_gui.ui.render.sets.adapters import ADAPTERS
from heron_gui.ui.render.sets.cloud import Cloud
from heron_gui.ui.render.sets.figures import DOT_RADIUS, Dot, Figure

Indices: TypeAlias = NDArray[np.intp]

PICK_PIXELS = 7.0
_EMPTY_BOUNDS: Bounds = (-8.0, -6.0, 8.0, 6.0)
_MOST_CACHED_FIGURES = 20_000  # more would lengthen the garbage collector's pauses
_MOST_EXACT_BOUNDS = 2000
_MOST_PICK_CANDIDATES = 60


class Item(NamedTuple):
    key: int
    shape: ClosedSet
    figure: Figure


class Drawing:
    """Figures are made on demand, and what an edit left alone is taken from the `earlier` drawing.

    `boxes` has a row (left, bottom, right, top) that holds each target, so that a large scene is culled
    without a figure. An unbounded target's box is infinite.
    """

    def __init__(self, scene: Scene, axes: Axes, earlier: "Drawing | None" = None) -> None:
        self.scene, self.axes, self.constraint_keys = scene, axes, constraint_keys(scene)
        if earlier and (earlier.axes, earlier.scene.dimension) != (axes, scene.dimension):
            earlier = None
        self._items: dict[int, Item] = earlier._items if earlier else {}
        total = len(scene.targets)
        self.boxes: Array = np.empty((total, 4), order="F")  # culling reads it by columns
        self._row_counts: Indices = np.ones(total, np.intp)
        if earlier:
            shared = min(total, len(earlier.boxes))
            self.boxes[:shared], self._row_counts[:shared] = (
                earlier.boxes[:shared],
                earlier._row_counts[:shared],
            )
            changed = self.changed_since(earlier)
            keys = changed[changed < total]
        else:
            keys = np.arange(total)
        self._measure(keys)
        # Each target's first row in the objective's arrays, and last the number of rows.
        self.first_rows: Indices = np.concatenate([[0], self._row_counts.cumsum()])

    def _measure(self, keys: Indices) -> None:
        if len(keys) > _MOST_EXACT_BOUNDS:
            packed = packed_problem(self.scene)
            anchors, radii = packed.anchors[packed.first_rows[keys]], packed.target_radii[keys]
        else:  # after Undo the packed problem would have to be built first
            sets = [self.scene.targets[key].packed for key in keys.tolist()]
            anchors = np.reshape([one.anchor for one in sets], (len(keys), self.scene.dimension))
            radii = np.array([one.bounding_radius for one in sets])
        centres = flatten_all(anchors, self.axes)
        for axis in (0, 1):
            self.boxes[:, axis][keys] = centres[:, axis] - radii
            self.boxes[:, axis + 2][keys] = centres[:, axis] + radii
        self._row_counts[keys] = 1
        for key in keys[radii == 0].tolist():
            if isinstance(cloud := self.scene.targets[key], Points):
                self.boxes[key], self._row_counts[key] = self.item(key).figure.bounds, len(cloud.at)

    def changed_since(self, earlier: "Drawing") -> Indices:
        """The keys of the targets that were edited, added or removed."""
        ours, theirs = self.scene.targets, earlier.scene.targets
        edited = () if ours is theirs else compress(count(), map(is_not, ours, theirs))
        return np.concatenate([np.fromiter(edited, np.intp), np.arange(*sorted((len(ours), len(theirs))))])

    def __len__(self) -> int:
        return len(self.boxes) + len(self.constraint_keys)

    @property
    def keys(self) -> Iterable[int]:
        return chain(self.constraint_keys, range(len(self.boxes)))

    def item(self, key: int) -> Item:
        shape, known = shape_of(self.scene, key), self._items.get(key)
        if known is None or known.shape is not shape:
            if len(self._items) >= _MOST_CACHED_FIGURES:
                self._items.clear()
            known = self._items[key] = Item(key, shape, ADAPTERS[type(shape)].figure(shape, self.axes))
        return known

    @cached_property
    def site_coordinates(self) -> Array:
        """A point of each row, as one array for each axis."""
        return np.ascontiguousarray(flatten_all(packed_problem(self.scene).target_anchors, self.axes).T)

    def target_of(self, rows: int | Indices) -> Indices:
        return np.asarray(np.searchsorted(self.first_rows, rows, side="right") - 1)

    def is_cloud(self, keys: Indices) -> NDArray[np.bool_]:
        return self._row_counts[keys] > 1

    def bounds(self, more: Iterable[Array] = ()) -> Bounds:
        """What holds every figure and any `more` points. Among many targets it may be a little too large."""
        loose = np.isfinite(self.boxes[:, 0]) & (len(self.boxes) > _MOST_EXACT_BOUNDS)
        keys = (*self.constraint_keys, *np.flatnonzero(~loose)[:_MOST_EXACT_BOUNDS].tolist())
        exact = [self.item(key).figure.bounds for key in keys] + [2 * flatten(x, self.axes) for x in more]
        pairs = zip(self.boxes.T, np.reshape(exact, (-1, 4)).T, strict=True)
        lefts, bottoms, rights, tops = (np.concatenate([sides[loose], others]) for sides, others in pairs)
        if not len(lefts):
            return _EMPTY_BOUNDS
        return float(lefts.min()), float(bottoms.min()), float(rights.max()), float(tops.max())

    def meeting(self, box: Bounds) -> Indices:
        """The keys of the targets that may reach into a box."""
        lefts, bottoms, rights, tops = self.boxes.T
        return np.flatnonzero((lefts <= box[2]) & (rights >= box[0]) & (bottoms <= box[3]) & (tops >= box[1]))

    def within(self, box: Bounds) -> list[int]:
        """The keys of the sets that a rubber band holds."""
        keys = self.meeting(box)
        surely = _inside(self.boxes[keys], box)
        others = np.array([*self.constraint_keys, *keys[~surely]], np.intp)
        exact = np.reshape([self.item(key).figure.bounds for key in others.tolist()], (-1, 4))
        return [*others[_inside(exact, box)].tolist(), *keys[surely].tolist()]

    def _near(self, view: PlaneView, pixels: XY) -> Indices:
        """The targets that may lie under the pointer, or among very many those centred nearest to it."""
        (x, y), radius = view.to_plane(pixels), (PICK_PIXELS + DOT_RADIUS) * view.pixel
        keys = self.meeting((x - radius, y - radius, x + radius, y + radius))
        if len(keys) <= _MOST_PICK_CANDIDATES:
            return keys
        bounded = np.isfinite(self.boxes[keys, 0]) & ~self.is_cloud(keys)
        boxes = self.boxes[keys[bounded]]
        nearest = np.hypot(*((boxes[:, :2] + boxes[:, 2:]) / 2 - (x, y)).T).argsort()[:_MOST_PICK_CANDIDATES]
        return np.concatenate([keys[bounded][nearest], keys[~bounded][:_MOST_EXACT_BOUNDS]])

    def key_at(self, view: PlaneView, pixels: XY) -> int | None:
        """A point comes first, then an edge, then the smallest shape that holds the pointer, then a cloud."""
        keys = (*self.constraint_keys, *self._near(view, pixels).tolist())
        hits = [(hit, -key) for key in keys if (hit := _hit(self.item(key).figure, view, pixels))]
        return -min(hits)[1] if hits else None

    def pick(self, view: PlaneView, pixels: XY) -> tuple[int | None, SiteSelection]:
        """What a click selects: the object under the pointer, and of a cloud the one site."""
        key = self.key_at(view, pixels)
        if key is None or not isinstance(figure := self.item(key).figure, Cloud):
            return key, WHOLE
        return key, {key: (figure.nearest_site(view, pixels, PICK_PIXELS)[0],)}

    def sites_within(self, box: Bounds) -> SiteSelection:
        """The sites that a rubber band holds, of the clouds that it does not hold whole."""
        keys = self.meeting(box)
        keys = keys[self.is_cloud(keys) & ~_inside(self.boxes[keys], box)]
        clouds = {key: self.item(key).figure for key in keys.tolist()}
        return {key: cloud.sites_in(box) for key, cloud in clouds.items() if isinstance(cloud, Cloud)}

    def site_position(self, row: int) -> XY:
        key = int(self.target_of(row))
        figure = self.item(key).figure
        return figure.position(row - self.first_rows[key]) if isinstance(figure, Cloud) else figure.bounds[:2]

    def site_at(self, view: PlaneView, pixels: XY) -> int | None:
        """The row of the point target or the cloud's site under the pointer."""
        gaps = []
        for key in self._near(view, pixels).tolist():
            figure, row = self.item(key).figure, int(self.first_rows[key])
            if isinstance(figure, Cloud):
                site, gap = figure.nearest_site(view, pixels, PICK_PIXELS)
                gaps.append((gap, row + site))
            elif isinstance(figure, Dot):
                gaps.append((math.dist(view.at(*figure.point), pixels), row))
        gap, row = min(gaps, default=(math.inf, 0))
        return row if gap <= PICK_PIXELS else None


def _inside(boxes: Array, box: Bounds) -> NDArray[np.bool_]:
    lefts, bottoms, rights, tops = boxes.T
    return (lefts >= box[0]) & (bottoms >= box[1]) & (rights <= box[2]) & (tops <= box[3])


def _hit(figure: Figure, view: PlaneView, pixels: XY) -> tuple[int, float] | None:
    """A priority and a tie-break, the least of which wins; None for a miss."""
    if isinstance(figure, Cloud):
        return (3, 0.0) if figure.nearest_site(view, pixels, PICK_PIXELS)[1] <= PICK_PIXELS / 2 else None
    gap, inside = figure.gap(view, pixels)
    if isinstance(figure, Dot):
        return (0, gap) if gap <= PICK_PIXELS + 2 else None
    if gap <= PICK_PIXELS - 2:
        return 1, gap
    left, bottom, right, top = figure.bounds
    return (2, (right - left) * (top - bottom)) if inside else None
