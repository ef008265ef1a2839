"""The part of the canvas that a gesture leaves alone, kept as a pixmap."""

import operator
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPixmap

from heron_gui.ui.render.background import paint_background, paint_items, paint_labels, visible_items
from heron_gui.ui.render.drawing import Drawing
from heron_gui.ui.render.level_curves import Levels
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.widgets.theme import Theme


def _shift(old: PlaneView, new: PlaneView, ratio: float) -> tuple[int, int] | None:
    """The whole screen pixels by which one view is the other moved, if it is."""
    x, y = new.at(*old.centre)
    x, y = ratio * (x - new.width / 2), ratio * (y - new.height / 2)
    whole = abs(x) + abs(y) < 1e4 and abs(x - round(x)) + abs(y - round(y)) < 1e-3
    return (round(x), round(y)) if whole else None


class LayerCache:
    """So a drag costs the same among a thousand shapes, and a pan paints only what it uncovers."""

    def __init__(self) -> None:
        self._shapes, self._lettered = QPixmap(), QPixmap()
        self._view: PlaneView | None = None
        self._look: Any = None
        self._parts: list[Any] = []

    def pixmap(
        self,
        view: PlaneView,
        drawing: Drawing,
        keys: Sequence[int],
        levels: Levels | None,
        theme: Theme,
        layers: frozenset[str],
        ratio: float,
    ) -> QPixmap:
        scene, parts = drawing.scene, [levels, *map(drawing.items.get, keys)]
        look: tuple[Any, ...] = (view.axes, view.pixel, view.width, view.height, theme, layers, ratio)
        look += (scene.dimension, scene.projection, len(scene.targets))
        same = (
            look == self._look
            and len(parts) == len(self._parts)
            and all(map(operator.is_, parts, self._parts))
        )
        if same and view == self._view:
            return self._lettered
        shift = _shift(self._view, view, ratio) if same and self._view else None
        self._view, self._look, self._parts = view, look, parts
        bare = self._scroll(view, shift, ratio)
        with QPainter(self._shapes) as painter:
            for part in bare:
                painter.setClipRect(part)
                paint_background(painter, view, theme, layers, levels)
                paint_items(painter, view, drawing, visible_items(drawing, view, keys, part), theme)
        self._lettered = self._shapes.copy()
        with QPainter(self._lettered) as painter:
            paint_labels(painter, view, drawing, keys, theme, layers)
        return self._lettered

    def _scroll(self, view: PlaneView, shift: tuple[int, int] | None, ratio: float) -> list[QRectF]:
        """Returns the parts that are left to paint."""
        if shift is None or not ratio.is_integer():  # at 150% a strip's edge would cut through pixels
            self._shapes = QPixmap(round(view.width * ratio), round(view.height * ratio))
            self._shapes.setDevicePixelRatio(ratio)
            return [QRectF(0, 0, view.width, view.height)]
        self._shapes.scroll(*shift, self._shapes.rect())
        x, y = (int(abs(one) / ratio) + 2 for one in shift)
        upright = QRectF(0 if shift[0] > 0 else view.width - x, 0, x, view.height)
        level = QRectF(0, 0 if shift[1] > 0 else view.height - y, view.width, y)
        return [strip for strip, moved in zip((upright, level), shift, strict=True) if moved]
