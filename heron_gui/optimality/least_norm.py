"""The shortest vector in pull + Σ (coneᵢ cut to a ball), which measures how far a point is from optimal."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heron_gui.numerics import Array
from heron_gui.sets.cone import Cone

_CLOSE = 1e-12


class TruncatedCone(NamedTuple):
    """A set that touches the point. It can answer with any force in its cone, up to `strength`."""

    cone: Cone
    strength: float

    def nearest(self, force: Array) -> Array:
        within = self.cone.project(force)
        length = np.linalg.norm(within)
        return within if length <= self.strength else within * (self.strength / length)

    def furthest_along(self, direction: Array) -> Array:
        within = self.cone.project(direction)
        length = np.linalg.norm(within)
        return within * (self.strength / length if length > _CLOSE * np.linalg.norm(direction) else 0.0)


def balancing_forces(pull: Array, supports: Sequence[TruncatedCone]) -> Array:
    """A force for each support, as rows, that together cancel as much of `pull` as they can.

    Letting the supports answer in turn settles curved faces, but crawls between nearly parallel ones.
    Wolfe's method of the nearest point in a hull does the reverse, so each round takes both.
    """
    idle = np.zeros((len(supports), len(pull)))
    if len(supports) <= 1:
        return _answer_in_turn(pull, supports, idle)
    mixture = _Mixture(pull, idle)
    close = _CLOSE * np.linalg.norm(pull)
    for _ in range(100):
        forces = _answer_in_turn(pull, supports, mixture.forces())
        left = pull + forces.sum(axis=0)
        length = np.linalg.norm(left)
        if length <= close:
            break
        extreme = np.array([support.furthest_along(-left) for support in supports])
        if left @ (forces - extreme).sum(axis=0) <= 1e-9 * length**2 + close * length:
            break
        mixture.admit(forces)
        left = pull + mixture.forces().sum(axis=0)
        mixture.admit(np.array([support.furthest_along(-left) for support in supports]))
    return forces


def _answer_in_turn(pull: Array, supports: Sequence[TruncatedCone], forces: Array) -> Array:
    left = pull + forces.sum(axis=0)
    for force, support in zip(forces, supports, strict=True):
        others = left - force
        force[:] = support.nearest(-others)
        left = others + force
    return forces


class _Mixture:
    """The best convex combination of the choices of forces admitted so far."""

    def __init__(self, pull: Array, first: Array) -> None:
        self._pull, self._choices, self._shares = pull, first[None], np.ones(1)

    def forces(self) -> Array:
        return np.tensordot(self._shares, self._choices, 1)

    def admit(self, choice: Array) -> None:
        choices, shares = np.concatenate([self._choices, choice[None]]), np.append(self._shares, 0.0)
        while True:
            sums = self._pull + choices.sum(axis=1)
            base = shares.argmax()
            wanted = np.linalg.lstsq((sums - sums[base]).T, -sums[base], rcond=None)[0]
            wanted[base] += 1 - wanted.sum()
            if wanted.min() >= 0:
                self._choices, self._shares = choices[wanted > 0], wanted[wanted > 0]
                return
            falling = np.flatnonzero(wanted < 0)
            reach = shares[falling] / (shares - wanted)[falling]
            shares = np.maximum(shares + reach.min() * (wanted - shares), 0.0)
            kept = np.arange(len(shares)) != falling[reach.argmin()]
            choices, shares = choices[kept], shares[kept]
