"""The array type and the numerical constants that every layer shares."""

import sys
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

EPSILON = sys.float_info.epsilon  # the spacing of doubles at 1
UNDERFLOW = 1e-150  # the square of a shorter distance loses its digits
RELATIVE_GAP = 1e-9  # "optimal" means a proved gap of at most this share of the value


def rounding_unit(dimension: int) -> float:
    """Bounds the relative error of one distance: ε for each term of a dot product, and 8 ε for the rest."""
    return (dimension + 8) * EPSILON
