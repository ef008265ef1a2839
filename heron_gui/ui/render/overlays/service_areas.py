"""The outlines of service areas (Voronoi cells) and of service circles, in each norm and on the globe."""

from functools import lru_cache
from typing import Any

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo.ellipsoid import HALF_MERIDIAN, unit_vectors
from heron_gui.geo.projection import MapProjection
from heron_gui.problem.metric import Globe, Metric
from heron_gui.ui.render.plane_view import PlaneView

Cell = list[Array]  # closed rings of pixels, to be filled by the odd-even rule

_MARGIN = 8  # pixels; cells are cut this far outside the view, so that the cut is not seen
_MOST_CELLS = 200  # except for straight-line distances in the plane, more take too long for a frame
_LONGEST_PIECE, _MOST_HALVINGS = 1500.0, 10  # kilometres of a border on the globe
_RAYS = np.linspace(0, 2 * np.pi, 96, endpoint=False)
_RIM = HALF_MERIDIAN * np.column_stack([np.cos(_RAYS), np.sin(_RAYS)])
_DIAGONALS = np.array([[1.0, 1.0], [1.0, -1.0]])  # along these, Chebyshev distances are Manhattan ones


def service_areas(metric: Metric, positions: Array, view: PlaneView) -> list[Cell]:
    """A cell for each facility. Of facilities in one place, the first has it."""
    rows = np.sort(np.unique(positions, axis=0, return_index=True)[1])
    cells: list[Cell] = [[] for _ in positions]
    if len(rows) < 2 or (len(rows) > _MOST_CELLS and metric.is_slow):
        return cells
    if isinstance(metric, Globe):
        on_plane = _cells_on_globe(metric.projection, positions[rows].tobytes())
        found = [[view.to_pixels(ring) for ring in cell] for cell in on_plane]
    else:
        found = _cells_in_plane(
            view.to_pixels(positions[rows]).tobytes(), metric.name, view.width, view.height
        )
    for row, cell in zip(rows, found, strict=True):
        cells[row] = cell
    return cells


def service_circle(metric: Metric, centre: Array, radius: float) -> Cell:
    """The points within `radius` of a facility, in the scene's coordinates."""
    return _with_rim(
        metric.circle(centre, radius), metric.on_globe and np.hypot(*centre) + radius > HALF_MERIDIAN
    )


def _with_rim(ring: Array, holds_antipode: bool) -> Cell:
    """The map's rim is the antipode of its centre, so a region that holds it lies outside its own ring."""
    return [ring, _RIM] if holds_antipode else [ring]


@lru_cache(4)
def _cells_in_plane(pixels: bytes, norm: str, width: float, height: float) -> list[Cell]:
    import shapely  # slow to import, and only these scenes draw with it

    points = np.frombuffer(pixels).reshape(-1, 2)
    frame = shapely.box(-_MARGIN, -_MARGIN, width + _MARGIN, height + _MARGIN)
    try:
        if norm == "euclidean":
            diagram = shapely.get_parts(
                shapely.voronoi_polygons(shapely.multipoints(points), extend_to=frame)
            )
            rows, parts = shapely.STRtree(diagram).query(shapely.points(points), "within")
            cells = np.full(len(points), None)
            cells[rows] = diagram[parts]
        else:
            cells = _manhattan_cells(points, _DIAGONALS if norm == "chebyshev" else np.eye(2), frame)
        seen = shapely.intersection(cells, frame)
    except shapely.errors.GEOSException:  # at a zoom where doubles cannot tell the cells apart
        return [[] for _ in points]
    return [list(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(cell)))) for cell in seen]


