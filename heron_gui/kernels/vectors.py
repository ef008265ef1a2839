"""Small vectors and symmetric matrices, given by pointers, for use inside kernels."""

import numpy as np

from heron_gui.kernels.compiler import Pointer, array_inlined, inlined


@inlined
def dot(dim: int, first: Pointer, second: Pointer) -> float:
    total = 0.0
    for j in range(dim):
        total += first[j] * second[j]
    return total


@inlined
def copy(dim: int, source: Pointer, target: Pointer) -> None:
    for j in range(dim):
        target[j] = source[j]


@inlined
def clear(count: int, target: Pointer) -> None:
    for j in range(count):
        target[j] = 0.0


@inlined
def normalise(dim: int, vector: Pointer) -> float:
    """Scale a vector to length 1, unless it is zero, and return its former length."""
    length = np.sqrt(dot(dim, vector, vector))
    if length > 0.0:
        inverse = 1.0 / length
        for j in range(dim):
            vector[j] *= inverse
    return length


@inlined
def rotate(vector: Pointer, cosine: float, sine: float) -> None:
    """Rotate the first two coordinates anticlockwise."""
    vector[0], vector[1] = cosine * vector[0] - sine * vector[1], sine * vector[0] + cosine * vector[1]


@inlined
def add_identity(dim: int, scale: float, matrix: Pointer) -> None:
    for j in range(dim):
        matrix[j * dim + j] += scale


@inlined
def add_outer(dim: int, scale: float, vector: Pointer, matrix: Pointer) -> None:
    """Add scale·v·vᵀ. Symmetric matrices keep only their lower triangle."""
    for i in range(dim):
        factor = scale * vector[i]
        for j in range(i + 1):
            matrix[i * dim + j] += factor * vector[j]


@inlined
def add_axis(dim: int, scale: float, axis: int, cosine: float, sine: float, matrix: Pointer) -> None:
    """Add scale·e·eᵀ for one axis e of a frame, which is rotated only in the plane."""
    if dim != 2:
        matrix[axis * dim + axis] += scale
        return
    x, y = (cosine, sine) if axis == 0 else (-sine, cosine)
    matrix[0] += scale * x * x
    matrix[2] += scale * x * y
    matrix[3] += scale * y * y


@inlined
def kahan_add(total: float, compensation: float, term: float) -> tuple[float, float]:
    """One step of Kahan's sum, whose error does not grow with the number of terms."""
    term -= compensation
    new_total = total + term
    return new_total, (new_total - total) - term


@array_inlined
def excess(value: float, low: float, high: float) -> float:
    clamped = value if value < high else high
    return value - (clamped if clamped > low else low)
