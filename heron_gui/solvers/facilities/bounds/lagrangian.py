"""The bound on a sum: at any prices λ, the cost is at least Σ λᵢ less m times a place's greatest gain."""

import math

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.common.progress import Cancelled
from heron_gui.solvers.facilities.allocation import Allocation, Allocator
from heron_gui.solvers.facilities.bounds.pricing import Columns, Pricing
from heron_gui.solvers.facilities.bounds.smoothed_dual import SmoothedDual, fill_gains, maximised
from heron_gui.solvers.facilities.candidate_search import coarse_scene
from heron_gui.solvers.facilities.clustering import padded
from heron_gui.solvers.facilities.control import Control

# The smoothing is the share of the cost that it may take off the bound.
_FIRST_SMOOTHING, _SMOOTHING_AFTER_CLUSTERS, _LEAST_SMOOTHING = 0.01, 0.002, 1e-6
_SETTLED = 0.03  # a smoothing below this share of the gap: the rest is the duality gap
_TRUST = 3.0  # a price rises by at most so many of its widths in a round
_MOST_ROUNDS_PER_SMOOTHING = 12
_POOL, _POOL_PER_FACILITY = 300, 10
_FEWEST_STEPS, _MOST_STEPS, _ENTRIES_PER_ROUND = 25, 150, 2e8
_MOST_TARGETS, _MOST_TARGETS_PER_FACILITY = 2000, 40  # more than either are clustered at first
_CLUSTERED_GAP = 0.002  # clusters give no finer prices
_WORTH_CLOSING = 2e-3  # from such a gap, complementary slackness may close it
_CLOSING_WORK = 5e6  # where gains are flat along a line, it would take hundreds of times more
_ENTRIES_PER_DISTANCE = 5  # in time
_WORK_PER_STEP, _WORK_PER_PRICE = 20_000, 8


