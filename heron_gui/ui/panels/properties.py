"""The property editor. A set's form is made from its declared fields."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QFormLayout, QScrollArea, QWidget

from heron_gui import fields
from heron_gui.formatting import counted, exact, typed_number
from heron_gui.scene import Scene
from heron_gui.sets import ConvexSet, Points
from heron_gui.sets.base import per_axis
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.edits import CONSTRAINT, Edit
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.panels.numbers import NumberTable, number_editor
from heron_gui.ui.render.adapters import noun_of
from heron_gui.ui.widgets.basic import Choice, Label, Throttle, unobtrusive
from heron_gui.ui.widgets.text_fields import Field, NotesField

_TITLES = {"at": "Position", "center": "Centre", "angle": "Angle °", "points": "Point", "vertices": "Vertex"}
_ROLES = {
    False: ("Target", "The distance to this set counts in the sum (Shift+C)"),
    True: ("Constraint", "The answer must lie in this set (Shift+C)"),
}


class _Form(QWidget):
    """Rows of editors, each with the function that reads its present value."""

    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__()
        self.models, self.document, self.refusal = models, models.document, refusal
        self._editors: list[tuple[Any, Callable[[], Any]]] = []
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setSpacing(4)

    def add(self, title: str, editor: QWidget, value: Callable[[], Any], wide: bool = False) -> None:
        self._editors.append((editor, value))
        if wide or isinstance(editor, NumberTable):
            self.rows.addRow(Label(title, "muted"))
            self.rows.addRow(editor)
        else:
            self.rows.addRow(Label(title, "muted"), editor)

    def show_values(self) -> None:
        for editor, value in self._editors:
            editor.show_value(value())

    def abandon(self) -> None:
        """What is half typed belongs to objects that may be gone."""
        for field in self.findChildren(QWidget):
            if isinstance(field, (Field, NotesField)):
                field.revert()


class _SceneForm(_Form):
    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__(models, refusal)
        title = Field("Title", "The scene's title", partial(self._change, "title"), refusal)
        self.add("Title", title, lambda: self.document.scene.title)
        start = number_editor("Start", self._start(), partial(self._change, "start"), refusal)
        self.add("Start x₁", start, self._start, wide=self.document.scene.dimension > 2)
        notes = NotesField("Notes", "Shown above the canvas", partial(self._change, "notes"))
        self.add("Notes", notes, lambda: self.document.scene.notes, wide=True)

    def _start(self) -> Any:
        scene, analysis_result = self.document.scene, self.models.analysis.result
        if scene.start or not analysis_result:
            return scene.start or [0.0] * scene.dimension
        return [
            round(value, 5 - math.floor(math.log10(analysis_result.answer.length or 1)))
            for value in analysis_result.start.tolist()
        ]

    def _change(self, key: str, value: Any) -> None:
        step, joins = f"Change {key.capitalize()}", key == "notes"
        self.document.apply(step, lambda scene: Edit(scene.changed(**{key: value})), joins=joins)


class _ShapeForm(_Form):
    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__(models, refusal)
        self._keys = self.document.selection
        self._targets = [key for key in self._keys if key != CONSTRAINT]
        shape = edits.shape_of(self.document.scene, self._keys[0])
        alone = len(self._keys) == 1
        if alone and self._targets:
            name = Field("Name", "Shown on the canvas and in tables", partial(self._change, "name"), refusal)
            self.add("Name", name, partial(self._value, "name"))
        if alone and not isinstance(shape, Points):
            self.add("Role", Choice(_ROLES, self._set_role), lambda: not self._targets)
        if self._targets:
            weight = Field(
                "Weight", "How many times the distance counts: 0 or more", self._set_weight, refusal
            )
            self.add("Weight", weight, self._common_weight)
        for key in _number_fields(shape) if alone else ():
            self._add_numbers(shape, key)

    def _add_numbers(self, shape: ConvexSet, key: str) -> None:
        value, title = getattr(shape, key), key.replace("_", " ").capitalize()
        editor = number_editor(_TITLES.get(key, title), value, partial(self._change, key), self.refusal)
        heading = title if np.ndim(value) == 2 and key != "at" else _TITLES.get(key, title)
        self.add(heading, editor, partial(self._value, key), wide=np.size(value) > 2 and shape.dimension > 2)
        if shape.declared()[key] is fields.sizes:
            same = QCheckBox("Same on every axis")
            unobtrusive(same, same.text(), "One size for all axes, or one for each").setChecked(
                np.ndim(value) == 0
            )
            same.toggled.connect(partial(self._share_size, key))
            self.rows.addRow(same)

    def _value(self, key: str) -> Any:
        return getattr(edits.shape_of(self.document.scene, self._keys[0]), key)

    def _common_weight(self) -> str:
        weights = {self.document.scene.targets[key].weight for key in self._targets}
        return exact(weights.pop()) if len(weights) == 1 else ""

    def _change(self, key: str, value: Any) -> None:
        keys, title = self._targets if key == "weight" else self._keys, key.replace("_", " ").title()
        self._apply(f"Change {title}", lambda scene: edits.change(scene, keys, **{key: value}))

    def _apply(self, step: str, edit: Callable[[Scene], Edit]) -> None:
        self.document.cancel()
        if self.document.selection == self._keys:  # a shape that was still being drawn is gone
            self.document.apply(step, edit)

    def _set_weight(self, text: str) -> None:
        self._change("weight", typed_number(text))

    def _share_size(self, key: str, same: bool) -> None:
        sizes = per_axis(self._value(key), self.document.scene.dimension, key)
        self._change(key, max(sizes) if same else sizes)

    def _set_role(self, constraint: bool) -> None:
        if constraint == bool(self._targets):
            self._apply("Change Role", lambda scene: edits.swap_role(scene, self._keys[0]))


def _number_fields(shape: ConvexSet) -> list[str]:
    return [
        key
        for key, reader in shape.declared().items()
        if reader not in (fields.text, fields.texts, fields.weight)
        and getattr(shape, key) is not None
        and (reader is not fields.angle or shape.dimension == 2)
    ]


class PropertiesPanel(Panel):
    def __init__(self, models: Models) -> None:
        super().__init__("Properties", models)
        self._subject, self.refusal = Label(tone="muted"), Label(tone="fault", wrap=True)
        self._form: _Form | None = None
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
        if field := self._area.findChild(Field):
            field.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _forget_form(self) -> None:
        self._form_kind = None

    def _refresh(self) -> None:
        scene, keys = self.models.document.scene, self.models.document.selection
        kind: tuple[Any, ...] = (keys, scene.dimension)
        subject = counted(len(keys), "object") if keys else "scene"
        if len(keys) == 1:
            shape = edits.shape_of(scene, keys[0])
            kind += (type(shape), [np.shape(getattr(shape, key)) for key in _number_fields(shape)])
            subject = counted(len(shape.at), "site") if isinstance(shape, Points) else noun_of(shape)
        self._subject.setText(subject)
        if self._form is None or kind != self._form_kind:
            self._form_kind = kind
            self._replace_form((_ShapeForm if keys else _SceneForm)(self.models, self.refusal))
        else:
            self._form.show_values()

    def _replace_form(self, form: _Form) -> None:
        """The keyboard stays in the control of the same name."""
        focus = QApplication.focusWidget()
        name = focus.accessibleName() if focus and self._area.isAncestorOf(focus) else None
        if self._form:
            self._form.abandon()
            self._area.takeWidget().deleteLater()  # this may be running inside one of its signals
        self._form = form
        self._area.setWidget(form)
        self.refusal.say("")
        form.show_values()
        grows = form.findChild(NotesField) or form.findChild(NumberTable)
        # No taller than it need be, so that a refusal stands just below.
        self._area.setMaximumHeight(10_000 if grows else form.sizeHint().height() + 2)
        for control in form.findChildren(QWidget) if name else ():
            if control.accessibleName() == name:
                control.setFocus()
