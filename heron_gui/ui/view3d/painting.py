"""The orbit view's lines and labels, and its surfaces as vectors for exported figures."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QRadialGradient

from heron_gui.common import limits
from heron_gui.common.convex_hull import convex_hull
from heron_gui.common.numerics import Array
from heron_gui.scene import constraints_of
from heron_gui.sets import Box, ClosedSet, Points
from heron_gui.ui.models.edits import is_constraint
from heron_gui.ui.render import primitives
from heron_gui.ui.render.background.grid import multiples, tick_text
from heron_gui.ui.render.primitives import MOST_LABELS
from heron_gui.ui.render.sets.captions import caption_of
from heron_gui.ui.render.sets.cloud import paint_sites
from heron_gui.ui.render.sets.feasible_outline import projected_outline
from heron_gui.ui.render.sets.figures import DOT_RADIUS
from heron_gui.ui.render.sets.region import paint_region
from heron_gui.ui.view3d.camera import OrbitView
from heron_gui.ui.view3d.model import Body, SpaceModel
from heron_gui.ui.view3d.solids import face_normal
from heron_gui.ui.widgets.theme import Theme, blend, tint

OPACITY = 0.2
_LIGHT_DIRECTION = np.array([-0.38, 0.6, 0.7])  # in the camera's frame


def shade(normals: Array, view: OrbitView, colours: Array) -> Array:
    """Red, green and blue for surfaces of these colours: darker turned from the light, paler facing it."""
    seen = normals @ view.frame.T
    seen[..., 2] = np.abs(seen[..., 2])  # a far side is shade as the near one, or the two would cancel
    facing = np.maximum(seen @ _LIGHT_DIRECTION, 0)[..., None]
    return np.minimum(colours * (0.62 + 0.45 * facing) + 0.6 * facing**6, 1.0)


def rgb(colour: str) -> Array:
    return np.array(QColor(colour).getRgbF())[:3]


def paint_surfaces(painter: QPainter, view: OrbitView, model: SpaceModel, theme: Theme) -> None:
    painter.fillRect(QRectF(0, 0, view.width, view.height), theme.base)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    for body in sorted(
        model.bodies.values(), key=lambda body: float(view.frame[2] @ body.shape.packed.anchor)
    ):
        colour = primitives.role_colour(theme, body.key)
        for face, share in body.solid.faces:
            red, green, blue = shade(face_normal(face), view, rgb(colour))
            painter.setBrush(QColor.fromRgbF(red, green, blue, OPACITY * share))
            painter.drawPolygon(primitives.points(view.to_pixels(face)))
        if body.solid.oval:
            outline = view.to_pixels(body.solid.silhouette(view.eye))
            radius = np.ptp(outline, axis=0).max() / 2
            gradient = QRadialGradient(
                QPointF(*(outline.mean(axis=0) + radius * _LIGHT_DIRECTION[:2] * (0.8, -0.8))), 1.6 * radius
            )
            gradient.setStops([(0.0, tint(colour, 0.4 * OPACITY)), (1.0, tint(colour, 2.4 * OPACITY))])
            painter.setBrush(gradient)
            painter.drawPolygon(primitives.points(outline))


def paint_lines(
    painter: QPainter,
    view: OrbitView,
    model: SpaceModel,
    theme: Theme,
    layers: frozenset[str],
    labels: primitives.Labels,
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if "grid" in layers:
        _paint_grid(painter, view, theme, labels.styled(11))
    few = len(model.bodies) <= MOST_LABELS
    for body in model.bodies.values():
        width = 2.0 if len(body.solid.edges) == 1 else 1.2 if few else 1.0
        painter.setPen(primitives.pen(primitives.role_colour(theme, body.key), width))
        _paint_outline(painter, view, body)
    if len(constraints := constraints_of(model.scene)) > 1:
        _paint_common_region(painter, view, constraints, theme)


def _paint_common_region(
    painter: QPainter, view: OrbitView, constraints: Sequence[ClosedSet], theme: Theme
) -> None:
    if not any(one.bounded for one in constraints):
        centre = view.bounds.centre
        constraints = [
            *constraints[: limits.CONSTRAINTS - 1],
            Box(tuple(centre), tuple(view.bounds.high - centre)),
        ]
    corners = view.to_pixels(projected_outline(constraints, view.basis(3)))
    paint_region(painter, np.reshape(convex_hull(corners.tolist()), (-1, 2)), theme.constraint, 0.3, 2.0)


def paint_captions(view: OrbitView, model: SpaceModel, theme: Theme, labels: primitives.Labels) -> None:
    few, labels = len(model.bodies) <= MOST_LABELS, labels.styled(bold=True)
    for body in model.bodies.values():
        if (few or is_constraint(body.key)) and not isinstance(body.shape, Points):
            outline = body.solid.silhouette(view.eye) if body.solid.oval else body.solid.edges.reshape(-1, 3)
            seen = view.to_pixels(outline if len(outline) else [body.shape.packed.anchor])
            at = seen[seen[:, 1].argmin()]
            if body.solid.faces and body.shape.bounded:
                at = np.array([seen[:, 0].mean(), at[1]])
            labels.beside(
                caption_of(model.scene, body.key), at, primitives.role_colour(theme, body.key), (0, -1), 5
            )


def paint_highlights(
    painter: QPainter, view: OrbitView, marked: Iterable[tuple[Body, float]], theme: Theme
) -> None:
    for body, opacity in marked:
        if not isinstance(body.shape, Points):
            painter.setPen(primitives.pen(tint(primitives.role_colour(theme, body.key), 1.4 * opacity), 5))
            _paint_outline(painter, view, body)


def _paint_outline(painter: QPainter, view: OrbitView, body: Body) -> None:
    solid = body.solid
    primitives.lines(painter, view.to_pixels(solid.edges[:, 0]), view.to_pixels(solid.edges[:, 1]))
    if solid.oval:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolygon(primitives.points(view.to_pixels(solid.silhouette(view.eye))))
    if isinstance(body.shape, Points):
        xs, ys = view.to_pixels(solid.dots).T
        paint_sites(painter, view, xs, ys, body.shape.weights)
    elif len(solid.dots):
        primitives.disk(
            painter, view.to_pixels(solid.dots[0]), DOT_RADIUS - 1, painter.pen().color(), painter.pen()
        )


def _paint_grid(painter: QPainter, view: OrbitView, theme: Theme, labels: primitives.Labels) -> None:
    """The grid, with the scales of x and y on its near edges and that of z on its leftmost corner."""
    low, high, step = np.array(view.bounds.low), np.array(view.bounds.high), view.bounds.step
    middle = view.to_pixels(view.bounds.centre)
    floor = view.bounds.corners[::2]
    nearest, leftmost = floor[(floor @ view.frame[2]).argmax()], floor[(floor @ view.frame[0]).argmin()]
    for axis, (name, corner) in enumerate(zip("xyz", (nearest, nearest, leftmost), strict=True)):
        values = multiples(low[axis] - step / 2, high[axis] + step / 2, step)
        marks = np.tile(corner, (len(values), 1))
        marks[:, axis] = values
        seen = view.to_pixels(marks)
        if axis < 2:
            marks[:, 1 - axis] = (low + high - corner)[1 - axis]
            painter.setPen(primitives.pen(tint(theme.muted, 0.22)))
            primitives.lines(painter, seen, view.to_pixels(marks))
        along = seen[-1] - seen[0]
        length = float(np.hypot(*along))
        if length > 30:  # an axis seen end on has no space for a scale
            tip, aside = seen[-1] + 14 * along / length, np.array([along[1], -along[0]])
            primitives.arrow(painter, seen[0], tip, blend(theme.muted, theme.base, 0.8), 1.0)
            labels.beside(name, tip, theme.text, along, 2)
            stride = int(np.ceil(34 * (len(values) - 1) / length))
            for value, at in list(zip(values, seen, strict=True))[1:-1]:
                if round(value / step) % stride == 0:
                    labels.beside(
                        tick_text(value), at, theme.muted, aside * np.sign(aside @ (at - middle)), 4
                    )
