"""Several facilities on made-up clustered sites, against restarts of Cooper's method in numpy."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure

_RESTARTS = 50
_WEISZFELD_STEPS = 10  # between two assignments
_SETTLED = 1e-10
_ROUNDING = 1e-12  # of a sum over the sites


def clustered_sites(count: int, towns: int, seed: int) -> heron.Points:
    """Normal clusters of unequal size and spread, with log-normal weights."""
    rng = np.random.default_rng(seed)
    centres, spreads = rng.uniform(0, 100, (towns, 2)), rng.uniform(0.5, 5, towns)
    town = rng.choice(towns, count, p=rng.dirichlet(np.ones(towns)))
    return heron.Points(
        centres[town] + spreads[town, None] * rng.normal(size=(count, 2)), rng.lognormal(0, 1, count)
    )


def _cooper(sites: Any, weights: Any, places: Any) -> float:
    """Points are complex numbers."""
    before, count = np.inf, len(places)
    while True:
        nearest = np.abs(sites[:, None] - places).argmin(axis=1)
        cost = weights @ np.abs(sites - places[nearest])
        if cost > before * (1 - _SETTLED):
            return min(cost, before)
        before = cost
        for _ in range(_WEISZFELD_STEPS):
            factors = weights / np.maximum(np.abs(sites - places[nearest]), 1e-9)
            totals, x, y = (
                np.bincount(nearest, factors * part, count) for part in (1, sites.real, sites.imag)
            )
            places = np.where(totals > 0, (x + 1j * y) / np.where(totals > 0, totals, 1), places)


def _best_of_restarts(cloud: heron.Points, count: int) -> float:
    rng, sites = np.random.default_rng(0), cloud.at @ (1, 1j)
    return min(
        _cooper(sites, cloud.weights, rng.choice(sites, count, replace=False)) for _ in range(_RESTARTS)
    )


def figures() -> Iterator[Figure]:
    heron.solve(heron.Scene([clustered_sites(300, 5, 0)], facilities=2))  # loads the kernels
    for seed, (sites, count) in enumerate(((500, 3), (1000, 10), (2000, 30), (10_000, 20))):
        cloud, began = clustered_sites(sites, 40, seed), time.perf_counter()
        cost, middle = heron.solve(heron.Scene([cloud], facilities=count)).value, time.perf_counter()
        restarts = _best_of_restarts(cloud, count)
        yield Figure(
            f"{count} facilities, {sites:,} sites: {_RESTARTS} restarts cost more by",
            100 * (restarts / cost - 1 + _ROUNDING),
            "%",
            least=0,
            detail=f"{middle - began:.1f} s against {time.perf_counter() - middle:.1f} s",
        )
    cloud, began = clustered_sites(100_000, 40, 4), time.perf_counter()
    result = heron.solve(heron.Scene([cloud], facilities=20))
    assert result.status == "local"
    yield Figure("20 facilities, 100,000 sites", time.perf_counter() - began, "s", most=30)
