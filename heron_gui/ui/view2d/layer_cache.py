"""The part of the canvas that a gesture leaves alone, kept as a pixmap."""

import time
from collections import deque
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter, QPixmap, QRegion

from heron_gui.ui.render.background.grid import paint_background, paint_scales
from heron_gui.ui.render.overlays.contours import Levels, paint_levels
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.primitives import labels_for
from heron_gui.ui.render.sets.cloud import Colouring
from heron_gui.ui.render.sets.drawing import Drawing, Indices
from heron_gui.ui.render.sets.shapes import (
    OVERHANG_PIXELS,
    are_tiny,
    edge_width,
    paint_as_sites,
    paint_targets,
    visible_targets,
)
from heron_gui.ui.widgets.theme import Theme

_MOST_DIRTY_RECTANGLES = 8  # more are merged into one
_SLICE_SECONDS = 0.02  # targets that take longer are painted over several frames
_TARGETS_BETWEEN_CLOCK_READS = 150


class Content(NamedTuple):
    """What the cache shows."""

    view: PlaneView
    drawing: Drawing
    moving: Indices  # the targets that are left out
    colouring: Colouring | None
    levels: Levels | None
    theme: Theme
    layers: frozenset[str]
    ratio: float  # device pixels to one of the view's
    markers: tuple[tuple[float, ...], ...] = ()  # boxes that the scales' labels keep clear of

    @property
    def settings(self) -> tuple[Any, ...]:
        """A change in any of these changes every pixel."""
        view, scene = self.view, self.drawing.scene
        geometry = (
            view.axes,
            view.pixel,
            view.width,
            view.height,
            self.ratio,
            scene.dimension,
            scene.projection,
            scene.unit,
        )
        return (
            *geometry,
            self.theme,
            self.layers,
            edge_width(self.drawing),
            self.colouring and tuple(self.colouring.palette),
        )


