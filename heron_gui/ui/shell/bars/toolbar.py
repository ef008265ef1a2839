"""The toolbar: the drawing tools on the left, and the run's controls on the right."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.ui.models import Models
from heron_gui.ui.models.edits import Role
from heron_gui.ui.models.speeds import SPEEDS
from heron_gui.ui.shell.actions import Actions
from heron_gui.ui.shell.commands import names_with_prefix
from heron_gui.ui.widgets.assets import ICON_SIZE
from heron_gui.ui.widgets.controls import Choice, row, small_button, with_tab_focus
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label

_ROLES = {
    Role.TARGET: ("Target", "Draw sets whose distances count"),
    Role.CONSTRAINT: ("Constraint", "Draw a set that the answer must lie in (C)"),
    Role.AVOID: ("Avoid", "Draw a zone that the answer must keep out of (K)"),
}


@guard_exceptions
class ToolBar(QToolBar):
    def __init__(self, models: Models, actions: Actions) -> None:
        super().__init__("Tools", movable=False, iconSize=QSize(ICON_SIZE, ICON_SIZE))
        self.setObjectName("Tools")
        self._models, self._actions = models, actions
        self.toggleViewAction().setVisible(False)
        self.roles = Choice(_ROLES, models.toolbox.draw_as)
        self.speed = with_tab_focus(QComboBox(), "Speed", "How fast Play goes")
        self.speed.addItems([speed.title for speed in SPEEDS.values()])
        self.speed.activated.connect(self._choose_speed)
        self.methods = self._methods_button()
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

        self._add_commands(*names_with_prefix("tool"))
        self.addSeparator()
        role_label = self.addWidget(Label("Draw as ", "muted"))
        self.addWidget(self.roles)
        self.addSeparator()
        self._add_commands("snap", "fit", "magnifier")
        history = [self.addSeparator(), self.addWidget(self._button_row("undo", "redo"))]
        self.addWidget(spacer)
        self._add_commands("play", "step", "reset")
        speed = self.addWidget(self.speed)
        methods = self.addWidget(self.methods)
        # A narrow window leaves these out, in this order. The menus have them all.
        self._optional: list[list[QAction]] = [[role_label], history, [speed], [methods]]

        for signal in (models.toolbox.changed, models.options.changed, models.playback.methods_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _methods_button(self) -> QToolButton:
        button = small_button("Methods", "The methods that Play runs. Tick several for a race.", lambda: None)
        menu = QMenu(self, toolTipsVisible=True)
        menu.addActions([self._actions[name] for name in names_with_prefix("method")])
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        widest = max(self.fontMetrics().horizontalAdvance(one.iconText() + " ▾") for one in menu.actions())
        button.setFixedSize(widest + 14, self.speed.sizeHint().height())
        return button

    def _add_commands(self, *names: str) -> None:
        for name in names:
            action = self._actions[name]
            self.addAction(action)
            self.widgetForAction(action).setAccessibleName(action.iconText())

    def _button_row(self, *names: str) -> QWidget:
        """Buttons that can be hidden without hiding their actions from the menus."""
        buttons = [with_tab_focus(QToolButton(), name.title(), "") for name in names]
        for button, name in zip(buttons, names, strict=True):
            button.setIconSize(self.iconSize())
            button.setDefaultAction(self._actions[name])
        widget = QWidget()
        widget.setLayout(row(*buttons, gap=1))
        return widget

    def _choose_speed(self, index: int) -> None:
        self._models.options["speed"] = list(SPEEDS)[index]

    def _refresh(self) -> None:
        methods = self._models.playback.methods
        self.roles.show_value(self._models.toolbox.role)
        self.roles.enable(Role.AVOID, self._models.document.scene.dimension == 2)
        self.speed.setCurrentIndex(list(SPEEDS).index(self._models.options["speed"]))
        self.methods.setText(
            (ITERATIVE_SOLVERS[methods[0]].title if len(methods) == 1 else f"Race of {len(methods)}") + " ▾"
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        layout = self.layout()
        assert layout

        def width_of(actions: list[QAction]) -> int:
            widgets = map(self.widgetForAction, actions)
            return sum(
                max(one.sizeHint().width(), one.minimumWidth(), 0) + layout.spacing() for one in widgets
            )

        margins = layout.contentsMargins()
        excess = width_of(self.actions()) + margins.left() + margins.right() - self.width()
        for group in self._optional:
            for action in group:
                action.setVisible(excess <= 0)
            excess -= width_of(group)
