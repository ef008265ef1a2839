"""Several facilities on made-up clustered sites, against restarts of Cooper's method in numpy."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, median_seconds
from heron_gui.geo.projection import MapProjection
from heron_gui.solvers.problem import problem_of

_RESTARTS = 50
_WEISZFELD_STEPS = 10  # between two assignments
_SETTLED = 1e-10
_ROUNDING = 1e-12  # of a sum over the sites
_MAP = MapProjection(10, 50)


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
    for sites, count, projection in (
        (1000, 10, None),
        (10_000, 20, None),
        (100_000, 20, None),
        (3200, 1000, _MAP),
    ):
        cloud = clustered_sites(sites, 40, 4)
        scene = heron.Scene([cloud.changed(at=20 * cloud.at - 1000)], facilities=count, projection=projection)
        first, began = median_seconds(partial(problem_of(scene).first_answer, None), 1), time.perf_counter()
        result = heron.solve(scene)
        detail = f"{time.perf_counter() - began:.1f} s, first answer {first:.2f} s"
        yield Figure(
            f"{count:,} facilities, {sites:,} sites: proved gap",
            100 * result.gap / result.value,
            "%",
            most=1,
            detail=detail,
        )
