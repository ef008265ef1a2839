"""A store of cutting planes, and the projection onto the polyhedron that they leave."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import EPSILON, Array
from heron_gui.kernels.compiler import Pointer, inlined, kernel, pointer, pointer_offset
from heron_gui.kernels.vectors import dot, normalise

# A cut says ⟨normal, x − point⟩ + HEIGHT ≤ level·PER_LEVEL, with a unit normal. PER_LEVEL is 0 for a
# constraint. SIZE and SLOPE_SIZE scale the rounding of its height and of its normal, and AGE counts the
# cuts added since it was last of use. The other columns are work space.
HEIGHT, PER_LEVEL, SIZE, SLOPE_SIZE, AGE, _VIOLATION, _ROUNDING, _MULTIPLIER, _CHANGE = range(9)
_UNUSED = np.inf  # the age of an empty place
_DEPENDENT = 32 * EPSILON  # a unit normal this near to the span of others lies in it
_PIVOTS_PER_CUT = 10  # far more than are needed; only rounding could make the active set cycle


class Cuts(NamedTuple):
    """The first half of the rows is for constraints' cuts, and the second for the objective's."""

    normals: Array
    points: Array
    numbers: Array  # the columns named above
    active: NDArray[np.intp]  # the rows of the cuts that hold the projection
    basis: Array  # Qᵀ and Rᵀ of the active normals' QR factors
    triangle: Array


def empty_cuts(dimension: int) -> Cuts:
    """A vertex needs `dimension` + 1 cuts. Keeping some more saves finding them again."""
    rows = 2 * (3 * dimension + 10)
    numbers = np.zeros((rows, _CHANGE + 1))
    numbers[:, AGE] = _UNUSED
    normals, points = np.empty((2, rows, dimension))
    basis, triangle = np.empty((2, dimension + 1, dimension))
    return Cuts(normals, points, numbers, np.empty(dimension + 1, np.intp), basis, triangle)


@inlined
def forget_cuts(cuts: Cuts) -> None:
    for row in range(len(cuts.numbers)):
        cuts.numbers[row, AGE] = _UNUSED


@kernel
def add_cut(
    cuts: Cuts, is_objective: bool, x: Pointer, gradient: Pointer, sizes: tuple[float, float, float]
) -> None:
    """Add the linearisation at x of the objective, or of a constraint's distance, over the oldest cut.

    `sizes` are the value, and the sizes of the numbers from which it and the gradient came.
    """
    value, size, slope_size = sizes
    numbers, dim = cuts.numbers, cuts.normals.shape[1]
    half = len(numbers) // 2
    oldest = first = half if is_objective else 0
    for row in range(first, first + half):
        if numbers[row, AGE] > numbers[oldest, AGE]:
            oldest = row
    for row in range(first, first + half):
        numbers[row, AGE] += 1.0
    for j in range(dim):
        cuts.normals[oldest, j], cuts.points[oldest, j] = gradient[j] / slope_size, x[j]
    scale = 1.0 / (slope_size * normalise(dim, pointer_offset(pointer(cuts.normals), oldest * dim)))
    numbers[oldest, HEIGHT], numbers[oldest, SIZE] = scale * value, scale * size
    numbers[oldest, SLOPE_SIZE] = scale * slope_size
    numbers[oldest, PER_LEVEL], numbers[oldest, AGE] = scale if is_objective else 0.0, 0.0


@inlined
def _orthogonalise(cuts: Cuts, count: int, row: int) -> float:
    """Put a cut's part outside the active normals' span in basis[count], and its coordinates in
    triangle[count]. Returns that part's length."""
    dim, basis = cuts.normals.shape[1], pointer(cuts.basis)
    rest = pointer_offset(basis, count * dim)
    for j in range(dim):
        rest[j], cuts.triangle[count, j] = cuts.normals[row, j], 0.0
    for _ in range(2):  # Gram–Schmidt twice is orthogonal to rounding
        for i in range(count):
            along = dot(dim, rest, pointer_offset(basis, i * dim))
            cuts.triangle[count, i] += along
            for j in range(dim):
                rest[j] -= along * basis[i * dim + j]
    return np.sqrt(dot(dim, rest, rest))


@inlined
def _drop(cuts: Cuts, count: int, place: int) -> None:
    """Take one cut out of the active set, and mend the factors by Givens rotations."""
    basis, triangle, dim = cuts.basis, cuts.triangle, cuts.normals.shape[1]
    for i in range(place, count - 1):
        cuts.active[i] = cuts.active[i + 1]
        for j in range(count):
            triangle[i, j] = triangle[i + 1, j]
    for i in range(place, count - 1):
        length = np.sqrt(triangle[i, i] * triangle[i, i] + triangle[i, i + 1] * triangle[i, i + 1])
        cosine, sine = triangle[i, i] / length, triangle[i, i + 1] / length
        for k in range(i, count - 1):
            a, b = triangle[k, i], triangle[k, i + 1]
            triangle[k, i], triangle[k, i + 1] = cosine * a + sine * b, cosine * b - sine * a
        for j in range(dim):
            a, b = basis[i, j], basis[i + 1, j]
            basis[i, j], basis[i + 1, j] = cosine * a + sine * b, cosine * b - sine * a


