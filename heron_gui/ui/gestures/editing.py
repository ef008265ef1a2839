"""What a drag can be. Each gesture previews its edits in the document and ends as one undo step."""

import contextlib
import math
from collections.abc import Callable
from functools import partial
from typing import Protocol

from heron_gui.common.formatting import sentence
from heron_gui.errors import SceneError
from heron_gui.scene import Scene
from heron_gui.sets import ClosedSet, Points, Polygon
from heron_gui.sets.area import Polyline
from heron_gui.sets.base import decimal_sum
from heron_gui.ui.gestures.tools import POINT, POLYGON, TOOLS, Drag
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.edits import Edit
from heron_gui.ui.render.plane_view import XY, PlaneView, flatten, lift
from heron_gui.ui.render.sets.adapters import Handle, noun_of
from heron_gui.ui.render.sets.drawing import PICK_PIXELS, Drawing
from heron_gui.ui.workers.analysis import AnalysisResult

_SNAP_DEGREES = 15


class CanvasView(Protocol):
    """What gestures and the graphics item need of the canvas."""

    models: Models

    @property
    def view(self) -> PlaneView: ...
    @property
    def drawing(self) -> Drawing: ...
    def set_view(self, view: PlaneView) -> None: ...


class Gesture:
    """`move` comes only once the pointer has really left the place of the press."""

    def __init__(self, canvas: CanvasView, pixels: XY) -> None:
        self.canvas, self.models, self.document = canvas, canvas.models, canvas.models.document
        self.scene = self.document.scene
        self.pressed = canvas.view.to_plane(pixels)

    def move(self, pixels: XY) -> None:
        raise NotImplementedError

    def release(self, moved: bool) -> None:
        """A click is a release that has not `moved`."""

    def select_at(self, pixels: XY) -> None:
        key, sites = self.canvas.drawing.pick(self.canvas.view, pixels)
        self.document.select([] if key is None else [key], sites)

    def quantise(self, point: XY) -> XY:
        return self.canvas.view.quantise(point, self.models.options["snap"])

    def pointer_position(self, pixels: XY) -> XY:
        return self.quantise(self.canvas.view.to_plane(pixels))

    def preview(self, edit: Callable[[], Edit]) -> None:
        # Such as a line through one point twice: the last good shape stays until the pointer moves on.
        with contextlib.suppress(SceneError):
            self.document.preview(edit())


class Pan(Gesture):
    """With `selects`, a click selects what is under the pointer."""

    def __init__(self, canvas: CanvasView, pixels: XY, selects: bool = False) -> None:
        super().__init__(canvas, pixels)
        self._pixels, self._selects = pixels, selects

    def move(self, pixels: XY) -> None:
        self.canvas.set_view(self.canvas.view.holding(self.pressed, pixels))

    def release(self, moved: bool) -> None:
        if not moved and self._selects:
            self.select_at(self._pixels)


class RubberBand(Gesture):
    """Adds what a rubber band holds to the selection. A click toggles the shape or the site under it."""

    def __init__(self, canvas: CanvasView, pixels: XY) -> None:
        super().__init__(canvas, pixels)
        self._kept, self._kept_sites = self.document.selection, self.document.sites
        self._clicked = canvas.drawing.pick(canvas.view, pixels)
        self.box = self.pressed + self.pressed

    def move(self, pixels: XY) -> None:
        xs, ys = zip(self.pressed, self.canvas.view.to_plane(pixels), strict=True)
        self.box, drawing = (min(xs), min(ys), max(xs), max(ys)), self.canvas.drawing
        whole = {*self._kept}.difference(self._kept_sites).union(drawing.within(self.box))
        held = drawing.sites_within(self.box)
        sites = {
            key: tuple(sorted({*held.get(key, ()), *self._kept_sites.get(key, ())}))
            for key in {*held, *self._kept_sites} - whole
        }
        self.document.select(whole, sites)

    def release(self, moved: bool) -> None:
        key, sites = self._clicked
        if not moved and key is not None:
            self.document.toggle(key, sites)


class Move(Gesture):
    def __init__(self, canvas: CanvasView, pixels: XY, key: int) -> None:
        super().__init__(canvas, pixels)
        self._pixels = pixels
        if key not in self.document.selection:
            self.document.select([key])
        self._anchor, shape = edits.shape_of(self.scene, key).packed.anchor, edits.shape_of(self.scene, key)
        if key in self.document.sites and isinstance(shape, Points):
            self._anchor = tuple(shape.at[self.document.sites[key][0]])

    def move(self, pixels: XY) -> None:
        view = self.canvas.view
        x, y = (now - then for now, then in zip(view.to_plane(pixels), self.pressed, strict=True))
        if self.models.options["snap"]:
            from_x, from_y = flatten(self._anchor, view.axes)
            to_x, to_y = self.quantise((from_x + x, from_y + y))
            seen = (decimal_sum(to_x, -from_x), decimal_sum(to_y, -from_y))
        else:
            seen = self.quantise((x, y))
        offset = lift(seen, view.axes, (0.0,) * self.scene.dimension)
        self.preview(lambda: edits.move(self.scene, self.document.selection, offset, self.document.sites))

    def release(self, moved: bool) -> None:
        self.document.finish("Move")
        if not moved:
            self.select_at(self._pixels)


