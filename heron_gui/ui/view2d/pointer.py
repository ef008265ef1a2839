"""Decides which gesture the mouse and the keys begin."""

import math
from functools import partial

from PySide6.QtCore import Qt

from heron_gui.errors import SceneError
from heron_gui.ui.gestures.editing import (
    CanvasView,
    Draw,
    DrawCorners,
    Gesture,
    Move,
    MoveStart,
    Pan,
    Reshape,
    RubberBand,
)
from heron_gui.ui.gestures.facilities import (
    DragFacility,
    MenuEntry,
    candidate_at,
    candidate_menu,
    facility_at,
    facility_hint,
    facility_menu,
)
from heron_gui.ui.gestures.probe import MoveProbe
from heron_gui.ui.gestures.tools import CLICKED, POINT
from heron_gui.ui.kinds import kind_of
from heron_gui.ui.models import edits
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.plane_view import XY, lift
from heron_gui.ui.render.sets.adapters import ADAPTERS, Handle
from heron_gui.ui.render.sets.drawing import PICK_PIXELS
from heron_gui.ui.view2d.navigation import DRAG_PIXELS
from heron_gui.ui.workers.analysis import CheckLocation

_HANDLE_HINTS = {
    "radius": "Drag to change the radius.",
    "corner": "Drag to resize.",
    "vertex": "Drag to move this point.",
    "new vertex": "Drag to add a vertex.",
    "rotation": "Drag to rotate. With snap on, it turns in steps of 15°.",
}


