"""What every set provides."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from heron_gui.common import fields
from heron_gui.common.fields import Reader, Vector, declare
from heron_gui.common.numerics import Array
from heron_gui.common.other_columns import OtherColumns, read_other_columns
from heron_gui.errors import SceneError
from heron_gui.kernels.compiler import (
    FLOAT,
    FLOATS,
    INTEGER,
    VOID,
    Kernel,
    Pointer,
    address_of,
    entry,
    indirect_call,
    pointer,
    pointer_offset,
    tuple_type,
)
from heron_gui.sets.cone import Cone

_MOST_DECIMAL_POINTS = 1000  # more are moved in floats, which is a hundred times faster


class Projection(NamedTuple):
    """The arguments of a call to a set's `project` kernel, and the distance that it returned."""

    dim: int
    shape: Pointer
    v: Pointer
    nearest: Pointer
    normal: Pointer
    distance: float


class Residual(NamedTuple):
    """With r = (x, y, z), the distance is |r| − radius and the normal is n = r/|r|.

    The distance's Hessian is curvature·(I − n·nᵀ − f·fᵀ)/|r|. In space, `flat` is a direction f in which
    the set's boundary is straight. A zero r leaves the row to the set's own kernels.
    """

    x: float
    y: float
    z: float
    radius: float
    curvature: float
    flat: tuple[float, float, float]


NO_DIRECTION = (0.0, 0.0, 0.0)
PROJECT = FLOAT(INTEGER, *[FLOATS] * 4)
ADD_HESSIAN = VOID(tuple_type(Projection, *PROJECT.args, FLOAT), FLOAT, FLOATS)


class Geometry(NamedTuple):
    """The kernels of a kind of set. Each sees a point v relative to the set's anchor.

    `project(dim, shape, v, nearest, normal)` returns the distance d. It writes the projection and, if
    d > 0, the unit normal there. The normal must come from the set's own form, so that it is a true
    normal even when d is mere rounding: lower bounds rest on it.

    `add_hessian(projection, scale, matrix)` adds scale·(I − DΠ(v)), the Hessian of d²/2, for d > 0.
    It may overwrite `nearest`.

    `norm_distance(manhattan, dim, shape, v, nearest, y)` is `project` for Manhattan or Chebyshev distance.
    Its gradient y is a normal with dual norm 1, for which d = ⟨y, v⟩ − σ(y), σ being the support function.

    `residual_for(dim, shape_length)` gives a projection without branches for the vectorised loop, if there
    is one: `residual(shape, in_space, x, y, z)`, in two or three dimensions.
    """

    project: Kernel
    add_hessian: Kernel
    norm_distance: Kernel | None = None
    residual_for: Callable[[int, int], Kernel | None] = lambda dim, shape_length: None
    in_any_dimension: bool = False  # whether `norm_distance` works beyond the plane
    convex: bool = True  # if not, the kernels give one of the nearest points, and `add_hessian` is unused


class PackedSet(NamedTuple):
    """A set as its kernels see it."""

    anchor: Vector  # a point of the set
    bounding_radius: float  # about the anchor; infinite if the set is unbounded
    shape: Any  # the parameters of its kernels: a tuple of floats, or an array if they are many
    extent: float = 0.0  # a distance is rounded like a number of size |v| + extent


class Boundary(NamedTuple):
    lines: Array = np.empty((0, 6))  # the points p + t·u for t in a range: p, u, then the range
    ellipses: Array = np.empty((0, 6))  # the centre, the cosine and sine of the angle, then the radii

    @classmethod
    def of_edges(cls, starts: Array, ends: Array) -> "Boundary":
        return cls(np.column_stack([starts, ends - starts, np.zeros(len(ends)), np.ones(len(ends))]))

    @classmethod
    def of_ring(cls, corners: Array) -> "Boundary":
        return cls.of_edges(corners, np.roll(corners, -1, axis=0))

    @classmethod
    def of_line(cls, point: Vector, direction: Vector, span: Vector = (-math.inf, math.inf)) -> "Boundary":
        return cls(np.array([[*point, *direction, *span]]))


call_project = indirect_call(PROJECT)


@entry
def _distance(address: int, shape: Array, vectors: Array) -> float:
    dim, v = vectors.shape[1], pointer(vectors)
    return call_project(address, (dim, pointer(shape), v, pointer_offset(v, dim), pointer_offset(v, 2 * dim)))


_DECLARED: dict[type, dict[str, Reader]] = {}


