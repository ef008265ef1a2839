"""The greatest gain of one facility, by depth-first branch and bound on square cells.

At prices λ the gain of a place is Σ max(λᵢ − wᵢ·dᵢ, 0), or for a cover the Σ λᵢ of the sites within a radius.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.geo.ellipsoid import EQUATORIAL_RADIUS, POLAR_RADIUS
from heron_gui.geo.geodesic_kernels import direct_kernel
from heron_gui.kernels.compiler import entry, inlined, kernel, pointer
from heron_gui.packed.pieces import Pieces
from heron_gui.solvers.nonconvex.cell_bound import rows_of_region, take_sample
from heron_gui.solvers.nonconvex.combination import best_combination
from heron_gui.solvers.nonconvex.minorants import CORNERS, Corners, minorant

PLANE, GLOBE, SHAPES = range(3)
NO_RADIUS = -1.0
COVER_SLACK = 1.002  # a column covers so much farther than is proved, so that cells need not be points
MOST_DEPTH = 56

# No geodesic is shorter than the arc over its chord of the ellipsoid's flattest circle.
_DIAMETER = 2 * EQUATORIAL_RADIUS**2 / POLAR_RADIUS
_CURVATURE = EQUATORIAL_RADIUS / POLAR_RADIUS**2  # the greatest
_EXCESS_SHARE = 0.3  # a place above the level is found only to this share of its excess
_EDGE_CELL = 0.3  # how fine cells on the region's edge get, beside those inside
_WORK_PER_SHAPE, _WORK_PER_CELL = 8, 150


class Targets(NamedTuple):
    kind: int
    at: Array  # three coordinates for each site, Earth-centred on the globe; unused for shapes
    weights: Array
    pieces: Pieces
    centre: Array  # the `Positions.table` of a map's centre
    radius: float


class Goal(NamedTuple):
    level: float  # a lesser gain is of no interest
    tolerance: float
    most_work: int


def places_space() -> tuple[Array, Array, Array]:
    """A cell's centre and corners: in the plane, on the auxiliary sphere, and in space."""
    return np.zeros((2, 5)), np.zeros((5, 5)), np.zeros((5, 3))


@kernel
def _locate(targets: Targets, x: float, y: float, half: float, places: tuple[Array, Array, Array]) -> float:
    """Returns how far the cell may lie from the convex hull of its corners in space."""
    flat, ends, points = places
    for index in range(5):
        points[index, 0] = flat[0, index] = x + (half * CORNERS[index - 1, 0] if index else 0.0)
        points[index, 1] = flat[1, index] = y + (half * CORNERS[index - 1, 1] if index else 0.0)
    if targets.kind != GLOBE:
        return 0.0
    direct_kernel(targets.centre, flat, ends)
    for index in range(5):
        points[index, 0] = EQUATORIAL_RADIUS * ends[1, index] * ends[3, index]
        points[index, 1] = EQUATORIAL_RADIUS * ends[1, index] * ends[2, index]
        points[index, 2] = POLAR_RADIUS * ends[0, index]
    return half * half * (_CURVATURE + (math.hypot(x, y) + 2 * half) / POLAR_RADIUS**2)


@inlined
def _site_minorant(targets: Targets, site: int, points: Array, bulge: float) -> tuple[float, Corners]:
    """A convex function of the chord, no more than the distance: at the centre, and its tangent plane."""
    x, y, z = (
        points[0, 0] - targets.at[site, 0],
        points[0, 1] - targets.at[site, 1],
        points[0, 2] - targets.at[site, 2],
    )
    d = math.sqrt(x * x + y * y + z * z)
    slope, drop = 1.0 / d if d > 0.0 else 0.0, 0.0
    if targets.kind == GLOBE:
        steepness = 1.0 / math.sqrt(1.0 - d * d / _DIAMETER**2)
        d, slope, drop = _DIAMETER * math.asin(d / _DIAMETER), slope * steepness, steepness * bulge
    x, y, z = slope * x, slope * y, slope * z
    return d, (
        d - drop + x * points[1, 0] + y * points[1, 1] + z * points[1, 2],
        d - drop + x * points[2, 0] + y * points[2, 1] + z * points[2, 2],
        d - drop + x * points[3, 0] + y * points[3, 1] + z * points[3, 2],
        d - drop + x * points[4, 0] + y * points[4, 1] + z * points[4, 2],
    )


@inlined
def _site_distance(targets: Targets, site: int, points: Array, most: float) -> float:
    """From the first of the points. Above `most` it may be too low."""
    x, y, z = (
        points[0, 0] - targets.at[site, 0],
        points[0, 1] - targets.at[site, 1],
        points[0, 2] - targets.at[site, 2],
    )
    d = math.sqrt(x * x + y * y + z * z)
    return _DIAMETER * math.asin(d / _DIAMETER) if targets.kind == GLOBE and d <= most else d


