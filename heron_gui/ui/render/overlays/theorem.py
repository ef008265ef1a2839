"""The pictures of Theorems 3.2 and 3.5: the tangent, the normal cone and the two angles."""

import itertools
import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from heron_gui.common.numerics import Array
from heron_gui.optimality.check import OptimalityCheck
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import View
from heron_gui.ui.widgets.theme import Theme, tint

_RADIUS_PIXELS = 105
_MOST_DIRECTIONS = 3


def _arc(first: Array, second: Array) -> Array:
    """Unit vectors from one to another."""
    chord = first + np.linspace(0, 1, 32)[:, None] * (second - first)
    return chord / np.maximum(np.linalg.norm(chord, axis=1, keepdims=True), 1e-12)


def _paint_sector(painter: QPainter, view: View, x: Array, arc: Array, colour: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tint(colour, 0.2))
    painter.drawPolygon(primitives.points(view.to_pixels(np.vstack([x, x + arc]))))


def paint_cone(
    painter: QPainter, view: View, check: OptimalityCheck, theme: Theme, labels: primitives.Labels
) -> None:
    cone, x, radius = check.cone, check.x, _RADIUS_PIXELS * view.pixel
    if cone.is_zero:
        return
    centre = view.to_pixels(x)
    rays, lines = cone.rays[:_MOST_DIRECTIONS], cone.lines[:_MOST_DIRECTIONS]
    neighbours = list(itertools.pairwise(rays))
    if len(x) > 2 and len(rays) == 3:
        neighbours.append((rays[2], rays[0]))
    neighbours += [
        (ray, side * line)
        for ray in [*rays, *lines[1:], *-lines[1:]]
        for line in lines[:1]
        for side in (1, -1)
    ]
    for first, second in neighbours:
        _paint_sector(painter, view, x, radius * _arc(first, second), theme.constraint)
    normals = np.vstack([rays, lines, -lines])
    painter.setPen(primitives.pen(theme.constraint, 1.4, dashed=True))
    primitives.lines(painter, centre, view.to_pixels(x + radius * normals))
    middle = rays.sum(axis=0) if len(rays) else lines[0]
    tip = view.to_pixels(x + radius * middle / np.linalg.norm(middle))
    labels.later("N(x; Ω)", tip, theme.constraint, tip - centre, 2)
    for index, tangent in enumerate(check.directions[:_MOST_DIRECTIONS]):
        back = x - radius * tangent if len(cone.tangents) else x
        tip = view.to_pixels(x + radius * tangent)
        primitives.arrow(painter, view.to_pixels(back), tip, theme.muted, 1.2)
        labels.later(direction_name(index, len(check.directions)), tip, theme.muted, tip - centre, 2)


def direction_name(index: int, count: int) -> str:
    return "u" + (str(index + 1).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")) if count > 1 else "")


def normal_and_angles(check: OptimalityCheck) -> tuple[Array, list[float]] | None:
    """Theorem 3.5's normal and the angle in degrees from it to each target, where the theorem applies."""
    normals = np.vstack([check.cone.rays, check.cone.lines])
    if len(check.subgradients) != 2 or len(normals) != 1 or check.touching.any():
        return None
    normal = normals[0]
    if len(check.cone.lines) and normal @ check.subgradients[0] > 0:
        normal = -normal  # face the first target
    return normal, [math.degrees(math.acos(cosine)) for cosine in (-check.subgradients @ normal).clip(-1, 1)]


def paint_angles(
    painter: QPainter, view: View, check: OptimalityCheck, theme: Theme, labels: primitives.Labels
) -> None:
    found = normal_and_angles(check)
    if found is None:
        return
    (normal, angles), x = found, check.x
    centre, tip = view.to_pixels([x, x + _RADIUS_PIXELS * view.pixel * normal])
    painter.setPen(primitives.pen(theme.constraint, 1.4, dashed=True))
    primitives.lines(painter, centre, tip)
    for subgradient, degrees, radius in zip(check.subgradients, angles, (62, 72), strict=True):
        arc = radius * view.pixel * _arc(normal, -subgradient)
        _paint_sector(painter, view, x, arc, theme.optimum if check.facts.optimal else theme.muted)
        pixels = view.to_pixels(x + arc)
        painter.setPen(primitives.pen(theme.text))
        painter.drawPolyline(primitives.points(pixels))
        middle = pixels[len(pixels) // 2]
        labels.later(f"{degrees:.2f}°", middle, theme.text, middle - centre, 3)
    if np.linalg.norm(check.subgradients.sum(axis=0)) < 1e-5:
        labels.later("a₁ + a₂ = 0", centre, theme.text, centre - tip, 26)
