"""The Lagrangian dual over a pool of places, smoothed so that a quasi-Newton method can maximise it.

It is Σ λᵢ − m·maxⱼ Σ max(λᵢ − cᵢⱼ, 0). The outer max becomes a log-sum-exp, and the inner a Huber function.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import array_entry
from heron_gui.solvers.facilities.bounds.pricing import Columns

_MEMORY = 12  # of L-BFGS
_LEAST_SHARE = 1e-7  # of a facility; a column with less is left out of the gradient
_SUFFICIENT_GAIN = 1e-4
_MOST_HALVINGS = 25


def _fill_gains(columns: Columns, prices: Array, widths: Array, gains: Array) -> None:
    for column in range(len(gains)):
        total = 0.0
        for entry in range(np.uintp(columns.starts[column]), np.uintp(columns.starts[column + 1])):
            site = np.uint32(columns.sites[entry])
            excess, width = prices[site] - columns.costs[entry], widths[site]
            within = min(max(excess + width / 2, 0.0), width)
            total += within * within / (2 * width) + max(excess - width / 2, 0.0)
        gains[column] = total


fill_gains = array_entry(_fill_gains, {"reassoc", "nnan"})


@array_entry
def _fill_service(columns: Columns, prices: Array, widths: Array, shares: Array, service: Array) -> int:
    """How much of each target the columns serve. Returns the entries visited."""
    visited = 0
    for column in range(len(shares)):
        if shares[column] > _LEAST_SHARE:
            visited += columns.starts[column + 1] - columns.starts[column]
            for entry in range(np.uintp(columns.starts[column]), np.uintp(columns.starts[column + 1])):
                site = np.uint32(columns.sites[entry])
                served = (prices[site] - columns.costs[entry]) / widths[site] + 0.5
                service[site] += shares[column] * min(max(served, 0.0), 1.0)
    return visited


class SmoothedDual:
    """Prices above their `caps` are penalised. `shares` has each column's part of the `count` facilities."""

    def __init__(self, columns: Columns, count: int, caps: Array, widths: Array, temperature: float) -> None:
        self._columns, self._count, self._caps = columns, count, caps
        self._widths, self._temperature = widths, temperature
        self.shares, self.entries_visited = np.empty(0), 0

    def __call__(self, prices: Array) -> tuple[float, Array]:
        """The value and the gradient."""
        gains, service = np.empty(len(self._columns.starts) - 1), np.zeros(len(prices))
        fill_gains(self._columns, prices, self._widths, gains)
        shares = np.exp((gains - gains.max()) / self._temperature)
        self.shares = shares * (self._count / shares.sum())
        self.entries_visited += len(self._columns.sites) + _fill_service(
            self._columns, prices, self._widths, self.shares, service
        )
        above, soft_max = (
            np.maximum(prices - self._caps, 0),
            gains.max() + self._temperature * np.log(shares.sum()),
        )
        value = prices.sum() - self._count * soft_max - (above * above / self._widths).sum()
        return float(value), 1 - service - 2 * above / self._widths


def maximised(
    function: Callable[[Array], tuple[float, Array]], x: Array, scales: Array, least_gain: float, steps: int
) -> Array:
    """By L-BFGS, from the inverse Hessian `scales`. It ends when ten steps gain less than `least_gain`."""
    value, gradient = function(x)
    pairs: deque[tuple[Array, Array, float]] = deque(maxlen=_MEMORY)
    values, factor = deque([value], maxlen=10), 0.1
    for _ in range(steps):
        direction, coefficients = gradient.copy(), []
        for step, change, product in reversed(pairs):
            coefficients.append(step @ direction / product)
            direction -= coefficients[-1] * change
        direction *= factor * scales
        for (step, change, product), coefficient in zip(pairs, reversed(coefficients), strict=True):
            direction += (coefficient - change @ direction / product) * step
        for _ in range(_MOST_HALVINGS):
            new_value, new_gradient = function(x + direction)
            if new_value >= value + _SUFFICIENT_GAIN * (gradient @ direction):
                break
            direction /= 3
        else:
            break
        change = gradient - new_gradient
        if (product := float(direction @ change)) > 0:
            pairs.append((direction, change, product))
            factor = product / float(change @ (scales * change))
        x, value, gradient = x + direction, new_value, new_gradient
        values.append(value)
        if len(values) == values.maxlen and value - values[0] < least_gain:
            break
    return x
