"""A view as it is at one moment, to be painted anywhere: without handles, and always on white."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from heron_gui.ui.render.background.grid import paint_background, paint_scales
from heron_gui.ui.render.overlays.contours import Levels, NearOptimal, paint_levels
from heron_gui.ui.render.overlays.facilities import marker_boxes
from heron_gui.ui.render.overlays.magnifier import magnifier_for
from heron_gui.ui.render.overlays.overlay import Style
from heron_gui.ui.render.plane_view import PlaneView, View
from heron_gui.ui.render.primitives import labels_for
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.render.sets.shapes import are_tiny, paint_as_sites, paint_targets, visible_targets
from heron_gui.ui.view2d.foreground import colouring_of, paint_foreground
from heron_gui.ui.widgets.theme import LIGHT
from heron_gui.ui.workers.analysis import AnalysisResult


class Snapshot(NamedTuple):
    view: View
    paint: Callable[[AnalysisResult | None, QPainter], None]


def plane_snapshot(
    view: PlaneView,
    drawing: Drawing,
    style: Style,
    levels: Levels | None = None,
    near_optimal: NearOptimal | None = None,
) -> Snapshot:
    style = style._replace(theme=LIGHT, hovered_row=None, selected_facility=None)

    def paint(analysis_result: AnalysisResult | None, painter: QPainter) -> None:
        colouring, keys = colouring_of(analysis_result, drawing, LIGHT), visible_targets(drawing, view)
        tiny, scale_labels = are_tiny(drawing, view, keys), labels_for(painter, view, LIGHT)
        paint_background(painter, view, drawing.scene, LIGHT, style.layers)
        paint_as_sites(painter, view, drawing, keys[tiny], LIGHT, colouring)
        paint_targets(painter, view, drawing, keys[~tiny], LIGHT, colouring)
        paint_levels(painter, view, levels, LIGHT)
        markers = [QRectF(*box) for box in marker_boxes(view, analysis_result) if drawing.scene.projection]
        scale_labels.taken += markers
        paint_scales(painter, view, drawing.scene, LIGHT, style.layers, scale_labels)
        labels = labels_for(painter, view, LIGHT, avoided=scale_labels.taken[len(markers) :])
        magnifier = magnifier_for(view, analysis_result, style.layers)
        paint_foreground(painter, view, drawing, analysis_result, style, labels, near_optimal, magnifier)

    return Snapshot(view, paint)
