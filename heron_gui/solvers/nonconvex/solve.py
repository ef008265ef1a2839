"""Branch and bound: squares that may hold a better point are split in four, one size after another."""

import dataclasses
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, RELATIVE_GAP, Array
from heron_gui.common.progress import Cancel, Progress
from heron_gui.geo.ellipsoid import HALF_MERIDIAN
from heron_gui.packed.pieces import ROUNDINGS, pack_pieces
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.metric import metric_of
from heron_gui.problem.plane_region import plane_region_of
from heron_gui.problem.search_radius import search_radius
from heron_gui.scene import Scene, as_constraint, constraints_of, packed_problem, without_region
from heron_gui.solvers.nonconvex.cell_bound import BOUND, CUT_COLUMNS, bound_cells, work_spaces
from heron_gui.solvers.nonconvex.cuts import cuts_at
from heron_gui.solvers.nonconvex.minorants import CORNERS
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import (
    CANCELLED,
    NO_RADIUS,
    OPEN_GAP,
    UNFINISHED,
    proof_within_rounding,
    result_of,
)

_FEWEST_FOR_CUTS = 500  # convex targets; fewer are quicker to visit in every cell
_CUT_WORK_PER_ROUND = 5000  # targets times cuts, before the cells are bounded again
_KEPT_CUTS = 1000
_CUT_REACH = 12  # in half sides
_TRIED_PER_LEVEL = 3  # the cells with the least bounds give a point each
_FINEST_GAP = 4 * EPSILON  # the search goes on beyond the proof, as a smooth minimum is placed to its root
_FINEST_GAP_BY_CUTS = 1e-12
_MARGIN = 1e-11  # taken off the bound, for the rounding of long sums
_DIFFERENCE, _RESIDUAL_STEP = 1e-6, 1e-2  # in mean distances
_FEW_CELLS = 64  # with more, it ends at the proof
_MOST_CELLS = 300_000  # of one size; dozens are usual, and so many only along a minimum that is flat
_MOST_CUTS = 20_000
_WORK_PER_CALL = 200_000  # cells times pieces, between checks for a cancel
_QUICK_WORK = 150_000
_WORK_PER_CELL = 30  # as for so many pieces
_WORK_PER_CUT = 1000
_SEARCHED_DISTANCES = 4  # where no radius is known
_FLAT = "the cost is almost the same along a whole curve, so the search was given up"


class _Interrupted(Exception):
    """With the reason."""


def solve_nonconvex(
    scene: Scene,
    solve_relaxed: Callable[[Scene], Result],
    progress: Progress | None,
    cancel: Cancel | None,
    quick: bool,
) -> Result:
    """If `quick`, the work is limited to about a frame's time."""
    start, floor = packed_problem(scene).mean_anchor, 0.0
    if relaxed := _relaxation(scene):
        free = solve_relaxed(relaxed)
        is_settled = free.status == "optimal" or free.reason in (UNFINISHED, CANCELLED)
        if is_settled and plane_region_of(scene).contains(free.x[None])[0]:
            return dataclasses.replace(free, lower_bound=free.lower_bound * (1 - _MARGIN))
        start, floor = free.x, free.lower_bound
    search = _Search(scene, start, floor, progress, cancel, _QUICK_WORK if quick else math.inf)
    try:
        obstacle = search.run()
        search.polish()
    except _Interrupted as interruption:
        obstacle = str(interruption)
    if progress and obstacle != CANCELLED:
        progress(1.0)
    # The first cells are as large as the targets, so beside a value of about 0 their rounding shows.
    radii = packed_problem(scene).target_radii
    size = float(np.max(radii, where=radii < math.inf, initial=0.0))
    rounding = search.rounding() + EPSILON * size * packed_problem(scene).total_weight
    proof = proof_within_rounding(
        scene, search.x, search.value, search.bound * (1 - _MARGIN), rounding, obstacle
    )
    return result_of(proof, "certified", 1 + search.cells_bounded)


def _relaxation(scene: Scene) -> Scene | None:
    """The same targets in a larger region, for which there is a quicker solver."""
    if not packed_problem(scene).has_convex_targets:
        return None
    convex = [one for one in constraints_of(scene) if one.geometry.convex and not metric_of(scene).on_globe]
    return without_region(scene, as_constraint(convex))