@kernel
def project_onto_cuts(
    cuts: Cuts, centre: Pointer, level: float, margin: float, radius: float, step: Pointer
) -> tuple[bool, np.int64]:
    """Find the shortest step from `centre` that meets every cut, by Goldfarb and Idnani's dual method.

    Cuts are loosened by `margin` times their rounding, and an infinite `level` leaves out the objective's.
    Returns whether there is such a step within `radius`, and the number of active cuts. If there is none,
    their multipliers prove it.
    """
    numbers, active, dim = cuts.numbers, cuts.active, cuts.normals.shape[1]
    rows = len(numbers) if level < np.inf else len(numbers) // 2
    for row in range(rows):
        if numbers[row, AGE] < _UNUSED:
            height, size = 0.0, numbers[row, SIZE]
            for j in range(dim):
                height += cuts.normals[row, j] * (centre[j] - cuts.points[row, j])
                size += numbers[row, SLOPE_SIZE] * abs(centre[j] - cuts.points[row, j])
            allowed = level * numbers[row, PER_LEVEL] if level < np.inf else 0.0
            numbers[row, _VIOLATION] = height + (numbers[row, HEIGHT] - allowed) - margin * EPSILON * size
            numbers[row, _ROUNDING], numbers[row, _MULTIPLIER] = EPSILON * size, 0.0
    for j in range(dim):
        step[j] = 0.0
    count, entering, violation = np.int64(0), -1, 0.0
    for _ in range(_PIVOTS_PER_CUT * rows):
        if entering < 0:
            violation, length = 0.0, np.sqrt(dot(dim, step, step))
            if length > radius:
                return False, count
            for row in range(rows):
                if numbers[row, AGE] < _UNUSED and numbers[row, _MULTIPLIER] == 0.0:
                    excess = numbers[row, _VIOLATION] + dot(
                        dim, pointer_offset(pointer(cuts.normals), row * dim), step
                    )
                    if excess > violation and excess > 0.5 * numbers[row, _ROUNDING] + 2.0 * EPSILON * length:
                        entering, violation = row, excess
            if entering < 0:
                break
        rest = _orthogonalise(cuts, count, entering)
        independent = count < dim and rest > _DEPENDENT
        t, leaving = violation / (rest * rest) if independent else np.inf, -1
        for i in range(count - 1, -1, -1):  # how the active multipliers fall as the entering one rises
            change = cuts.triangle[count, i]
            for k in range(i + 1, count):
                change -= cuts.triangle[k, i] * numbers[active[k], _CHANGE]
            change = numbers[active[i], _CHANGE] = change / cuts.triangle[i, i]
            if change > _DEPENDENT and numbers[active[i], _MULTIPLIER] < t * change:
                t, leaving = numbers[active[i], _MULTIPLIER] / change, i
        if t == np.inf:
            for i in range(count):
                change = numbers[active[i], _CHANGE]
                numbers[active[i], _MULTIPLIER], numbers[active[i], AGE] = (
                    -change if change < 0.0 else 0.0,
                    0.0,
                )
            active[count], numbers[entering, _MULTIPLIER], numbers[entering, AGE] = entering, 1.0, 0.0
            return False, count + 1
        for i in range(count):
            lowered = numbers[active[i], _MULTIPLIER] - t * numbers[active[i], _CHANGE]
            numbers[active[i], _MULTIPLIER] = lowered if lowered > 0.0 else 0.0
        numbers[entering, _MULTIPLIER] += t
        if independent:
            violation -= t * rest * rest
            for j in range(dim):
                step[j] -= t * cuts.basis[count, j]
        if leaving >= 0:
            numbers[active[leaving], _MULTIPLIER] = 0.0
            _drop(cuts, count, leaving)
            count -= 1
        else:
            for j in range(dim):
                cuts.basis[count, j] /= rest
            cuts.triangle[count, count], active[count] = rest, entering
            count, entering = count + 1, -1
    for i in range(count):
        numbers[active[i], AGE] = 0.0
    return True, count


@kernel
def combine_cuts(
    cuts: Cuts, count: np.int64, centre: Pointer, slope: Pointer
) -> tuple[float, float, float, float]:
    """Add up the active cuts by their multipliers, to a plane that lies under the objective on Ω.

    Returns its value at `centre`, the length of its slope, and the sizes that scale the rounding of each.
    The value is minus infinity if only constraints' cuts are active.
    """
    numbers, dim = cuts.numbers, cuts.normals.shape[1]
    value, size, slope_size, share = 0.0, 0.0, 0.0, 0.0
    for j in range(dim):
        slope[j] = 0.0
    for i in range(count):
        row = cuts.active[i]
        multiplier, height = numbers[row, _MULTIPLIER], 0.0
        for j in range(dim):
            height += cuts.normals[row, j] * (centre[j] - cuts.points[row, j])
            slope[j] += multiplier * cuts.normals[row, j]
        value += multiplier * (height + numbers[row, HEIGHT])
        size += multiplier * numbers[row, _ROUNDING] / EPSILON
        slope_size += multiplier * numbers[row, SLOPE_SIZE]
        share += multiplier * numbers[row, PER_LEVEL]
    if share == 0.0:
        return -np.inf, 0.0, 0.0, 0.0
    for j in range(dim):
        slope[j] /= slope_size
    return (
        value / share,
        np.sqrt(dot(dim, slope, slope)) * (slope_size / share),
        size / share,
        slope_size / share,
    )