class LagrangianBound:
    """Each round maximises the dual over a pool of places, and adds the places that its prices favour."""

    def __init__(self, allocator: Allocator, incumbent: Allocation, control: Control) -> None:
        self._allocator, self._count = allocator, allocator.scene.facilities
        self._pricing, weights = Pricing(allocator.scene), allocator.weights
        self._fixed_costs = weights * np.where(weights > 0, allocator.fixed_distances, 0.0)
        self.bound, self._latest, self.is_settled = 0.0, -math.inf, False
        self.gain = 0.0  # at the bound's prices; each further facility lowers the bound by so much
        self._smoothing, self._rounds, self._shares = _FIRST_SMOOTHING, 0, np.empty(0)
        self._most_columns = _POOL + _POOL_PER_FACILITY * self._count
        self._coarse: LagrangianBound | None = None
        first, second = self._two_least_costs(incumbent)
        self._prices = np.minimum(
            np.minimum((first + second) / 2, first + 2 * weights * incumbent.cost / weights.sum()),
            self._fixed_costs,
        )
        self._scales = np.maximum(self._prices, weights * incumbent.cost / weights.sum() / 10)
        sites = control.random.permutation(allocator.function.anchors[weights > 0])[: self._most_columns]
        self._pool = self._pricing.region.nearest(sites)
        clusters = max(_MOST_TARGETS, _MOST_TARGETS_PER_FACILITY * self._count)
        if np.count_nonzero(weights) > 2 * clusters:
            scene, self._clusters = coarse_scene(allocator, clusters)
            coarse = Allocator(scene)
            self._coarse = LagrangianBound(coarse, coarse.assign(incumbent.positions[: self._count]), control)

    @property
    def work(self) -> float:
        return self._pricing.work + (self._coarse.work if self._coarse else 0.0)

    def _two_least_costs(self, incumbent: Allocation) -> tuple[Array, Array]:
        """Each target's, from the facilities. A fixed one that serves it is its second too."""
        allocator = self._allocator
        second = self._fixed_costs.copy()
        for facility, place in enumerate(incumbent.positions[: self._count]):
            costs = allocator.weights * allocator.distances(place)
            np.minimum(second, costs, out=second, where=incumbent.assignment != facility)
        return allocator.weights * incumbent.distances, second

    def improve(self, incumbent: Allocation, control: Control) -> None:
        """One round."""
        if self._coarse and self._smoothing == _FIRST_SMOOTHING:
            self._take_prices_of_clusters(self._coarse, incumbent, control)
        cost, pricing, count = incumbent.cost, self._pricing, self._count
        temperature = self._smoothing * cost / count
        widths = math.sqrt(self._smoothing) * np.maximum(self._scales, self._prices) + np.finfo(float).tiny
        caps = np.minimum(self._prices + _TRUST * widths, self._fixed_costs)
        self._pool = np.unique(np.vstack([self._pool, incumbent.positions[:count]]), axis=0)
        columns = pricing.columns(self._pool, caps + widths, control)
        dual = SmoothedDual(
            columns, count, caps - (pricing.weights == 0), widths + (pricing.weights == 0), temperature / 2
        )

        def counted(prices: Array) -> tuple[float, Array]:
            if control.stopped():
                raise Cancelled
            pricing.work += _WORK_PER_STEP + _WORK_PER_PRICE * len(prices)
            return dual(prices)

        steps = int(min(max(_ENTRIES_PER_ROUND / (1 + len(columns.sites)), _FEWEST_STEPS), _MOST_STEPS))
        prices = maximised(counted, self._prices, widths, self._smoothing * cost / 50, steps).clip(0, caps)
        pricing.work += dual.entries_visited / _ENTRIES_PER_DISTANCE
        gains = _gains(columns, prices)
        ceiling, places = pricing.best_places(prices, gains.max() - temperature, 1.5 * temperature, control)
        before, self._latest = self._latest, self._take(prices, ceiling)
        kept = np.argsort(-gains, kind="stable")[: self._most_columns]
        self._prices, self._shares = prices, dual.shares[kept]
        self._pool = np.vstack([self._pool[kept], places[: self._most_columns]])
        self._rounds += 1
        is_steady = (
            ceiling - gains.max() < 1.5 * temperature and self._latest - before < self._smoothing * cost
        )
        if is_steady or self._rounds == _MOST_ROUNDS_PER_SMOOTHING:
            self._smoothing, self._rounds, gap = self._smoothing / 2, 0, 1 - self.bound / cost
            self.is_settled = self._smoothing < max(_SETTLED * gap, _LEAST_SMOOTHING)
            if gap < _WORTH_CLOSING:
                self._try_to_close(incumbent, control)

    def _take(self, prices: Array, ceiling: float) -> float:
        rounding = self._pricing.rounding * self._pricing.weights.sum() + RELATIVE_GAP / 100 * prices.sum()
        value = float(prices.sum() - self._count * ceiling - rounding)
        if value > self.bound:
            self.bound, self.gain = value, ceiling
        return value

    def _take_prices_of_clusters(
        self, coarse: "LagrangianBound", incumbent: Allocation, control: Control
    ) -> None:
        """Each target gets the reach of its cluster."""
        own = coarse._allocator.assign(incumbent.positions[: self._count])
        while coarse._smoothing > _CLUSTERED_GAP / 2 and not coarse.is_settled and own.cost:
            coarse.improve(own, control)
        reaches = coarse._pricing.per_weight(coarse._prices)[self._clusters]
        self._prices = np.minimum(self._pricing.weights * reaches, self._fixed_costs)
        self._most_columns //= 2
        self._pool, self._smoothing = coarse._pool[: self._most_columns], _SMOOTHING_AFTER_CLUSTERS

    def _try_to_close(self, incumbent: Allocation, control: Control) -> None:
        """With each price between its two least costs, and equal gains, the bound is the cost or fails."""
        first, second = self._two_least_costs(incumbent)
        prices, groups, count = (
            self._prices.clip(first, np.maximum(first, second)),
            incumbent.assignment,
            self._count,
        )
        gains = np.bincount(groups, prices - first, len(incumbent.positions))
        changes = np.where(np.arange(len(gains)) < count, gains[:count].mean() - gains, 0.0)[groups]
        room = np.where(changes > 0, np.minimum(second - prices, self._scales), prices - first).clip(0)
        totals = np.bincount(groups, room, len(gains))[groups]
        prices = np.minimum(
            prices + changes * room / np.where(totals > 0, totals, 1.0), self._fixed_costs
        ).clip(0)
        level, tolerance = gains[:count].mean(), RELATIVE_GAP / 2 * incumbent.cost / count
        if _gains(self._pricing.columns(self._pool, prices, control), prices).max() <= level + tolerance:
            ceiling, places = self._pricing.best_places(
                prices, level, tolerance, control, most_work=_CLOSING_WORK
            )
            self._take(prices, ceiling)
            self._pool = np.vstack([self._pool, places[:count]])

    def rounded_placement(self, control: Control) -> Array | None:
        """The columns with the greatest shares, but for those whose targets are mostly taken."""
        if not len(self._shares):
            return None
        places = self._pool[np.argsort(-self._shares, kind="stable")]
        columns, is_taken, chosen = (
            self._pricing.columns(places, self._prices, control),
            np.zeros(len(self._prices), bool),
            [],
        )
        for place, sites in zip(places, np.split(columns.sites, columns.starts[1:-1]), strict=True):
            if 2 * self._prices[sites] @ is_taken[sites] < self._prices[sites].sum():
                chosen.append(place)
                is_taken[sites] = True
        return padded(np.array(chosen), self._count) if chosen else None


def _gains(columns: Columns, prices: Array) -> Array:
    gains = np.empty(len(columns.starts) - 1)
    fill_gains(columns, prices, np.full(len(prices), np.finfo(float).tiny), gains)
    return gains
