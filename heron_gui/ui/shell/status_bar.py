"""The status bar: what the tool wants next, what has just been done, and where the pointer is."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QStatusBar

from heron_gui.formatting import axis_names, rounded
from heron_gui.ui.models import Models
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.plane_view import XY
from heron_gui.ui.view2d.tools import TOOLS
from heron_gui.ui.view3d.widget import HINT as ORBIT_HINT
from heron_gui.ui.widgets.labels import Label


class StatusBar(QStatusBar):
    def __init__(self, models: Models) -> None:
        super().__init__(sizeGripEnabled=False)
        self._models = models
        self.hint, self.pointer = Label(tone="muted"), Label(tone="muted")
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.hint.setIndent(6)
        self.pointer.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.pointer.setContentsMargins(0, 0, 6, 0)
        # Wide enough for usual numbers, so that moving the pointer does not lay the window out again.
        self.pointer.setFixedSize(self.fontMetrics().horizontalAdvance("0" * 38), self.fontMetrics().height())
        self.addWidget(self.hint, 1)
        self.addPermanentWidget(self.pointer)
        models.status.hinted.connect(self._show_hint)
        models.status.announced.connect(self._announce)
        models.document.changed.connect(self.clearMessage)
        models.toolbox.changed.connect(self._show_hint)
        models.viewpoint.changed.connect(self._show_hint)
        models.viewpoint.pointed.connect(self._show_pointer)
        self._show_hint()

    def _announce(self, text: str) -> None:
        self.showMessage(" " + text if text else "", 2500 + 40 * len(text))

    def _show_hint(self, text: str = "") -> None:
        toolbox = self._models.toolbox
        usual = TOOLS[toolbox.tool].hint if self._models.viewpoint.shows_plane else ORBIT_HINT
        if toolbox.tool != SELECT:
            role = "a constraint" if toolbox.draws_constraint else "a target"
            usual = f"{TOOLS[toolbox.tool].title}, as {role}. {usual} Esc returns to Select."
        self.hint.setText(text or usual)

    def _show_pointer(self, point: XY | None) -> None:
        scene, axes = self._models.document.scene, self._models.viewpoint.axes
        if point is None:
            self.pointer.clear()
        elif scene.projection:
            self.pointer.setText("lon {:.3f}°,  lat {:.3f}°".format(*scene.projection.to_degrees(point)))
        else:
            names = axis_names(scene.dimension)
            seen = [
                f"{names[axis]} = {rounded(value)}"
                for axis, value in zip(axes, point, strict=True)
                if axis < len(names)
            ]
            self.pointer.setText(",  ".join(seen))
