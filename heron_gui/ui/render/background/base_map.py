"""Land, water, borders and the graticule behind a map scene.

Nothing here is fixed to the view's edges, so the canvas may scroll the picture and paint only the new strip.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from pyqtgraph import arrayToQPath
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from heron_gui.geo.base_map import RIM, BaseMap, Lines, base_map, cropped, simplified, smoothed
from heron_gui.geo.ellipsoid import HALF_MERIDIAN
from heron_gui.geo.graticule import Graticule, graticule
from heron_gui.geo.projection import MapProjection
from heron_gui.ui.render.plane_view import Bounds, PlaneView
from heron_gui.ui.render.primitives import pen
from heron_gui.ui.widgets.theme import Theme, blend, tint

# Scales, in kilometres to a pixel.
_FADE_FROM, _FADE_TO = 0.12, 0.03  # the outlines are good to about 3 km, and nearer they would mislead
_SMOOTH_BELOW = 2.0
_STATES_BELOW = 12.0
_GRATICULE_SCALES = (1e-6, 400.0)

_DETAIL_PIXELS = 1.5
_GRATICULE_PIXELS = 90
_MARGIN_PIXELS = 4
_PADDING_PIXELS = 192


def paint_base_map(
    painter: QPainter, view: PlaneView, projection: MapProjection, theme: Theme, graticule: bool = True
) -> None:
    """On top of the theme's base colour, which serves as the land."""
    area = painter.clipBoundingRect() if painter.hasClipping() else QRectF(0, 0, view.width, view.height)
    area.adjust(-_MARGIN_PIXELS, -_MARGIN_PIXELS, _MARGIN_PIXELS, _MARGIN_PIXELS)
    bounds = (*view.to_plane((area.left(), area.bottom())), *view.to_plane((area.right(), area.top())))
    painter.save()
    if strength := outline_strength(view):
        layers = _near_view(projection, round(math.log2(view.pixel)), _padded_bounds(view))
        _paint_outlines(painter, view, bounds, layers, theme, strength)
    if graticule and (lines := graticule_in(view, projection)):
        for family in (lines.meridians, lines.parallels):
            _stroke(painter, _path(family, view, bounds), tint(theme.muted, 0.15))
    painter.restore()


def land_path(view: PlaneView, projection: MapProjection) -> QPainterPath:
    """To be filled by the odd-even rule."""
    layers = _near_view(projection, round(math.log2(view.pixel)), _padded_bounds(view))
    path = QPainterPath()
    for lines in (layers.land, layers.lakes, *[RIM] * (layers.land_at_rim != layers.lake_at_rim)):
        path.addPath(_path(lines, view, view.bounds))
    return path


def outline_strength(view: PlaneView) -> float:
    """From 1 down to 0, as the view comes too close for the data."""
    return min(max(math.log(view.pixel / _FADE_TO) / math.log(_FADE_FROM / _FADE_TO), 0.0), 1.0)


def graticule_in(view: PlaneView, projection: MapProjection) -> Graticule | None:
    if not _GRATICULE_SCALES[0] <= view.pixel <= _GRATICULE_SCALES[1]:
        return None
    return _graticule(projection, _padded_bounds(view), _GRATICULE_PIXELS * view.pixel)


_graticule = lru_cache(16)(graticule)


def _padded_bounds(view: PlaneView) -> Bounds:
    """The view's, rounded outwards, so that most frames of a pan find their lines in a cache."""
    step = _PADDING_PIXELS * 2.0 ** round(math.log2(view.pixel))
    left, bottom, right, top = (math.floor(edge / step) * step for edge in view.bounds)
    return left - step, bottom - step, right + 2 * step, top + 2 * step


@lru_cache(16)
def _near_view(projection: MapProjection, power: int, bounds: Bounds) -> BaseMap:
    return _with_lines(_at_scale(projection, power), lambda lines: cropped(lines, bounds))


def _with_lines(layers: BaseMap, change: Callable[[Lines], Lines]) -> BaseMap:
    land, lakes, borders, states = map(change, layers[:4])
    return layers._replace(land=land, lakes=lakes, borders=borders, states=states)


def _paint_outlines(
    painter: QPainter, view: PlaneView, bounds: Bounds, layers: BaseMap, theme: Theme, strength: float
) -> None:
    land, lakes, rim = (_path(lines, view, bounds) for lines in (layers.land, layers.lakes, RIM))
    water = blend(theme.target, theme.base, 0.1 * strength)
    # The coast is drawn over the edges, and smoothing them as well would double the time.
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    if math.hypot(max(-bounds[0], bounds[2]), max(-bounds[1], bounds[3])) > HALF_MERIDIAN:
        beyond = QPainterPath(rim)
        beyond.addRect(QRectF(-1, -1, view.width + 2, view.height + 2).united(rim.boundingRect()))
        painter.fillPath(beyond, QColor(theme.window))
    for rings, water_outside in ((land, not layers.land_at_rim), (lakes, layers.lake_at_rim)):
        region = QPainterPath(rings)
        if water_outside:
            region.addPath(rim)
        painter.fillPath(region, water)
    if view.pixel < _STATES_BELOW:
        _stroke(painter, _path(layers.states, view, bounds), tint(theme.muted, 0.2 * strength))
    _stroke(painter, _path(layers.borders, view, bounds), blend(theme.muted, theme.base, 0.42 * strength))
    for coast in (land, lakes, rim):
        _stroke(painter, coast, blend(theme.target, theme.base, 0.27 * strength))


@lru_cache(8)
def _at_scale(projection: MapProjection, power: int) -> BaseMap:
    """With the detail that shows at about 2 ** power kilometres to a pixel."""
    layers, pixel = base_map(projection), 2.0**power

    def adapted(lines: Lines) -> Lines:
        return smoothed(lines) if pixel < _SMOOTH_BELOW else simplified(lines, _DETAIL_PIXELS * pixel)

    return _with_lines(layers, adapted)


def _path(lines: Lines, view: PlaneView, bounds: Bounds) -> QPainterPath:
    points, continues = cropped(lines, bounds)
    x, y = view.at(points[:, 0], points[:, 1])
    return arrayToQPath(x, y, connect=continues, finiteCheck=False)


def _stroke(painter: QPainter, path: QPainterPath, colour: QColor) -> None:
    if not path.isEmpty():
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(colour))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(path)