class _Search:
    """Holds the best feasible point, and a bound for all the plane. `floor` is a bound already known."""

    def __init__(
        self,
        scene: Scene,
        start: Array,
        floor: float,
        progress: Progress | None,
        cancel: Cancel | None,
        most_work: float,
    ) -> None:
        self._scene, self._progress, self._cancel, self._work_left = scene, progress, cancel, most_work
        self._function, self._region = cost_function_of(scene), plane_region_of(scene)
        function, packed = self._function, packed_problem(scene)
        is_large = packed.has_convex_targets and packed.target_rows >= _FEWEST_FOR_CUTS
        self._by_cuts = function.metric.on_globe or is_large
        unions = [] if self._by_cuts else [target.pieces() for target in scene.targets]
        pieces = pack_pieces(unions, function.metric.name if unions else "euclidean")
        self._targets = (pieces, function.weights, function.objective.is_max)
        self._work_per_cell = (
            _WORK_PER_CELL + len(pieces.kinds) + math.isqrt(len(pieces.kinds) * len(pieces.sets.shapes))
        )
        self._cuts, self._spaces = np.zeros((int(self._by_cuts), CUT_COLUMNS)), work_spaces()
        self.x = self._region.project(start)
        self.value, self.bound, self._floor = function.evaluate(self.x).value, floor, floor
        self.cells_bounded, self._cuts_made = 0, 0

    def rounding(self) -> float:
        """Of the value, and from the cells' bounds reaching a little beyond the region's edges."""
        sets, (_, weight, rounding) = self._region.pieces.sets, self._function.evaluate(self.x)
        sizes = np.abs(sets.anchors).sum(axis=1) + sets.extents[:-1] + np.abs(self.x).sum()
        return 4 * (rounding + ROUNDINGS * EPSILON * float(sizes.max(initial=np.abs(self.x).sum())) * weight)

    def run(self) -> str:
        """Returns the reason to give if the gap is still open."""
        length = self.value / (self._function.lipschitz_constant or 1.0)
        centre, half, is_whole = self._first_square(length)
        cells, set_aside = np.array([[*centre, self._floor, *centre]]), math.inf
        while self.value > 0 and len(cells) and half > EPSILON * max(np.abs(self.x).max(), length * EPSILON):
            if len(cells) > _MOST_CELLS:
                return _FLAT
            half /= 2
            cells = (cells[:, None] + np.pad(half * CORNERS, ((0, 0), (0, 3)))).reshape(-1, 5)
            if self._by_cuts:
                self._bound_by_cuts(cells, half)
            else:
                self._bound(cells, half)
                self._try_points(cells[self._lowest_open(cells)[:_TRIED_PER_LEVEL], 3:])
            bounds = cells[:, BOUND]
            is_open = bounds < self.value * (1 - (_FINEST_GAP_BY_CUTS if self._by_cuts else _FINEST_GAP))
            if np.count_nonzero(is_open) > _FEW_CELLS:
                is_open = bounds < self.value * (1 - RELATIVE_GAP / 2) - self.rounding() / 2
            set_aside, cells = bounds.min(where=~is_open, initial=set_aside), cells[is_open]
            if is_whole:
                self.bound = max(self._floor, float(cells[:, BOUND].min(initial=set_aside)))
        return OPEN_GAP if is_whole else NO_RADIUS

    def polish(self) -> None:
        """Values place a smooth minimum to eight digits. A Newton step on x − Π(x − g) gives the rest."""
        function, length = self._function, self.value / (self._function.lipschitz_constant or 1.0)
        if self._by_cuts or not length or not function.metric.is_euclidean:
            return
        step, rate = _DIFFERENCE * length, _RESIDUAL_STEP * length / function.lipschitz_constant
        points = self.x + step * np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
        residuals = points - self._region.nearest(
            [x - rate * function.value_and_subgradient(x)[1] for x in points]
        )
        change = np.linalg.lstsq((residuals[1:] - residuals[0]).T / step, residuals[0], rcond=_DIFFERENCE)[0]
        x = self._region.project(self.x - change)
        if (value := function.evaluate(x).value) <= self.value + self.rounding() / 2:
            self.x, self.value = x, value

    def _first_square(self, length: float) -> tuple[Array, float, bool]:
        """Its centre and half side, and whether it is known to hold an optimum."""
        function = self._function
        if function.metric.on_globe:  # distances from the plane's centre are exact
            radii, weights = np.hypot(*function.anchors.T), function.weights
            mean = (
                radii[weights.argmax()]
                if function.objective.is_max
                else weights @ radii / (weights.sum() or 1.0)
            )
            return (
                np.zeros(2),
                1.01 * max(min(length + float(mean), HALF_MERIDIAN), math.hypot(*self.x)),
                True,
            )
        radius = search_radius(self._scene, self.x, self.value * (1 + RELATIVE_GAP))
        if radius == math.inf:
            return (
                self.x,
                _SEARCHED_DISTANCES * (length + float(np.abs(function.anchors - self.x).max())),
                False,
            )
        # Off centre, so that the first point is not a corner of the cells of every size.
        return self.x + radius / 7, 1.2 * radius + length * RELATIVE_GAP, True

    def _spend(self, work: float) -> None:
        if self._progress:
            self._progress(
                0.99 * math.log(max(1 - self.bound / (self.value or 1.0), RELATIVE_GAP), RELATIVE_GAP)
            )
        if self._cancel and self._cancel():
            raise _Interrupted(CANCELLED)
        self._work_left -= work
        if self._work_left < 0 or self._cuts_made > _MOST_CUTS:
            raise _Interrupted(UNFINISHED if self._work_left < 0 else _FLAT)

    def _lowest_open(self, cells: Array) -> NDArray[np.intp]:
        order = cells[:, BOUND].argsort()
        return order[cells[order, BOUND] < self.value]

    def _take(self, x: Array, value: float) -> None:
        if value < self.value:
            self.x, self.value = x, float(value)

    def _try_points(self, points: Array) -> None:
        feasible = self._region.nearest(points)
        if len(feasible := feasible[~np.isnan(feasible[:, 0])]):
            values = self._function.values(feasible)
            self._take(feasible[values.argmin()], values.min())

    def _bound(self, cells: Array, half: float) -> None:
        step = 1 + _WORK_PER_CALL // self._work_per_cell
        for first in range(0, len(cells), step):
            part = cells[first : first + step]
            self._spend(len(part) * self._work_per_cell)
            bound_cells(self._targets, self._cuts, self._region.pieces, part, half, self.value, self._spaces)
            self.cells_bounded += len(part)

    def _bound_by_cuts(self, cells: Array, half: float) -> None:
        """Adds cuts, first where the bound is least, until every open cell has one near its lowest point."""
        count, rows = (
            1 + _CUT_WORK_PER_ROUND // (_WORK_PER_CUT + len(self._function.weights)),
            np.arange(len(cells)),
        )
        sampled = np.zeros(len(cells), bool)
        while True:
            part = cells[rows]
            self._bound(part, half)
            cells[rows] = part
            rows = rows[self._lowest_open(part)]
            latest = self._cuts[-_FEW_CELLS:]
            near = (np.abs(cells[rows, None, 3:] - latest[:, :2]).max(axis=2) < half) & (
                latest[:, -1] >= 5 * half
            )
            chosen = rows[~(near.any(axis=1) | sampled[rows])][: max(count, len(rows) // 8)]
            if not len(chosen):
                if sampled.any() or not len(rows) or (cells[rows[0], 3:] == self.x).all():
                    return
                chosen = rows[:1]
            sampled[chosen] = True
            for lowest, feasible in zip(
                cells[chosen, 3:], self._region.nearest(cells[chosen, 3:]), strict=True
            ):
                self._spend(_WORK_PER_CUT + 2 * len(self._function.weights))
                is_near = np.abs(feasible - lowest).max() < half
                value, cuts = cuts_at(self._function, feasible if is_near else lowest, _CUT_REACH * half)
                self._cuts, self._cuts_made = np.vstack([self._cuts[-_KEPT_CUTS:], cuts]), self._cuts_made + 1
                self._take(feasible, value if is_near else math.inf)
