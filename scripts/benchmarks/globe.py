"""Geodesic answers, in evaluations of D by pyproj."""

from collections.abc import Iterator

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, median_seconds
from heron_gui.geo.ellipsoid import wgs84
from heron_gui.geo.projection import MapProjection


def _figure(title: str, lonlat: np.ndarray, objective: str, most: float) -> Figure:
    projection = MapProjection.around(lonlat, np.ones(len(lonlat)))
    scene = heron.Scene(
        [heron.Points(projection.to_plane(lonlat))], projection=projection, objective=objective
    )
    best = heron.solve(scene)
    assert best.status == "optimal"
    origins = np.tile(best.lonlat, (len(lonlat), 1))
    evaluation = median_seconds(lambda: wgs84().inv(*origins.T, *lonlat.T)[2].sum(), 5)
    seconds = median_seconds(lambda: heron.solve(scene), 5)
    return Figure(
        f"{title}, in pyproj evaluations",
        seconds / evaluation,
        "",
        most=most,
        detail=f"{1000 * seconds:.0f} ms",
    )


def figures() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    regional = rng.uniform((-120, 28), (-72, 48), (100_000, 2))
    worldwide = np.column_stack(
        [rng.uniform(-180, 180, 1000), np.degrees(np.arcsin(rng.uniform(-1, 1, 1000)))]
    )
    for objective in ("sum", "max"):
        yield _figure(f"100,000 regional sites, {objective}", regional, objective, 1)
        yield _figure(f"1,000 worldwide sites, {objective}", worldwide, objective, 400)
