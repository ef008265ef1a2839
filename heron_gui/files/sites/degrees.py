"""Whether coordinates that nothing labels could be longitude and latitude."""

import numpy as np

from heron_gui.numerics import Array

LARGEST_DEGREES = {"longitude": 360, "latitude": 90}
_ROUND_STEP = 0.05  # coordinates typed for an exercise are multiples of this
_NEAR_ORIGIN = 15  # degrees; sites spread all round (0, 0) are more likely on a plane than off West Africa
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
    steps = at / _ROUND_STEP
    precise = np.mean(np.abs(steps - steps.round()) > 1e-6) > 0.5
    radius = np.median(np.hypot(*at.T))
    return bool(
        precise and (radius > _NEAR_ORIGIN or (len(at) > 2 and radius > 2 * np.ptp(at, axis=0).max()))
    )
