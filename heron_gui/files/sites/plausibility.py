"""Sites far from every town, which another reading of their numbers would bring home."""

import math

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.files.sites.crs import CoordinateSystem, to_lonlat
from heron_gui.geo.gazetteer import share_near_towns

_JUDGED_SITES, _FEWEST_SITES = 300, 3
_AWAY, _AT_HOME = 0.25, 0.7  # shares of the sites that are near a town
_HALF_AWAY, _WHOLLY_AT_HOME = 0.65, 0.95
_SIGNS = {"west": (-1, 1), "south": (1, -1), "south and west": (-1, -1)}
_RADIAN_STEP = 1e-3  # 6 km; radians have finer digits, and numbers typed for an exercise do not


def _judged(written: Array) -> Array:
    return written[:: len(written) // _JUDGED_SITES + 1, :2]


def _share_at_home(system: CoordinateSystem, sample: Array) -> float:
    return share_near_towns(to_lonlat(system, sample))


def are_radians(system: CoordinateSystem, written: Array) -> bool:
    sample = _judged(written)
    if not (system.in_degrees and (np.abs(sample) <= (math.tau, math.pi / 2)).all()):
        return False
    steps = sample / _RADIAN_STEP
    is_fine = float(np.mean(np.abs(steps - steps.round()) > 1e-6)) > 0.5
    is_kept_whole = bool((np.abs(written[:, :2]) <= (math.tau, math.pi / 2)).all())
    is_away = len(sample) >= _FEWEST_SITES and _share_at_home(system, sample) <= _AWAY
    return is_fine and is_kept_whole and is_away and _share_at_home(system, np.degrees(sample)) >= _AT_HOME


def doubts(system: CoordinateSystem, written: Array) -> list[str]:
    """These readings are only offered, since sites may well be at sea or in a desert."""
    sample = _judged(written)
    if len(sample) < _FEWEST_SITES or (share := _share_at_home(system, sample)) > _HALF_AWAY:
        return []
    # France with its axes exchanged lies half in Somalia, so the commonest mistake needs less evidence.
    is_swapped = _share_at_home(system, sample[:, ::-1]) >= (_AT_HOME if share <= _AWAY else _WHOLLY_AT_HOME)
    found = ["with x and y exchanged (--swap-xy)"] * is_swapped
    for words, signs in _SIGNS.items() if system.in_degrees and share <= _AWAY else ():
        if (sample[:, np.less(signs, 0)] > 0).all() and _share_at_home(system, sample * signs) >= _AT_HOME:
            found.append(f"if their degrees are {words}, and lack a minus sign")
    return [f"Many sites lie far from any town. They would be near towns {', or '.join(found)}."] * bool(
        found
    )
