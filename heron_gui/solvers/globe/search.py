"""Branch and bound over the globe, whose cells are squares on the faces of a cube."""

import heapq
import itertools
import math
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancel, Progress
from heron_gui.geo.ellipsoid import DISTANCE_ROUNDING, EQUATORIAL_RADIUS
from heron_gui.geo.geodesic import Geodesics, Positions
from heron_gui.solvers.globe.bounds import Minorant, convex_bound, paired
from heron_gui.solvers.status import CANCELLED, OPEN_GAP

_PAIRS_PER_BATCH = 60_000  # of a cell and a site: some 5 ms, and arrays that stay in the processor's cache
_MAX_CELLS = 4_000_000  # hundreds are usual; this ends a search along a minimum that is all but flat
_ROUNDINGS = 4  # the value and the bound have one each, and a bound subtracts one more
_MAX_ROUNDING_SHARE = 1e-6  # of the value; more rounding than this excuses no gap

# For each face of the cube: its centre, and the two axes along it.
_FACES = np.array([sign * np.roll(np.eye(3), axis, axis=0) for sign in (1, -1) for axis in range(3)])
_CORNERS = np.array([[0.0, -1, -1], [0, 1, -1], [0, -1, 1], [0, 1, 1]])


class LocalMinimum(NamedTuple):
    """With a weighted sum of distances that equals the objective there, and is nowhere above it."""

    position: Positions
    value: float
    rounding: float  # in the value
    sites: Positions
    weights: Array
    paths: Geodesics  # from the position to those sites

    @property
    def allowed_gap(self) -> float:
        return RELATIVE_GAP * self.value + min(_ROUNDINGS * self.rounding, _MAX_ROUNDING_SHARE * self.value)


class DiskEstimates(NamedTuple):
    values: Array  # at the centres
    bounds: Array  # over the disks
    relevant: NDArray[np.bool_] | None  # for each disk, the sites that can count in it; None if all can


class GlobeProblem(Protocol):
    sites: Positions
    weights: Array

    def values(self, distances: Array, rows: NDArray[np.intp] | slice) -> Array:
        """The objective over some of the sites, from a matrix of distances with a column for each."""

    def estimate(self, centres: Positions, radii: Array, rows: NDArray[np.intp] | slice) -> DiskEstimates:
        """Values and lower bounds for geodesic disks, in which only the sites in `rows` can count."""

    def descend(self, start: Positions) -> LocalMinimum: ...


class _Batch(NamedTuple):
    """Neighbouring cells of one size. The queue is ordered by the first two fields."""

    least_bound: float
    serial: int
    cells: Array  # a row for each: its face, and its centre's two coordinates on that face
    half_side: float
    bounds: Array
    rows: NDArray[np.intp] | slice


