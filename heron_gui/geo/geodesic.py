"""Geodesics on the WGS 84 ellipsoid, in kilometres, from one origin to many positions."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.geo.ellipsoid import FLATTENING, wgs84
from heron_gui.numerics import Array


class Positions:
    """Points of the ellipsoid, prepared for many distance calculations. Index it like an array."""

    def __init__(self, table: Array) -> None:
        # Rows: the sine and cosine of the reduced latitude, then of the longitude.
        self.table = np.ascontiguousarray(table)

    @classmethod
    def from_degrees(cls, lonlat: ArrayLike) -> "Positions":
        longitude, latitude = np.radians(np.asarray(lonlat, dtype=float).reshape(-1, 2)).T
        sine, cosine = (1 - FLATTENING) * np.sin(latitude), np.cos(latitude)
        length = np.hypot(sine, cosine)
        return cls(np.array([sine / length, cosine / length, np.sin(longitude), np.cos(longitude)]))

    @classmethod
    def joined(cls, parts: Sequence["Positions"]) -> "Positions":
        return cls(np.concatenate([part.table for part in parts], axis=1))

    def __len__(self) -> int:
        return self.table.shape[1]

    def __getitem__(self, index: Any) -> "Positions":
        return Positions(self.table[:, index].reshape(4, -1))

    def degrees(self) -> Array:
        """Longitude and latitude, a row for each position."""
        sin_beta, cos_beta, sin_lon, cos_lon = self.table
        angles = np.arctan2(sin_lon, cos_lon), np.arctan2(sin_beta, (1 - FLATTENING) * cos_beta)
        return np.degrees(np.column_stack(angles))

    def unit_vectors(self) -> Array:
        """A row for each position, on the auxiliary sphere.

        A geodesic's length is between the polar and the equatorial radius times the angle between two rows.
        """
        sin_beta, cos_beta, sin_lon, cos_lon = self.table
        return np.column_stack([cos_beta * cos_lon, cos_beta * sin_lon, sin_beta])


class Geodesics(NamedTuple):
    """Each site's distance from one origin, and that distance's gradient at the origin.

    A gradient is the unit vector away from the site, and zero for a site at the origin.
    """

    distances: Array
    east: Array
    north: Array


def inverse(origin: Positions, sites: Positions) -> Geodesics:
    """The inverse geodesic problem, from one position to many."""
    azimuths, _, metres = wgs84().inv(*np.repeat(origin.degrees(), len(sites), axis=0).T, *sites.degrees().T)
    away = -1.0 * (metres > 0)
    return Geodesics(metres / 1000, away * np.sin(np.radians(azimuths)), away * np.cos(np.radians(azimuths)))


def direct(origin: Positions, offsets: ArrayLike) -> Positions:
    """Where the geodesics from one position end. An offset, east and north, is a direction and a length."""
    east, north = np.asarray(offsets, dtype=float).reshape(-1, 2).T
    start = np.repeat(origin.degrees(), len(east), axis=0).T
    ends = wgs84().fwd(*start, np.degrees(np.arctan2(east, north)), 1000 * np.hypot(east, north))
    return Positions.from_degrees(np.column_stack(ends[:2]))