def _manhattan_cells(points: Array, turn: Array, frame: Any) -> Any:
    """Distances are Manhattan ones after `turn`. Each cell is cut by its neighbours, the nearest first."""
    import shapely

    turned, cells = points @ turn, np.full(len(points), frame)
    offsets = turned[None] - turned[:, None]
    apart, far = np.abs(offsets).sum(axis=2), 8 * (np.abs(points).max() + frame.length)
    rows = np.arange(len(points))
    for neighbours in np.argsort(apart, axis=1).T[1:]:
        corners, owners = shapely.get_coordinates(cells[rows], return_index=True)
        extents = np.zeros(len(rows))
        np.maximum.at(extents, owners, np.abs(corners @ turn - turned[rows[owners]]).sum(axis=1))
        if not len(rows := rows[apart[rows, neighbours[rows]] < 2 * extents]):
            break
        regions = turned[rows, None] + _manhattan_dominance(offsets[rows, neighbours[rows]], far)
        cells[rows] = shapely.intersection(cells[rows], shapely.polygons(regions @ np.linalg.inv(turn)))
    return cells


def _manhattan_dominance(offsets: Array, far: float) -> Array:
    """Six corners of the region that is nearer to the origin than to a point, for each of many points.

    The bisector is a diagonal piece between two rays, which run across the axis of greater difference.
    """
    long, short = np.abs(offsets).max(axis=1), np.abs(offsets).min(axis=1)
    near_side, far_side, edge = (long + short) / 2, (long - short) / 2, np.full_like(long, far)
    along = np.stack([near_side, near_side, far_side, far_side, -edge, -edge], axis=1)
    across = np.stack([-edge, np.zeros_like(long), short, edge, edge, -edge], axis=1)
    corners = np.stack([along, across], axis=2)
    is_upright = np.abs(offsets[..., 1]) > np.abs(offsets[..., 0])
    corners[is_upright] = corners[is_upright][..., ::-1]
    return corners * np.where(offsets < 0, -1.0, 1.0)[:, None]


@lru_cache(4)
def _cells_on_globe(projection: MapProjection, positions: bytes) -> list[Cell]:
    """In kilometres on the map's plane. The borders are those of a sphere, which is near enough to see."""
    vectors = unit_vectors(projection.to_lonlat(np.frombuffer(positions)))
    farthest = (vectors @ unit_vectors(np.array([[projection.longitude, projection.latitude]]))[0]).argmin()
    cells = []
    for row, vector in enumerate(vectors):
        border = _spherical_cell(vector, vector - np.delete(vectors, row, axis=0))
        cells.append(_with_rim(_projected_ring(projection, border), row == farthest))
    return cells


def _projected_ring(projection: MapProjection, vectors: Array) -> Array:
    """Arcs that the plane stretches, near its rim, are halved until they can be drawn straight."""
    for _ in range(_MOST_HALVINGS):
        x, y, z = vectors.T
        lonlat = np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
        ring = projection.to_plane(lonlat)
        long = np.flatnonzero(np.hypot(*(ring - np.roll(ring, 1, axis=0)).T) > _LONGEST_PIECE)
        if not len(long):
            break
        middles = vectors[long] + vectors[long - 1]
        vectors = np.insert(vectors, long, middles / np.linalg.norm(middles, axis=1, keepdims=True), axis=0)
    return ring


def _spherical_cell(centre: Array, normals: Array) -> Array:
    """Where rays from `centre` first leave the hemispheres of `normals`, with a ray through each corner."""
    first = np.cross(centre, np.eye(3)[np.abs(centre).argmin()])
    frame = np.array([first, np.cross(centre, first)]) / np.linalg.norm(first)
    heights = (normals * normals).sum(axis=1) / 2  # normal·centre, without its cancellation

    def cast(angles: Array) -> tuple[Array, Array]:
        directions = np.column_stack([np.cos(angles), np.sin(angles)]) @ frame
        arcs = np.arctan2(heights, -directions @ normals.T)
        arc = arcs.min(axis=1, keepdims=True)
        return np.cos(arc) * centre + np.sin(arc) * directions, normals[arcs.argmin(axis=1)]

    borders = cast(_RAYS)[1]
    corners = np.cross(borders, np.roll(borders, -1, axis=0)) @ frame.T
    corners = corners[corners.any(axis=1)]
    return cast(np.sort([*_RAYS, *np.arctan2(corners[:, 1], corners[:, 0]) % (2 * np.pi)]))[0]
