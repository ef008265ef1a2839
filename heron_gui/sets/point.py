"""Points: Π(v) = 0."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from heron_gui.common import fields
from heron_gui.common.fields import Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError, shown
from heron_gui.kernels.compiler import Pointer, array_inlined
from heron_gui.kernels.norms import norm_and_gradient
from heron_gui.kernels.vectors import add_identity, normalise
from heron_gui.sets.base import NO_DIRECTION, ClosedSet, Geometry, PackedSet, Projection, Residual
from heron_gui.sets.cone import Cone


def _project(dim: int, shape: Pointer, v: Pointer, nearest: Pointer, normal: Pointer) -> float:
    for j in range(dim):
        nearest[j] = 0.0
        normal[j] = v[j]
    return normalise(dim, normal)


def _add_hessian(at: Projection, scale: float, matrix: Pointer) -> None:
    add_identity(at.dim, scale, matrix)


def _norm_distance(
    manhattan: bool, dim: int, shape: Pointer, v: Pointer, nearest: Pointer, y: Pointer
) -> float:
    for j in range(dim):
        nearest[j], y[j] = 0.0, v[j]
    return norm_and_gradient(manhattan, dim, y)


@array_inlined
def _residual(shape: Pointer, in_space: bool, x: float, y: float, z: float) -> Residual:
    return Residual(x, y, z, 0.0, 1.0, NO_DIRECTION)


@dataclass(frozen=True)
class Point(ClosedSet):
    """A single point."""

    type_names = ("point",)
    geometry = Geometry(
        _project, _add_hessian, _norm_distance, lambda dim, _: _residual, in_any_dimension=True
    )

    at: Vector = declare(fields.position)

    def _pack(self) -> PackedSet:
        return PackedSet(self.at, 0.0, ())

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        return Cone.everything(self.dimension)


@dataclass(frozen=True, eq=False)
class Points(ClosedSet):
    """Many point targets as one object, held as arrays. Each counts `weight` times its own weight."""

    type_names = ("points",)
    geometry = Point.geometry

    at: Array = declare(fields.position_array)
    weights: Array | None = declare(fields.weight_array, None)
    names: tuple[str, ...] | None = declare(fields.texts, None)
    demands: Array | None = declare(
        fields.weight_array, None, keyword=True
    )  # of a capacity; else the weights

    def _pack(self) -> PackedSet:
        for key, values in (("weights", self.weights), ("names", self.names), ("demands", self.demands)):
            if values is not None and len(values) != len(self.at):
                raise SceneError(
                    f"must have one entry for each of the {len(self.at)} points, got {len(values)}", key
                )
        if self.weights is not None and self.weight not in (0, 1) and self.weights.any():
            for extreme in (self.weights[self.weights > 0].min(), self.weights.max()):
                fields.read(fields.weight, float(extreme) * self.weight, "weights times weight")
        return PackedSet(tuple(self.at[0].tolist()), 0.0, ())

    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        return Cone.everything(self.dimension)

    def unweighted(self) -> "Points":
        weights = None if self.weights is None else np.sign(self.weights)
        return self.changed(weight=float(self.weight > 0), weights=weights)

    def subset(self, sites: NDArray[np.intp]) -> "Points":
        weights = None if self.weights is None else self.weights[sites]
        names = self.names and [self.names[site] for site in sites.tolist()]
        return self.changed(
            at=self.at[sites],
            weights=weights,
            names=names,
            demands=None if self.demands is None else self.demands[sites],
            columns=self.columns and self.columns.subset(np.ascontiguousarray(sites).data),
        )

    @property
    def site_count(self) -> int:
        return len(self.at)

    def equals_but_for_names(self, other: ClosedSet) -> bool:
        return (
            isinstance(other, Points)
            and self.weight == other.weight
            and all(
                np.array_equal(getattr(self, key), getattr(other, key))
                for key in ("at", "weights", "demands")
            )
        )

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Points)
            and self.equals_but_for_names(other)
            and (self.name, self.names) == (other.name, other.names)
        )

    def __repr__(self) -> str:
        return f"<Points{f' {shown(self.name)}' * bool(self.name)}: {len(self.at):,} in {self.dimension}D>"

    def __hash__(self) -> int:
        return hash((self.name, self.weight, self.at.shape))
