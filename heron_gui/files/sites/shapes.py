"""Areas, lines and groups of points in a file of sites. shapely is imported only for files that have them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from heron_gui.common import limits
from heron_gui.common.formatting import counted
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.pairs import as_wkt, is_geometry, is_wkt_point, stated_srid
from heron_gui.files.sites.crs import CoordinateSystem, to_lonlat
from heron_gui.files.sites.table import Pair, Table
from heron_gui.geo.projection import MapProjection
from heron_gui.sets import ClosedSet, Point
from heron_gui.sets.area import outline_fault

_LONGEST_EDGE_DEGREES, _LONGEST_EDGE_METRES = 0.25, 25_000  # the chord is then within some ten metres
_EQUATOR_METRES = 4.1e7


def require_shape_count(count: int) -> None:
    if count > limits.SITE_SHAPES:
        raise SceneError(f"the file has more than the limit of {limits.SITE_SHAPES:,} areas and lines")


def shapes_of(table: Table, pair: Pair | None, progress: Progress | None) -> dict[int, Any]:
    """By row, the geometries that are more than the one point in the pair's columns."""
    if pair is None or pair.kind == "text":
        return {}
    if pair.source is None:
        return dict(table.shapes)
    shapes, system = {}, stated_srid(table.columns[pair.source].sample[0])
    for start, block in table.columns[pair.source].spans(progress):
        for row, cell in enumerate(map(as_wkt, block.cells()), start):
            if (own := stated_srid(cell)) and own != system:
                raise SceneError(
                    f"is in {own}, unlike the first row; use one coordinate system",
                    table.place(row, pair.source),
                )
            if is_geometry(cell) and not is_wkt_point(cell) and '"Point"' not in cell:
                shapes[row] = _parse(cell, table.place(row, pair.source))
        require_shape_count(len(shapes))
    return {row: shape for row, shape in shapes.items() if not shape.is_empty}


def _parse(cell: str, place: str) -> Any:
    import shapely

    if cell.upper().count("GEOMETRYCOLLECTION") > limits.XML_DEPTH:  # GEOS reads them recursively
        raise SceneError("nests too many geometry collections", place)
    try:
        if cell.startswith("{"):
            return shapely.from_geojson(cell)
        return shapely.from_wkt(cell.rpartition(";")[2], on_invalid="fix") or shapely.from_wkt(
            cell.rpartition(";")[2]
        )
    except shapely.errors.ShapelyError:
        raise SceneError(f"is not a whole geometry: {shown(cell)}", place) from None


def shape_notices(table: Table, shapes: Mapping[int, Any]) -> list[str]:
    import shapely

    rows, geometries = np.array(list(shapes)), list(shapes.values())
    if not np.isfinite(shapely.get_coordinates(geometries)).all():
        raise SceneError("an area or a line has a vertex that is not a finite number")
    groups = shapely.get_dimensions(geometries) == 0
    parts, owners = shapely.get_parts(geometries, return_index=True)
    is_faulty = (shapely.get_dimensions(parts) == 2) & ~shapely.is_valid(parts)
    notices = []
    if len(changed := rows[np.unique(owners[is_faulty])]):
        notices.append(
            f"Repaired {counted(len(changed), 'invalid outline')} in {table.name_rows(changed)}. "
            f"The first fault was: {outline_fault(parts[is_faulty][0])}."
        )
    if len(split := rows[groups & (shapely.get_num_coordinates(geometries) > 1)]):
        notices.append(
            f"In {table.name_rows(split)}, each of several points became a site with the whole weight."
        )
    return notices


def _with_short_edges(shapes: Any, system: CoordinateSystem) -> Any:
    """An edge is straight in the file's own coordinates, and so curves on the scene's plane."""
    import shapely

    if system.crs is None or system.crs.is_geographic:
        step, widest = _LONGEST_EDGE_DEGREES, 360
    else:
        step = _LONGEST_EDGE_METRES / system.crs.axis_info[0].unit_conversion_factor
        widest = step * _EQUATOR_METRES / _LONGEST_EDGE_METRES
    boxes, shapes = shapely.bounds(shapes), shapes.copy()
    spans = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    for row in np.flatnonzero((spans > step) & (spans <= widest) & (shapely.get_dimensions(shapes) > 0)):
        jumps = np.abs(np.diff(shapely.get_coordinates(shapes[row]), axis=0))
        crosses_date_line = system.in_degrees and ((jumps > 180) & (jumps < 360)).any()
        if not crosses_date_line and shapely.is_valid(shapes[row]):
            shapes[row] = shapely.segmentize(shapes[row], step)
    return shapes


def transformed(shapes: Sequence[Any], system: CoordinateSystem | None, swapped: bool) -> list[Any]:
    """With x first, and in WGS 84 longitude and latitude if they are on a map."""
    import shapely

    def convert(vertices: Array) -> Array:
        vertices = vertices[:, ::-1] if swapped else vertices
        if system is None:
            return vertices
        vertices = to_lonlat(system, vertices)
        if not (np.abs(vertices) <= (360, 90)).all():
            raise SceneError(f"an area or a line has a vertex outside the range of {system.name}")
        return vertices

    geometries = np.array(shapes, dtype=object)
    return list(shapely.transform(_with_short_edges(geometries, system) if system else geometries, convert))


def sets_of_shape(shape: Any, projection: MapProjection | None, **keywords: Any) -> Iterable[ClosedSet]:
    """The shape on the scene's plane, or each point of a group."""
    import shapely

    from heron_gui.sets.from_shape import set_of

    shape = shapely.transform(shape, projection.to_plane) if projection else shape
    if shapely.get_dimensions(shape) > 0:
        return [set_of(shape, **keywords)]
    return [Point(point, **keywords) for point in shapely.get_coordinates(shape).tolist()]
