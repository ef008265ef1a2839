"""The bound on the largest distance: a radius at which even a fractional cover needs too many facilities."""

import highspy
import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.solvers.facilities.allocation import Allocation, Allocator
from heron_gui.solvers.facilities.bounds.pricing import Columns, Pricing
from heron_gui.solvers.facilities.bounds.pricing_kernels import COVER_SLACK
from heron_gui.solvers.facilities.control import Control

_FIRST_SHARE = 0.96  # of the best cost; most problems are proved that far
_FINEST = 0.004  # the bisection ends at this share of the cost
_MOST_ROUNDS = 150
_NEW_ROWS, _NEW_ROWS_PER_FACILITY = 30, 3  # in a round; new columns likewise
_MOST_ROWS = 4000
_BISECTIONS = 6
_WORK_PER_RADIUS = 1.5e8
_GAIN_TOLERANCE = 1e-4
_WORK_PER_PIVOT_ENTRY = 0.15


class CoverBound:
    """Bisects on the radius. Each test generates rows and columns of a linear program."""

    def __init__(self, allocator: Allocator, incumbent: Allocation, control: Control) -> None:
        self._allocator, self._count, self._pricing = (
            allocator,
            allocator.scene.facilities,
            Pricing(allocator.scene),
        )
        self.bound, self.is_settled, self._failed, self._prices = 0.0, False, np.inf, np.empty(0)
        self._pool, self._rows = incumbent.positions[: self._count], np.empty(0, np.intp)
        self._order = control.random.permutation(np.flatnonzero(allocator.weights))

    @property
    def work(self) -> float:
        return self._pricing.work

    def improve(self, incumbent: Allocation, control: Control) -> None:
        """Tests one radius."""
        high = min(self._failed, incumbent.cost)
        radius = (self.bound + high) / 2 if self.bound else high * (high / incumbent.cost * _FIRST_SHARE)
        if self._needs_more(radius, incumbent, control):
            self.bound = radius - self._pricing.rounding * self._pricing.weights.max()
        else:
            self._failed = radius
            self._reuse_prices(radius, control)
        self.is_settled = min(self._failed, incumbent.cost) - self.bound < _FINEST * incumbent.cost

    def _reuse_prices(self, radius: float, control: Control) -> None:
        """The prices that came nearest to proving a radius may prove a smaller one."""
        level, low = self._prices.sum() / self._count * (1 - _GAIN_TOLERANCE), self.bound
        for _ in range(_BISECTIONS if level else 0):
            middle = (low + radius) / 2
            if self._pricing.best_places(self._prices, level, 0.0, control, middle)[0] <= level:
                low, self.bound = middle, middle - self._pricing.rounding * self._pricing.weights.max()
            else:
                radius = middle

    def rounded_placement(self, control: Control) -> None:
        """A fractional cover rounds badly, and the search for covers has tried the same places."""

    def _needs_more(self, radius: float, incumbent: Allocation, control: Control) -> bool:
        """Whether prices were found whose total exceeds what m facilities can cover."""
        allocator, pricing, count = self._allocator, self._pricing, self._count
        order = self._order[
            (allocator.weights * allocator.fixed_distances.clip(0, 1e300 / allocator.weights.max()))[
                self._order
            ]
            > radius * COVER_SLACK
        ]
        most, batch = (
            np.full(len(pricing.weights), radius * COVER_SLACK),
            _NEW_ROWS + _NEW_ROWS_PER_FACILITY * count,
        )
        program, most_work = _CoverProgram(len(most), count), pricing.work + _WORK_PER_RADIUS
        rows, places = np.intersect1d(self._rows, order), np.vstack([self._pool, incumbent.positions[:count]])
        self._prices, best_ratio = np.zeros(len(most)), 0.0
        if not len(rows):
            rows = order[np.argsort(-(allocator.weights * incumbent.distances)[order], kind="stable")[:batch]]
        for _ in range(_MOST_ROUNDS if len(order) else 0):
            program.add_rows(rows)
            program.add_columns(places, pricing.columns(places, most, control))
            prices, cover, work = program.solve()
            pricing.work += work
            self._pool, self._rows = (
                np.vstack([program.used_places(), incumbent.positions[:count]]),
                program.rows,
            )
            rows, places = order[cover[order] < 1 - _GAIN_TOLERANCE], places[:0]
            if prices.sum() > count * (1 + _GAIN_TOLERANCE):
                ceiling, places = pricing.best_places(prices, 1.0, _GAIN_TOLERANCE / 2, control, radius)
                if prices.sum() > count * ceiling * (1 + _GAIN_TOLERANCE / 4):
                    return True
                if (ratio := prices.sum() / ceiling) > best_ratio:
                    self._prices, best_ratio = prices, ratio
                rows, places = rows[:0], places[:batch]
            elif len(rows) > batch:
                rows = self._least_covered(rows, cover, batch)
            if not (len(rows) or len(places)) or len(program.rows) > _MOST_ROWS or pricing.work > most_work:
                break
        return False

    def _least_covered(self, rows: NDArray[np.intp], cover: Array, count: int) -> NDArray[np.intp]:
        """One of the farthest beside each place that is used, so that the new rows differ."""
        nearest, distances = self._allocator.function.nearest(self._pool)
        rows = rows[np.lexsort([-(self._allocator.weights * distances)[rows], cover[rows].round(2)])]
        self._pricing.work += len(self._pool) * len(cover) / 4
        return rows[np.sort(np.unique(nearest[rows], return_index=True)[1])[:count]]


