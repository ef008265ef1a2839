"""Selecting, trying, pinning and moving facilities."""

import dataclasses
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from heron_gui.answer.numbering import placed_facilities
from heron_gui.common.numerics import Array
from heron_gui.placement import Facility
from heron_gui.problem.names import facility_numbers
from heron_gui.scene import Scene, has_rules, stated_count
from heron_gui.ui.gestures.editing import CanvasView, Gesture
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.edits.facilities import (
    force_candidate,
    move_fixed,
    pin_facility,
    remove_fixed,
    unpin_facility,
)
from heron_gui.ui.render.overlays.facilities import CANDIDATE_RADIUS, MARKER_RADIUS
from heron_gui.ui.render.plane_view import XY, View, flatten, lift

MenuEntry = tuple[str, Callable[[], None]]


def _positions(models: Models) -> Array:
    """The facilities on show, placed and then fixed. Placed ones with no answer yet are infinitely far."""
    scene, analysis_result = models.document.scene, models.analysis.result
    if analysis_result and analysis_result.shown.is_kept:  # a plan is looked at, and not edited
        return np.empty((0, scene.dimension))
    placed = np.full((stated_count(scene), scene.dimension), math.inf)
    if analysis_result and analysis_result.scene.facilities == scene.facilities:
        placed = analysis_result.shown.positions[: analysis_result.shown.placed]
    return np.vstack([placed, np.reshape(scene.fixed, (-1, scene.dimension))])


def fixed_index(models: Models, row: int) -> int:
    """A facility's place among the fixed ones. It is negative for a placed one."""
    return row + len(models.document.scene.fixed) - len(_positions(models))


def candidate_at(scene: Scene, view: View, pixels: XY) -> int | None:
    if not scene.candidates:
        return None
    gaps = np.hypot(*(view.to_pixels(scene.candidates.at) - pixels).T)
    return int(gaps.argmin()) if gaps.min() <= CANDIDATE_RADIUS + 1 else None


def candidate_menu(models: Models, index: int) -> list[MenuEntry]:
    """A double click does the first."""
    candidates = models.document.scene.candidates
    present = "open" if index in candidates.open else "shut" if index in candidates.shut else ""
    texts = {"": "Let the Search Decide", "open": "Force Open", "shut": "Force Shut"}
    return [
        (text, partial(models.document.apply, text, partial(force_candidate, index=index, state=state)))
        for state, text in texts.items()
        if state != present
    ]


def facility_at(models: Models, view: View, pixels: XY) -> int | None:
    positions = _positions(models)
    rows = np.flatnonzero(np.isfinite(positions[:, 0]))
    gaps = np.hypot(*(view.to_pixels(positions[rows]) - pixels).T)
    return int(rows[gaps.argmin()]) if gaps.min(initial=math.inf) <= MARKER_RADIUS else None


def _facility(models: Models, row: int) -> Facility:
    """The document's own number and name for a row of `_positions`."""
    scene, positions, index = models.document.scene, _positions(models), fixed_index(models, row)
    if index >= 0:
        return Facility(facility_numbers(scene, row - index)[row], scene.fixed[index])
    result = models.analysis.result
    best = result.answer.positions[: row - index] if result else positions[: row - index]
    return dataclasses.replace(placed_facilities(scene, best)[row], at=tuple(positions[row].tolist()))


def facility_hint(models: Models, row: int) -> str:
    scene, index, number = models.document.scene, fixed_index(models, row), _facility(models, row).number
    if index < 0 and has_rules(scene):
        return f"Facility {number}. Under a plan's rules it cannot be tried elsewhere."
    if index < 0:
        return f"Facility {number}. Drag it to try another place; double-click to pin it."
    return f"Facility {number} is fixed. Drag to move it; double-click to unpin it."


def facility_menu(models: Models, row: int) -> list[MenuEntry]:
    """A double click does the first."""
    index = fixed_index(models, row)

    def entry(text: str, edit: Callable[..., edits.Edit], **arguments: object) -> MenuEntry:
        return text, partial(models.document.apply, text, partial(edit, **arguments))

    if index >= 0:
        return [
            entry("Unpin Facility", unpin_facility, index=index),
            entry("Remove Facility", remove_fixed, index=index),
        ]
    if has_rules(models.document.scene):
        return []
    entries = [entry("Pin Facility", pin_facility, facility=_facility(models, row))]
    if models.analysis.trial and models.analysis.facility == row:
        entries.append(("Put Facility Back", partial(models.analysis.try_place, None)))
    return entries


class DragFacility(Gesture):
    """Moving a fixed facility is an edit. A placed one is only tried, and stays until it is put back."""

    def __init__(self, canvas: CanvasView, pixels: XY, row: int) -> None:
        super().__init__(canvas, pixels)
        self._index, self._position = fixed_index(self.models, row), _positions(self.models)[row]
        self.document.select([])
        if row != self.models.analysis.facility or not self.models.analysis.has_selected:
            self.models.analysis.select_facility(row)

    def move(self, pixels: XY) -> None:
        view = self.canvas.view
        x, y = np.add(flatten(self._position, view.axes), view.to_plane(pixels)) - self.pressed
        point = lift(self.quantise((float(x), float(y))), view.axes, self._position)
        if self._index >= 0:
            self.preview(lambda: move_fixed(self.scene, self._index, point))
        elif not has_rules(self.scene):
            self.models.analysis.try_place(point)

    def release(self, moved: bool) -> None:
        self.document.finish("Move Facility")
