"""Whether coordinates that nothing labels could be longitude and latitude."""

import numpy as np

from heron_gui.common.numerics import Array

LARGEST_DEGREES = {"longitude": 360, "latitude": 90}
_ROUND_STEP = 0.05  # coordinates typed for an exercise are multiples of this
_NEAR_ORIGIN = 15  # degrees; sites spread all round (0, 0) are more likely on a plane than off West Africa
_BEYOND_EXERCISES = 100
_JUDGED_ROWS = 2000


def _judged(x: Array, y: Array) -> Array:
    step = len(x) // _JUDGED_ROWS + 1
    at = np.column_stack([x[::step], y[::step]])
    return at[np.isfinite(at).all(axis=1)]


def fit_degrees(x: Array, y: Array) -> bool:
    """Whether x is within a longitude's range and y within a latitude's, but for a few placeholders."""
    at = _judged(x, y)
    return len(at) > 0 and float((np.abs(at) <= (180, 90)).all(axis=1).mean()) >= 0.9


def look_like_degrees(x: Array, y: Array) -> bool:
    """In either order."""
    if not (fit_degrees(x, y) or fit_degrees(y, x)):
        return False
    at = _judged(x, y)
    at = at[(np.abs(at) <= 360).all(axis=1)]
    radius, extent = np.median(np.hypot(*at.T)), np.ptp(at, axis=0).max()
    if _mostly_multiples(at, _ROUND_STEP):
        return False
    if _mostly_multiples(at, 0.01):  # as many exercises are, so they must also cluster, or span the world
        worldwide = at.min() < 0 and np.abs(at).max() > _BEYOND_EXERCISES
        return bool(worldwide or (radius > _NEAR_ORIGIN and extent < 0.6 * radius))
    surveyed = _mostly_multiples(at, 1e-6) and not _mostly_multiples(at, 1e-3)
    return bool(radius > _NEAR_ORIGIN or (len(at) > 2 and radius > (1 if surveyed else 2) * extent))


def _mostly_multiples(at: Array, step: float) -> bool:
    return float(np.mean(np.abs(at / step - (at / step).round()) <= 1e-4)) >= 0.5
