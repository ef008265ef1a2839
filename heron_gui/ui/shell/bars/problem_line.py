"""The sentence above the canvas that states the problem, and changes it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox, QToolButton, QWidget

from heron_gui.common import limits
from heron_gui.common.choices import AUTO, EXPLAIN, PLAN
from heron_gui.common.formatting import sentence
from heron_gui.problem.metric import Metric, metric_of
from heron_gui.scene import Scene, has_rules
from heron_gui.ui.dialogs.messages import reporting_errors
from heron_gui.ui.models import edits
from heron_gui.ui.models.document import Document
from heron_gui.ui.shell.bars.rule_fields import RuleFields
from heron_gui.ui.widgets.controls import describe, row, small_button, with_tab_focus
from heron_gui.ui.widgets.flow_layout import FlowLayout
from heron_gui.ui.widgets.labels import Label, as_rich_text

# Each value's word in the sentence, and its tooltip.
_OBJECTIVES = {
    "sum": ("sum", "Σ wᵢdᵢ: the least total distance"),
    "max": ("largest", "max wᵢdᵢ: the smallest ball that reaches every target"),
    "coverage": ("excess", "The weight of the targets that are beyond a distance"),
}
_PLANNERS_OBJECTIVES = {
    "sum": ("total", "The least distance over all sites"),
    "max": ("farthest", "The least distance to the worst-served site"),
    "coverage": ("excess", "The least weight beyond a distance"),
}
_UNITS = {"km": ("km", "Show kilometres"), "mi": ("miles", "Show miles")}
_NORMS = {
    "euclidean": ("straight-line", "Euclidean distance, or on a map of sites the geodesic"),
    "manhattan": ("Manhattan", "|Δx| + |Δy|: along a grid of streets or aisles"),
    "chebyshev": ("Chebyshev", "max(|Δx|, |Δy|): both axes move at once, as for a crane"),
}
_COMBINATIONS = {
    "all": ("all", "The answer must lie in every constraint"),
    "any": ("any", "It must lie in at least one of them"),
}


_WORDS = {
    EXPLAIN: {"objective": "Minimise the", "of": "of", "distance": "", "count": "distances to"},
    PLAN: {"count": "Place", "objective": "for the least", "of": "", "distance": "distance"},
}

_CLAUSE_GAP = 8  # pixels

_AUTO_COUNT = -1  # where the spin box reads "auto"


class _WordChoice(QComboBox):
    def __init__(self, name: str, tooltip: str, words: Mapping[str, tuple[str, str]]) -> None:
        super().__init__()
        with_tab_focus(self, name, tooltip)
        self._words = words
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        for value, (word, _) in words.items():
            self.addItem(word, value)

    def reword(self, words: Mapping[str, tuple[str, str]]) -> None:
        self._words = words
        for index, (word, _) in enumerate(words.values()):
            self.setItemText(index, word)

    def show_value(self, value: str, reasons: Mapping[str, str]) -> None:
        """A value that has a reason against it is disabled, and the reason is its tooltip."""
        model = self.model()
        assert isinstance(model, QStandardItemModel)
        for index, (one, (_, tooltip)) in enumerate(self._words.items()):
            reason = reasons.get(one, "")
            model.item(index).setEnabled(not reason)
            model.item(index).setToolTip(as_rich_text(sentence(reason) or tooltip))
            model.item(index).setStatusTip(sentence(reason) or tooltip)
        self.setCurrentIndex(self.findData(value))


class _Count(QSpinBox):
    def __init__(self) -> None:
        super().__init__(minimum=1, maximum=limits.FACILITIES)
        describe(
            self, "Facilities", "How many points to place. Each target counts its distance to the nearest."
        )
        describe(self.lineEdit(), self.accessibleName(), self.toolTip())
        self.setKeyboardTracking(False)  # typing 12 must not solve for 1 first
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def commit(self) -> None:
        """See `commit_typing`."""
        self.interpretText()


def _has_weights(scene: Scene) -> bool:
    return any(one.weight != 1 or getattr(one, "weights", None) is not None for one in scene.targets)


def _ending(scene: Scene) -> str:
    if scene.workspace == PLAN:
        return (
            "facility" if scene.facilities == 1 else "facilities"
        ) + f" beside {len(scene.fixed):,} fixed" * bool(scene.fixed)
    words = "point" if scene.facilities == 1 else "points"
    if scene.fixed:
        words += f" and {len(scene.fixed):,} fixed"
    return words + (", on the globe" if scene.targets and metric_of(scene).on_globe else "")


def _phrase(*parts: QWidget) -> QWidget:
    """Words that stay on one line."""
    phrase = QWidget()
    phrase.setLayout(row(*parts, gap=5))
    return phrase


class ProblemLine(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.objective = _WordChoice("Objective", "What is minimised", _OBJECTIVES)
        self.norm = _WordChoice("Distance", "How distance is measured", _NORMS)
        self.count, self.ending = _Count(), Label()
        tooltip = "Each distance is multiplied by its weight. Untick to count every target alike"
        self.weighted = with_tab_focus(QCheckBox("weighted"), "Weighted", tooltip)
        self.weighted.toggled.connect(partial(self._change, "Change Use of Weights", "weighted"))
        layout = FlowLayout(self, gap=5)
        layout.setContentsMargins(10, 3, 10, 4)
        self._words = {key: Label() for key in _WORDS[EXPLAIN]}
        self.unit = _WordChoice("Unit", "In which distances are shown", _UNITS)
        self.unit.activated.connect(partial(self._choose, "Change Unit", "unit", self.unit))
        before, of, after = (self._words[key] for key in ("objective", "of", "distance"))
        self._aim = _phrase(before, self.objective, of, self.weighted, self.norm, after, self.unit)
        layout.addWidget(self._aim)
        self.combination = _WordChoice("Constraints", "How the constraints combine", _COMBINATIONS)
        self.combination.activated.connect(self._combine)
        self._constraints = _phrase(Label("in"), self.combination, Label("of the constraints"))
        self.on_land = with_tab_focus(QCheckBox("on land"), "On land", "Allow no place in a sea or lake")
        self.on_land.toggled.connect(partial(self._change, "Change Use of Water", "on_land"))
        layout.addWidget(_phrase(self._words["count"], self.count, self.ending, self.on_land))
        layout.addWidget(self._constraints)
        self.rules = RuleFields(
            lambda **values: document.apply("Change Rule", partial(edits.change_problem, **values))
        )
        self.add_rule = small_button(
            "+ Rule", "Candidates, capacities, costs or a distance limit", lambda: None
        )
        self.add_rule.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._layout, self._workspace = layout, ""
        for widget in (*self.rules.phrases.values(), self.add_rule, self.rules.refusal):
            layout.addWidget(widget)
        self.objective.activated.connect(
            partial(self._choose, "Change Objective", "objective", self.objective)
        )
        self.norm.activated.connect(partial(self._choose, "Change Distance", "norm", self.norm))
        self.count.valueChanged.connect(self._change_count)
        document.settled.connect(self._refresh)
        self._refresh()

    def _choose(self, step: str, key: str, box: QComboBox, index: int) -> None:
        self._change(step, key, box.itemData(index))

    def _combine(self, index: int) -> None:
        edit = partial(edits.combine_constraints, is_any=self.combination.itemData(index) == "any")
        reporting_errors(self.window(), partial(self._document.apply, "Combine Constraints", edit))
        self._refresh()

    def _change_count(self, count: int) -> None:
        self._change("Change Number of Facilities", "facilities", AUTO if count == _AUTO_COUNT else count)

    def _change(self, step: str, key: str, value: Any) -> None:
        if value != getattr(self._document.scene, key):
            edit = partial(edits.change_problem, **{key: value})
            reporting_errors(self.window(), partial(self._document.apply, step, edit))
            self._refresh()

    def _show_wording(self, workspace: str) -> None:
        """A planner reads what is placed before what it is placed for."""
        self._workspace, is_plan = workspace, workspace == PLAN
        for key, label in self._words.items():
            label.show_text(_WORDS[workspace][key])
        self.objective.reword(_PLANNERS_OBJECTIVES if is_plan else _OBJECTIVES)
        self.add_rule.setVisible(is_plan)
        self._aim.setContentsMargins(_CLAUSE_GAP * is_plan, 0, 0, 0)
        self._layout.move_widget(self._aim, int(is_plan))

    def _refresh(self) -> None:
        scene = self._document.scene
        if scene.workspace != self._workspace:
            self._show_wording(scene.workspace)
        self.unit.show_value(scene.unit, {})
        self.unit.setVisible(bool(scene.projection) and (scene.workspace == PLAN or scene.unit != "km"))
        reasons = {"max": "a plan's rules take a distance limit in its place" * has_rules(scene)}
        reasons["coverage"] = "choose Solve > Add a Rule > Coverage" * (scene.within is None)
        self.objective.show_value(scene.objective, reasons)
        self.rules.show_scene(scene)
        self.norm.show_value(scene.norm, {norm: Metric(norm, None).refusal(scene) for norm in _NORMS})
        with QSignalBlocker(self.count):
            self.count.setMinimum(_AUTO_COUNT if has_rules(scene) else 0 if scene.fixed else 1)
            self.count.setSpecialValueText(AUTO * has_rules(scene))
            if self.count.value() != (count := _AUTO_COUNT if scene.facilities == AUTO else scene.facilities):
                self.count.setValue(count)
        self.weighted.setChecked(scene.weighted)
        self.weighted.setVisible(not scene.weighted or _has_weights(scene))
        self.ending.setText(_ending(scene))
        count = len(edits.drawn_constraints(scene))
        reason = f"“any” is for up to {edits.MOST_ALTERNATIVES} constraints" * (
            count > edits.MOST_ALTERNATIVES
        )
        self.combination.show_value("any" if edits.is_any(scene) else "all", {"any": reason})
        self._constraints.setVisible(count > 1 and scene.dimension == 2)
        self.on_land.setChecked(scene.on_land)
        self.on_land.setVisible(bool(scene.projection))
