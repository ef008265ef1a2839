"""Distances that have a simple form in any dimension: to points, upright boxes, balls and half-spaces."""

import numpy as np

from heron_gui.kernels.compiler import Pointer, inlined, kernel
from heron_gui.kernels.vectors import copy, dot

_MOST_NEWTON_STEPS = 100


@inlined
def norm_and_gradient(manhattan: bool, dim: int, vector: Pointer) -> float:
    """Return a vector's norm, and replace the vector by the norm's gradient."""
    total, largest = 0.0, 0.0
    for j in range(dim):
        total += abs(vector[j])
        largest = abs(vector[j]) if abs(vector[j]) > largest else largest
    ties = 0.0
    for j in range(dim):
        counts = manhattan or abs(vector[j]) == largest
        vector[j] = (1.0 * (vector[j] > 0.0) - 1.0 * (vector[j] < 0.0)) * counts
        ties += counts
    if manhattan:
        return total
    if ties > 1.0:
        for j in range(dim):
            vector[j] /= ties
    return largest


def point(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    for j in range(dim):
        nearest[j], y[j] = 0.0, v[j]
    return norm_and_gradient(manhattan, dim, y)


@inlined
def upright_box(manhattan: bool, dim: int, half: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """Clamping gives a nearest point in every norm that grows with each coordinate."""
    for j in range(dim):
        clamped = v[j] if v[j] < half[j] else half[j]
        nearest[j] = clamped if clamped > -half[j] else -half[j]
        y[j] = v[j] - nearest[j]
    return norm_and_gradient(manhattan, dim, y)


@kernel
def _manhattan_ball(dim: int, radius: float, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """The nearest point is v with each coordinate clamped to ±limit, for the limit that gives length r."""
    limit = 0.0
    for _ in range(dim):
        left, clamped = radius * radius, 0.0
        for j in range(dim):
            if abs(v[j]) >= limit:
                clamped += 1.0
            else:
                left -= v[j] * v[j]
        raised = np.sqrt(left / clamped) if left > 0.0 and clamped > 0.0 else 0.0
        if raised <= limit:
            break
        limit = raised
    d = 0.0
    for j in range(dim):
        nearest[j] = limit if v[j] > limit else (-limit if v[j] < -limit else v[j])
        y[j] = nearest[j] / limit if limit > 0.0 else 1.0 * (v[j] > 0.0) - 1.0 * (v[j] < 0.0)
        d += abs(v[j] - nearest[j])
    return d


@kernel
def _chebyshev_ball(dim: int, radius: float, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """The nearest point is v with each coordinate shrunk by d, for the d that gives length r.

    Newton's method finds that point's largest coordinate, `top`, which keeps its digits when d is large.
    """
    copy(dim, v, y)
    largest = norm_and_gradient(np.bool_(False), dim, y)
    top = radius if radius < largest else largest
    total = 0.0
    for _ in range(_MOST_NEWTON_STEPS):
        total = 0.0
        for j in range(dim):
            size = (abs(v[j]) - largest) + top
            size = size if size > 0.0 else 0.0
            nearest[j] = size if v[j] > 0.0 else -size
            total += size
        length = np.sqrt(dot(dim, nearest, nearest))
        lowered = top - (length - radius) * (length / total)
        if not lowered < top:
            break
        top = lowered
    if total > 0.0:
        for j in range(dim):
            y[j] = nearest[j] / total
    return largest - top


def ball(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    if dot(dim, v, v) <= shape[0] * shape[0]:
        copy(dim, v, nearest)
        return 0.0
    if manhattan:
        return _manhattan_ball(dim, shape[0], v, nearest, y)
    return _chebyshev_ball(dim, shape[0], v, nearest, y)


def halfspace(manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer) -> float:
    """d = ⟨n, v⟩/‖n‖*, and the quickest way to the boundary is against the dual norm's gradient at n."""
    copy(dim, shape, nearest)
    dual_norm = norm_and_gradient(not manhattan, dim, nearest)
    height = dot(dim, v, shape)
    d = height / dual_norm if height > 0.0 else 0.0
    for j in range(dim):
        nearest[j], y[j] = v[j] - d * nearest[j], shape[j] / dual_norm
    return d
