"""The labels of a map: town names, degrees, the scale bar and the data's credit."""

import math
from collections.abc import Collection
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from heron_gui.common.choices import KILOMETRES_IN
from heron_gui.common.numerics import Array
from heron_gui.geo.base_map import CREDIT, Lines, base_map
from heron_gui.geo.degrees import latitude_text, longitude_text
from heron_gui.geo.projection import STRETCHED_KM, MapProjection
from heron_gui.geo.towns import towns
from heron_gui.ui.render.background.base_map import graticule_in
from heron_gui.ui.render.plane_view import PlaneView, round_step
from heron_gui.ui.render.primitives import Labels, pen
from heron_gui.ui.widgets.theme import Theme, blend

# In pixels.
_TOWN_CELL = 110  # at most one town is named in a square of this side
_TOWN_GAP = 75  # and none this near to a larger one
_LEAST_BAR = 50
_ROOM_FOR_LONG_SCALE = 520  # beside the credit
_EDGE = 9  # from the view's edge to the middle of a line of text
_CORNER = 26  # no degrees are written this near to a corner

_TOWN_SCALES = (0.002, 80.0)  # km to a pixel; positions are good to 100 m


def prepare_map(projection: MapProjection) -> None:
    """Do in a worker thread what would hold up the first painting of a map by a fifth of a second."""
    base_map(projection)
    _town_points(projection)


def paint_map_legend(
    painter: QPainter,
    view: PlaneView,
    projection: MapProjection,
    theme: Theme,
    labels: Labels,
    graticule: bool,
    unit: str = "km",
) -> None:
    """The credit and the scale bar along the bottom, and the graticule's degrees along the top and left."""
    labels.beside(CREDIT, (view.width, view.height - _EDGE), theme.muted, (-1, 0), 4)
    _paint_scale_bar(painter, view, theme, labels, unit)
    if graticule:
        _paint_degrees(view, projection, theme, labels)


def paint_town_names(
    painter: QPainter,
    view: PlaneView,
    projection: MapProjection,
    theme: Theme,
    labels: Labels,
    captioned: Collection[str] = (),
) -> None:
    """The largest towns that there is space for, but for those whose names are `captioned` already.

    The choice does not change as the view is panned.
    """
    if not _TOWN_SCALES[0] <= view.pixel <= _TOWN_SCALES[1]:
        return
    rows = _largest_in_each_cell(projection, round(2 * math.log2(view.pixel)))
    pixels = view.place(_town_points(projection)[rows])
    near = _within(pixels, view, -_TOWN_GAP)
    rows, pixels = rows[near], pixels[near]
    crowded = np.tril(np.linalg.norm(pixels[:, None] - pixels, axis=-1) < _TOWN_GAP, -1).any(axis=1)
    shown = ~crowded & _within(pixels, view, 2 * _EDGE)
    colour = blend(theme.muted, theme.base, 0.9)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for row, (x, y) in zip(rows[shown].tolist(), pixels[shown].tolist(), strict=True):
        name = towns().names[row]
        side = 1 if x + labels.width(name) + _EDGE < view.width else -1
        if (
            name not in captioned
            and name.removesuffix(" City") not in captioned
            and labels.beside(name, (x, y), colour.name(), (side, 0), 4)
        ):
            painter.setPen(pen(colour))
            painter.setBrush(Qt.BrushStyle.NoBrush)  # a ring, so that a town is not taken for a site
            painter.drawEllipse(QPointF(x, y), 1.8, 1.8)


def _within(pixels: Array, view: PlaneView, margin: float) -> NDArray[np.bool_]:
    x, y = pixels.T
    return (x > margin) & (x < view.width - margin) & (y > margin) & (y < view.height - margin)


@lru_cache(2)
def _town_points(projection: MapProjection) -> Array:
    return projection.to_plane(towns().lonlat)


@lru_cache(16)
def _largest_in_each_cell(projection: MapProjection, half_powers: int) -> NDArray[np.intp]:
    """Rows of `towns`, largest first, at about 2 ** (half_powers / 2) kilometres to a pixel."""
    cells = np.floor(_town_points(projection) / (_TOWN_CELL * 2 ** (half_powers / 2))).astype(np.int64)
    return np.sort(np.unique((cells[:, 0] << 32) + cells[:, 1], return_index=True)[1])


def _paint_scale_bar(painter: QPainter, view: PlaneView, theme: Theme, labels: Labels, unit: str) -> None:
    length = round_step(_LEAST_BAR * view.pixel / KILOMETRES_IN[unit])
    text = f"{1000 * length:g} m" if unit == "km" and length < 1 else f"{length:,g} {unit}"
    if math.hypot(*view.centre) + view.pixel * min(view.width, view.height) / 2 > STRETCHED_KM:
        text += " at the projection's centre" if view.width > _ROOM_FOR_LONG_SCALE else ""
    left, y = 8.5, round(view.height - _EDGE) + 2.5
    right = left + length * KILOMETRES_IN[unit] / view.pixel
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(theme.muted))
    painter.drawPolyline([QPointF(left, y - 5), QPointF(left, y), QPointF(right, y), QPointF(right, y - 5)])
    for x in np.arange(left, right - _EDGE / 2, _EDGE / 2):
        labels.keep_clear((x, y - 2), _EDGE / 2)
    labels.beside(text, (right, view.height - _EDGE), theme.muted, (1, 0), 6)


def _paint_degrees(view: PlaneView, projection: MapProjection, theme: Theme, labels: Labels) -> None:
    if not (lines := graticule_in(view, projection)):
        return
    decimals = max(-math.floor(math.log10(lines.step)), 0)
    left, top = view.to_plane((2 * _EDGE, _EDGE))
    meridians, parallels = _crossings(lines.meridians, 1, top), _crossings(lines.parallels, 0, left)
    degrees = (
        lines.step * np.round(projection.to_lonlat(np.vstack([meridians, parallels])) / lines.step) + 0.0
    ).tolist()
    for (longitude, _), (x, _) in zip(degrees, view.place(meridians).tolist(), strict=False):
        text = longitude_text(longitude, decimals)
        if _CORNER + labels.width(text) / 2 < x < view.width - labels.width(text) / 2:
            labels.beside(text, (x, 0), theme.muted, (0, 1), 3)
    for (_, latitude), (_, y) in zip(degrees[len(meridians) :], view.place(parallels).tolist(), strict=True):
        text = latitude_text(latitude, decimals)
        if _CORNER < y < view.height - _CORNER:
            labels.beside(text, (0, y), theme.muted, (1, 0), 3)


def _crossings(lines: Lines, axis: int, level: float) -> Array:
    """The points at which the lines' coordinate `axis` is `level`."""
    heights = lines.points[:, axis] - level
    edges = np.flatnonzero(lines.continues & ((heights > 0) != np.roll(heights > 0, -1)))
    shares = heights[edges] / (heights[edges] - heights[edges + 1])
    return lines.points[edges] + shares[:, None] * (lines.points[edges + 1] - lines.points[edges])
