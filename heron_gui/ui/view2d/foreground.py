"""All that lies over the targets in a plane view. The canvas and the exports paint it alike."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from heron_gui.ui.kinds import paint_overlay
from heron_gui.ui.render.fitting import paint_far_sites_note
from heron_gui.ui.render.overlays.contours import NearOptimal, paint_near_optimal
from heron_gui.ui.render.overlays.facilities import (
    MARKER_RADIUS,
    facility_colours,
    paint_candidates,
    paint_service_areas,
)
from heron_gui.ui.render.overlays.magnifier import Magnifier, paint_magnifier
from heron_gui.ui.render.overlays.overlay import Style
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.primitives import Labels, pen
from heron_gui.ui.render.sets.captions import keep_points_clear, paint_captions
from heron_gui.ui.render.sets.cloud import Colouring
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.render.sets.region import paint_constraints
from heron_gui.ui.widgets.theme import Theme
from heron_gui.ui.workers.analysis import AnalysisResult


def colouring_of(analysis_result: AnalysisResult | None, drawing: Drawing, theme: Theme) -> Colouring | None:
    """Each row in its facility's colour. The result may be an edit behind the drawing."""
    shown = analysis_result and analysis_result.shown
    if not (shown and shown.has_several) or len(shown.assignment) != drawing.first_rows[-1]:
        return None
    return Colouring(shown.assignment, facility_colours(theme, shown))


def _paint_fixed_facilities(painter: QPainter, view: PlaneView, drawing: Drawing, theme: Theme) -> None:
    """Without an answer they can still be seen and moved."""
    painter.setPen(pen(theme.text, 1.1))
    painter.setBrush(QColor(theme.base))
    for point in drawing.scene.fixed:
        x, y = view.to_pixels(point)
        painter.drawRect(QRectF(x - MARKER_RADIUS / 2, y - MARKER_RADIUS / 2, MARKER_RADIUS, MARKER_RADIUS))


def paint_foreground(
    painter: QPainter,
    view: PlaneView,
    drawing: Drawing,
    analysis_result: AnalysisResult | None,
    style: Style,
    labels: Labels,
    near_optimal: NearOptimal | None,
    magnifier: Magnifier | None,
) -> None:
    theme = style.theme
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if analysis_result:
        paint_service_areas(painter, view, analysis_result, theme, style.layers)
    paint_constraints(painter, view, drawing, theme)
    paint_candidates(painter, view, drawing.scene, theme)
    keep_points_clear(view, drawing, labels)
    if magnifier:
        labels.reserve(magnifier.box)
    if analysis_result:
        paint_far_sites_note(view, drawing, theme, labels)
        paint_near_optimal(painter, view, drawing, near_optimal, theme, labels)
        paint_overlay(painter, view, analysis_result, style, labels)
    else:
        _paint_fixed_facilities(painter, view, drawing, theme)
    if "labels" in style.layers:
        paint_captions(view, drawing, theme, colouring_of(analysis_result, drawing, theme), labels)
    if magnifier and analysis_result:
        paint_magnifier(painter, view, magnifier, analysis_result, drawing, theme)