class BranchAndBound:
    """Holds the best local minimum found, and a lower bound that `run` raises to meet it."""

    def __init__(self, problem: GlobeProblem, first: LocalMinimum) -> None:
        self._problem, self._serials = problem, itertools.count()
        faces = np.column_stack([np.arange(6.0), np.zeros((6, 2))])
        self._queue = [_Batch(0.0, next(self._serials), faces, 1.0, np.zeros(6), slice(None))]
        self._discarded_bound = math.inf  # the least over the cells that have left the queue
        self._global_bound = 0.0
        self._minorant: Minorant | None = None
        self.cells = 0
        self.best = first
        self._bound_from_best()

    @property
    def lower_bound(self) -> float:
        by_cells = min(self._discarded_bound, self._queue[0].least_bound if self._queue else math.inf)
        return max(self._global_bound, by_cells)

    @property
    def proved(self) -> bool:
        return self.best.value - self.lower_bound <= self.best.allowed_gap

    def try_start(self, start: Positions) -> None:
        found = self._problem.descend(start)
        if found.value < self.best.value:
            self.best = found
            self._bound_from_best()

    def run(self, progress: Progress | None, cancel: Cancel | None) -> str:
        """Search until the best is proved. Returns why it is not, or nothing."""
        while not self.proved:
            if not self._queue or self.best.value - self.lower_bound <= _ROUNDINGS * self.best.rounding:
                return OPEN_GAP
            if cancel and cancel():
                return CANCELLED
            if self.cells >= _MAX_CELLS:
                return "so many places are almost equally good that the search reached its limit"
            self._split(heapq.heappop(self._queue))
            if progress:
                progress(self._share_done())
        return ""

    def _bound_from_best(self) -> None:
        """The bounds that need no cells."""
        best = self.best
        self._global_bound = max(self._global_bound, convex_bound(best.paths, best.weights))
        if not self.proved:
            minorant = paired(best.sites, best.weights, best.paths)
            self._global_bound = max(self._global_bound, minorant.constant)
            is_objective = minorant.constant == 0 and best.sites is self._problem.sites
            self._minorant = None if is_objective else minorant

    def _split(self, batch: _Batch) -> None:
        """Cut the cells in four, bound each part, and queue the parts that may hold a better point."""
        is_open = self._discard(batch.bounds)
        if not is_open.any():
            return
        half_side = batch.half_side / 2
        cells = (batch.cells[is_open, None] + half_side * _CORNERS).reshape(-1, 3)
        centres, radii = enclosing_disks(cells, half_side)
        values, bounds, relevant = self._problem.estimate(centres, radii, batch.rows)
        self.cells += len(cells)
        if values.min() < self.best.value - self.best.allowed_gap / 4:
            self.try_start(centres[int(values.argmin())])
        bounds = np.maximum(bounds, batch.bounds[is_open].repeat(4))
        if self._minorant:
            bounds = np.maximum(bounds, self._minorant.disk_bounds(centres, radii))
        if radii.max() < DISTANCE_ROUNDING:
            self._discarded_bound = min(self._discarded_bound, float(bounds.min()))
            return
        kept = np.flatnonzero(self._discard(bounds))
        site_count = len(self._problem.weights[batch.rows])
        size = max(_PAIRS_PER_BATCH // (4 * site_count), 1)
        for first in range(0, len(kept), size):
            part, rows = kept[first : first + size], batch.rows
            if relevant is not None:
                columns = np.flatnonzero(relevant[part].any(axis=0))
                rows = columns if isinstance(rows, slice) else rows[columns]
            least = float(bounds[part].min())
            heapq.heappush(
                self._queue, _Batch(least, next(self._serials), cells[part], half_side, bounds[part], rows)
            )

    def _discard(self, bounds: Array) -> NDArray[np.bool_]:
        """Note the bounds of the cells that cannot beat the best. Returns which cells stay open."""
        is_open = (
            bounds < self.best.value - 0.9 * self.best.allowed_gap
        )  # a later best may allow a little less
        self._discarded_bound = min(self._discarded_bound, float(bounds[~is_open].min(initial=math.inf)))
        return is_open

    def _share_done(self) -> float:
        """The digits of the gap that are closed, as a share of those needed."""
        gap = max(self.best.value - self.lower_bound, self.best.allowed_gap)
        return math.log(gap / self.best.value) / math.log(self.best.allowed_gap / self.best.value)


def enclosing_disks(cells: Array, half_side: float) -> tuple[Positions, Array]:
    """No geodesic is longer than the equatorial radius times its ends' angle on the auxiliary sphere."""
    centres = _directions(cells[:, None])
    chords = np.linalg.norm(_directions(cells[:, None] + half_side * _CORNERS) - centres, axis=-1).max(axis=1)
    return Positions.from_vectors(centres), 2 * EQUATORIAL_RADIUS * np.arcsin(chords / 2)


def _directions(points: Array) -> Array:
    """Unit vectors for points on the cube. Those in one row lie on the same face."""
    faces = _FACES[points[:, 0, 0].astype(np.intp)]
    vectors = faces[:, None, 0] + points[..., 1:] @ faces[:, 1:]
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def spread_positions(per_side: int) -> Positions:
    """Points all over the globe: a square grid on each face of the cube."""
    ticks = (2 * np.arange(per_side) + 1) / per_side - 1
    return Positions.from_vectors(
        _directions(np.array([*itertools.product(range(6), ticks, ticks)])[:, None])
    )
