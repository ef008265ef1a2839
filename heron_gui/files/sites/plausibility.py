"""Sites far from every town, which another reading of their numbers would bring home."""

import math

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.files.sites.crs import CoordinateSystem, to_lonlat
from heron_gui.geo.gazetteer import share_near_towns

_JUDGED_SITES, _FEWEST_SITES = 300, 3
_AWAY, _AT_HOME = 0.25, 0.7  # shares of the sites that are near a town
_RADIAN_STEP = 1e-3  # 6 km; radians have finer digits, and numbers typed for an exercise do not


def _judged(written: Array) -> Array:
    return written[:: len(written) // _JUDGED_SITES + 1, :2]


def _is_away(system: CoordinateSystem, sample: Array) -> bool:
    return len(sample) >= _FEWEST_SITES and share_near_towns(to_lonlat(system, sample)) <= _AWAY


def _is_at_home(system: CoordinateSystem, sample: Array) -> bool:
    return share_near_towns(to_lonlat(system, sample)) >= _AT_HOME


def are_radians(system: CoordinateSystem, written: Array) -> bool:
    sample = _judged(written)
    if not (system.in_degrees and (np.abs(sample) <= (math.tau, math.pi / 2)).all()):
        return False
    steps = sample / _RADIAN_STEP
    is_fine = float(np.mean(np.abs(steps - steps.round()) > 1e-6)) > 0.5
    is_kept_whole = bool((np.abs(written[:, :2]) <= (math.tau, math.pi / 2)).all())
    return is_fine and is_kept_whole and _is_away(system, sample) and _is_at_home(system, np.degrees(sample))


def doubts(system: CoordinateSystem, written: Array) -> list[str]:
    """These readings are only offered, since sites may well be at sea or in a desert."""
    sample = _judged(written)
    if not _is_away(system, sample):
        return []
    readings = {"with x and y exchanged (--swap-xy)": sample[:, ::-1]}
    if system.in_degrees:
        for words, signs in (("west", (-1, 1)), ("south", (1, -1)), ("south and west", (-1, -1))):
            if (sample[:, np.less(signs, 0)] > 0).all():
                readings[f"if their degrees are {words}, and lack a minus sign"] = sample * signs
    found = [words for words, other in readings.items() if _is_at_home(system, other)]
    return [f"The sites lie far from any town. They would be near towns {', or '.join(found)}."] * bool(found)
