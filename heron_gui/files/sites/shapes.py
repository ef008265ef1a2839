"""Areas, lines and groups of points in a file of sites. shapely is imported only for files that have them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from heron_gui.common import limits
from heron_gui.common.formatting import counted
from heron_gui.common.numerics import Array
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown
from heron_gui.files.sites.cells.pairs import is_geometry, is_wkt_point
from heron_gui.files.sites.crs import CoordinateSystem, to_lonlat
from heron_gui.files.sites.table import Pair, Table
from heron_gui.geo.projection import MapProjection
from heron_gui.sets import ClosedSet, Point
from heron_gui.sets.area import outline_fault


def require_shape_count(count: int) -> None:
    if count > limits.SITE_SHAPES:
        raise SceneError(f"the file has more than the limit of {limits.SITE_SHAPES:,} areas and lines")


def shapes_of(table: Table, pair: Pair | None, progress: Progress | None) -> dict[int, Any]:
    """By row, the geometries that are more than the one point in the pair's columns."""
    if pair is None or pair.kind == "text":
        return {}
    if pair.source is None:
        return dict(table.shapes)
    shapes = {}
    for start, block in table.columns[pair.source].spans(progress):
        for row, cell in enumerate(block.cells(), start):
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

    return list(shapely.transform(np.array(shapes, dtype=object), convert))


def sets_of_shape(shape: Any, projection: MapProjection | None, **keywords: Any) -> Iterable[ClosedSet]:
    """The shape on the scene's plane, or each point of a group."""
    import shapely

    from heron_gui.sets.from_shape import set_of

    shape = shapely.transform(shape, projection.to_plane) if projection else shape
    if shapely.get_dimensions(shape) > 0:
        return [set_of(shape, **keywords)]
    return [Point(point, **keywords) for point in shapely.get_coordinates(shape).tolist()]
