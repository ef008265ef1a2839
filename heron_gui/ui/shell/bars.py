"""The toolbar and the status bar."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QMenu, QSizePolicy, QStatusBar, QToolBar, QToolButton, QWidget

from heron_gui.formatting import axis_names, rounded
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.ui.models import Models
from heron_gui.ui.models.speeds import SPEEDS
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.render.plane_view import XY
from heron_gui.ui.shell.menus import family, fill
from heron_gui.ui.view2d.tools import TOOLS
from heron_gui.ui.view3d.widget import HINT as ORBIT_HINT
from heron_gui.ui.widgets.assets import ICON_SIZE
from heron_gui.ui.widgets.controls import Choice, small_button, unobtrusive
from heron_gui.ui.widgets.labels import Label

if TYPE_CHECKING:
    from heron_gui.ui.shell.main_window import MainWindow

_ROLES = {
    False: ("Target", "Draw sets whose distances are summed (C)"),
    True: ("Constraint", "Draw the set Ω that the answer must lie in (C)"),
}


class ToolBar(QToolBar):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__("Tools", movable=False, iconSize=QSize(ICON_SIZE, ICON_SIZE))
        self.setObjectName("Tools")
        models = self._models = window.models
        self._commands = window.commands
        self.toggleViewAction().setVisible(False)
        self.roles = Choice(_ROLES, models.toolbox.draw_as_constraint)
        self.speed = unobtrusive(QComboBox(), "Speed", "How fast Play goes")
        self.speed.addItems([speed.title for speed in SPEEDS.values()])
        self.speed.activated.connect(self._choose_speed)
        self.methods = small_button(
            "Methods", "The methods that Play runs. Tick several for a race.", lambda: None
        )
        self.methods.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.methods.setMenu(fill(window, QMenu(self), family("method")))
        self.methods.setFixedSize(
            self.fontMetrics().horizontalAdvance("Majorise–minimise ▾") + 14, self.speed.sizeHint().height()
        )
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._add(
            *family("tool"),
            None,
            Label("Draw as ", "muted"),
            self.roles,
            None,
            "snap",
            "fit",
            None,
            "undo",
            "redo",
        )
        self._add(gap, "play", "step", "reset", self.speed, self.methods)
        for signal in (models.toolbox.changed, models.options.changed, models.playback.methods_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _add(self, *parts: str | QWidget | None) -> None:
        for part in parts:
            if part is None:
                self.addSeparator()
            elif isinstance(part, str):
                action = self._commands[part]
                self.addAction(action)
                self.widgetForAction(action).setAccessibleName(action.iconText())
            else:
                self.addWidget(part)

    def _choose_speed(self, index: int) -> None:
        self._models.options["speed"] = list(SPEEDS)[index]

    def _refresh(self) -> None:
        methods = self._models.playback.methods
        self.roles.show_value(self._models.toolbox.draws_constraint)
        self.speed.setCurrentIndex(list(SPEEDS).index(self._models.options["speed"]))
        self.methods.setText(
            (ITERATIVE_SOLVERS[methods[0]].title if len(methods) == 1 else f"Race of {len(methods)}") + " ▾"
        )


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
        models.toolbox.hinted.connect(self._show_hint)
        models.toolbox.announced.connect(self._announce)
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
            role = "the constraint" if toolbox.draws_constraint else "a target"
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
