"""The Properties panel: the form of the selected objects, or of the scene."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from heron_gui.common.formatting import counted
from heron_gui.sets import Points
from heron_gui.ui.kinds import kind_of
from heron_gui.ui.models import Models, edits
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.editing.forms import Form, SceneForm, ShapeForm, SiteForm, number_fields, numbers_of
from heron_gui.ui.panels.editing.numbers import NumberTable, shape_of_value
from heron_gui.ui.panels.editing.title_field import TitleField
from heron_gui.ui.render.sets.adapters import noun_of
from heron_gui.ui.widgets.exception_guard import guard_exceptions
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.text_fields import Field
from heron_gui.ui.widgets.throttle import Throttle

_UNLIMITED_HEIGHT = 10_000


@guard_exceptions
class PropertiesPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Properties", models)
        self._subject, self.refusal = Label(tone="muted"), Label(tone="error", wrap=True)
        self._form: Form | None = None
        self._form_kind: object = None
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QScrollArea.Shape.NoFrame)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.heading.addWidget(self._subject)
        self.body.addWidget(self._area, 1000)
        self.body.addWidget(self.refusal)
        self.body.addStretch(1)
        document = models.document
        document.opened.connect(self._forget_form)
        document.settled.connect(self._refresh)
        Throttle(self, self._refresh, document.changed, document.selection_changed, models.analysis.changed)

    def begin_typing(self) -> None:
        self._refresh()
        if field := self._area.findChild(TitleField) or self._area.findChild(Field):
            field.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _forget_form(self) -> None:
        self._form_kind = None

    def _refresh(self) -> None:
        scene, keys = self.models.document.scene, self.models.document.selection
        sites = self.models.document.sites
        kind: tuple[Any, ...] = (keys, sites, scene.dimension, scene.projection)
        form: type[Form] = ShapeForm if keys else SceneForm
        subject = counted(len(keys), "object") if keys else "scene"
        if sites:  # the weight of several would be that of their whole clouds
            count = sum(map(len, sites.values())) + len(keys) - len(sites)
            subject, form = (
                counted(count, "site" if len(keys) == len(sites) else "object"),
                SiteForm if count == 1 else Form,
            )
        elif not keys:
            kind += (kind_of(scene),)
        elif len(keys) == 1:
            shape = edits.shape_of(scene, keys[0])
            sizes = [shape_of_value(numbers_of(shape, key)) for key in number_fields(shape)]
            kind += (type(shape), sizes, len(edits.drawn_constraints(scene)) > 1)
            subject = counted(len(shape.at), "site") if isinstance(shape, Points) else noun_of(shape)
        self._subject.setText(subject)
        if self._form is None or kind != self._form_kind:
            self._form_kind = kind
            self._replace_form(form(self.models, self.refusal))
        else:
            self._form.show_values()

    def _replace_form(self, form: Form) -> None:
        """The keyboard stays in the control of the same name."""
        focus = QApplication.focusWidget()
        name = focus.accessibleName() if focus and self._area.isAncestorOf(focus) else None
        if self._form:
            self._form.revert()
            self._area.takeWidget().deleteLater()  # this may be running inside one of its signals
        self._form = form
        self._area.setWidget(form)
        self.refusal.show_text("")
        form.show_values()
        form.installEventFilter(self)
        self._limit_height(form)
        self.body.activate()
        for control in form.findChildren(QWidget) if name else ():
            if control.accessibleName() == name:
                control.setFocus()

    def _limit_height(self, form: Form) -> None:
        """No taller than the form, so that a refusal stands just below it."""
        grows = form.findChild(NumberTable)
        self._area.setMaximumHeight(_UNLIMITED_HEIGHT if grows else form.sizeHint().height() + 2)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and self._form and watched is self._form:
            self._limit_height(self._form)
        return False
