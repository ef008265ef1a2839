"""A view held still, to be painted anywhere: without handles, and always on white."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QPainter

from heron_gui.ui.render.background import paint_background, paint_items, paint_labels, visible_items
from heron_gui.ui.render.drawing import Drawing
from heron_gui.ui.render.level_curves import Levels
from heron_gui.ui.render.overlay import paint_overlay
from heron_gui.ui.render.plane_view import PlaneView, Projection
from heron_gui.ui.widgets.theme import LIGHT, Theme
from heron_gui.ui.workers.analysis import AnalysisResult


class Snapshot(NamedTuple):
    view: Projection
    layers: frozenset[str]
    backdrop: Callable[[QPainter, Theme], None]

    def paint(self, analysis_result: AnalysisResult | None, painter: QPainter) -> None:
        self.backdrop(painter, LIGHT)
        if analysis_result:
            paint_overlay(painter, self.view, analysis_result, LIGHT, self.layers)


def plane_snapshot(
    view: PlaneView, drawing: Drawing, layers: frozenset[str], levels: Levels | None = None
) -> Snapshot:
    def backdrop(painter: QPainter, theme: Theme) -> None:
        paint_background(painter, view, theme, layers, levels)
        paint_items(painter, view, drawing, visible_items(drawing, view, drawing.items), theme)
        paint_labels(painter, view, drawing, drawing.items, theme, layers)

    return Snapshot(view, layers, backdrop)