@dataclass(frozen=True)
class ClosedSet(ABC):
    """A closed set, with the name and the weight it has as a target."""

    type_names: ClassVar[tuple[str, ...]]  # the first is written to files, all are read
    geometry: ClassVar[Geometry]

    _: dataclasses.KW_ONLY  # type checkers cannot see through `declare`
    name: str = declare(fields.text, "", keyword=True)
    weight: float = declare(fields.weight, 1.0, keyword=True)
    columns: OtherColumns | None = dataclasses.field(
        default=None, repr=False, compare=False, metadata={"reader": read_other_columns}
    )
    packed: PackedSet = dataclasses.field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self._read(self.declared())

    def _read(self, readers: dict[str, Reader]) -> None:
        values = self.__dict__
        for key, reader in readers.items():
            try:
                values[key] = reader(values[key])
            except SceneError as error:
                raise error.within(key) from None
        if self.columns and self.columns.size != self.site_count:
            raise SceneError(
                f"must each have {self.site_count:,} cells, got {self.columns.size:,}", "columns"
            )
        values["packed"] = self._pack()

    @classmethod
    def from_columns(cls, columns: dict[str, list[Any]]) -> list[Self]:
        """Many sets, from a list for each field. The values must have been through their readers."""
        sets = [object.__new__(cls) for _ in columns["name"]]
        assign = object.__setattr__  # the class is frozen
        for key, column in columns.items():
            list(map(assign, sets, repeat(key), column))
        list(map(assign, sets, repeat("packed"), map(cls._pack, sets)))
        return sets

    @classmethod
    def declared(cls) -> dict[str, Reader]:
        """Each field's reader, geometry first."""
        if cls not in _DECLARED:
            ordered = sorted(dataclasses.fields(cls), key=lambda field: field.kw_only is True)
            _DECLARED[cls] = {field.name: field.metadata["reader"] for field in ordered if field.init}
        return _DECLARED[cls]

    @abstractmethod
    def _pack(self) -> PackedSet:
        """Check the fields against each other, and prepare the kernels' numbers."""

    @abstractmethod
    def normal_cone(self, offset: Array, tolerance: float) -> Cone:
        """The Fréchet normal cone at the point anchor + offset, counting faces within `tolerance`."""

    def flat_hull(self) -> Array | None:
        """Orthonormal directions of a flat that holds this set, for the kinds that lie in one."""
        return None

    def distance(self, offset: Array) -> float:
        """From the point anchor + offset."""
        address, shape = address_of(self.geometry.project, PROJECT), np.asarray(self.packed.shape, float)
        return _distance(address, shape, np.array([offset] * 3, float))

    def pieces(self) -> Sequence["ClosedSet"]:
        """Sets whose union it is. Each is convex, or is given by its edges."""
        return (self,)

    def boundary(self) -> Boundary:
        """Of a piece in the plane. A point needs none."""
        return Boundary()

    def anchored(self, x: Array) -> "ClosedSet":
        """The same set, described from its point nearest to x. Call it in `precise.CONTEXT`."""
        return self

    def repacked(self, packed: PackedSet) -> Self:
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), packed=packed, original=self)
        return copy

    @property
    def dimension(self) -> int:
        return len(self.packed.anchor)

    @property
    def bounded(self) -> bool:
        return self.packed.bounding_radius < math.inf

    @property
    def site_count(self) -> int:
        """The rows that it has in a table of sites."""
        return 1

    def equals_but_for_names(self, other: "ClosedSet") -> bool:
        return self.changed(name=other.name) == other

    def changed(self, **changes: Any) -> Self:
        """A copy with some fields replaced. The others, such as a million names, are not read again."""
        declared = self.declared()
        if unknown := changes.keys() - declared.keys():
            raise TypeError(f"{type(self).__name__} has no field {min(unknown)!r}")
        copy = object.__new__(type(self))
        vars(copy).update({key: getattr(self, key) for key in declared}, **changes)
        copy._read({key: reader for key, reader in declared.items() if key in changes})
        return copy

    def unweighted(self) -> Self:
        """With each weight but 0 made 1."""
        return self if self.weight in (0, 1) else self.changed(weight=1.0)

    def moved(self, offset: Vector) -> Self:
        movers: dict[Reader, Any] = {
            fields.position: shifted,
            fields.positions: all_shifted,
            fields.position_array: np.add,
        }
        placed = {key: movers[reader] for key, reader in self.declared().items() if reader in movers}
        return self.changed(**{key: move(getattr(self, key), offset) for key, move in placed.items()})


def decimal_sum(first: float, second: float) -> float:
    """The sum of two numbers as they are written, so that 10.1 − 10 is 0.1."""
    return float(Decimal(repr(float(first))) + Decimal(repr(float(second))))


def shifted(point: Vector, offset: Vector) -> Vector:
    return tuple(map(decimal_sum, point, offset))


def all_shifted(points: tuple[Vector, ...], offset: Vector) -> Array | list[Vector]:
    if len(points) > _MOST_DECIMAL_POINTS:
        return np.add(points, offset)
    return [shifted(point, offset) for point in points]


def per_axis(sizes: float | Vector, dimension: int, place: str) -> Vector:
    if not isinstance(sizes, tuple):
        return (sizes,) * dimension
    if len(sizes) != dimension:
        raise SceneError(f"must be one size or {dimension}, one for each axis, got {len(sizes)}", place)
    return sizes


def rotation(degrees: float, dimension: int) -> tuple[float, float]:
    """Cosine and sine, exact at right angles."""
    if degrees == 0:
        return 1.0, 0.0
    if dimension != 2:
        raise SceneError(f"is for two dimensions only, but this set has {dimension}", "angle")
    if degrees % 90 == 0:
        return ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[int(degrees % 360) // 90]
    radians = math.radians(math.fmod(degrees, 360))
    return math.cos(radians), math.sin(radians)


def frame(degrees: float, dimension: int) -> Array:
    """The axes of a rotated box or ellipse, as rows."""
    cosine, sine = rotation(degrees, dimension)
    return np.array([[cosine, sine], [-sine, cosine]]) if dimension == 2 else np.eye(dimension)


def unit(vector: Vector) -> Vector:
    """Scaled first, so that tiny coordinates keep their digits."""
    largest = max(map(abs, vector))
    scaled = [coordinate / largest for coordinate in vector]
    length = math.hypot(*scaled)
    return tuple(coordinate / length for coordinate in scaled)
