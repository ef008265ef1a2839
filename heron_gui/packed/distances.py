"""Compiled passes over a scene's sets, with distances in any of the three norms."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.choices import NORMS
from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import (
    BOOLEAN,
    FLOAT,
    FLOATS,
    INTEGER,
    Pointer,
    address_of,
    array_entry,
    entry,
    indirect_call,
    inlined,
    kernel,
    pointer,
    pointer_offset,
)
from heron_gui.kernels.vectors import kahan_add
from heron_gui.packed.problem import PackedProblem
from heron_gui.sets.base import PROJECT, Geometry, call_project

_EUCLIDEAN, _MANHATTAN = NORMS.index("euclidean"), NORMS.index("manhattan")
_NORM_SIGNATURE = FLOAT(BOOLEAN, INTEGER, *[FLOATS] * 4)
_call_norm = indirect_call(_NORM_SIGNATURE)


class SetArrays(NamedTuple):
    """Sets with a norm. There is a row for each set, or site of a cloud."""

    norm: int  # its place in NORMS
    anchors: Array
    weights: Array
    set_of_row: NDArray[np.int32]
    addresses: NDArray[np.intp]  # of each set's kernel
    shape_starts: NDArray[np.intp]
    shapes: Array
    extents: Array  # of each polygon, whose far corners add to rounding; 0 for other sets


@cache
def _address(geometry: Geometry, euclidean: bool) -> int:
    if euclidean:
        return address_of(geometry.project, PROJECT)
    return address_of(geometry.norm_distance, _NORM_SIGNATURE)


def set_arrays(packed: PackedProblem, norm: str = "euclidean") -> SetArrays:
    """The targets of a packed problem. The first use of a kind of set compiles or loads its kernel."""
    norm = norm if packed.dimension > 1 else "euclidean"  # on a line the norms are the same
    kinds = packed.kinds[:-1]
    geometries = packed.geometries[: kinds.max(initial=-1) + 1]
    addresses = np.array([_address(geometry, norm == "euclidean") for geometry in geometries], np.intp)
    return SetArrays(
        NORMS.index(norm),
        packed.target_anchors,
        packed.target_weights,
        packed.set_of_row[:-1],
        addresses[kinds],
        packed.shape_starts,
        packed.shapes,
        packed.extents,
    )


def select_rows(sets: SetArrays, rows: NDArray[np.intp]) -> SetArrays:
    return sets._replace(
        anchors=sets.anchors[rows], weights=sets.weights[rows], set_of_row=sets.set_of_row[rows]
    )


def work_space(dimension: int) -> Array:
    """Where `distance` leaves its results, in the rows named below."""
    return np.empty((4, dimension))


# x and its nearest point are relative to the set's anchor.
RELATIVE, NEAREST, GRADIENT, _COMPENSATION = range(4)


@inlined
def distance(sets: SetArrays, row: int, x: Pointer, work: Array) -> float:
    dim, v = work.shape[1], pointer(work)
    for j in range(dim):
        v[j] = x[j] - sets.anchors[row, j]
    index = sets.set_of_row[row]
    shape = pointer_offset(pointer(sets.shapes), sets.shape_starts[index])
    nearest, gradient = pointer_offset(v, NEAREST * dim), pointer_offset(v, GRADIENT * dim)
    if sets.norm == _EUCLIDEAN:
        return call_project(sets.addresses[index], (dim, shape, v, nearest, gradient))
    return _call_norm(sets.addresses[index], (sets.norm == _MANHATTAN, dim, shape, v, nearest, gradient))


@inlined
def magnitude(sets: SetArrays, row: int, work: Array) -> float:
    """The size of the numbers from which the last distance came, and so of its rounding."""
    total = sets.extents[sets.set_of_row[row]]
    for j in range(work.shape[1]):
        total += abs(work[RELATIVE, j])
    return total


@kernel
def linearisation(
    sets: SetArrays, is_max: bool, x: Pointer, gradient: Pointer, work: Array
) -> tuple[float, float, float]:
    """The objective, the weight of the terms that make it up, and their weighted `magnitude`."""
    dim, first, last = work.shape[1], 0, len(sets.weights)
    if is_max:
        largest = 0.0
        for row in range(last):
            term = sets.weights[row] * distance(sets, row, x, work)
            if term > largest:
                largest, first = term, row
        last = first + 1 if largest > 0.0 else first
    value, compensation, active_weight, size = 0.0, 0.0, 0.0, 0.0
    for j in range(dim):
        gradient[j], work[_COMPENSATION, j] = 0.0, 0.0
    for row in range(first, last):
        d = distance(sets, row, x, work)
        if d > 0.0:
            weight = sets.weights[row]
            value, compensation = kahan_add(value, compensation, weight * d)
            active_weight += weight
            size += weight * magnitude(sets, row, work)
            for j in range(dim):
                term = weight * work[GRADIENT, j]
                gradient[j], work[_COMPENSATION, j] = kahan_add(gradient[j], work[_COMPENSATION, j], term)
    return value, active_weight, size


@entry
def linearise(
    sets: SetArrays, is_max: bool, points: Array, gradient: Array, results: Array, work: Array
) -> None:
    """`linearisation` at each point. `gradient` is left with a subgradient at the last."""
    for k in range(len(results)):
        x = pointer_offset(pointer(points), k * work.shape[1])
        results[k, 0], results[k, 1], results[k, 2] = linearisation(sets, is_max, x, pointer(gradient), work)


@entry
def distances_to_points(points: Array, x: Array, distances: Array) -> None:
    """Euclidean, and several times faster than `measure`, which calls a kernel for each row."""
    for row in range(len(distances)):
        square = 0.0
        for j in range(len(x)):
            square += (x[j] - points[row, j]) * (x[j] - points[row, j])
        distances[row] = np.sqrt(square)


@array_entry
def nearest_positions(points: Array, positions: Array, order: float, nearest: NDArray[np.intp]) -> None:
    """For each point the first of the nearest positions, in the p-norm of order 1, 2 or infinity."""
    for row in range(len(points)):
        least = np.inf
        for position in range(len(positions)):
            total = 0.0
            for j in range(points.shape[1]):
                apart = abs(points[row, j] - positions[position, j])
                total = (
                    total + apart * apart
                    if order == 2
                    else total + apart
                    if order == 1
                    else max(total, apart)
                )
            if total < least:
                least, nearest[row] = total, position


@entry
def measure(
    sets: SetArrays, x: Array, distances: Array, offsets: Array, gradients: Array, work: Array
) -> None:
    """Each row's distance and, unless their arrays are empty, its nearest point and gradient."""
    for row in range(len(distances)):
        d = distances[row] = distance(sets, row, pointer(x), work)
        for j in range(work.shape[1] if len(offsets) else 0):
            offsets[row, j] = work[NEAREST, j]
            gradients[row, j] = work[GRADIENT, j] if d > 0.0 else 0.0