class LayerCache:
    """A drag or a pan paints only the rectangles that it changes, so its cost does not grow with the scene.

    The lower pixmap has the background and the resting targets. The upper one adds level curves and scales.
    """

    def __init__(self) -> None:
        self._lower, self.pixmap = QPixmap(), QPixmap()
        self.label_boxes: list[QRectF] = []
        self._content: Content | None = None
        self._pending: deque[tuple[QRegion, Indices]] = deque()  # targets still to paint, and where

    @property
    def complete(self) -> bool:
        return not self._pending

    @property
    def markers(self) -> tuple[tuple[float, ...], ...]:
        """A drag keeps them as they are, so that its frames need not place the labels again."""
        return self._content.markers if self._content else ()

    def update(self, new: Content) -> None:
        old, self._content = self._content, new
        deadline = time.perf_counter() + _SLICE_SECONDS
        shift = _shift(old.view, new.view, new.ratio) if old and old.settings == new.settings else None
        if old is None or shift is None:
            dirty = [self._clear(new)]
        else:
            dirty = self._scroll(new, *shift) + _changed_rectangles(old, new)
            if not (dirty or self._pending) and old.levels is new.levels and old.markers == new.markers:
                return
        with QPainter(self._lower) as painter:
            for rectangle in dirty:
                self._begin(painter, new, rectangle)
            self._paint_pending(painter, new, deadline)
        self.pixmap = self._lower.copy()
        with QPainter(self.pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            labels = labels_for(painter, new.view, new.theme)
            labels.taken += [QRectF(*box) for box in new.markers]
            paint_levels(painter, new.view, new.levels, new.theme)
            paint_scales(painter, new.view, new.drawing.scene, new.theme, new.layers, labels)
            self.label_boxes = labels.taken[len(new.markers) :]

    def _clear(self, content: Content) -> QRect:
        view = content.view
        self._lower = QPixmap(round(view.width * content.ratio), round(view.height * content.ratio))
        self._lower.setDevicePixelRatio(content.ratio)
        self._pending.clear()
        return _whole(view)

    def _scroll(self, content: Content, right: int, down: int) -> list[QRect]:
        """Returns the strips that it uncovers."""
        if not (right or down):
            return []
        self._lower.scroll(round(right * content.ratio), round(down * content.ratio), self._lower.rect())
        for region, _ in self._pending:
            region.translate(right, down)
        whole = _whole(content.view)
        width, height = abs(right) + 2, abs(down) + 2
        vertical = QRect(0 if right > 0 else whole.width() - width, 0, width, whole.height())
        horizontal = QRect(0, 0 if down > 0 else whole.height() - height, whole.width(), height)
        return [strip for strip, moved in ((vertical, right), (horizontal, down)) if moved]

    def _begin(self, painter: QPainter, content: Content, rectangle: QRect) -> None:
        """Paint a rectangle's background, and put its targets first in the queue."""
        view, drawing, region = content.view, content.drawing, QRegion(rectangle)
        painter.setClipRect(rectangle)
        paint_background(painter, view, drawing.scene, content.theme, content.layers)
        keys = visible_targets(drawing, view, QRectF(rectangle))
        keys = keys[~np.isin(keys, content.moving)]
        tiny = are_tiny(drawing, view, keys)
        paint_as_sites(painter, view, drawing, keys[tiny], content.theme, content.colouring)
        left = ((other.subtracted(region), other_keys) for other, other_keys in self._pending)
        self._pending = deque(entry for entry in left if not entry[0].isEmpty())
        self._pending.appendleft((region, keys[~tiny]))

    def _paint_pending(self, painter: QPainter, content: Content, deadline: float) -> None:
        """A few targets are painted whatever the time, so that a small scene is never seen in part."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        drawing, painted = content.drawing, 0
        while self._pending and (painted < _TARGETS_BETWEEN_CLOCK_READS or time.perf_counter() < deadline):
            region, keys = self._pending.popleft()
            now, later = np.split(keys, [_TARGETS_BETWEEN_CLOCK_READS])
            painted += len(now)
            painter.setClipRegion(region)
            now = now[now < len(drawing.boxes)]  # an edit may have removed some since
            paint_targets(painter, content.view, drawing, now, content.theme, content.colouring)
            if len(later):
                self._pending.appendleft((region, later))


def _whole(view: PlaneView) -> QRect:
    return QRectF(0, 0, view.width, view.height).toAlignedRect()


def _shift(old: PlaneView, new: PlaneView, ratio: float) -> tuple[int, int] | None:
    """The whole pixels by which one view is the other moved, if the pixmap can be scrolled by that."""
    x, y = new.at(*old.centre)
    x, y = x - new.width / 2, y - new.height / 2
    if not (abs(x) < new.width and abs(y) < new.height and abs(x - round(x)) + abs(y - round(y)) < 1e-3):
        return None
    shift = round(x), round(y)
    # At 150% a strip would cut through pixels.
    return shift if ratio.is_integer() or shift == (0, 0) else None


def _recoloured(old: Content, new: Content) -> Indices:
    if not (old.colouring and new.colouring) or old.colouring.groups is new.colouring.groups:
        return np.empty(0, np.intp)
    if len(old.colouring.groups) != len(new.colouring.groups):
        return np.arange(len(new.drawing.boxes))
    return new.drawing.target_of(np.flatnonzero(old.colouring.groups != new.colouring.groups))


def _changed_rectangles(old: Content, new: Content) -> list[QRect]:
    """Where a target was or is that has been edited or recoloured, or has begun or ceased to move."""
    changed = new.drawing.changed_since(old.drawing)
    recoloured = _recoloured(old, new)
    only_moving_changed = not len(changed) or np.array_equal(changed, new.moving)
    if only_moving_changed and not len(recoloured) and np.array_equal(old.moving, new.moving):
        return []  # the usual frame of a run or a drag
    keys = np.unique(np.concatenate([changed, recoloured, np.setxor1d(old.moving, new.moving)]))
    boxes = np.vstack(
        [
            content.drawing.boxes[keys[(keys < len(content.drawing.boxes)) & ~np.isin(keys, content.moving)]]
            for content in (old, new)
        ]
    )
    if len(boxes) > _MOST_DIRTY_RECTANGLES:
        boxes = np.array([[*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)]])
    size = (new.view.width, new.view.height)
    top_left = (new.view.place(boxes[:, [0, 3]]) - OVERHANG_PIXELS).clip(0, size)
    bottom_right = (new.view.place(boxes[:, [2, 1]]) + OVERHANG_PIXELS).clip(0, size)
    corners = np.unique(np.hstack([top_left, bottom_right - top_left]), axis=0)
    return [QRectF(*box).toAlignedRect() for box in corners.tolist() if box[2] and box[3]]
