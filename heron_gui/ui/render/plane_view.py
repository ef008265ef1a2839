"""From a scene's coordinates to pixels and back."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array
from heron_gui.ui.models.viewpoint import Axes

XY = tuple[float, float]
Bounds = tuple[float, float, float, float]  # left, bottom, right, top
_GRID_PIXELS = 26
_SCALE_DIGITS = 9


class View(Protocol):
    """What the overlay needs of a view, so that it serves the plane views and the orbit view alike."""

    @property
    def width(self) -> float: ...
    @property
    def height(self) -> float: ...
    @property
    def pixel(self) -> float: ...
    def to_pixels(self, points: ArrayLike) -> Array: ...
    def basis(self, dimension: int) -> Array:
        """The scene's unit vectors that point right and up on the screen, as two rows."""


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = math.floor(math.log10(least))
    return next(step for lead in (1, 2, 5, 10) if (step := float(f"{lead}e{power}")) >= least)


def on_multiple(value: float, step: float) -> float:
    return round(round(value / step) * step, -math.floor(math.log10(step)) + 1) + 0.0


def flatten(point: Vector | Array, axes: Axes) -> XY:
    """A point's two viewed coordinates. A scene of one dimension lies along y = 0."""
    return float(point[axes[0]]), float(point[axes[1]]) if axes[1] < len(point) else 0.0


def flatten_all(points: Array, axes: Axes) -> Array:
    if points.shape[-1] == 1:
        return np.concatenate([points, np.zeros_like(points)], axis=-1)
    return points if points.shape[-1] == 2 else points[..., list(axes)]


def lift(seen: XY, axes: Axes, base: Vector | Array) -> Vector:
    """`base` with its two viewed coordinates replaced."""
    values = dict(zip(axes, seen, strict=True))
    return tuple(float(values.get(axis, value)) for axis, value in enumerate(base))


@dataclass(frozen=True)
class PlaneView:
    """All mapping is done here in doubles, so that Qt only ever sees pixels, at any zoom or distance."""

    axes: Axes
    centre: XY
    pixel: float  # its length in the scene
    width: float
    height: float

    @classmethod
    def fitting(
        cls, axes: Axes, bounds: Bounds, width: float, height: float, fill: float = 0.8
    ) -> "PlaneView":
        left, bottom, right, top = bounds
        pixel = max((right - left) / max(fill * width, 1), (top - bottom) / max(fill * height, 1))
        centre = ((left + right) / 2, (bottom + top) / 2)
        return cls(axes, centre, _allowed(pixel or 0.025, centre), width, height)

    @classmethod
    def spanning(cls, axes: Axes, bounds: Bounds, width: float, height: float) -> "PlaneView":
        """The view of exactly this range. Its scale is rounded, so that a pan leaves it the same float."""
        left, bottom, right, top = bounds
        pixel = float(f"{(right - left) / max(width, 1):.{_SCALE_DIGITS}g}")
        centre = ((left + right) / 2, (bottom + top) / 2)
        return cls(axes, centre, _allowed(pixel, (0.0, 0.0)), width, height)

    @property
    def bounds(self) -> Bounds:
        return (*self.to_plane((0, self.height)), *self.to_plane((self.width, 0)))

    @property
    def grid_step(self) -> float:
        return round_step(_GRID_PIXELS * self.pixel)

    def at(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The pixel of a point. The coordinates are floats or arrays."""
        return (
            self.width / 2 + (x - self.centre[0]) / self.pixel,
            self.height / 2 - (y - self.centre[1]) / self.pixel,
        )

    def place(self, seen: Array) -> Array:
        """`at` for many points."""
        return np.stack(self.at(seen[..., 0], seen[..., 1]), axis=-1)  # numpy is slow along an axis of two

    def to_pixels(self, points: ArrayLike) -> Array:
        return self.place(flatten_all(np.asarray(points, dtype=float), self.axes))

    def basis(self, dimension: int) -> Array:
        return np.equal.outer(self.axes, range(dimension)).astype(float)

    def to_plane(self, pixels: XY) -> XY:
        return (
            self.centre[0] + (pixels[0] - self.width / 2) * self.pixel,
            self.centre[1] - (pixels[1] - self.height / 2) * self.pixel,
        )

    def step(self, snap: bool) -> float:
        """The grid's step, or else the last decimal that the pointer can tell."""
        return self.grid_step if snap else 10.0 ** math.floor(math.log10(self.pixel))

    def quantise(self, point: XY, snap: bool) -> XY:
        return on_multiple(point[0], self.step(snap)), on_multiple(point[1], self.step(snap))

    def without_noise(self, value: float) -> float:
        """Without the rounding error that arithmetic on quantised numbers leaves."""
        return round(value, 8 - math.floor(math.log10(self.pixel))) + 0.0

    def holding(self, point: XY, pixels: XY, zoom: float = 1.0) -> "PlaneView":
        """The view in which `point` lies at `pixels`."""
        pixel = _allowed(self.pixel / zoom, point)
        centre = (
            point[0] - (pixels[0] - self.width / 2) * pixel,
            point[1] + (pixels[1] - self.height / 2) * pixel,
        )
        return PlaneView(self.axes, centre, pixel, self.width, self.height)


def _allowed(pixel: float, near: XY) -> float:
    """Zooming ends before neighbouring pixels become the same float."""
    return min(max(pixel, 1e-14 * max(map(abs, near)), 1e-110), 1e99)
