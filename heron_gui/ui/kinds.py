"""What the window shows and offers for each kind of problem."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QPainter

from heron_gui.common.choices import PLAN
from heron_gui.scene import Scene
from heron_gui.solvers.problem import OneFacility, Plan, Problem, SeveralFacilities, problem_of
from heron_gui.ui.gestures.editing import Gesture, MoveStart
from heron_gui.ui.gestures.facilities import DragFacility
from heron_gui.ui.gestures.probe import MoveProbe
from heron_gui.ui.render.overlays.overlay import (
    Style,
    paint_one_facility,
    paint_plan,
    paint_several_facilities,
)
from heron_gui.ui.render.plane_view import View
from heron_gui.ui.render.primitives import Labels
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation

Overlay = Callable[[QPainter, View, AnalysisResult, Style, Labels], None]


class Kind(NamedTuple):
    overlay: Overlay
    gestures: tuple[type[Gesture], ...]  # for the markers on the canvas
    panels: tuple[str, ...]  # the titles of the optional ones that open with it
    layers: tuple[str, ...]  # those that no other kind has
    has_check: bool = True  # whether the run's plot and the optimality check apply


KINDS: dict[type[Problem], Kind] = {
    OneFacility: Kind(paint_one_facility, (MoveStart, MoveProbe), (), ("optimal_set",)),
    SeveralFacilities: Kind(
        paint_several_facilities, (DragFacility,), ("Facilities", "How many?"), ("service_areas",)
    ),
    Plan: Kind(paint_plan, (DragFacility,), ("Facilities", "How many?"), ("service_areas",), has_check=False),
}


def kind_of(scene: Scene) -> Kind:
    kind = KINDS[type(problem_of(scene))]
    if scene.workspace != PLAN:
        return kind
    overlay = partial(_paint_study, kind.overlay)
    return kind._replace(overlay=overlay, gestures=(DragFacility,), panels=("Tables", "How many?"))


def _paint_study(
    explain: Overlay, painter: QPainter, view: View, result: AnalysisResult, style: Style, labels: Labels
) -> None:
    """The facilities alone, unless the user has asked for a run or the probe."""
    is_asked = (result.trails or result.request.location is CheckLocation.PROBE) and not result.shown.is_kept
    (explain if is_asked else paint_plan)(painter, view, result, style, labels)


def paint_overlay(
    painter: QPainter, view: View, result: AnalysisResult, style: Style, labels: Labels
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    kind_of(result.scene).overlay(painter, view, result, style, labels)
    labels.flush()
