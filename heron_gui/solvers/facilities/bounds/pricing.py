"""The pricing problem of column generation: where one facility gains most, at the targets' prices."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.common.progress import Cancelled
from heron_gui.geo.ellipsoid import EQUATORIAL_RADIUS, HALF_MERIDIAN, POLAR_RADIUS
from heron_gui.packed.pieces import pack_pieces
from heron_gui.problem.cost_function import GeodesicCost, cost_function_of
from heron_gui.problem.plane_region import plane_region_of
from heron_gui.scene import Scene, constraints_of, packed_problem
from heron_gui.solvers.facilities.bounds import pricing_kernels as kernels
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.nonconvex.cell_bound import work_spaces

_WORK_PER_CALL = 5_000_000  # between two looks at `Control`
_MOST_WORK = 1e9  # of one search, which then bounds nothing
_ENTRIES_PER_CALL = 1_000_000
_PLACES_PER_CALL = 20_000
_SPACING = 0.25  # of the sites' reach; of the places so near to each other only the best is kept
_ROUNDINGS = 64  # of ε, in a distance


class Columns(NamedTuple):
    """A sparse matrix of costs, with a column for each place."""

    starts: NDArray[np.intp]
    sites: NDArray[np.int32]
    costs: Array


def why_no_pricing(scene: Scene) -> str:
    if scene.dimension != 2:
        return "outside the plane"
    is_bounded = np.isfinite(packed_problem(scene).target_radii).all() or any(
        one.bounded for one in constraints_of(scene)
    )
    return "" if is_bounded else "for unbounded targets with no bounded constraint"


class Pricing:
    """Work is counted in distances. Its methods raise `Cancelled` once the control has stopped."""

    def __init__(self, scene: Scene) -> None:
        function, packed = cost_function_of(scene), packed_problem(scene)
        self._scene, self._function, self.region = scene, function, plane_region_of(scene)
        self.weights, self.work = function.weights, 0.0
        kind, at, centre = kernels.PLANE, np.pad(function.anchors, ((0, 0), (0, 1))), np.zeros((4, 1))
        if isinstance(function, GeodesicCost):
            kind, centre = kernels.GLOBE, function.positions((0, 0)).table
            at = function.sites.unit_vectors() * (EQUATORIAL_RADIUS, EQUATORIAL_RADIUS, POLAR_RADIUS)
        elif not (packed.has_only_points and function.metric.is_euclidean):
            kind = kernels.SHAPES
        pieces = (
            pack_pieces([target.pieces() for target in scene.targets], function.metric.name)
            if kind == kernels.SHAPES
            else pack_pieces([])
        )
        self._targets = kernels.Targets(
            kind, np.ascontiguousarray(at), np.array(self.weights), pieces, centre, kernels.NO_RADIUS
        )
        self._spaces = work_spaces(), kernels.places_space()
        size = EQUATORIAL_RADIUS * 10 if kind == kernels.GLOBE else np.abs(at).max() + packed.extents.max()
        self.rounding = _ROUNDINGS * EPSILON * float(size)  # of any one distance

    def per_weight(self, costs: Array) -> Array:
        """The distances that cost so much, and −1 for a target with no weight."""
        return np.divide(costs, self.weights, out=np.full(len(costs), -1.0), where=self.weights > 0)

    def columns(self, places: Array, most: Array, control: Control) -> Columns:
        """The costs from each place, of the targets that cost at `most` so much."""
        reaches, parts, done = (
            self.per_weight(most),
            [(np.empty(0, np.intp), np.empty(0, np.int32), np.empty(0))],
            0,
        )
        room = _ENTRIES_PER_CALL + len(reaches)
        while done < len(places):
            if control.stopped():
                raise Cancelled
            points = np.ascontiguousarray(places[done : done + 1 + _WORK_PER_CALL // len(reaches)])
            part = Columns(np.zeros(len(points) + 1, np.intp), np.empty(room, np.int32), np.empty(room))
            count = kernels.fill_columns(self._targets, points, reaches, tuple(part), *self._spaces)
            parts.append(
                (
                    np.diff(part.starts[: count + 1]),
                    part.sites[: part.starts[count]],
                    part.costs[: part.starts[count]],
                )
            )
            done, self.work = (
                done + count,
                self.work + count * len(reaches) * (8 if self._targets.kind == kernels.SHAPES else 0.4),
            )
        lengths, sites, costs = map(np.concatenate, zip(*parts, strict=True))
        return Columns(np.append(0, lengths.cumsum()), sites, costs)

    def best_places(
        self,
        prices: Array,
        level: float,
        tolerance: float,
        control: Control,
        radius: float = kernels.NO_RADIUS,
        most_work: float = _MOST_WORK,
    ) -> tuple[float, Array]:
        """A bound on the gain of any feasible place, and places that gain more than `level`, best first."""
        rows = np.flatnonzero((prices > 0) & (self.weights > 0))
        if not len(rows):
            return 0.0, np.empty((0, 2))
        stack, lists = (
            np.zeros((4 * kernels.MOST_DEPTH, 4)),
            np.empty((kernels.MOST_DEPTH, len(rows)), np.int32),
        )
        lengths, found = np.zeros(kernels.MOST_DEPTH, np.intp), np.empty((_PLACES_PER_CALL, 4))
        reaches = (prices[rows] if radius == kernels.NO_RADIUS else radius) / self.weights[rows]
        stack[0, :3], lists[0], lengths[0] = self._first_square(rows, reaches), rows, len(rows)
        targets, goal = (
            self._targets._replace(radius=float(radius)),
            kernels.Goal(float(level), float(tolerance), _WORK_PER_CALL),
        )
        top, ceiling, places, began = 1, 0.0, found[:0], self.work
        while top:
            if control.stopped():
                raise Cancelled
            if self.work - began > most_work:
                ceiling = math.inf
                break
            top, count, work, bound = kernels.search_cells(
                targets, self.region.pieces, prices, goal, (stack, lists, lengths, found), top, *self._spaces
            )
            ceiling, places, self.work = (
                max(ceiling, bound),
                _thinned(np.vstack([places, found[:count]])),
                self.work + work,
            )
        feasible = self.region.nearest(places[:, :2])
        return ceiling, feasible[~np.isnan(feasible[:, 0])]

    def _first_square(self, rows: NDArray[np.intp], reaches: Array) -> tuple[float, ...]:
        """It holds every feasible place that has any gain."""
        packed, anchors = packed_problem(self._scene), self._function.anchors[rows]
        if self._function.metric.on_globe:  # distances from the plane's centre are exact
            return 0.0, 0.0, 1.01 * min(float((np.hypot(*anchors.T) + reaches).max()), HALF_MERIDIAN)
        radii = (packed.target_radii[packed.set_of_row[rows]] + reaches)[:, None]
        boxes = [((anchors - radii).min(axis=0), (anchors + radii).max(axis=0))]
        for anchor, radius, *_ in (one.packed for one in constraints_of(self._scene)):
            boxes.append((np.subtract(anchor, radius), np.add(anchor, radius)))
        low, high = min(boxes, key=lambda box: (box[1] - box[0]).max())
        return *(low + high) / 2, 0.51 * (high - low).max() + self.rounding


def _thinned(places: Array) -> Array:
    places = places[np.argsort(-places[:, 2], kind="stable")]
    spacings = 2.0 ** np.round(np.log2(_SPACING * places[:, 3:]))
    squares = np.floor(places[:, :2] / spacings) * spacings + spacings / 2
    return places[np.sort(np.unique(squares @ (1, 1j), return_index=True)[1])]
