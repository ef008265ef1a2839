"""What an analysis result adds to a view: the trails, the marked points, the spokes and the arrows."""

import math
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import one_line
from heron_gui.common.numerics import Array
from heron_gui.ui.models import Models
from heron_gui.ui.render import primitives
from heron_gui.ui.render.overlays.enclosing_ball import paint_enclosing_ball
from heron_gui.ui.render.overlays.facilities import MARKER_RADIUS, paint_changed_sites, paint_facilities
from heron_gui.ui.render.overlays.markers import paint_optimal_set, paint_star, paint_trail
from heron_gui.ui.render.overlays.subgradients import paint_arrows, paint_hovered_spoke, paint_spokes
from heron_gui.ui.render.overlays.theorem import paint_angles, paint_cone
from heron_gui.ui.render.plane_view import View
from heron_gui.ui.widgets.theme import Theme, tint
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation

_BANNER_TOP = 24  # pixels; a map has its longitudes above


class Style(NamedTuple):
    """The user's choices of what to show."""

    theme: Theme
    layers: frozenset[str]
    hovered_row: int | None = None  # in the whole scene's objective
    selected_facility: int | None = None
    shows_start: bool = True


def style_of(models: Models) -> Style:
    document, analysis_result = models.document, models.analysis.result
    is_current = analysis_result is not None and analysis_result.scene is document.scene
    hovered_row = document.hover_row if is_current else None
    analysis = models.analysis  # in Explain one is always selected, since the check is about it
    selected = analysis.facility if analysis.has_selected or document.scene.workspace != PLAN else None
    return Style(models.options.theme, models.options.layers, hovered_row, selected)


def _paint_banner(view: View, result: AnalysisResult, style: Style, labels: primitives.Labels) -> None:
    """Says that the placement on show is not the answer."""
    shown, bold, top = result.shown, labels.styled(bold=True), (view.width / 2, _BANNER_TOP)
    if shown.is_kept:
        bold.beside(f"Showing {one_line(shown.label, 60)}", top, style.theme.text, (0, 1), 0)
    elif shown.label:
        bold.beside(
            f"Not the best: {shown.label}, {result.extra_cost_text}", top, style.theme.error, (0, 1), 0
        )
        if result.request.trial:
            at = view.to_pixels(shown.positions[result.request.facility])
            bold.beside(result.extra_cost_text, at, style.theme.text, (1, 0.6), MARKER_RADIUS + 5)


def paint_several_facilities(
    painter: QPainter, view: View, result: AnalysisResult, style: Style, labels: primitives.Labels
) -> None:
    for at in view.to_pixels(result.shown.positions):
        labels.keep_clear(at, MARKER_RADIUS - 2)
    if result.checked_rows is not None and len(result.checked_rows):
        _paint_check(painter, view, result, style, labels)
    paint_plan(painter, view, result, style, labels)
    if result.request.location is CheckLocation.PROBE:
        _paint_probe(painter, view.to_pixels(result.check.x), style.theme, labels)


def paint_plan(
    painter: QPainter, view: View, result: AnalysisResult, style: Style, labels: primitives.Labels
) -> None:
    _paint_banner(view, result, style, labels)
    paint_changed_sites(painter, view, result, style.theme)
    paint_facilities(painter, view, result, style.theme, style.layers, labels, style.selected_facility)


def paint_one_facility(
    painter: QPainter,
    view: View,
    analysis_result: AnalysisResult,
    style: Style,
    labels: primitives.Labels,
) -> None:
    theme, layers = style.theme, style.layers
    _keep_markers_clear(view, analysis_result, labels)
    if "optimal_set" in layers and analysis_result.answer.optimal_set:
        corners = paint_optimal_set(painter, view, analysis_result.answer.optimal_set, theme)
        if len(corners) and "labels" in layers:
            words = "all optimal" if analysis_result.scene.dimension <= 2 else "also optimal"
            top = corners[corners[:, 1] <= corners[:, 1].min() + 1].mean(axis=0)
            labels.later(words, (top + corners.mean(axis=0)) / 2, theme.optimum, (0, -1), 14)
    if "spokes" in layers:
        paint_spokes(painter, view, analysis_result, theme)
    if "trail" in layers:
        for method, trail in reversed(analysis_result.trails.items()):
            paint_trail(painter, view.to_pixels(trail.x), primitives.method_colour(theme, method))
    paint_enclosing_ball(painter, view, analysis_result, theme, labels)
    _paint_check(painter, view, analysis_result, style, labels)
    _paint_markers(painter, view, analysis_result, style, labels)


