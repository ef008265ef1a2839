"""Edges in the plane, in a bounding volume hierarchy.

A tree is one array: `fill`, the number of edges, the number of leaves, each node's box, and then each edge's
two ends. Node 1 is the root, and the children of node n are 2n and 2n + 1. An edge of length 0 is a point.
"""

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, allocate_small, inlined, kernel, pointer_offset
from heron_gui.kernels.norms import part_of_line

# What belongs to the set besides the edges, by the odd-even rule.
INSIDE, NOTHING, OUTSIDE = 1.0, 0.0, -1.0
EUCLIDEAN, MANHATTAN, CHEBYSHEV = range(3)  # places in `choices.NORMS`

_EDGES_PER_LEAF = 8
_HEADER = 3
_FEWEST_SORTED = 512  # fewer edges are left in their order along the outline
_KEY_BITS = 15


def edge_tree(edges: Array, fill: float) -> Array:
    """`edges` has a row x₀, y₀, x₁, y₁ for each."""
    if len(edges) >= _FEWEST_SORTED:
        edges = edges[np.argsort(_morton_keys(edges[:, :2]))]
    starts = np.arange(0, len(edges), _EDGES_PER_LEAF)
    leaves = 1 << (len(starts) - 1).bit_length()
    boxes = np.tile([np.inf, np.inf, -np.inf, -np.inf], (2 * leaves, 1))
    boxes[leaves:][: len(starts), :2] = np.minimum.reduceat(np.minimum(edges[:, :2], edges[:, 2:]), starts)
    boxes[leaves:][: len(starts), 2:] = np.maximum.reduceat(np.maximum(edges[:, :2], edges[:, 2:]), starts)
    count = leaves
    while count := count // 2:
        left, right = boxes[2 * count : 4 * count : 2], boxes[2 * count + 1 : 4 * count : 2]
        boxes[count : 2 * count, :2] = np.minimum(left[:, :2], right[:, :2])
        boxes[count : 2 * count, 2:] = np.maximum(left[:, 2:], right[:, 2:])
    return np.concatenate([[fill, len(edges), leaves], boxes.ravel(), edges.ravel()])


def edges_of(tree: Array) -> Array:
    return tree[_HEADER + 8 * int(tree[2]) :].reshape(-1, 4)


def _morton_keys(points: Array) -> Array:
    span = float(np.ptp(points, axis=0).max()) or 1.0
    cells = ((points - points.min(axis=0)) / span * (2**_KEY_BITS - 1)).astype(np.int64)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        cells = (cells | cells << shift) & mask
    return cells @ (1, 2)


@inlined
def length_in(norm: int, x: float, y: float) -> float:
    if norm == EUCLIDEAN:
        return np.sqrt(x * x + y * y)
    return abs(x) + abs(y) if norm == MANHATTAN else max(abs(x), abs(y))


@inlined
def _box_distance(tree: Pointer, node: int, norm: int, left: float, right: float, y: float) -> float:
    box = pointer_offset(tree, _HEADER + 4 * node)
    return length_in(norm, max(box[0] - right, left - box[2], 0.0), max(box[1] - y, y - box[3], 0.0))


@kernel
def next_leaf(tree: Pointer, leaf: int, norm: int, left: float, right: float, y: float, limit: float) -> int:
    """The next leaf within `limit` of a horizontal segment. 0 is before the first, and after the last."""
    node, entered, leaves = max(leaf, 1), leaf == 0, int(tree[2])
    while True:
        if entered and _box_distance(tree, node, norm, left, right, y) <= limit:
            if node >= leaves:
                return node
            node *= 2
            continue
        while node & 1:
            node >>= 1
        if node == 0:
            return 0
        node, entered = node + 1, True


@inlined
def edges_in(tree: Pointer, leaf: int) -> tuple[int, int]:
    """The range of their numbers."""
    first = (leaf - int(tree[2])) * _EDGES_PER_LEAF
    return first, min(first + _EDGES_PER_LEAF, int(tree[1]))


@inlined
def _edge(tree: Pointer, index: int) -> Pointer:
    return pointer_offset(tree, _HEADER + 8 * int(tree[2]) + 4 * index)


@kernel
def is_filled(tree: Pointer, x: float, y: float) -> bool:
    """On an edge the answer is a matter of rounding."""
    if tree[0] == NOTHING or _box_distance(tree, np.intp(1), np.intp(CHEBYSHEV), x, x, y) > 0.0:
        return tree[0] == OUTSIDE
    odd, leaf = False, np.intp(0)
    while True:
        leaf = next_leaf(tree, leaf, np.intp(CHEBYSHEV), x, np.inf, y, 0.0)
        if not leaf:
            break
        first, last = edges_in(tree, leaf)
        for index in range(first, last):
            edge = _edge(tree, index)
            if (edge[1] > y) != (edge[3] > y):
                odd ^= x < edge[0] + (edge[2] - edge[0]) * ((y - edge[1]) / (edge[3] - edge[1]))
    return odd == (tree[0] == INSIDE)


@kernel
def edge_distance(tree: Pointer, index: int, norm: int, x: float, y: float) -> tuple[float, ...]:
    """The distance from one edge, the nearest point, and the distance's gradient."""
    edge = _edge(tree, index)
    ux, uy, vx, vy = edge[2] - edge[0], edge[3] - edge[1], x - edge[0], y - edge[1]
    length = np.sqrt(ux * ux + uy * uy)
    ux, uy = (ux / length, uy / length) if length > 0.0 else (1.0, 0.0)
    if norm != EUCLIDEAN:
        v = allocate_small()
        v[0], v[1] = vx, vy
        d = part_of_line(
            norm == MANHATTAN, (0.0, length), ux, uy, v, pointer_offset(v, 2), pointer_offset(v, 4)
        )
        return d, edge[0] + v[2], edge[1] + v[3], v[4], v[5]
    along = vx * ux + vy * uy
    if 0.0 < along < length:
        height = vx * uy - vy * ux
        side = 1.0 if height > 0.0 else -1.0
        return side * height, edge[0] + along * ux, edge[1] + along * uy, side * uy, -side * ux
    end = pointer_offset(edge, 2 if along > 0.0 else 0)
    vx, vy = x - end[0], y - end[1]
    d = np.sqrt(vx * vx + vy * vy)
    return d, end[0], end[1], vx / d if d > 0.0 else 0.0, vy / d if d > 0.0 else 0.0


@kernel
def nearest_edge(tree: Pointer, norm: int, x: float, y: float) -> int:
    leaf = np.intp(1)
    while leaf < int(tree[2]):  # a near leaf first, so that most boxes can be skipped
        leaf *= 2
        leaf += _box_distance(tree, leaf + 1, norm, x, x, y) < _box_distance(tree, leaf, norm, x, x, y)
    least, nearest, near_leaf, after = np.inf, 0, leaf, np.intp(0)
    while leaf:
        first, last = edges_in(tree, leaf)
        for index in range(first, last if after != near_leaf else first):
            d = edge_distance(tree, index, norm, x, y)[0]
            if d < least:
                least, nearest = d, index
        leaf = after = next_leaf(tree, after, norm, x, x, y, least)
    return nearest
