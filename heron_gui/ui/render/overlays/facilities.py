"""Paints several facilities: their service areas, spokes, trails and markers."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF

from heron_gui.answer import Answer
from heron_gui.common.formatting import one_line
from heron_gui.common.numerics import Array
from heron_gui.problem.metric import Metric
from heron_gui.problem.rules import circle_radius, has_capacities
from heron_gui.scene import Scene, packed_problem
from heron_gui.ui.render import primitives
from heron_gui.ui.render.overlays.markers import STAR
from heron_gui.ui.render.overlays.service_areas import Cell, service_areas, service_circle
from heron_gui.ui.render.overlays.subgradients import paint_paths, sampled_rows, spoke_paths
from heron_gui.ui.render.plane_view import PlaneView, View
from heron_gui.ui.render.sets.figures import DOT_RADIUS
from heron_gui.ui.widgets.theme import LIGHT, Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation

# Okabe and Ito's colours and some of Paul Tol's. Facilities are numbered from left to right, so colours
# that follow each other differ most. The constraint's orange comes last.
_LIGHT_COLOURS = "#0072b2 #c98a00 #009e73 #b2478a #332288 #7d8a1e #3aa5dc #882255 #d55e00"
_DARK_COLOURS = "#56b4e9 #f0e442 #2fd0a0 #e591c3 #a99cff #a8bf4a #b8ecf5 #ff7f8e #f0a030"

MARKER_RADIUS = 11  # pixels
_SQUARE_SIDE = 11
_HALO_RADIUS = 10  # sets a marker off from a crowd of sites
_MANY_FACILITIES = 40  # beyond this the markers are smaller, and only the selected one is named
_MOST_SPOKES, _FEW_SPOKES = 200, 40
_MOST_TRAIL_STEPS = 2000
_LONGEST_NAME = 24
_MOST_MARKED, CHANGE_RADIUS = 1500, 4.0  # of the sites that change facility, and their rings
CANDIDATE_RADIUS = 6
_MANY_CANDIDATES, _MOST_CANDIDATES = 200, 1500
DIAMOND = np.array([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 0]])


def facility_colour(theme: Theme, number: int) -> str:
    colours = (_LIGHT_COLOURS if theme == LIGHT else _DARK_COLOURS).split()
    return colours[(number - 1) % len(colours)]


def facility_colours(theme: Theme, answer: Answer) -> list[str]:
    """For each row of its positions."""
    return [facility_colour(theme, facility.number) for facility in answer.facilities]


def paint_service_areas(
    painter: QPainter,
    view: PlaneView,
    result: AnalysisResult,
    theme: Theme,
    layers: frozenset[str],
) -> None:
    """Areas for point sites, and circles of the service distance, which one facility has too."""
    shown, metric, positions = result.shown, result.shown.metric, result.shown.positions
    if result.scene.dimension != 2 or not (shown.has_several or result.scene.service_distance):
        return
    colours = facility_colours(theme, shown)
    radius = circle_radius(result.scene)
    is_nearest = not has_capacities(shown.scene)  # or else only the colours can show who serves whom
    if (
        "service_areas" in layers
        and is_nearest
        and len(positions) > 1
        and packed_problem(result.scene).has_only_points
    ):
        paths = [_path(cell) for cell in service_areas(metric, positions, view)]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # smooth edges would leave seams
        for row, path in enumerate(paths):
            painter.fillPath(path, tint(colours[row], 0.07))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for path in paths:
            painter.strokePath(path, primitives.pen(tint(theme.muted, 0.35)))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if shown.has_several and shown.objective.is_max and "spokes" in layers:
        for row, facility in enumerate(shown.facilities):
            path = _circle_path(metric, view, facility.x, facility.greatest_distance)
            painter.strokePath(path, primitives.pen(tint(colours[row], 0.8)))
    for row, position in enumerate(positions if radius else ()):
        colour = colours[row] if shown.has_several else theme.optimum
        path = _circle_path(metric, view, position, radius or 0.0)
        painter.fillPath(path, tint(colour, 0.1))
        painter.strokePath(path, primitives.pen(colour))


def paint_candidates(painter: QPainter, view: View, scene: Scene, theme: Theme) -> None:
    """Hollow diamonds, or a sample of very many. One forced open is bold, and a shut one struck out."""
    if not scene.candidates:
        return
    pixels = view.to_pixels(scene.candidates.at)
    visible = pixels[((pixels > 0) & (pixels < (view.width, view.height))).all(axis=1)]
    size = CANDIDATE_RADIUS if len(visible) <= _MANY_CANDIDATES else CANDIDATE_RADIUS / 2
    corners = visible[:: 1 + len(visible) // _MOST_CANDIDATES, None] + size * DIAMOND
    painter.setPen(primitives.pen(tint(theme.muted, 1.0 if size == CANDIDATE_RADIUS else 0.3)))
    paint_paths(painter, corners)
    painter.setPen(primitives.pen(theme.text, 2.0))
    paint_paths(painter, pixels[list(scene.candidates.open), None] + (MARKER_RADIUS + 2) * DIAMOND)
    painter.setPen(primitives.pen(theme.error, 1.6))
    for stroke in CANDIDATE_RADIUS * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]]):
        paint_paths(painter, pixels[list(scene.candidates.shut), None] + stroke)


def paint_facilities(
    painter: QPainter,
    view: View,
    result: AnalysisResult,
    theme: Theme,
    layers: frozenset[str],
    labels: primitives.Labels,
    selected: int | None,
) -> None:
    """A star is a placed facility, a square a fixed one, and a disk one that is played or tried.

    While disks are shown, hollow stars keep the answer's places.
    """
    placement, selected = result.shown, None if result.shown.is_kept else selected
    best_places = placement.positions if placement.is_kept else result.answer.positions
    shown, best = view.to_pixels(placement.positions), view.to_pixels(best_places)
    colours = facility_colours(theme, placement) if placement.has_several else [theme.optimum]
    scale = 1.0 if len(shown) <= _MANY_FACILITIES else 0.6
    is_away = (placement.positions != best_places).any(axis=1)
    serves = [facility.weight > 0 for facility in placement.facilities]
    if "spokes" in layers:
        _paint_spokes(painter, view, result, theme)
    is_played = result.trails and result.group and not placement.is_kept
    if "trail" in layers and is_played and result.request.location is CheckLocation.ITERATE:
        _paint_trails(painter, view, result, theme)
    painter.setPen(primitives.pen(theme.muted, 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for at in best[is_away]:
        painter.drawPolygon(primitives.points(at + scale * STAR))
    if selected is not None and selected < len(shown):
        ring = primitives.pen(colours[selected], 1.5)
        primitives.disk(painter, shown[selected], scale * MARKER_RADIUS + 3, tint(theme.base, 0.55), ring)
    edge = primitives.pen(theme.text, 1.1)
    for row in np.argsort(serves, kind="stable").tolist():  # an idle one may share another's place
        at, fill = shown[row], colours[row] if serves[row] else theme.base
        labels.keep_clear(at, scale * MARKER_RADIUS - 2)
        primitives.disk(
            painter, at, scale * _HALO_RADIUS, tint(theme.base, 0.75), primitives.pen(tint(theme.base, 0))
        )
        painter.setPen(edge)
        painter.setBrush(QColor(fill))
        if row >= placement.placed:
            side, centre = scale * _SQUARE_SIDE, primitives.points(at[None])[0]
            painter.drawRect(QRectF(centre.x() - side / 2, centre.y() - side / 2, side, side))
        elif is_away[row]:
            primitives.disk(painter, at, scale * 6, fill, edge)
        else:
            painter.drawPolygon(primitives.points(at + scale * STAR))
    for row, at in enumerate(shown if "labels" in layers else ()):
        if scale == 1.0 or row == selected:
            facility = placement.facilities[row]
            text = one_line(facility.name, _LONGEST_NAME) or str(facility.number)
            labels.styled(bold=bool(facility.name)).beside(text, at, theme.text, (1, -1), MARKER_RADIUS)


def paint_changed_sites(painter: QPainter, view: View, result: AnalysisResult, theme: Theme) -> None:
    """A ring round each, or round a sample of very many."""
    if (rows := result.changed_sites) is not None:
        painter.setPen(primitives.pen(tint(theme.text, 0.6)))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        in_cloud = len(result.scene.targets) < len(result.shown.weights)  # where the sites' dots are smaller
        radius = CHANGE_RADIUS if in_cloud else DOT_RADIUS + 3
        points = result.shown.nearest_points[rows[:: 1 + len(rows) // _MOST_MARKED]]
        for at in primitives.points(view.to_pixels(points)):
            painter.drawEllipse(at, radius, radius)


def marker_boxes(view: View, result: AnalysisResult | None) -> tuple[tuple[float, ...], ...]:
    """Left, top, width and height of each facility's marker, which the towns' names keep clear of."""
    pixels = view.to_pixels(result.shown.positions[:_MANY_FACILITIES]).round().tolist() if result else ()
    return tuple(
        (x - MARKER_RADIUS, y - MARKER_RADIUS, 2 * MARKER_RADIUS, 2 * MARKER_RADIUS) for x, y in pixels
    )


def _path(cell: Cell) -> QPainterPath:
    path = QPainterPath()
    for ring in cell:
        path.addPolygon(QPolygonF(primitives.points(ring)))
        path.closeSubpath()
    return path


def _circle_path(metric: Metric, view: PlaneView, centre: Array, radius: float) -> QPainterPath:
    return _path([view.to_pixels(ring) for ring in service_circle(metric, centre, radius)])


def _paint_spokes(painter: QPainter, view: View, result: AnalysisResult, theme: Theme) -> None:
    shown, rows = result.shown, sampled_rows(result.shown.weights, _MOST_SPOKES)
    colours = facility_colours(theme, shown)
    owners, opacity = shown.assignment[rows], 0.8 if len(rows) <= _FEW_SPOKES else 0.3
    for facility in np.unique(owners).tolist():
        ends = shown.nearest_points[rows[owners == facility]]
        painter.setPen(primitives.pen(tint(colours[facility], opacity)))
        paint_paths(painter, view.to_pixels(spoke_paths(shown.positions[facility], ends, shown.metric.name)))


def _paint_trails(painter: QPainter, view: View, result: AnalysisResult, theme: Theme) -> None:
    count, colours = result.scene.facilities, facility_colours(theme, result.shown)
    steps = result.trail.x[: 2 + _MOST_TRAIL_STEPS // count].reshape(-1, count, result.scene.dimension)
    for facility in range(count):
        pixels, colour = view.to_pixels(steps[:, facility]), colours[facility]
        corners = pixels[np.concatenate([[True], np.diff(pixels.round(), axis=0).any(axis=1)])]
        painter.setPen(primitives.pen(colour, 1.8))
        primitives.lines(painter, corners[:-1], corners[1:])
        for corner in corners[1:]:
            primitives.disk(painter, corner, 1.8, colour, primitives.pen(colour))
        primitives.disk(painter, corners[0], 3.5, theme.base, primitives.pen(colour, 1.5))