class Reshape(Gesture):
    def __init__(self, canvas: CanvasView, pixels: XY, key: int, handle: Handle) -> None:
        super().__init__(canvas, pixels)
        self._key, self._handle = key, handle

    def move(self, pixels: XY) -> None:
        to, pivot = self.pointer_position(pixels), self._handle.pivot
        if pivot:
            (x, y), step = (
                self.canvas.view.to_plane(pixels),
                _SNAP_DEGREES if self.models.options["snap"] else 1,
            )
            angle = math.radians(step * round(math.degrees(math.atan2(y - pivot[1], x - pivot[0])) / step))
            arm = 1000 * self.canvas.view.pixel
            to = (pivot[0] + arm * math.cos(angle), pivot[1] + arm * math.sin(angle))
        self.preview(lambda: edits.replace(self.scene, {self._key: self._handle.drag(to)}))

    def release(self, moved: bool) -> None:
        self.document.finish("Rotate" if self._handle.pivot else "Reshape")


class MoveStart(Gesture):
    def __init__(self, canvas: CanvasView, pixels: XY, analysis_result: AnalysisResult) -> None:
        super().__init__(canvas, pixels)
        self._start = analysis_result.start

    def move(self, pixels: XY) -> None:
        start = lift(self.pointer_position(pixels), self.canvas.view.axes, self._start)
        self.preview(lambda: Edit(self.scene.changed(start=start)))

    def release(self, moved: bool) -> None:
        self.document.finish("Move Start")


class _Creation(Gesture):
    refusal = ""  # why the latest shape could not be shown

    def show(self, build: Callable[[], ClosedSet]) -> None:
        role = self.models.toolbox.role
        try:
            self.document.preview(
                edits.add_as(self._with_start() if role is edits.Role.TARGET else self.scene, build(), role)
            )
            self.refusal = ""
        except SceneError as error:  # the last good shape stays until the pointer moves on
            self.refusal = sentence(error.cause)

    def _with_start(self) -> Scene:
        """A new scene starts in a corner: the usual start is so near x* that a run would show nothing."""
        if self.scene.targets or self.scene.start:
            return self.scene
        view = self.canvas.view
        corner = view.quantise(view.to_plane((0.12 * view.width, 0.86 * view.height)), snap=True)
        return self.scene.changed(start=lift(corner, view.axes, (0.0,) * self.scene.dimension))

    def finish(self) -> None:
        if self.document.in_gesture:
            shape = edits.shape_of(self.document.scene, self.document.selection[0])
            self.document.finish(f"Draw {noun_of(shape).capitalize()}")
            self.models.toolbox.draw_as(edits.Role.TARGET)  # most scenes have one constraint


class Draw(_Creation):
    def __init__(self, canvas: CanvasView, pixels: XY) -> None:
        super().__init__(canvas, pixels)
        if self.models.toolbox.tool == POINT:
            self.move(pixels)

    def move(self, pixels: XY) -> None:
        build = TOOLS[self.models.toolbox.tool].build
        drag = Drag(
            self.quantise(self.pressed), self.pointer_position(pixels), self.canvas.view, self.scene.dimension
        )
        if build and (drag.first != drag.last or self.models.toolbox.tool == POINT):
            self.show(lambda: build(drag))

    def release(self, moved: bool) -> None:
        if not self.document.in_gesture:
            self.models.status.announced.emit(
                self.refusal or "Hold the button down and drag to give the shape its size."
            )
        self.finish()


class DrawCorners(_Creation):
    """A polygon or a polyline. It lasts over several clicks, and shows the corners and the pointer."""

    def __init__(self, canvas: CanvasView, pixels: XY) -> None:
        super().__init__(canvas, pixels)
        self._closed = self.models.toolbox.tool == POLYGON
        self.corners: list[XY] = []
        self.add_corner(pixels)

    def add_corner(self, pixels: XY) -> None:
        if [corner := self.pointer_position(pixels)] != self.corners[-1:]:
            self.corners.append(corner)
        self.show(self._shape)

    def drop_corner(self) -> None:
        self.corners.pop()
        if self.corners:
            self.show(self._shape)
        else:
            self.document.cancel()

    def closes_at(self, pixels: XY) -> bool:
        first = self.canvas.view.at(*self.corners[0])
        return self._closed and len(set(self.corners)) >= 3 and math.dist(first, pixels) <= PICK_PIXELS

    def move(self, pixels: XY) -> None:
        self.show(partial(self._shape, *([] if self.closes_at(pixels) else [self.pointer_position(pixels)])))

    def close(self) -> None:
        self.show(self._shape)
        if self.refusal:
            self.document.cancel()
            self.models.status.announced.emit(self.refusal)
        elif self._closed and self._crosses_itself():
            self.models.status.announced.emit("The outline crosses itself, so it was split into parts.")
        self.finish()

    def _crosses_itself(self) -> bool:
        import shapely

        return len(self.corners) > 3 and not shapely.LinearRing(self.corners).is_simple

    def _shape(self, *pointer: XY) -> ClosedSet:
        import shapely

        from heron_gui.sets.from_shape import set_of

        points = (*self.corners, *(one for one in pointer if one != self.corners[-1]))
        if not self._closed:
            return Polyline(points)
        return set_of(shapely.Polygon(points)) if len(points) > 3 else Polygon(points)
