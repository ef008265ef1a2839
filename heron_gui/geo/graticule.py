"""Meridians and parallels on a scene's plane.

The lines depend on the scale alone and not on the part in view, so that parts drawn apart fit together.
"""

import math
from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo.base_map import Lines, projected
from heron_gui.geo.ellipsoid import HALF_MERIDIAN
from heron_gui.geo.projection import MapProjection

_KM_PER_DEGREE = HALF_MERIDIAN / 180
_STEPS = (*(float(f"{lead}e{power}") for power in range(-6, 1) for lead in (1, 2, 5)), 10.0, 15.0, 30.0, 90.0)
_WIDEST_STEP = 30.0
_PIECES = 8  # of the line between two crossings
_LEAST_MERIDIAN_GAP = 0.5  # of the spacing; towards a pole, meridians that come closer are left out
_SAMPLES = 13  # along each side of the view, to find the degrees that it covers


class Graticule(NamedTuple):
    step: float  # in degrees
    meridians: Lines
    parallels: Lines


def graticule(
    projection: MapProjection, bounds: tuple[float, float, float, float], spacing: float
) -> Graticule:
    """The lines that cover left, bottom, right and top, at least `spacing` km apart."""
    step = next((step for step in _STEPS if step * _KM_PER_DEGREE >= spacing), _WIDEST_STEP)
    step = min(step, _WIDEST_STEP)
    west, south, east, north = _degrees_covered(projection, bounds, step)
    meridians, parallels = [], []
    along = np.linspace(0, 1, _PIECES + 1)
    for band in range(math.floor(south / step), math.ceil(north / step)):
        low, high = band * step, (band + 1) * step
        gap = _meridian_gap(step, min(abs(low), abs(high)), min(spacing / _KM_PER_DEGREE, step))
        longitudes = gap * np.arange(math.floor(west / gap), math.ceil(east / gap))[: round(360 / gap), None]
        meridians.append(
            np.stack(np.broadcast_arrays(longitudes, np.clip(low + step * along, -90, 90)), axis=-1)
        )
        if low > -90:
            parallels.append(np.stack(np.broadcast_arrays(longitudes + gap * along, low), axis=-1))
    return Graticule(step, _on_plane(meridians, projection), _on_plane(parallels, projection))


def _meridian_gap(step: float, latitude: float, spacing: float) -> float:
    """Each wider gap is a multiple of the last, so that meridians end towards a pole and none begins."""
    gap = step
    for wider in _STEPS:
        too_close = gap * math.cos(math.radians(latitude)) < _LEAST_MERIDIAN_GAP * spacing
        if too_close and wider > gap and math.isclose(wider / gap, round(wider / gap)):
            gap = wider
    return gap


def _degrees_covered(
    projection: MapProjection, bounds: tuple[float, float, float, float], margin: float
) -> tuple[float, float, float, float]:
    """West, south, east and north. East may pass 180."""
    left, bottom, right, top = np.clip(bounds, -HALF_MERIDIAN, HALF_MERIDIAN)
    grid = np.meshgrid(np.linspace(left, right, _SAMPLES), np.linspace(bottom, top, _SAMPLES))
    points = np.stack(grid, axis=-1).reshape(-1, 2)
    points *= HALF_MERIDIAN / np.maximum(np.hypot(*points.T), HALF_MERIDIAN)[:, None]
    longitudes, latitudes = projection.to_lonlat(points).T
    south, north = max(latitudes.min() - margin, -90.0), min(latitudes.max() + margin, 90.0)
    if south == -90 or north == 90:
        return -180.0, south, 180.0, north
    longitudes = np.sort(longitudes)
    widest_gap = np.diff(longitudes, append=longitudes[0] + 360).argmax()
    west, east = longitudes[(widest_gap + 1) % len(longitudes)], longitudes[widest_gap]
    margin /= math.cos(math.radians(max(abs(south), abs(north))))
    return west - margin, south, west + (east - west) % 360 + margin, north


def _on_plane(pieces: list[Array], projection: MapProjection) -> Lines:
    degrees = np.concatenate([np.empty((0, _PIECES + 1, 2)), *pieces]).reshape(-1, 2)
    return projected(Lines(degrees, np.arange(len(degrees)) % (_PIECES + 1) < _PIECES), projection)
