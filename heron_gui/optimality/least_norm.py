"""The least-norm subgradient of a Euclidean sum: the shortest of gradient + Σ (coneᵢ cut to a ball)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.sets.cone import Cone

_NEGLIGIBLE = 1e-12  # of a vector's length
_LEAST_GAIN = 1e-9  # of the squared length; no member can shorten the sum by more
_MOST_ROUNDS = 100


class TruncatedCone(NamedTuple):
    """A cone cut to a ball: wᵢ·∂d(x; Ωᵢ) for x on the edge of Ωᵢ, with `radius` wᵢ."""

    cone: Cone
    radius: float

    def project(self, vector: Array) -> Array:
        within = self.cone.project(vector)
        length = np.linalg.norm(within)
        return within if length <= self.radius else within * (self.radius / length)

    def support_point(self, direction: Array) -> Array:
        within = self.cone.project(direction)
        length = np.linalg.norm(within)
        return within * (self.radius / length if length > _NEGLIGIBLE * np.linalg.norm(direction) else 0.0)


def least_norm_members(gradient: Array, cones: Sequence[TruncatedCone]) -> Array:
    """A member of each cone, as rows, that together cancel as much of `gradient` as they can.

    Block coordinate descent settles curved faces, but crawls between nearly parallel ones. Wolfe's
    minimum-norm-point method does the reverse, so each round takes a step of both.
    """
    zeros = np.zeros((len(cones), len(gradient)))
    if len(cones) <= 1:
        return _coordinate_descent(gradient, cones, zeros)
    combination = _ConvexCombination(gradient, zeros)
    negligible = _NEGLIGIBLE * np.linalg.norm(gradient)
    for _ in range(_MOST_ROUNDS):
        members = _coordinate_descent(gradient, cones, combination.members())
        total = gradient + members.sum(axis=0)
        length = np.linalg.norm(total)
        if length <= negligible:
            break
        extreme = np.array([cone.support_point(-total) for cone in cones])
        if total @ (members - extreme).sum(axis=0) <= _LEAST_GAIN * length**2 + negligible * length:
            break
        combination.add(members)
        total = gradient + combination.members().sum(axis=0)
        combination.add(np.array([cone.support_point(-total) for cone in cones]))
    return members


def _coordinate_descent(gradient: Array, cones: Sequence[TruncatedCone], members: Array) -> Array:
    total = gradient + members.sum(axis=0)
    for member, cone in zip(members, cones, strict=True):
        others = total - member
        member[:] = cone.project(-others)
        total = others + member
    return members


class _ConvexCombination:
    """Of the choices of members added so far, the convex combination with the shortest sum."""

    def __init__(self, gradient: Array, first: Array) -> None:
        self._gradient, self._choices, self._shares = gradient, first[None], np.ones(1)

    def members(self) -> Array:
        return np.tensordot(self._shares, self._choices, 1)

    def add(self, choice: Array) -> None:
        choices, shares = np.concatenate([self._choices, choice[None]]), np.append(self._shares, 0.0)
        while True:
            sums = self._gradient + choices.sum(axis=1)
            base = shares.argmax()
            affine = np.linalg.lstsq((sums - sums[base]).T, -sums[base], rcond=None)[0]
            affine[base] += 1 - affine.sum()
            if affine.min() >= 0:
                self._choices, self._shares = choices[affine > 0], affine[affine > 0]
                return
            falling = np.flatnonzero(affine < 0)
            steps = shares[falling] / (shares - affine)[falling]
            shares = np.maximum(shares + steps.min() * (affine - shares), 0.0)
            kept = np.arange(len(shares)) != falling[steps.argmin()]
            choices, shares = choices[kept], shares[kept]
