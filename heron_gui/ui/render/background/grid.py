"""What lies behind the sets in a plane view: the grid or the base map, and their scales."""

import math

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from heron_gui.common.formatting import axis_names, rounded
from heron_gui.scene import Scene
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import PlaneView, on_multiple, round_step
from heron_gui.ui.render.primitives import MOST_LABELS
from heron_gui.ui.widgets.theme import Theme


def paint_background(
    painter: QPainter, view: PlaneView, scene: Scene, theme: Theme, layers: frozenset[str]
) -> None:
    """Nothing here is fixed to the viewport, so a pan can scroll it."""
    painter.fillRect(QRectF(0, 0, view.width, view.height), theme.base)
    if scene.projection and "base_map" in layers:
        from heron_gui.ui.render.background.base_map import paint_base_map  # most scenes have no map

        paint_base_map(painter, view, scene.projection, theme, "grid" in layers)
    elif "grid" in layers:
        _paint_grid(painter, view, theme)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def paint_scales(
    painter: QPainter,
    view: PlaneView,
    scene: Scene,
    theme: Theme,
    layers: frozenset[str],
    labels: primitives.Labels,
) -> None:
    labels = labels.styled(11)
    if scene.projection and "base_map" in layers:
        from heron_gui.ui.render.background.base_map_labels import paint_map_legend, paint_town_names

        paint_map_legend(painter, view, scene.projection, theme, labels, "grid" in layers, scene.unit)
        captioned = scene.targets if "labels" in layers and len(scene.targets) <= MOST_LABELS else ()
        paint_town_names(painter, view, scene.projection, theme, labels, {one.name for one in captioned})
    elif "grid" in layers:
        _paint_ticks(view, scene, theme, labels)


def multiples(low: float, high: float, step: float) -> list[float]:
    return [
        on_multiple(index * step, step) for index in range(math.ceil(low / step), math.floor(high / step) + 1)
    ]


def _paint_grid(painter: QPainter, view: PlaneView, theme: Theme) -> None:
    left, bottom, right, top = view.bounds
    xs, ys = multiples(left, right, view.grid_step), multiples(bottom, top, view.grid_step)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for colour, on_axis in ((theme.grid, False), (theme.border, True)):
        columns = [round(view.at(x, 0)[0]) for x in xs if (x == 0) == on_axis]
        rows = [round(view.at(0, y)[1]) for y in ys if (y == 0) == on_axis]
        lines = [QLineF(x, 0, x, view.height) for x in columns] + [QLineF(0, y, view.width, y) for y in rows]
        if lines:
            painter.setPen(primitives.pen(colour))
            painter.drawLines(lines)


def _paint_ticks(view: PlaneView, scene: Scene, theme: Theme, labels: primitives.Labels) -> None:
    left, bottom, right, top = view.bounds
    names = [name + " km" * bool(scene.projection) for name in axis_names(scene.dimension)] + [""]
    if scene.dimension != 2 or scene.projection:
        labels.beside(names[view.axes[0]], (view.width, view.height - 9), theme.text, (-1, 0), 4)
        labels.beside(names[view.axes[1]], (0, 10), theme.text, (1, 0), 4)
    widest = max(labels.width(tick_text(on_multiple(x, view.grid_step))) for x in (left, right))
    step = view.grid_step * round_step(max(max(48, widest + 20) * view.pixel / view.grid_step, 1))
    for x in multiples(left + (widest / 2 + 24) * view.pixel, right - (widest / 2 + 40) * view.pixel, step):
        labels.centre(tick_text(x), (view.at(x, 0)[0], view.height - 9), theme.muted)
    for y in multiples(bottom + 26 * view.pixel, top - 26 * view.pixel, step) if scene.dimension > 1 else ():
        labels.centre(tick_text(y), (4 + labels.width(tick_text(y)) / 2, view.at(0, y)[1]), theme.muted)


def tick_text(value: float) -> str:
    return rounded(value, digits=15).replace("-", "−")
