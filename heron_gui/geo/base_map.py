"""Coasts, lakes and borders from Natural Earth, on a scene's plane."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.common.resource_folder import RESOURCES
from heron_gui.geo.ellipsoid import HALF_MERIDIAN
from heron_gui.geo.projection import MapProjection

CREDIT = "Natural Earth · GeoNames (CC BY)"
MAP_FOLDER = RESOURCES / "map"

_LONGEST_EDGE = 0.5  # degrees; a border along a parallel is a curve on the plane
_NEAR_RIM = 0.75 * HALF_MERIDIAN  # beyond it, short edges on the globe become long arcs on the plane
_LONGEST_ARC = math.radians(1)
_OPEN_SEA = np.array([[-140.0, -40.0], [-40.0, 30.0], [80.0, -25.0], [170.0, 35.0]])  # far from any coast


class Lines(NamedTuple):
    """Many polylines in one array. A ring's last point repeats its first."""

    points: Array
    continues: NDArray[np.bool_]  # whether an edge joins each point to the next

    def selected(self, keep: NDArray[np.bool_]) -> "Lines":
        """Without some points. Each line must keep its last point, or lose all."""
        return Lines(self.points[keep], self.continues[keep])

    @property
    def ends(self) -> NDArray[np.bool_]:
        """Marks the first and the last point of each line."""
        return ~(self.continues & np.roll(self.continues, 1))


_TURN = np.linspace(0, math.tau, 1441)
RIM = Lines(HALF_MERIDIAN * np.column_stack([np.cos(_TURN), np.sin(_TURN)]), np.less(_TURN, math.tau))


class BaseMap(NamedTuple):
    """In kilometres on the plane, where the whole globe is a disk of radius HALF_MERIDIAN."""

    land: Lines  # rings, to be filled by the odd-even rule
    lakes: Lines  # the same
    borders: Lines
    states: Lines
    land_at_rim: bool  # the centre's antipode is on land, so the rings of `land` enclose the sea instead
    lake_at_rim: bool


@lru_cache(2)
def base_map(projection: MapProjection) -> BaseMap:
    layers = {name: projected(lines, projection) for name, lines in _outlines().items()}
    sea = min(projection.to_plane(_OPEN_SEA), key=lambda point: math.hypot(*point))
    return BaseMap(
        **layers, land_at_rim=encloses(layers["land"], sea), lake_at_rim=encloses(layers["lakes"], sea)
    )


def projected(lines: Lines, projection: MapProjection) -> Lines:
    """Lines in degrees, on the plane. Near the rim an edge follows it, and does not cut across the map."""
    points = projection.to_plane(lines.points)
    polar = np.column_stack([np.arctan2(points[:, 1], points[:, 0]), np.hypot(*points.T)])
    steps = _steps(polar, math.tau)
    pieces = np.where(polar[:, 1] > _NEAR_RIM, np.abs(steps[:, 0]) / _LONGEST_ARC, 0)
    polar, continues = _subdivided(Lines(polar, lines.continues), steps, pieces)
    return Lines(polar[:, 1:] * np.column_stack([np.cos(polar[:, 0]), np.sin(polar[:, 0])]), continues)


def encloses(rings: Lines, point: Array) -> bool:
    """By the odd-even rule."""
    x, y = (rings.points - point).T
    edges = np.flatnonzero(rings.continues & ((y > 0) != np.roll(y > 0, -1)))
    crossings = x[edges] + (x[edges + 1] - x[edges]) * y[edges] / (y[edges] - y[edges + 1])
    return bool(np.count_nonzero(crossings > 0) % 2)


def simplified(lines: Lines, cell: float) -> Lines:
    """Without the points that share a square of side `cell` with the point before them."""
    squares = np.floor(lines.points / cell)
    moved = np.diff(squares[:, 0], prepend=0) != 0
    moved |= np.diff(squares[:, 1], prepend=0) != 0
    return lines.selected(moved | lines.ends)


def smoothed(lines: Lines) -> Lines:
    """With each corner cut (Chaikin's method), which hides the grid that the data is rounded to."""
    points, continues = lines
    before = np.where(np.roll(continues, 1)[:, None], np.roll(points, 1, axis=0), points)
    after = np.where(continues[:, None], np.roll(points, -1, axis=0), points)
    cuts = np.stack([before, after], axis=1) / 4 + 0.75 * points[:, None]
    return Lines(cuts.reshape(-1, 2), np.column_stack([np.ones_like(continues), continues]).ravel())


def cropped(lines: Lines, bounds: tuple[float, float, float, float]) -> Lines:
    """Lines that look the same inside left, bottom, right and top, filled or not, with few points outside."""
    x, y = lines.points.T
    left, bottom, right, top = bounds
    sides = (x < left) * np.uint8(1) | (y < bottom) * np.uint8(2)
    sides |= (x > right) * np.uint8(4) | (y > top) * np.uint8(8)
    needed = (sides == 0) | (sides != np.roll(sides, 1)) | (sides != np.roll(sides, -1)) | lines.ends
    starts = np.flatnonzero(~np.roll(lines.continues, 1))
    if len(starts):
        needed &= (np.bitwise_and.reduceat(sides, starts) == 0).repeat(np.diff(starts, append=len(sides)))
    return lines.selected(needed)


@cache
def _outlines() -> dict[str, Lines]:
    layers = {}
    with np.load(MAP_FOLDER / "outlines.npz") as data:
        for name in ("land", "lakes", "borders", "states"):
            degrees = (
                data[f"{name}_steps"].T.cumsum(axis=0, dtype=np.int64) * data["scale"] + data["translate"]
            )
            continues = np.ones(len(degrees), bool)
            continues[data[f"{name}_lengths"].cumsum() - 1] = False
            steps = _steps(degrees, 360)
            layers[name] = _subdivided(
                Lines(degrees, continues), steps, np.abs(steps).max(axis=1) / _LONGEST_EDGE
            )
    return layers


def _steps(points: Array, turn: float) -> Array:
    """From each point to the next. The first coordinate is an angle, and goes the short way round."""
    steps = np.roll(points, -1, axis=0) - points
    steps[:, 0] -= turn * np.round(steps[:, 0] / turn)
    return steps


def _subdivided(lines: Lines, steps: Array, pieces: Array) -> Lines:
    """With each edge cut into at least so many equal pieces."""
    counts = np.where(lines.continues, np.maximum(np.ceil(pieces), 1), 1).astype(np.intp)
    edges = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(edges)) - (counts.cumsum() - counts)[edges]) / counts[edges]
    return Lines(lines.points[edges] + shares[:, None] * steps[edges], lines.continues[edges])
