"""Edits to sites by their rows, whether a row is a site of a cloud or a target of its own."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Vector
from heron_gui.common.other_columns import OtherColumns
from heron_gui.errors import SceneError
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import ClosedSet, Point, Points
from heron_gui.ui.models.edits import Edit, add, replace

SetChange = Callable[[ClosedSet, Mapping[int, Any]], ClosedSet]  # takes the new values by site


def _texts_with(texts: Any, count: int, values: Mapping[int, str]) -> tuple[str, ...]:
    cells = list(texts or [""] * count)
    for site, text in values.items():
        cells[site] = text
    return tuple(cells)


def _array_with(array: Any, values: Mapping[int, Any]) -> Any:
    array = array.copy()
    array[list(values)] = list(values.values())
    return array


def _weights_of(cloud: Points) -> Any:
    return cloud.weight * (np.ones(len(cloud.at)) if cloud.weights is None else cloud.weights)


def with_names(target: ClosedSet, names: Mapping[int, str]) -> ClosedSet:
    if isinstance(target, Points):
        return target.changed(names=_texts_with(target.names, len(target.at), names))
    return target.changed(name=names[0])


def with_weights(target: ClosedSet, weights: Mapping[int, float]) -> ClosedSet:
    """A cloud's common weight is multiplied into its sites' own."""
    weights = {site: fields.weight(weight) for site, weight in weights.items()}
    if isinstance(target, Points):
        return target.changed(weight=1.0, weights=_array_with(_weights_of(target), weights))
    return target.changed(weight=weights[0])


def with_demands(target: ClosedSet, demands: Mapping[int, float]) -> ClosedSet:
    if not isinstance(target, Points) or target.demands is None:
        raise SceneError("is its weight for this site")
    return target.changed(demands=_array_with(target.demands, demands))


def with_places(target: ClosedSet, places: Mapping[int, Vector]) -> ClosedSet:
    if isinstance(target, Points):
        return target.changed(at=_array_with(target.at, places))
    if not isinstance(target, Point):
        raise SceneError("can be typed only for a point; drag an area or a line")
    return target.changed(at=places[0])


def with_cells(heading: str, target: ClosedSet, texts: Mapping[int, str]) -> ClosedSet:
    columns = dict(target.columns or {})
    columns[heading] = _texts_with(columns.get(heading), target.site_count, texts)
    return target.changed(columns=columns)


def change_rows(scene: Scene, change: SetChange, values: Mapping[int, Any]) -> Edit:
    """`values` are by row of the whole scene."""
    packed, by_target = packed_problem(scene), dict[int, dict[int, Any]]()
    for row, value in values.items():
        key = packed.target_of(row)
        by_target.setdefault(key, {})[row - int(packed.first_rows[key])] = value
    return replace(scene, {key: change(scene.targets[key], own) for key, own in by_target.items()})


def _one_longer(columns: OtherColumns, heading: str) -> tuple[str, ...]:
    return (*columns[heading], "")


def add_site(scene: Scene, at: Vector, name: str) -> Edit:
    """As the last row, with a weight of 1. It joins the last target if that is a cloud."""
    cloud = scene.targets[-1] if scene.targets else None
    if not isinstance(cloud, Points):
        return add(scene, [Point(at, name=name)])
    count, columns = len(cloud.at), cloud.columns
    longer = cloud.changed(
        at=np.vstack([cloud.at, at]),
        weight=1.0,
        weights=np.append(_weights_of(cloud), 1.0),
        names=(*(cloud.names or [""] * count), name),
        demands=None if cloud.demands is None else np.append(cloud.demands, 1.0),
        columns=columns
        and OtherColumns(count + 1, {key: partial(_one_longer, columns, key) for key in columns}),
    )
    return replace(scene, {len(scene.targets) - 1: longer})
