"""A plan's rules in the problem line. Each shows only while the scene has it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from heron_gui.common.formatting import counted, exact, readable, rounded, typed_amount
from heron_gui.problem.metric import metric_of
from heron_gui.scene import NO_RULES, Scene
from heron_gui.ui.widgets.controls import row, small_button
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.text_fields import Field

# By the scene's key: the words before the number, its tooltip, and whether it is a length.
_NUMBERS = {
    "within": ("cover within", "The weight beyond this distance is what counts", True),
    "max_distance": ("no farther than", "From each site to its facility", True),
    "capacity": ("capacity", "Of each facility that has none of its own", False),
    "opening_cost": ("opening cost", "Of each facility that has none of its own", False),
    "rate": ("rate", "The cost of a unit of weight over a unit of distance", False),
}
_FIELD_DIGITS = 8


def _text(value: float, factor: float) -> str:
    """Millions are grouped. A single comma would be refused as ambiguous when the number is edited."""
    if value / factor >= 1e6:
        return readable(value / factor, 12)
    return exact(value) if factor == 1 else rounded(value / factor)


class RuleFields:
    """`change` sets keys of the scene."""

    def __init__(self, change: Callable[..., object]) -> None:
        self._change, self.refusal, self._unit_length = change, Label(tone="error"), 1.0
        self._candidates, self._units = (
            Label(),
            {key: Label("km") for key, words in _NUMBERS.items() if words[2]},
        )
        self.fields, self.removers = dict[str, Field](), dict[str, QWidget]()
        self.phrases = {"candidates": self._phrase("candidates", self._candidates)}
        for key, (words, tooltip, _) in _NUMBERS.items():
            field = self.fields[key] = Field(
                words.capitalize(), tooltip, partial(self._type, key), self.refusal
            )
            self.phrases[key] = self._phrase(key, Label(words), field, *filter(None, [self._units.get(key)]))
        self.refusal.hide()

    def _phrase(self, key: str, *parts: QWidget) -> QWidget:
        values: dict[str, Any] = (
            {"within": None, "objective": "sum"} if key == "within" else {key: NO_RULES[key]}
        )
        phrase, self.removers[key] = (
            QWidget(),
            small_button("×", "Remove this rule", partial(self._change, **values)),
        )
        phrase.setLayout(row(*parts, self.removers[key], gap=3, margins=(0, 0, 6, 0)))
        return phrase

    def _factor(self, key: str) -> float:
        """From the number in a field to the scene's own, which is in kilometres or for each."""
        return 1 / self._unit_length if key == "rate" else self._unit_length if key in self._units else 1.0

    def _type(self, key: str, text: str) -> None:
        self._change(**{key: typed_amount(text) * self._factor(key)})

    def show_scene(self, scene: Scene) -> None:
        metric = metric_of(scene)
        self._unit_length = metric.unit_length
        has_costs = scene.opening_cost or (scene.candidates and scene.candidates.opening_costs)
        for key, phrase in self.phrases.items():
            phrase.setVisible(
                bool(has_costs or scene.rate != 1) if key == "rate" else getattr(scene, key) is not None
            )
        for key, field in self.fields.items():
            value, factor = getattr(scene, key), self._factor(key)
            field.show_value("" if value is None else _text(value, factor))
            measure = field.fontMetrics().horizontalAdvance
            field.setFixedWidth(max(measure("0" * _FIELD_DIGITS), measure(field.text() + "0")) + 8)
        for unit in self._units.values():
            unit.show_text(metric.unit.strip())
        self._candidates.setText(
            f"among {counted(len(scene.candidates.at), 'candidate')}" if scene.candidates else ""
        )
