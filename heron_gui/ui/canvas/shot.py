"""A view held still, to be painted anywhere: without handles, and always on white."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QPainter

from heron_gui.ui.canvas.backdrop import paint_ground, paint_items, paint_lettering, visible_items
from heron_gui.ui.canvas.drawing import Drawing
from heron_gui.ui.canvas.levels import Levels
from heron_gui.ui.canvas.overlay import paint_overlay
from heron_gui.ui.canvas.view import PlaneView, Projection
from heron_gui.ui.findings import Findings
from heron_gui.ui.theme import LIGHT, Theme


class Shot(NamedTuple):
    view: Projection
    layers: frozenset[str]
    backdrop: Callable[[QPainter, Theme], None]

    def paint(self, findings: Findings | None, painter: QPainter) -> None:
        self.backdrop(painter, LIGHT)
        if findings:
            paint_overlay(painter, self.view, findings, LIGHT, self.layers)


def plane_shot(
    view: PlaneView, drawing: Drawing, layers: frozenset[str], levels: Levels | None = None
) -> Shot:
    def backdrop(painter: QPainter, theme: Theme) -> None:
        paint_ground(painter, view, theme, layers, levels)
        paint_items(painter, view, drawing, visible_items(drawing, view, drawing.items), theme)
        paint_lettering(painter, view, drawing, drawing.items, theme, layers)

    return Shot(view, layers, backdrop)
