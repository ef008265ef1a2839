"""The lower bound over each of many square cells."""

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.kernels.compiler import Pointer, entry, inlined, kernel, pointer
from heron_gui.packed.distances import work_space
from heron_gui.packed.pieces import Pieces, tolerance
from heron_gui.solvers.nonconvex.combination import SCALE, best_combination
from heron_gui.solvers.nonconvex.minorants import CORNERS, Corners, minorant, plane

_SAMPLES = np.vstack([[0.0, 0.0], CORNERS])  # from the corners, a kink in the cell is seen from both sides
TERMS_PER_SAMPLE = 3  # of a maximum
_MOST_CONSTRAINT_ROWS = 32
_MOST_ROWS = _MOST_CONSTRAINT_ROWS + len(_SAMPLES) * TERMS_PER_SAMPLE

# A cut is a row x, y, value, gradient, slope, curvature and reach. At u from (x, y), within the reach, the
# cost is at least value + gradient·u − slope·|u| − curvature·u²/2.
CUT_COLUMNS = 8
BOUND = 2  # a cell is a row of its centre, its bound, and the point at which that is attained


@inlined
def _put(table: Array, row: int, values: Corners, factor: float, shift: float) -> None:
    for corner in range(4):
        table[row, corner] = factor * values[corner] + shift


@inlined
def take_sample(sample: Pointer, x: float, y: float, half: float, index: int) -> None:
    """The centre for index 0, and then the corners."""
    sample[0], sample[1] = x + half * _SAMPLES[index, 0], y + half * _SAMPLES[index, 1]
    sample[2], sample[3], sample[4] = x - sample[0], y - sample[1], half


@inlined
def _rows_of_targets(
    targets: tuple[Pieces, Array, bool], sample: Pointer, table: Array, first: int, work: Array
) -> int:
    """Writes the sum's row, or those of the largest terms, from row `first` on. Returns their number."""
    pieces, weights, is_max = targets
    count = TERMS_PER_SAMPLE if is_max else 1
    for row in range(first, first + count):
        for column in range(SCALE + 1):
            table[row, column] = 0.0
    for union in range(len(weights)):
        values, weight = minorant(pieces, union, sample, np.inf, work), weights[union]
        if not is_max:
            for corner in range(4):
                table[first, corner] += weight * values[corner]
            continue
        least = first
        for row in range(first, first + count):
            least = row if table[row, SCALE] < table[least, SCALE] else least
        if weight * max(values) > table[least, SCALE]:
            _put(table, least, values, weight, 0.0)
            table[least, SCALE] = weight * max(values)
    return count


@inlined
def _row_of_cuts(cuts: Array, sample: Pointer, table: Array, row: int) -> None:
    """Writes the cut that is highest at the sample, of those that reach over the cell."""
    highest, half = 0.0, sample[4]
    _put(table, row, (0.0, 0.0, 0.0, 0.0), 1.0, 0.0)
    for index in range(len(cuts)):
        x, y, slope, curvature = (
            sample[0] - cuts[index, 0],
            sample[1] - cuts[index, 1],
            cuts[index, 5],
            cuts[index, 6],
        )
        linear, length = cuts[index, 2] + cuts[index, 3] * x + cuts[index, 4] * y, np.sqrt(x * x + y * y)
        height = linear - length * (slope + curvature * length / 2)
        if height > highest and length + 3 * half <= cuts[index, 7]:
            highest, values = height, plane(sample, linear, cuts[index, 3], cuts[index, 4])
            for corner in range(4):
                length = np.hypot(
                    x + sample[2] + half * CORNERS[corner, 0], y + sample[3] + half * CORNERS[corner, 1]
                )
                table[row, corner] = values[corner] - length * (slope + curvature * length / 2)


@kernel
def rows_of_region(
    region: Pieces, x: float, y: float, half: float, sample: Pointer, table: Array, work: Array
) -> int:
    """Writes a row for each union that misses a sample. Returns their count, or −1 if one misses the cell."""
    count = 0
    for union in range(len(region.firsts) - 1):
        for index in range(len(_SAMPLES)):
            take_sample(sample, x, y, half, index)
            values, slack = minorant(region, union, sample, 0.0, work), 0.0
            if max(values) <= 0.0:
                continue
            for row in range(region.firsts[union], region.firsts[union + 1]):
                slack = max(slack, tolerance(region.sets, row, sample))
            if min(values) > slack:
                return -1
            is_repeat = count > 0 and (table[count - 1, 0], table[count - 1, 3]) == (
                values[0] - slack,
                values[3] - slack,
            )
            if max(values) > slack and count < _MOST_CONSTRAINT_ROWS and not is_repeat:
                _put(table, count, values, 1.0, -slack)
                count += 1
    return count


def work_spaces() -> tuple[Array, ...]:
    """The table, the tableau, the corners' shares, a sample, and the work space of `distance`."""
    return (
        np.zeros((_MOST_ROWS, SCALE + 1)),
        np.zeros((8, _MOST_ROWS + 8)),
        np.zeros(4),
        np.zeros(5),
        work_space(2),
    )


@entry
def bound_cells(
    targets: tuple[Pieces, Array, bool],
    cuts: Array,
    region: Pieces,
    cells: Array,
    half: float,
    enough: float,
    spaces: tuple[Array, ...],
) -> None:
    """Raises each cell's bound, until it is `enough`. The cost is bounded by the `cuts` if there are any."""
    table, tableau, shares, sample_space, work = spaces
    sample = pointer(sample_space)
    for cell in range(len(cells)):
        x, y = cells[cell, 0], cells[cell, 1]
        count = constraints = rows_of_region(region, x, y, half, sample, table, work)
        if count < 0:
            cells[cell, BOUND] = np.inf
            continue
        for index in range(len(_SAMPLES)):
            take_sample(sample, x, y, half, index)
            if len(cuts):
                _row_of_cuts(cuts, sample, table, count)
                count += 1
            else:
                count += _rows_of_targets(targets, sample, table, count, work)
            if index == 0 or index == len(_SAMPLES) - 1:
                bound = best_combination(table, constraints, count, tableau, shares)
                cells[cell, BOUND] = max(cells[cell, BOUND], bound)
                if bound >= enough:
                    break
        total = shares[0] + shares[1] + shares[2] + shares[3] or 1.0
        cells[cell, 3] = x + half * (shares[1] + shares[3] - shares[0] - shares[2]) / total
        cells[cell, 4] = y + half * (shares[2] + shares[3] - shares[0] - shares[1]) / total
