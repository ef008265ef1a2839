"""Painting the region Ω: the constraints, the avoided zones and what they leave."""

from functools import reduce

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QPainter, QPainterPath, QPolygonF

from heron_gui.common.numerics import Array
from heron_gui.scene import constraints_of, has_convex_region
from heron_gui.ui.models.edits import Role, is_any, role_of
from heron_gui.ui.render import primitives
from heron_gui.ui.render.clipping import intersect_polygons, signed_area
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.render.sets.feasible_outline import projected_outline
from heron_gui.ui.render.sets.figures import Figure, clip_to_view, view_polygon
from heron_gui.ui.widgets.theme import Theme, tint


def common_region(view: PlaneView, drawing: Drawing) -> Array:
    """Ω in pixels, near the view: a convex polygon that may be a segment, a point or empty."""
    if len(drawing.constraint_keys) > 1 and drawing.scene.dimension > 2:
        basis = view.basis(drawing.scene.dimension)
        return clip_to_view(view.to_pixels(projected_outline(constraints_of(drawing.scene), basis)), view)
    areas = [drawing.item(key).figure.area(view) for key in drawing.constraint_keys]
    if drawing.scene.dimension == 1 and areas:  # intervals have no area, so clip by their ends
        if not all(map(len, areas)):
            return np.empty((0, 2))
        left, right = max(area[:, 0].min() for area in areas), min(area[:, 0].max() for area in areas)
        return np.array([[x, view.at(0, 0)[1]] for x in (left, right) if left <= right]).reshape(-1, 2)
    region, *others = sorted(areas, key=lambda area: abs(signed_area(area))) or [view_polygon(view)]
    for other in others:
        region = intersect_polygons(region, other)
    return region


def paint_region(
    painter: QPainter, pixels: Array, colour: str, opacity: float, width: float, dashed: bool = False
) -> None:
    """A convex polygon. One too thin to show its fill is drawn as a thick line or a dot."""
    if not len(pixels):
        return
    low, high = pixels.min(axis=0), pixels.max(axis=0)
    length = float(np.hypot(*(high - low)))
    if abs(signed_area(pixels)) > length:
        painter.setPen(primitives.pen(colour, width, dashed))
        painter.setBrush(tint(colour, opacity))
        painter.drawPolygon(primitives.points(pixels))
    elif length < 1:
        primitives.disk(painter, pixels[0], 3.5, colour, primitives.pen(colour))
    else:
        along = pixels[:, (high - low).argmax()]
        painter.setPen(primitives.pen(tint(colour, min(0.3 + 1.6 * opacity, 1)), 3 + 1.5 * width))
        primitives.lines(painter, pixels[along.argmin()], pixels[along.argmax()])


def _figures(drawing: Drawing, role: Role) -> list[Figure]:
    return [drawing.item(key).figure for key in drawing.constraint_keys if role_of(key) is role]


def clip_to_region(painter: QPainter, view: PlaneView, drawing: Drawing) -> None:
    """For a region that is not convex. A constraint with no inside does not clip."""
    scene, frame = drawing.scene, QPainterPath()
    frame.addPolygon(QPolygonF(primitives.points(view_polygon(view))))
    paths = [figure.path(view) for figure in _figures(drawing, Role.CONSTRAINT)]
    paths = [] if is_any(scene) else [path for path in paths if not path.isEmpty()]
    for figure in _figures(drawing, Role.AVOID):
        paths.append(QPainterPath(frame))
        paths[-1].addPath(figure.path(view))  # by the odd-even rule
    if scene.on_land and scene.projection:
        from heron_gui.ui.render.background.base_map import land_path

        paths.append(land_path(view, scene.projection))
    for path in paths:
        painter.setClipPath(
            path, Qt.ClipOperation.IntersectClip if painter.hasClipping() else Qt.ClipOperation.ReplaceClip
        )


def paint_constraints(painter: QPainter, view: PlaneView, drawing: Drawing, theme: Theme) -> None:
    """Of several constraints each is faint, and what they allow is filled. Avoided zones are hatched."""
    figures, is_convex = _figures(drawing, Role.CONSTRAINT), has_convex_region(drawing.scene)
    limits = len(drawing.constraint_keys) + drawing.scene.on_land
    is_plain = limits == 1 or (limits == len(figures) and is_any(drawing.scene))
    painter.setPen(primitives.pen(theme.constraint, 2.0 if is_plain else 1.0))
    painter.setBrush(tint(theme.constraint, 0.14 if is_plain else 0.14 / max(limits, 1) ** 1.5))
    for figure in figures:
        figure.paint(painter, view)
    if figures and not is_plain:
        if is_convex:
            paint_region(painter, common_region(view, drawing), theme.constraint, 0.18, 2.2)
        else:
            _paint_allowed(painter, view, drawing, figures, theme)
    painter.setPen(primitives.pen(theme.muted, 1.6))
    painter.setBrush(QBrush(tint(theme.muted, 0.55), Qt.BrushStyle.BDiagPattern))
    for figure in _figures(drawing, Role.AVOID):
        figure.paint(painter, view)


def _paint_allowed(
    painter: QPainter, view: PlaneView, drawing: Drawing, figures: list[Figure], theme: Theme
) -> None:
    painter.save()
    clip_to_region(painter, view, drawing)
    lines = [figure for figure in figures if figure.path(view).isEmpty()]
    painter.setPen(primitives.pen(theme.constraint, 3.0))  # the clip leaves the inner half of an area's edge
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for figure in figures if is_any(drawing.scene) else lines or figures:
        figure.paint(painter, view)
    if is_any(drawing.scene) or not lines:
        path = reduce(
            QPainterPath.united,
            (figure.path(view) for figure in (figures if is_any(drawing.scene) else figures[:1])),
        )
        painter.fillPath(path, tint(theme.constraint, 0.18))
    painter.restore()
