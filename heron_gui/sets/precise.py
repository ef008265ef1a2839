"""Vectors of decimals, with enough digits to tell the least lengths apart beside the greatest."""

import math
from decimal import Context, Decimal
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from heron_gui.common.fields import Vector
from heron_gui.common.numerics import rounding_unit
from heron_gui.sets.base import PackedSet, rotation

Precise: TypeAlias = NDArray[Any]

CONTEXT = Context(prec=240)  # coordinates reach 1e100; the functions here must run in this context
NEGLIGIBLE = Decimal("1e-230")


def vector(values: ArrayLike) -> Precise:
    return np.array([Decimal(value) for value in np.asarray(values, dtype=float).tolist()])


def rounded(values: Precise) -> Vector:
    return tuple(map(float, values))


def norm(values: Precise) -> Decimal:
    return sum(values * values, Decimal(0)).sqrt()


def _sine(radians: Decimal) -> Decimal:
    total, term, power = radians, radians, 1
    while abs(term) > NEGLIGIBLE:
        power += 2
        term *= -radians * radians / (power * (power - 1))
        total += term
    return total


@cache
def _pi() -> Decimal:
    pi = Decimal(math.pi)
    for _ in range(3):  # each step triples the digits
        pi += _sine(pi)
    return pi


def rotated(values: Precise, degrees: float) -> Precise:
    """Anticlockwise, in the plane."""
    if degrees == 0:
        return values
    if degrees % 90 == 0:
        cosine, sine = vector(rotation(degrees, 2))
    else:
        radians = Decimal(math.fmod(degrees, 360)) * _pi() / 180
        cosine, sine = _sine(_pi() / 2 - radians), _sine(radians)
    return np.array([cosine * values[0] - sine * values[1], sine * values[0] + cosine * values[1]])


def packed_about(point: Precise, natural: PackedSet, shape: tuple[float, ...]) -> PackedSet:
    """Rounding the anchor shifts the set a little, which the extent accounts for."""
    anchor = rounded(point)
    shift = float(norm(vector(anchor) - point))
    return PackedSet(anchor, natural.bounding_radius, shape, shift / rounding_unit(len(anchor)))