@entry
def fill_columns(
    targets: Targets,
    points: Array,
    reaches: Array,
    columns: tuple[NDArray[np.intp], NDArray[np.int32], Array],
    spaces: tuple[Array, ...],
    places: tuple[Array, Array, Array],
) -> int:
    """For each point, the sites within their reach of it, and their costs. Returns how many points fit."""
    (starts, sites, costs), sample, count = columns, pointer(spaces[3]), 0
    for column in range(len(points)):
        if count + len(reaches) > len(sites):
            return column
        _locate(targets, points[column, 0], points[column, 1], 0.0, places)
        take_sample(sample, points[column, 0], points[column, 1], 0.0, np.intp(0))
        for site in range(len(reaches)):
            if targets.kind == SHAPES:
                d = minorant(targets.pieces, site, sample, np.inf, spaces[4])[0]
            else:
                d = _site_distance(targets, site, places[2], reaches[site])
            sites[count], costs[count] = site, targets.weights[site] * d
            count += d <= reaches[site]
        starts[column + 1] = count
    return len(points)


@entry
def search_cells(
    targets: Targets,
    region: Pieces,
    prices: Array,
    goal: Goal,
    state: tuple[Array, NDArray[np.int32], NDArray[np.intp], Array],
    top: int,
    spaces: tuple[Array, ...],
    places: tuple[Array, Array, Array],
) -> tuple[int, int, int, float]:
    """Goes on from `top` cells. Returns the stack's size, the places found, the work and the bound.

    A cell is x, y, half side and depth. `lists` holds, for each depth, the sites that can gain in the cell
    above. A place that is found is x, y, its gain and its sites' mean reach.
    """
    (stack, lists, lengths, found), (table, tableau, shares, sample_space, scratch) = state, spaces
    sample, points, is_cover = pointer(sample_space), places[2], targets.radius != NO_RADIUS
    work, count, ceiling = 0, 0, 0.0
    while top > 0 and work < goal.most_work and count < len(found):
        top -= 1
        x, y, half, depth = stack[top, 0], stack[top, 1], stack[top, 2], int(stack[top, 3])
        work += _WORK_PER_CELL * len(region.firsts) + lengths[depth] * (
            _WORK_PER_SHAPE if targets.kind == SHAPES else 1
        )
        constraints = rows_of_region(region, x, y, half, sample, table, scratch)
        if constraints < 0:
            continue
        bulge = _locate(targets, x, y, half, places)
        for index in range(1, 5):
            for axis in range(3):
                points[index, axis] -= points[0, axis]
        take_sample(sample, x, y, half, np.intp(0))
        a, b, c, d, gain, price_sum, weight_sum, kept = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0
        for index in range(lengths[depth]):
            site = lists[depth, index]
            if targets.kind == SHAPES:
                low = minorant(targets.pieces, np.intp(site), sample, np.inf, scratch)
                middle = (low[0] + low[1] + low[2] + low[3]) / 4 + 2 * half * is_cover
            else:
                middle, low = _site_minorant(targets, site, points, bulge)
            price, weight = prices[site], targets.weights[site]
            reach = targets.radius if is_cover else price
            if weight * min(low) > reach:
                continue
            lists[depth + 1, kept] = site
            kept, price_sum, weight_sum = kept + 1, price_sum + reach, weight_sum + weight
            if is_cover:
                a = b = c = d = a + price
                gain += price * (weight * middle <= COVER_SLACK * reach)
            else:
                a, b = a + max(price - weight * low[0], 0.0), b + max(price - weight * low[1], 0.0)
                c, d = c + max(price - weight * low[2], 0.0), d + max(price - weight * low[3], 0.0)
                gain += max(price - weight * middle, 0.0)
        bound, scale, lengths[depth + 1] = max(a, b, c, d), price_sum / (weight_sum or 1.0), kept
        is_fine = bound - gain <= max(goal.tolerance, _EXCESS_SHARE * (gain - goal.level))
        place_x, place_y = x, y
        if constraints and kept:
            table[constraints, 0], table[constraints, 1], table[constraints, 2], table[constraints, 3] = (
                -a,
                -b,
                -c,
                -d,
            )
            gain = bound = -best_combination(table, constraints, constraints + 1, tableau, shares)
            total = shares[0] + shares[1] + shares[2] + shares[3] or 1.0
            place_x += half * (shares[1] + shares[3] - shares[0] - shares[2]) / total
            place_y += half * (shares[2] + shares[3] - shares[0] - shares[1]) / total
            share = COVER_SLACK - 1 if is_cover else math.sqrt(goal.tolerance / max(bound, goal.tolerance))
            is_fine = half <= _EDGE_CELL * share * scale
        elif targets.kind == SHAPES and not is_cover:  # `gain` is from the minorants, and may be too high
            is_fine = is_fine and half <= _EDGE_CELL * scale
        if bound <= goal.level + goal.tolerance or is_fine or depth + 2 == MOST_DEPTH:
            ceiling = max(ceiling, bound)
            if gain > goal.level:
                found[count, 0], found[count, 1], found[count, 2], found[count, 3] = (
                    place_x,
                    place_y,
                    gain,
                    scale,
                )
                count += 1
            continue
        for corner in range(4):
            stack[top, 0], stack[top, 1] = (
                x + half / 2 * CORNERS[corner, 0],
                y + half / 2 * CORNERS[corner, 1],
            )
            stack[top, 2], stack[top, 3] = half / 2, depth + 1
            top += 1
    return top, count, work, ceiling