class _CoverProgram:
    """Minimise the sum of the columns' shares, so that each of some targets is covered once.

    A row has a slack that costs more than all the facilities, so that the program is always feasible.
    """

    def __init__(self, targets: int, count: int) -> None:
        self._highs, self._slack_cost = highspy.Highs(), count + 1.0
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1)):
            self._highs.setOptionValue(option, value)
        self.rows, self._row_of = np.empty(0, np.intp), np.full(targets, -1, np.int32)
        self._places, self._numbers = np.empty((0, 2)), np.empty(0, np.intp)  # of the columns that are places
        self._sites, self._owners = np.empty(0, np.int32), np.empty(0, np.intp)  # of all their entries
        self._shares = np.empty(0)

    def _add(self, cost: float, rows: NDArray[np.int32], owners: NDArray[np.intp], count: int) -> None:
        starts = np.searchsorted(owners, np.arange(count)).astype(np.int32)
        self._highs.addCols(
            count,
            np.full(count, cost),
            np.zeros(count),
            np.full(count, np.inf),
            len(rows),
            starts,
            rows,
            np.ones(len(rows)),
        )

    def add_rows(self, sites: NDArray[np.intp]) -> None:
        first, count = len(self.rows), len(sites)
        self.rows, self._row_of[sites] = np.append(self.rows, sites), np.arange(first, first + count)
        entries = np.flatnonzero(self._row_of[self._sites] >= first)
        entries = entries[np.argsort(self._row_of[self._sites[entries]], kind="stable")]
        starts = np.searchsorted(self._row_of[self._sites[entries]], np.arange(first, first + count)).astype(
            np.int32
        )
        columns = self._numbers[self._owners[entries]].astype(np.int32)
        self._highs.addRows(
            count,
            np.ones(count),
            np.full(count, np.inf),
            len(entries),
            starts,
            columns,
            np.ones(len(entries)),
        )
        self._add(self._slack_cost, self._row_of[sites], np.arange(count), count)

    def add_columns(self, places: Array, columns: Columns) -> None:
        owners, rows = np.arange(len(places)).repeat(np.diff(columns.starts)), self._row_of[columns.sites]
        self._numbers = np.append(self._numbers, self._highs.getNumCol() + np.arange(len(places)))
        self._sites, self._owners = (
            np.append(self._sites, columns.sites),
            np.append(self._owners, len(self._places) + owners),
        )
        self._places = np.vstack([self._places, places])
        self._add(1.0, rows[rows >= 0], owners[rows >= 0], len(places))

    def solve(self) -> tuple[Array, Array, float]:
        """Each target's price and how often it is covered, and the work."""
        self._highs.run()
        solution, prices = self._highs.getSolution(), np.zeros(len(self._row_of))
        prices[self.rows], self._shares = (
            np.maximum(solution.row_dual, 0),
            np.array(solution.col_value)[self._numbers],
        )
        cover = np.bincount(self._sites, self._shares[self._owners], len(prices)).astype(float)
        cover[self.rows] = 1.0
        pivots = 10 + self._highs.getInfo().simplex_iteration_count
        return prices, cover, _WORK_PER_PIVOT_ENTRY * pivots * self._highs.getNumNz() + len(self._sites)

    def used_places(self) -> Array:
        return self._places[self._shares > 0]
