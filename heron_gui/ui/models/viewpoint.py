"""From where the scene is seen."""

from PySide6.QtCore import QObject, Signal

from heron_gui.ui.models.document import Document

Axes = tuple[int, int]
PLANES: dict[str, Axes] = {"XY": (0, 1), "XZ": (0, 2), "YZ": (1, 2)}


class Viewpoint(QObject):
    changed = Signal()
    fit_requested = Signal()
    zoom_requested = Signal(float)
    pointed = Signal(object)  # the plane coordinates under the pointer, or None

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.axes: Axes = (0, 1)
        self.orbit = False
        self.beside = False  # show the orbit view and a plane view together
        self.no_orbit = ""  # why there can be none
        self._document = document
        document.opened.connect(self._start_over)

    @property
    def shows_orbit(self) -> bool:
        return self._document.scene.dimension == 3 and not self.no_orbit and (self.orbit or self.beside)

    @property
    def shows_plane(self) -> bool:
        return self.beside or not self.shows_orbit

    def look_along(self, axes: Axes) -> None:
        self.axes, self.orbit = axes, False
        self.changed.emit()

    def look_around(self) -> None:
        self.orbit, self.beside = True, False
        self.changed.emit()

    def set_beside(self, beside: bool) -> None:
        self.beside, self.orbit = beside, False
        self.changed.emit()

    def give_up_orbit(self, reason: str) -> None:
        self.no_orbit = reason
        self.changed.emit()

    def _start_over(self) -> None:
        scene = self._document.scene
        self.axes = (0, 1)
        self.orbit = scene.dimension == 3 and bool(scene.targets or scene.constraint)
        self.beside = scene.dimension == 3 and not self.orbit  # an empty scene is there to be drawn in
        self.changed.emit()