class Pointer:
    def __init__(self, canvas: CanvasView) -> None:
        self._canvas, self._models, self._document = canvas, canvas.models, canvas.models.document
        self.gesture: Gesture | None = None  # while a button is down
        self.polygon: DrawCorners | None = None
        self.hovered_site: int | None = None  # its row
        self._pressed: XY | None = None  # None once the press has become a drag

    @property
    def dragging(self) -> bool:
        return self.gesture is not None and self._pressed is None

    def drop_gestures(self) -> None:
        self.gesture = self.polygon = None

    def handles(self) -> list[Handle]:
        if len(self._document.selection) != 1 or self._models.toolbox.tool != SELECT:
            return []
        shape = edits.shape_of(self._document.scene, self._document.selection[0])
        return ADAPTERS[type(shape)].handles(shape, self._canvas.view)

    def handle_at(self, pixels: XY) -> Handle | None:
        gaps = [(math.dist(self._canvas.view.at(*handle.at), pixels), handle) for handle in self.handles()]
        gap, handle = min(gaps, key=lambda pair: pair[0], default=(math.inf, None))
        if handle and gap <= PICK_PIXELS:
            # A shape smaller than its handles could otherwise never be moved.
            left, bottom, right, top = self._canvas.drawing.item(self._document.selection[0]).figure.bounds
            middle = self._canvas.view.at((left + right) / 2, (bottom + top) / 2)
            return handle if gap <= math.dist(middle, pixels) else None
        return None

    def _marker_at(self, pixels: XY) -> type[MoveProbe] | type[MoveStart] | None:
        analysis_result, view = self._models.analysis.result, self._canvas.view
        if analysis_result is None:
            return None
        if (
            analysis_result.request.location is CheckLocation.PROBE
            and math.dist(view.to_pixels(analysis_result.check.x), pixels) <= 12
        ):
            return MoveProbe
        if (
            not self._offers(MoveStart)
            or math.dist(view.to_pixels(analysis_result.start), pixels) > PICK_PIXELS
        ):
            return None
        # Where the start sits on a point, selecting that point lets it be dragged out from under.
        key = self._canvas.drawing.key_at(view, pixels)
        on_point = key is not None and edits.shape_of(self._document.scene, key).packed.bounding_radius == 0
        return None if on_point and key in self._document.selection else MoveStart

    def _offers(self, gesture: type[Gesture]) -> bool:
        return self._models.toolbox.tool == SELECT and gesture in kind_of(self._document.scene).gestures

    def _facility_at(self, pixels: XY) -> int | None:
        return facility_at(self._models, self._canvas.view, pixels) if self._offers(DragFacility) else None

    def menu_at(self, pixels: XY) -> list[MenuEntry]:
        """What can be done to the handle or the facility under the pointer."""
        if handle := self.handle_at(pixels):
            return [("Remove Vertex", partial(self._remove_vertex, handle))] if handle.without else []
        if (candidate := candidate_at(self._document.scene, self._canvas.view, pixels)) is not None:
            return candidate_menu(self._models, candidate)
        facility = self._facility_at(pixels)
        return [] if facility is None else facility_menu(self._models, facility)

    def press(self, pixels: XY, panning: bool, extending: bool) -> None:
        if self.gesture:
            return
        self.hovered_site = None
        self._pressed, tool = pixels, self._models.toolbox.tool
        if panning:
            self.gesture = Pan(self._canvas, pixels)
        elif tool == SELECT:
            self.gesture = self._selecting(pixels, extending)
        elif tool not in CLICKED:
            self.gesture = Draw(self._canvas, pixels)
        elif self.polygon is None:
            self.polygon = DrawCorners(self._canvas, pixels)
        elif self.polygon.closes_at(pixels):
            self._close_polygon()
        else:
            self.polygon.add_corner(pixels)

    def _selecting(self, pixels: XY, extending: bool) -> Gesture:
        canvas, analysis_result = self._canvas, self._models.analysis.result
        key, sites = canvas.drawing.pick(canvas.view, pixels)
        if extending:
            return RubberBand(canvas, pixels)
        marker, handle = self._marker_at(pixels), self.handle_at(pixels)
        if handle and marker is not MoveProbe:
            return Reshape(canvas, pixels, self._document.selection[0], handle)
        if marker and analysis_result:
            return marker(canvas, pixels, analysis_result)
        if (facility := self._facility_at(pixels)) is not None:
            return DragFacility(canvas, pixels, facility)
        if key is None or (sites and not self._document.is_selected(key, sites)):
            return Pan(canvas, pixels, selects=True)  # sites are everywhere, and moving one is seldom meant
        return Move(canvas, pixels, key)

    def move(self, pixels: XY) -> None:
        if self.gesture:
            if self._pressed is None or math.dist(self._pressed, pixels) >= DRAG_PIXELS:
                self._pressed = None
                self.gesture.move(pixels)
        elif self.polygon:
            self.polygon.move(pixels)

    def release(self, pixels: XY) -> None:
        gesture, self.gesture = self.gesture, None
        if gesture:
            moved = self._pressed is None
            gesture.release(moved)
            if isinstance(gesture, MoveStart) and not moved:  # a click is for what lies beneath
                gesture.select_at(pixels)

    def double_click(self, pixels: XY, extending: bool) -> None:
        if self.polygon and math.dist(self._canvas.view.at(*self.polygon.corners[-1]), pixels) <= 20:
            self._close_polygon()
        elif entries := self.menu_at(pixels):
            entries[0][1]()
        elif self._models.toolbox.tool not in (POINT, *CLICKED) or self.polygon:
            self.press(pixels, False, extending)

    def _remove_vertex(self, handle: Handle) -> None:
        try:
            shapes = {self._document.selection[0]: handle.without()} if handle.without else {}
            self._document.apply("Remove Vertex", lambda scene: edits.replace(scene, shapes))
        except SceneError:
            self._models.status.announced.emit("Without this vertex the outline would not be valid.")

    def hover(self, pixels: XY) -> tuple[Qt.CursorShape, str]:
        """Marks what is under the pointer. Returns the cursor and the hint that suit it."""
        if self._models.toolbox.tool != SELECT:
            return Qt.CursorShape.CrossCursor, ""
        marker, handle = self._marker_at(pixels), self.handle_at(pixels)
        if (candidate := candidate_at(self._document.scene, self._canvas.view, pixels)) is not None:
            self.leave()
            name = self._document.scene.candidates.name(candidate)
            return Qt.CursorShape.PointingHandCursor, f"{name}. Right-click to force it open or shut."
        if not (marker or handle) and (facility := self._facility_at(pixels)) is not None:
            self.leave()
            return Qt.CursorShape.PointingHandCursor, facility_hint(self._models, facility)
        key = None if marker or handle else self._canvas.drawing.key_at(self._canvas.view, pixels)
        drawing = self._canvas.drawing
        self.hovered_site = site = None if marker or handle else drawing.site_at(self._canvas.view, pixels)
        if site is not None:
            self._document.set_hover(int(drawing.target_of(site)), site)
        else:
            self._document.set_hover(key)
        if marker is MoveProbe:
            return Qt.CursorShape.PointingHandCursor, "Drag the probe along Ω, and watch the cosine sum."
        if handle:
            removal = " Double-click to remove it." * bool(handle.without)
            return Qt.CursorShape.PointingHandCursor, _HANDLE_HINTS[handle.role] + removal
        if marker:
            return Qt.CursorShape.PointingHandCursor, "Drag to move the start x₁. It stays in Ω."
        return (Qt.CursorShape.ArrowCursor if key is None else Qt.CursorShape.SizeAllCursor), ""

    def leave(self) -> None:
        self.hovered_site = None
        self._document.set_hover(None)

    def confirm(self) -> None:
        """Enter ends a polygon, or else draws the tool's shape in the middle of the view."""
        if self.polygon:
            self._close_polygon()
        elif self._models.toolbox.tool != SELECT and not self.gesture:
            x, y = self._canvas.view.width / 2, self._canvas.view.height / 2
            drawing = Draw(self._canvas, (x, y))
            if self._models.toolbox.tool != POINT:
                drawing.move((x + 70, y - 45))
            drawing.finish()

    def nudge(self, direction: XY, far: bool, held: bool) -> None:
        """Arrow keys move the selection, or else the probe, or else the view."""
        if self.gesture or self.polygon:
            return
        view, analysis_result = self._canvas.view, self._models.analysis.result
        step = (
            view.grid_step if far or self._models.options["snap"] else view.without_noise(view.grid_step / 10)
        )
        offset = lift(
            (step * direction[0], step * direction[1]), view.axes, (0.0,) * self._document.scene.dimension
        )
        if self._document.selection:
            self._document.move_selection("Nudge", offset, joins=held)
        elif analysis_result and analysis_result.request.location is CheckLocation.PROBE:
            self._models.analysis.move_probe(tuple(analysis_result.check.x + offset))
        else:
            middle = (view.width / 2 - 40 * direction[0], view.height / 2 + 40 * direction[1])
            self._canvas.set_view(view.holding(view.centre, middle))

    def _close_polygon(self) -> None:
        polygon, self.polygon = self.polygon, None
        if polygon:
            polygon.close()
