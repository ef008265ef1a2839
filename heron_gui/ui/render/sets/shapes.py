"""Painting the targets, and the marks on selected sets, in a plane view."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from heron_gui.scene import Scene
from heron_gui.sets import Points
from heron_gui.ui.models.edits import SiteSelection
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import PlaneView, View
from heron_gui.ui.render.sets.cloud import Cloud, Colouring, paint_sites
from heron_gui.ui.render.sets.drawing import Drawing, Indices
from heron_gui.ui.render.sets.figures import Dot, pixel_box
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
