"""What lies under the run in a plane view: the grid, the level curves and the sets."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from heron_gui.formatting import axis_names, one_line, rounded
from heron_gui.scene import Scene
from heron_gui.ui.models.edits import CONSTRAINT, label_of, shape_of
from heron_gui.ui.render import primitives
from heron_gui.ui.render.cloud import Cloud
from heron_gui.ui.render.drawing import Drawing, Item
from heron_gui.ui.render.figures import Dot, pixel_box
from heron_gui.ui.render.level_curves import Levels
from heron_gui.ui.render.plane_view import PlaneView, on_multiple, round_step
from heron_gui.ui.widgets.theme import Theme, tint

MOST_LABELS = 40
_MOST_BOLD_EDGES = 60  # a pen wider than a pixel costs Qt several times more


def paint_background(
    painter: QPainter, view: PlaneView, theme: Theme, layers: frozenset[str], levels: Levels | None
) -> None:
    painter.fillRect(QRectF(0, 0, view.width, view.height), theme.paper)
    if "grid" in layers:
        _paint_grid(painter, view, theme)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if levels and "levels" in layers and levels.axes == view.axes:
        _paint_levels(painter, view, levels, theme)


def visible_items(
    drawing: Drawing, view: PlaneView, among: Iterable[int], part: QRectF | None = None
) -> list[Item]:
    """Those that may show in the view, or in a part of it."""
    pixels = (part or QRectF(0, 0, view.width, view.height)).adjusted(-10, -10, 10, 10)
    corners = (
        *view.to_plane((pixels.left(), pixels.bottom())),
        *view.to_plane((pixels.right(), pixels.top())),
    )
    return drawing.meeting(corners, among)


def multiples(low: float, high: float, step: float) -> list[float]:
    return [
        on_multiple(index * step, step) for index in range(math.ceil(low / step), math.floor(high / step) + 1)
    ]


def _paint_grid(painter: QPainter, view: PlaneView, theme: Theme) -> None:
    left, bottom, right, top = view.bounds
    xs, ys = multiples(left, right, view.grid_step), multiples(bottom, top, view.grid_step)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for colour, on_axis in ((theme.grid, False), (theme.rule, True)):
        columns = [round(view.at(x, 0)[0]) for x in xs if (x == 0) == on_axis]
        rows = [round(view.at(0, y)[1]) for y in ys if (y == 0) == on_axis]
        rules = [QLineF(x, 0, x, view.height) for x in columns] + [QLineF(0, y, view.width, y) for y in rows]
        if rules:
            painter.setPen(primitives.pen(colour))
            painter.drawLines(rules)


def _paint_ticks(painter: QPainter, view: PlaneView, scene: Scene, theme: Theme) -> None:
    labels = primitives.Labels(painter, theme, size=11)
    left, bottom, right, top = view.bounds
    names = [name + " km" * bool(scene.projection) for name in axis_names(scene.dimension)] + [""]
    if scene.dimension != 2 or scene.projection:
        labels.beside(names[view.axes[0]], (view.width, view.height - 9), theme.ink, (-1, 0), 4)
        labels.beside(names[view.axes[1]], (0, 10), theme.ink, (1, 0), 4)
    widest = max(labels.width(tick_text(on_multiple(x, view.grid_step))) for x in (left, right))
    step = view.grid_step * round_step(max(max(48, widest + 20) * view.pixel / view.grid_step, 1))
    for x in multiples(left + (widest / 2 + 24) * view.pixel, right - (widest / 2 + 40) * view.pixel, step):
        labels.centre(tick_text(x), (view.at(x, 0)[0], view.height - 9), theme.muted)
    for y in multiples(bottom + 26 * view.pixel, top - 26 * view.pixel, step) if scene.dimension > 1 else ():
        labels.centre(tick_text(y), (4 + labels.width(tick_text(y)) / 2, view.at(0, y)[1]), theme.muted)


def tick_text(value: float) -> str:
    return rounded(value, digits=15).replace("-", "−")


def _paint_levels(painter: QPainter, view: PlaneView, levels: Levels, theme: Theme) -> None:
    for curves, colour in (
        (levels.curves, tint(theme.muted, 0.45)),
        (levels.optimal, tint(theme.optimum, 0.9)),
    ):
        painter.setPen(primitives.pen(colour))
        for curve in curves:
            painter.drawPolyline(primitives.points(view.place(curve)))


def paint_items(
    painter: QPainter, view: PlaneView, drawing: Drawing, items: Sequence[Item], theme: Theme
) -> None:
    width = 1.6 if len(drawing.items) <= _MOST_BOLD_EDGES else 1.0
    painter.setPen(primitives.pen(theme.target, width))
    painter.setBrush(tint(theme.target, 0.16))
    for item in items:
        if item.key != CONSTRAINT:
            item.figure.paint(painter, view)
    if items and items[0].key == CONSTRAINT:
        painter.setPen(primitives.pen(theme.constraint, 2.0))
        painter.setBrush(tint(theme.constraint, 0.14))
        items[0].figure.paint(painter, view)


def _paint_captions(
    painter: QPainter, view: PlaneView, drawing: Drawing, among: Iterable[int], theme: Theme
) -> None:
    """Among many sets only the constraint is named."""
    labels, few = primitives.Labels(painter, theme, bold=True), len(drawing.items) <= MOST_LABELS
    for item in visible_items(drawing, view, among if few else {CONSTRAINT}.intersection(among)):
        _label(labels, view, item, caption_of(drawing.scene, item.key), theme)


def paint_labels(
    painter: QPainter,
    view: PlaneView,
    drawing: Drawing,
    among: Iterable[int],
    theme: Theme,
    layers: frozenset[str],
) -> None:
    if "labels" in layers:
        _paint_captions(painter, view, drawing, among, theme)
    if "grid" in layers:
        _paint_ticks(painter, view, drawing.scene, theme)


def caption_of(scene: Scene, key: int) -> str:
    weight = shape_of(scene, key).weight
    return one_line(label_of(scene, key), 24) + (
        f" ×{weight:.8g}" if weight != 1 and key != CONSTRAINT else ""
    )


def _label(labels: primitives.Labels, view: PlaneView, item: Item, text: str, theme: Theme) -> None:
    figure, colour = item.figure, primitives.role_colour(theme, item.key)
    if isinstance(figure, Cloud) or not (outline := figure.outline(view)):
        return
    corners = np.array(outline)
    if figure.closed:
        box, middle = pixel_box(figure.bounds, view), corners.mean(axis=0)
        if item.key != CONSTRAINT and box.width() > 1.4 * labels.width(text) + 6 and box.height() > 24:
            labels.centre(text, middle, colour)
        elif item.key == CONSTRAINT:
            labels.beside(text, corners[corners.sum(axis=1).argmin()], colour, (-1, -1), 1)
        else:
            labels.beside(text, (middle[0], box.top()), colour, (0, -1), 3)
    elif isinstance(figure, Dot) or len(corners) != 2:
        labels.beside(text, corners[0], colour, (0, -1))
    else:
        along = corners[1] - corners[0]
        labels.beside(text, corners[1] - 0.14 * along, colour, (along[1], -along[0]), 4)


def paint_highlight(
    painter: QPainter, view: PlaneView, item: Item, theme: Theme, opacity: float, bold: bool
) -> None:
    """Marks a set as selected or pointed at."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if isinstance(item.figure, Cloud):
        painter.setPen(primitives.pen(tint(theme.target, 2 * opacity)))
        painter.drawRect(pixel_box(item.figure.bounds, view).adjusted(-4, -4, 4, 4))
    elif not bold:  # wide pens are too slow for hundreds
        painter.setPen(primitives.pen(theme.ink))
        item.figure.paint(painter, view)
    else:
        width = 10 if isinstance(item.figure, Dot) else 6
        painter.setPen(primitives.pen(tint(primitives.role_colour(theme, item.key), opacity), width))
        item.figure.paint(painter, view)
