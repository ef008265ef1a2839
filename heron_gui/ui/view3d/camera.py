"""The orbit view's camera, and the part of space that it shows."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from heron_gui.common.fields import Vector
from heron_gui.common.numerics import Array
from heron_gui.ui.render.plane_view import on_multiple, round_step

_DISTANCE = 4.5  # in radii of the scene's bounds
_DEEPEST_ZOOM = 1e-6  # OpenGL has seven digits


class SceneBounds(NamedTuple):
    """A box of whole grid steps about the scene. Unbounded sets are clipped to it."""

    low: Vector
    high: Vector
    step: float

    @classmethod
    def holding(cls, points: Array) -> "SceneBounds":
        low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else ([-5] * 3, [5] * 3)
        size = max(float(np.subtract(high, low).max()), 1e-12 * float(np.abs(high).max())) or 10.0
        margin = np.maximum(0.4 * size - np.subtract(high, low), 0.04 * size) / 2
        step = round_step(size / 11)
        return cls(
            tuple(on_multiple(math.floor(value / step) * step, step) for value in low - margin),
            tuple(on_multiple(math.ceil(value / step) * step, step) for value in high + margin),
            step,
        )

    @property
    def centre(self) -> Array:
        return np.add(self.low, self.high) / 2

    @property
    def radius(self) -> float:
        return math.dist(self.low, self.high) / 2

    @property
    def corners(self) -> Array:
        return np.array(list(product(*zip(self.low, self.high, strict=True))))


@dataclass(frozen=True)
class OrbitView:
    """Zooming narrows the field of view and never moves the eye, so nothing ever passes behind it."""

    bounds: SceneBounds
    centre: Vector
    pixel: float  # its length in the scene, at the centre's depth
    width: float
    height: float
    azimuth: float = -58.0
    elevation: float = 22.0

    def changed(self, **changes: object) -> "OrbitView":
        return dataclasses.replace(self, **changes)  # type: ignore[arg-type]

    @cached_property
    def frame(self) -> Array:
        """As rows: to the right, up, and towards the eye."""
        around, up = math.radians(self.azimuth), math.radians(self.elevation)
        eye = np.array([math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up)])
        right = np.array([-math.sin(around), math.cos(around), 0.0])
        return np.array([right, np.cross(eye, right), eye])

    @cached_property
    def distance(self) -> float:
        return _DISTANCE * self.bounds.radius + math.dist(self.centre, self.bounds.centre)

    @property
    def eye(self) -> Array:
        return self.centre + self.distance * self.frame[2]

    def to_pixels(self, points: ArrayLike) -> Array:
        seen = (np.asarray(points, dtype=float) - self.centre) @ self.frame.T
        shrink = np.maximum(1 - seen[..., 2:] / self.distance, 0.02) * self.pixel
        return seen[..., :2] / shrink * (1, -1) + (self.width / 2, self.height / 2)

    def basis(self, dimension: int) -> Array:
        return self.frame[:2]

    def fitted(self, points: Array) -> "OrbitView":
        view = self.changed(centre=tuple(self.bounds.centre), pixel=self.bounds.radius)
        pixels = view.to_pixels(points)
        middle, size = (pixels.min(axis=0) + pixels.max(axis=0)) / 2, np.ptp(pixels, axis=0)
        view = view.panned(self.width / 2 - middle[0], self.height / 2 - middle[1])
        return view.changed(
            pixel=view.pixel * max(size / np.maximum((self.width - 80, self.height - 70), 50))
        )

    def turned(self, right: float, down: float) -> "OrbitView":
        """By a drag of so many pixels."""
        elevation = min(max(self.elevation + 0.4 * down, -90), 90)
        return self.changed(azimuth=self.azimuth - 0.4 * right, elevation=elevation)

    def panned(self, right: float, down: float) -> "OrbitView":
        return self.changed(
            centre=tuple(self.centre + self.pixel * (down * self.frame[1] - right * self.frame[0]))
        )

    def zoomed(self, factor: float, x: float, y: float) -> "OrbitView":
        """About a pixel."""
        pixel = min(max(self.pixel / factor, _DEEPEST_ZOOM * self.bounds.radius), self.bounds.radius / 20)
        right, down = x - self.width / 2, y - self.height / 2
        return self.panned(-right, -down).changed(pixel=pixel).panned(right, down)
