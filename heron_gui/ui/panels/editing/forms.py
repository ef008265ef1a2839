"""The forms of the Properties panel. A set's form is made from its declared fields."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from heron_gui.common import fields
from heron_gui.common.formatting import exact, typed_number
from heron_gui.scene import Scene
from heron_gui.sets import ClosedSet, Points
from heron_gui.sets.area import Area, Polyline
from heron_gui.sets.base import per_axis
from heron_gui.sets.complement import has_interior
from heron_gui.ui.gestures.editing import MoveStart
from heron_gui.ui.kinds import kind_of
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.edits import Edit, Role, is_constraint
from heron_gui.ui.models.edits.sites import SetChange, with_names, with_places, with_weights
from heron_gui.ui.panels.editing.coordinates import Degrees, Notation, PlainNumbers
from heron_gui.ui.panels.editing.numbers import NumberTable, number_editor, shape_of_value
from heron_gui.ui.panels.editing.title_field import TitleField
from heron_gui.ui.widgets.controls import Choice, row, small_button, with_tab_focus
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.text_fields import Field, NotesField

_TITLES = {
    "at": "Position",
    "center": "Centre",
    "angle": "Angle °",
    "points": "Point",
    "vertices": "Vertex",
    "polygons": "Vertex",
}
_ROLES = {
    Role.TARGET: ("Target", "The distance to this set counts in the objective"),
    Role.CONSTRAINT: ("Constraint", "The answer must lie in this set (Shift+C)"),
    Role.AVOID: ("Avoid", "The answer must keep out of this set, if it has an inside (Shift+K)"),
}
_WEIGHT_TIP = "How many times the distance counts: 0 or more"

_POSITION_READERS = (fields.position, fields.positions, fields.position_array)
_SIZE_READERS = (fields.size, fields.sizes)
_START_DIGITS = 6  # of the scene's length, for a start that the scene does not name


class Form(QWidget):
    """Rows of editors, each with the function that reads its present value."""

    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__()
        self.models, self.document, self.refusal = models, models.document, refusal
        self._editors: list[tuple[Any, Callable[[], Any]]] = []
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setSpacing(4)
        projection = self.document.scene.projection
        self.position_notation: Notation = Degrees(projection) if projection else PlainNumbers()

    def add(self, title: str, editor: QWidget, value: Callable[[], Any], wide: bool = False) -> None:
        """A `wide` editor stands under its title. With no title it stands alone."""
        self._editors.append((editor, value))
        if not (wide or isinstance(editor, NumberTable)):
            self.rows.addRow(Label(title, "muted"), editor)
            return
        if title:
            self.rows.addRow(Label(title, "muted"))
        self.rows.addRow(editor)

    def show_values(self) -> None:
        for editor, value in self._editors:
            editor.show_value(value())

    def revert(self) -> None:
        """Drop what is half typed, since it belongs to objects that may be gone."""
        for field in self.findChildren(QWidget):
            if isinstance(field, (Field, NotesField)):
                field.revert()


class SceneForm(Form):
    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__(models, refusal)
        scene = self.document.scene
        title = TitleField("Title", "The scene's title", partial(self._change, "title"))
        self.add("Title", title, lambda: self.document.scene.title, wide=True)
        if MoveStart in kind_of(scene).gestures:
            apply = partial(self._change, "start")
            start = number_editor("Start", self._start(), self.position_notation, apply, refusal)
            self.add("Start x₁", start, self._start, wide=scene.dimension > 2 or bool(scene.projection))
        # The notes are read above the canvas, so their editor is folded away.
        self._notes = NotesField("Notes", "Shown above the canvas", partial(self._change, "notes"))
        self._notes_button = small_button("Edit notes", "Edit the notes above the canvas", self._fold_notes)
        self._notes_button.setCheckable(True)
        self.rows.addRow(row(self._notes_button, None))
        self.add("", self._notes, lambda: self.document.scene.notes, wide=True)
        self._notes.hide()
        self.setTabOrder(self._notes_button, self._notes)

    def _fold_notes(self) -> None:
        self._notes.setVisible(self._notes_button.isChecked())
        if self._notes_button.isChecked():
            self._notes.setFocus()

    def _start(self) -> Any:
        scene, result = self.document.scene, self.models.analysis.result
        if scene.start or not result:
            return scene.start or [0.0] * scene.dimension
        if scene.projection:  # it is shown in degrees, which are rounded themselves
            return result.start.tolist()
        decimals = _START_DIGITS - 1 - math.floor(math.log10(result.answer.mean_distance or 1))
        return [round(value, decimals) for value in result.start.tolist()]

    def _change(self, key: str, value: Any) -> None:
        step, joins = f"Change {key.capitalize()}", key != "start"  # text is applied as it is typed
        self.document.apply(step, lambda scene: Edit(scene.changed(**{key: value})), joins=joins)


class SiteForm(Form):
    """One site of a cloud."""

    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__(models, refusal)
        ((self._key, (self._site,)),) = self.document.sites.items()
        name = Field("Name", "Shown in tables and exports", partial(self._change, with_names), refusal)
        self.add("Name", name, partial(self._value, "names", ""))
        weight = Field(
            "Weight", _WEIGHT_TIP, lambda text: self._change(with_weights, typed_number(text)), refusal
        )
        self.add(
            "Weight",
            weight,
            lambda: exact(self._value("weights", 1.0) * self.document.scene.targets[self._key].weight),
        )
        position = partial(self._value, "at", None)
        editor = number_editor(
            "Position", position(), self.position_notation, partial(self._change, with_places), refusal
        )
        self.add("Position", editor, position, wide=True)

    def _value(self, column: str, default: Any) -> Any:
        values = getattr(self.document.scene.targets[self._key], column)
        value = default if values is None else values[self._site]
        return value.tolist() if isinstance(value, np.ndarray) else value

    def _change(self, change: SetChange, value: Any) -> None:
        cloud = change(self.document.scene.targets[self._key], {self._site: value})
        self.document.apply("Change Site", lambda scene: edits.replace(scene, {self._key: cloud}))


class ShapeForm(Form):
    def __init__(self, models: Models, refusal: Label) -> None:
        super().__init__(models, refusal)
        scene = self.document.scene
        self._keys = self.document.selection
        self._targets = [key for key in self._keys if not is_constraint(key)]
        self._weight = ""
        shape = edits.shape_of(scene, self._keys[0])
        alone = len(self._keys) == 1
        if alone and (
            self._keys != (edits.CONSTRAINT,) or len(edits.drawn_constraints(scene)) > 1
        ):  # or it is Ω
            name = Field("Name", "Shown on the canvas and in tables", partial(self._change, "name"), refusal)
            self.add("Name", name, partial(self._value, "name"))
        if alone and not isinstance(shape, Points):
            roles = Choice(_ROLES, self._set_role)
            roles.enable(Role.AVOID, scene.dimension == 2 and all(map(has_interior, shape.pieces())))
            self.add("", roles, lambda: edits.role_of(self._keys[0]), wide=True)
        if self._targets:
            weight = Field("Weight", _WEIGHT_TIP, self._set_weight, refusal)
            self.add("Weight", weight, self._common_weight)
        for key in number_fields(shape) if alone else ():
            self._add_numbers(shape, key)

    def _add_numbers(self, shape: ClosedSet, key: str) -> None:
        value, reader, title = (
            numbers_of(shape, key),
            shape.declared()[key],
            key.replace("_", " ").capitalize(),
        )
        if isinstance(shape, Area | Polyline):
            reader, title = fields.positions, "Vertices"
        notation = self.position_notation if reader in _POSITION_READERS else PlainNumbers()
        name, axes = _TITLES.get(key, title), shape_of_value(value)
        editor = number_editor(name, value, notation, partial(self._change, key), self.refusal)
        heading = title if len(axes) == 2 and key != "at" else name
        if self.document.scene.projection and reader in _SIZE_READERS:
            heading += ", km"
        wide = isinstance(notation, Degrees) or (math.prod(axes) > 2 and shape.dimension > 2)
        self.add(heading, editor, partial(self._value, key), wide)
        if reader is fields.sizes:
            same = QCheckBox("Same on every axis")
            with_tab_focus(same, same.text(), "One size for all axes, or one for each").setChecked(not axes)
            same.toggled.connect(partial(self._share_size, key))
            self.rows.addRow(same)

    def _value(self, key: str) -> Any:
        return numbers_of(edits.shape_of(self.document.scene, self._keys[0]), key)

    def _common_weight(self) -> str:
        if not (self.document.in_gesture and self._weight):  # no drag changes a weight
            targets = self.document.scene.targets
            first = targets[self._targets[0]].weight
            self._weight = exact(first) if all(targets[key].weight == first for key in self._targets) else ""
        return self._weight

    def _change(self, key: str, value: Any) -> None:
        keys, title = self._targets if key == "weight" else self._keys, key.replace("_", " ").title()
        if key == "polygons":
            value = _with_vertices(edits.shape_of(self.document.scene, keys[0]), value)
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

    def _set_role(self, role: Role) -> None:
        if role is not edits.role_of(self._keys[0]):
            self._apply("Change Role", lambda scene: edits.change_role(scene, self._keys[0], role))


def number_fields(shape: ClosedSet) -> list[str]:
    return [
        key
        for key, reader in shape.declared().items()
        if reader not in (fields.text, fields.texts, fields.weight)
        and key not in ("sets", "columns")
        and getattr(shape, key) is not None
        and (reader is not fields.angle or shape.dimension == 2)
    ]


def numbers_of(shape: Any, key: str) -> Any:
    """A field's value. An area's vertices come as one list, ring after ring."""
    if key == "polygons":
        return tuple(vertex for rings in shape.polygons for ring in rings for vertex in ring)
    return getattr(shape, key)


def _with_vertices(area: Any, vertices: Any) -> Any:
    rest = iter(vertices)
    return [[[next(rest) for _ in ring] for ring in rings] for rings in area.polygons]
