"""Painting the targets and the constraints in a plane view."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from heron_gui.common.numerics import Array
from heron_gui.scene import Scene, constraints_of
from heron_gui.sets import Points
from heron_gui.ui.models.edits import SiteSelection
from heron_gui.ui.render import primitives
from heron_gui.ui.render.clipping import intersect_polygons, signed_area
from heron_gui.ui.render.plane_view import PlaneView, View
from heron_gui.ui.render.sets.cloud import Cloud, Colouring, paint_sites
from heron_gui.ui.render.sets.drawing import Drawing, Indices
from heron_gui.ui.render.sets.feasible_outline import projected_outline
from heron_gui.ui.render.sets.figures import Dot, clip_to_view, pixel_box, view_polygon
from heron_gui.ui.widgets.theme import Theme, tint

_MOST_WIDE_PENS = 60  # a pen wider than a pixel costs Qt several times more
_MOST_HIGHLIGHTS = 1000
_MOST_TINY_FIGURES = 20_000  # among more, those under _TINY_PIXELS across are shown as sites
_TINY_PIXELS = 8
OVERHANG_PIXELS = 10  # how far a pen or a site's disk reaches beyond a figure


def visible_targets(drawing: Drawing, view: PlaneView, part: QRectF | None = None) -> Indices:
    """Those that may show in the view, or in a part of it."""
    margin = OVERHANG_PIXELS
    box = (part or QRectF(0, 0, view.width, view.height)).adjusted(-margin, -margin, margin, margin)
    return drawing.meeting(
        (*view.to_plane((box.left(), box.bottom())), *view.to_plane((box.right(), box.top())))
    )


def edge_width(drawing: Drawing) -> float:
    return 1.6 if len(drawing.boxes) <= _MOST_WIDE_PENS else 1.0


def are_tiny(drawing: Drawing, view: PlaneView, keys: Indices) -> np.ndarray:
    """Which targets to give to `paint_as_sites`, because the scene is too large to give each a figure."""
    if len(drawing.boxes) <= _MOST_TINY_FIGURES:
        return np.zeros(len(keys), bool)
    widths = drawing.boxes[keys, 2] - drawing.boxes[keys, 0]
    return (widths < _TINY_PIXELS * view.pixel) & ~drawing.is_cloud(keys)


def paint_as_sites(
    painter: QPainter,
    view: PlaneView,
    drawing: Drawing,
    keys: Indices,
    theme: Theme,
    colouring: Colouring | None,
) -> None:
    keys = keys[np.isfinite(drawing.boxes[keys, 0])]
    if len(keys):
        lefts, bottoms, rights, tops = drawing.boxes[keys].T
        own = colouring and colouring._replace(groups=colouring.groups[drawing.first_rows[keys]])
        painter.setPen(primitives.pen(theme.target))
        paint_sites(painter, view, *view.at((lefts + rights) / 2, (bottoms + tops) / 2), None, own)


def paint_targets(
    painter: QPainter,
    view: PlaneView,
    drawing: Drawing,
    keys: Indices,
    theme: Theme,
    colouring: Colouring | None = None,
    moving: bool = False,
) -> None:
    colour = ""
    for key in keys.tolist():
        wanted = colouring.palette[colouring.groups[drawing.first_rows[key]]] if colouring else theme.target
        if wanted != colour:
            colour = wanted
            painter.setPen(primitives.pen(colour, edge_width(drawing)))
            painter.setBrush(tint(colour, 0.16))
        figure = drawing.item(key).figure
        if isinstance(figure, Cloud):
            rows = slice(*drawing.first_rows[key : key + 2])
            figure.paint(
                painter, view, colouring and colouring._replace(groups=colouring.groups[rows]), moving
            )
        else:
            figure.paint(painter, view)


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


def paint_constraints(painter: QPainter, view: PlaneView, drawing: Drawing, theme: Theme) -> None:
    """Of several constraints each is faint, and their common region is filled."""
    several = len(drawing.constraint_keys) > 1
    painter.setPen(primitives.pen(theme.constraint, 1.0 if several else 2.0))
    painter.setBrush(tint(theme.constraint, 0.14 / len(drawing.constraint_keys) ** 1.5 if several else 0.14))
    for key in drawing.constraint_keys:
        drawing.item(key).figure.paint(painter, view)
    if several:
        paint_region(painter, common_region(view, drawing), theme.constraint, 0.18, 2.2)


def paint_highlights(
    painter: QPainter, view: PlaneView, drawing: Drawing, marks: Mapping[int, float], theme: Theme
) -> None:
    """Marks sets as selected or pointed at. Very many get one box round them all."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if len(marks) > _MOST_HIGHLIGHTS:
        keys = np.fromiter(marks, np.intp)
        boxes = drawing.boxes[keys[keys >= 0]]
        if len(boxes := boxes[np.isfinite(boxes[:, 0])]):
            _paint_box(
                painter, pixel_box((*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)), view), theme, 0.3
            )
        return
    for key, opacity in marks.items():
        figure = drawing.item(key).figure
        if isinstance(figure, Cloud):
            _paint_box(painter, pixel_box(figure.bounds, view), theme, opacity)
            continue
        colour, width = (
            tint(primitives.role_colour(theme, key), opacity),
            10 if isinstance(figure, Dot) else 6,
        )
        painter.setPen(
            primitives.pen(colour, width) if len(marks) <= _MOST_WIDE_PENS else primitives.pen(theme.text)
        )
        figure.paint(painter, view)


def paint_selected_sites(
    painter: QPainter, view: View, scene: Scene, sites: SiteSelection, theme: Theme
) -> None:
    """A ring round each, or round a sample of very many."""
    for key, chosen in sites.items():
        if isinstance(cloud := scene.targets[key], Points):
            for at in view.to_pixels(cloud.at[list(chosen[:: 1 + len(chosen) // _MOST_HIGHLIGHTS])]):
                primitives.disk(painter, at, 6, tint(theme.target, 0.3), primitives.pen(theme.text))


def _paint_box(painter: QPainter, box: QRectF, theme: Theme, opacity: float) -> None:
    painter.setPen(primitives.pen(tint(theme.target, 2 * opacity)))
    painter.drawRect(box.adjusted(-4, -4, 4, 4))
