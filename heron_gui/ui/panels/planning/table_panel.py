"""What the planner's tables share: a heading with a note, a refusal, and fields for a town or a position."""

from collections.abc import Callable

import numpy as np

from heron_gui.common.fields import Vector
from heron_gui.problem.metric import metric_of
from heron_gui.ui.models import Models
from heron_gui.ui.panels.base import Panel
from heron_gui.ui.widgets.labels import ElidedLabel, Label
from heron_gui.ui.widgets.text_fields import Field

_PLACE_DIGITS = 29
_PLACE_TIP = "Type a town, such as Springfield, MO, or a position, such as 37.2, -93.3, and press Enter"


class TablePanel(Panel):
    def __init__(self, title: str, models: Models) -> None:
        super().__init__(title, models)
        self.note, self.refusal = ElidedLabel(tone="muted"), Label(tone="error", wrap=True)
        self.refusal.hide()
        self.heading.insertWidget(1, self.note, 1000)
        self.body.addWidget(self.refusal)
        models.document.changed.connect(self.refusal.hide)

    def add_place_field(self, name: str, action: str, take: Callable[[str], object]) -> Field:
        field = Field(name, _PLACE_TIP, lambda text: text.strip() and take(text), self.refusal, on_enter=True)
        field.setFixedWidth(_PLACE_DIGITS * self.fontMetrics().horizontalAdvance("0"))

        def show_hint() -> None:
            field.setPlaceholderText(
                f"{action}: {'town or position' if self.models.document.scene.projection else 'x, y'}"
            )

        self.models.document.opened.connect(show_hint)
        show_hint()
        self.heading.addWidget(field)
        return field

    def announce_place(self, done: str, at: Vector) -> None:
        """Several towns may share the name that was typed."""
        metric = metric_of(self.models.document.scene)
        where = f", at {metric.town_near(np.array(at)).text}" if metric.projection else ""
        self.models.status.announced.emit(f"{done}{where}.")
