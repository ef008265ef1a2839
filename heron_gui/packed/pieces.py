"""Sets in the plane as unions of pieces, for the kernels that do not need convexity."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.kernels.compiler import Pointer, entry, inlined, kernel, pointer, pointer_offset
from heron_gui.kernels.edge_tree import EUCLIDEAN, edge_distance, edges_in, next_leaf
from heron_gui.packed.distances import NEAREST, SetArrays, distance, set_arrays
from heron_gui.packed.problem import PackedProblem
from heron_gui.sets import ClosedSet, Points
from heron_gui.sets.area import EdgeSet
from heron_gui.sets.complement import OutsideEllipse

CONVEX, EDGES, OUTSIDE_ELLIPSE = range(3)
ROUNDINGS = 16  # of ε: a point so near to a piece lies in it
_KINDS = {EdgeSet.geometry: EDGES, OutsideEllipse.geometry: OUTSIDE_ELLIPSE}


class Pieces(NamedTuple):
    """There is a row of `sets` for each piece. A cloud's site is a union of one."""

    sets: SetArrays
    kinds: NDArray[np.intp]
    firsts: NDArray[np.intp]  # the first row of each union, and then the number of rows


def pack_pieces(unions: Sequence[Sequence[ClosedSet]], norm: str = "euclidean") -> Pieces:
    packed = PackedProblem([piece for union in unions for piece in union], None, 2)
    kinds = np.array([_KINDS.get(geometry, CONVEX) for geometry in packed.geometries], np.intp)
    sizes = [0]
    for union in unions:
        sizes += [1] * len(union[0].at) if isinstance(union[0], Points) else [len(union)]
    return Pieces(set_arrays(packed, norm), kinds[packed.kinds[packed.set_of_row[:-1]]], np.cumsum(sizes))


@inlined
def shape_of_piece(sets: SetArrays, row: int) -> Pointer:
    return pointer_offset(pointer(sets.shapes), sets.shape_starts[sets.set_of_row[row]])


@inlined
def tolerance(sets: SetArrays, row: int, x: Pointer) -> float:
    """A distance from this piece that is only rounding."""
    size = abs(x[0]) + abs(x[1]) + abs(sets.anchors[row, 0]) + abs(sets.anchors[row, 1])
    return ROUNDINGS * EPSILON * (size + sets.extents[sets.set_of_row[row]])


@kernel
def _is_feasible(region: Pieces, x: Pointer, known: int, work: Array) -> bool:
    """Whether x is in every union. It is `known` to be in one."""
    for union in range(len(region.firsts) - 1):
        found, row = union == known, region.firsts[union]
        while not found and row < region.firsts[union + 1]:
            found = distance(region.sets, row, x, work) <= tolerance(region.sets, row, x)
            row += 1
        if not found:
            return False
    return True


@entry
def mark_feasible(region: Pieces, points: Array, feasible: NDArray[np.bool_], work: Array) -> None:
    for row in range(len(points)):
        feasible[row] = _is_feasible(region, pointer_offset(pointer(points), 2 * row), np.intp(-1), work)


@entry
def project_onto_region(region: Pieces, corners: Array, points: Array, foot: Array, work: Array) -> None:
    """Move each point to the nearest that is in all unions, or to NaN if there is none.

    That is one of the feasible `corners`, where boundaries cross, or the nearest point of a piece or an edge.
    """
    sets, norm, trial = region.sets, np.intp(EUCLIDEAN), pointer(foot)
    for index in range(len(points)):
        x = pointer_offset(pointer(points), 2 * index)
        if _is_feasible(region, x, np.intp(-1), work):
            continue
        least, best = np.inf, (np.nan, np.nan)
        for row in range(len(corners)):
            d = np.hypot(corners[row, 0] - x[0], corners[row, 1] - x[1])
            if d < least:
                least, best = d, (corners[row, 0], corners[row, 1])
        for union in range(len(region.firsts) - 1):
            for row in range(region.firsts[union], region.firsts[union + 1]):
                anchor_x, anchor_y, d = (
                    sets.anchors[row, 0],
                    sets.anchors[row, 1],
                    distance(sets, row, x, work),
                )
                trial[0], trial[1] = anchor_x + work[NEAREST, 0], anchor_y + work[NEAREST, 1]
                if d >= least:
                    continue
                if d > 0.0:
                    if (
                        distance(sets, row, trial, work) > 0.0
                    ):  # from far away a projection is off by rounding
                        trial[0], trial[1] = anchor_x + work[NEAREST, 0], anchor_y + work[NEAREST, 1]
                    if _is_feasible(region, trial, union, work):
                        least, best = d, (trial[0], trial[1])
                        continue
                tree, leaf, vx, vy = shape_of_piece(sets, row), np.intp(0), x[0] - anchor_x, x[1] - anchor_y
                while region.kinds[row] == EDGES:
                    leaf = next_leaf(tree, leaf, norm, vx, vx, vy, least)
                    if not leaf:
                        break
                    first, last = edges_in(tree, leaf)
                    for edge in range(first, last):
                        d, foot_x, foot_y, _, _ = edge_distance(tree, edge, norm, vx, vy)
                        trial[0], trial[1] = anchor_x + foot_x, anchor_y + foot_y
                        if d < least and _is_feasible(region, trial, union, work):
                            least, best = d, (trial[0], trial[1])
        x[0], x[1] = best
