"""Geodesics on the WGS 84 ellipsoid, in kilometres, from one origin to many positions."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.common.numerics import Array
from heron_gui.geo.ellipsoid import EQUATORIAL_RADIUS, FLATTENING, on_arrays, wgs84
from heron_gui.geo.geodesic_kernels import direct_kernel, inverse_kernel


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

    @classmethod
    def from_vectors(cls, vectors: Array) -> "Positions":
        """The inverse of `unit_vectors`. The rows may have any length but 0."""
        x, y, z = vectors.reshape(-1, 3).T
        radius, longitude = np.hypot(x, y), np.arctan2(y, x)
        length = np.hypot(radius, z)
        return cls(np.array([z / length, radius / length, np.sin(longitude), np.cos(longitude)]))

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
    """Each site's distance from an origin, and that distance's derivatives at the origin.

    The gradient is the unit vector away from the site. Both derivatives are 0 for a site at the origin.
    """

    distances: Array
    east: Array
    north: Array
    curvatures: Array  # the second derivative across the gradient, as on a sphere: an estimate, not a bound


def inverse(origin: Positions, sites: Positions) -> Geodesics:
    """The inverse geodesic problem, from one position to many."""
    return Geodesics._make(matrix[0] for matrix in inverse_matrix(origin, sites))


def inverse_matrix(origins: Positions, sites: Positions) -> Geodesics:
    """The same for every pair, with a row for each origin."""
    out = np.empty((5, len(origins), len(sites)))  # the last layer is work space
    if out.size:
        inverse_kernel(origins.table, sites.table, out)
    if np.isnan(out[0].sum()):
        rows, columns = np.nonzero(np.isnan(out[0]))
        out[:4, rows, columns] = inverse_pairs(origins[rows], sites[columns])
    return Geodesics._make(out[:4])


def inverse_pairs(origins: Positions, sites: Positions) -> Geodesics:
    """From each origin to the site of the same index, by PROJ, which is slower but handles antipodes."""
    azimuths, _, metres = on_arrays(wgs84().inv, *origins.degrees().T, *sites.degrees().T)
    angles, distances = np.radians(azimuths), metres / 1000
    away = -1.0 * (distances > 0)
    tangents = np.tan(distances / EQUATORIAL_RADIUS)
    curvatures = np.divide(1 / EQUATORIAL_RADIUS, tangents, out=np.zeros_like(away), where=distances > 0)
    return Geodesics(distances, away * np.sin(angles), away * np.cos(angles), curvatures)


def direct(origin: Positions, offsets: ArrayLike) -> Positions:
    """Where the geodesics from one position end. An offset, east and north, is a direction and a length."""
    columns = np.array(np.asarray(offsets, dtype=float).reshape(-1, 2).T, order="C")
    ends = np.empty((5, columns.shape[1]))  # the last row is work space
    direct_kernel(origin.table, columns, ends)
    return Positions(ends[:4])


def direct_pairs(origins: Positions, offsets: Array) -> Positions:
    """The same from each origin by the offset of the same index, by PROJ."""
    east, north = offsets.T
    ends = on_arrays(
        wgs84().fwd, *origins.degrees().T, np.degrees(np.arctan2(east, north)), 1000 * np.hypot(east, north)
    )
    return Positions.from_degrees(np.column_stack(ends[:2]))
