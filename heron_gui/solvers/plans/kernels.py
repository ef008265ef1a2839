"""The compiled passes of the heuristic and of the Lagrangian relaxation."""

import math

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import array_entry, entry

_BISECTIONS = 22
RANDOM_NUMBERS = 4  # for each move
_MOST_SCANNED = 200  # sites, for one to swap with; a facility may have none among very many
_SWAP_SHARE = 0.7  # of the moves; the others move one site


@entry
def price_moves(
    costs: Array, first: Array, second: Array, owners: NDArray[np.intp], gains: Array, losses: Array
) -> None:
    """What opening each place gains, and what closing each open one then loses (Whitaker, 1983)."""
    for place in range(len(costs)):
        gain = 0.0
        for site in range(len(first)):
            cost = costs[place, site]
            if cost < second[site]:
                gain += max(first[site] - cost, 0.0)
                losses[place, owners[site]] -= second[site] - max(cost, first[site])
        gains[place] = gain


def _price_places(
    costs: Array, prices: Array, demands: Array, capacities: Array, results: Array, work: Array
) -> None:
    """Each place's greatest gain within its capacity, where sites may be split, and the capacity's price."""
    for place in range(len(costs)):
        gain, load = 0.0, 0.0
        for site in range(len(prices)):
            profit = prices[site] - costs[place, site]
            gain, load = gain + max(profit, 0.0), load + demands[site] * (profit > 0.0)
        low, high, count = 0.0, 0.0, 0
        if load > capacities[place]:
            for site in range(len(prices)):
                if prices[site] > costs[place, site]:
                    work[0, count], work[1, count] = prices[site] - costs[place, site], demands[site]
                    high = max(high, work[0, count] / demands[site] if demands[site] > 0.0 else 0.0)
                    count += 1
            for _ in range(_BISECTIONS):
                middle, load = (low + high) / 2, 0.0
                for item in range(count):
                    load += work[1, item] * (work[0, item] > middle * work[1, item])
                low, high = (middle, high) if load > capacities[place] else (low, middle)
            gain = high * capacities[place]
            for item in range(count):
                gain += max(work[0, item] - high * work[1, item], 0.0)
        results[0, place], results[1, place] = gain, high


price_places = array_entry(_price_places, {"reassoc", "nsz"})


@entry
def anneal_assignment(
    costs: Array,
    near: NDArray[np.intp],
    demands: Array,
    room: Array,
    assignment: NDArray[np.intp],
    randoms: Array,
    schedule: tuple[float, float, float, float],
) -> None:
    """Moves a site to one of its `near` facilities, or swaps two. `room` is each one's unused capacity.

    Over the moves the temperature falls and the penalty on a unit of excess load rises, as `schedule` says.
    """
    (temperature, coldest, penalty, highest), sites = schedule, len(assignment)
    cooling, rise = (coldest / temperature) ** (1 / len(randoms)), (highest / penalty) ** (1 / len(randoms))
    for move in range(len(randoms)):
        temperature, penalty = temperature * cooling, penalty * rise
        site = int(randoms[move, 0] * sites)
        old, new = assignment[site], near[int(randoms[move, 1] * len(near)), site]
        if old == new:
            continue
        change, shifted, other = costs[new, site] - costs[old, site], demands[site], -1
        if randoms[move, 2] < _SWAP_SHARE:
            other = int(randoms[move, 2] / _SWAP_SHARE * sites)
            for _ in range(min(sites, _MOST_SCANNED)):
                if assignment[other] == new:
                    break
                other = other + 1 if other + 1 < sites else 0
            if assignment[other] != new:
                continue
            change, shifted = change + costs[old, other] - costs[new, other], shifted - demands[other]
        excess = (
            min(room[old], 0.0)
            + min(room[new], 0.0)
            - min(room[old] + shifted, 0.0)
            - min(room[new] - shifted, 0.0)
        )
        change += penalty * excess
        if change < 0.0 or (change < 20 * temperature and randoms[move, 3] < math.exp(-change / temperature)):
            assignment[site], room[old], room[new] = new, room[old] + shifted, room[new] - shifted
            if other >= 0:
                assignment[other] = old