def _paint_probe(painter: QPainter, at: Array, theme: Theme, labels: primitives.Labels) -> None:
    primitives.disk(painter, at, 8, tint(theme.constraint, 0.55), primitives.pen(theme.text, 1.6))
    labels.beside("probe", at, theme.text, (1, 1), 11)


def _keep_markers_clear(view: View, analysis_result: AnalysisResult, labels: primitives.Labels) -> None:
    labels.keep_clear(view.to_pixels(analysis_result.answer.result.x), 9)
    for at in view.to_pixels([analysis_result.start, analysis_result.trail.x[-1], analysis_result.check.x]):
        labels.keep_clear(at, 6)


def _checked_row(analysis_result: AnalysisResult, row: int | None) -> int | None:
    """Where a row of the whole scene is in the check's arrays, if it is."""
    if row is None:
        return None
    if analysis_result.checked_rows is None:
        return row if row < len(analysis_result.check.distances) else None
    return next(iter(np.flatnonzero(analysis_result.checked_rows == row).tolist()), None)


def _paint_check(
    painter: QPainter,
    view: View,
    analysis_result: AnalysisResult,
    style: Style,
    labels: primitives.Labels,
) -> None:
    theme, layers, check = style.theme, style.layers, analysis_result.check
    hovered = _checked_row(analysis_result, style.hovered_row)
    if hovered is not None:
        paint_hovered_spoke(painter, view, analysis_result, hovered, theme)
    if "cone" in layers:
        paint_cone(painter, view, check, theme, labels)
    if "angles" in layers and check.multipliers is None and check.facts.euclidean:
        paint_angles(painter, view, check, theme, labels)
    if "arrows" in layers or "head_to_tail" in layers:
        paint_arrows(painter, view, analysis_result, theme, labels, "head_to_tail" in layers, hovered)


def _paint_markers(
    painter: QPainter,
    view: View,
    analysis_result: AnalysisResult,
    style: Style,
    labels: primitives.Labels,
) -> None:
    theme, trails = style.theme, analysis_result.trails
    start, current, best, checked = view.to_pixels(
        [
            analysis_result.start,
            analysis_result.trail.x[-1],
            analysis_result.answer.result.x,
            analysis_result.check.x,
        ]
    )
    if style.shows_start:
        primitives.disk(painter, start, 5, theme.base, primitives.pen(theme.text, 1.6))
    paint_star(painter, best, theme)
    for method, trail in reversed(trails.items()):
        at = view.to_pixels(trail.x[-1])
        radius = 4 if math.dist(at, best) > 3 else 2.4  # it must not hide the star that it has reached
        primitives.disk(
            painter, at, radius, primitives.method_colour(theme, method), primitives.pen(theme.base, 1.2)
        )
    if analysis_result.request.location is CheckLocation.PROBE:
        _paint_probe(painter, checked, theme, labels)
    if "labels" in style.layers:
        answer = analysis_result.answer
        is_unproved = answer.final and answer.result.status != "optimal"
        labels.beside("best found" if is_unproved else "x*", best, theme.optimum, (1, 0.3), 11)
        if style.shows_start:
            labels.beside("x₁", start, theme.text, (0.5, -1), 9)
        if trails and min(math.dist(current, start), math.dist(current, best)) > 10:
            labels.beside("xₖ", current, primitives.method_colour(theme, next(iter(trails))), (-1, 1), 9)
