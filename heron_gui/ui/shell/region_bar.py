"""The percentage of the near-optimal region, shown while that region is."""

from PySide6.QtWidgets import QWidget

from heron_gui.formatting import exact, typed_number
from heron_gui.scene import has_several_facilities
from heron_gui.ui.models import Models
from heron_gui.ui.widgets.controls import row, small_button
from heron_gui.ui.widgets.labels import ElidedLabel, Label
from heron_gui.ui.widgets.text_fields import Field


def can_shade(models: Models) -> bool:
    scene = models.document.scene
    return scene.dimension == 2 and not has_several_facilities(scene)


class RegionBar(QWidget):
    def __init__(self, models: Models) -> None:
        super().__init__()
        self._models = models
        error = ElidedLabel(tone="error")
        self.percent = Field("Percentage", "How much more than the least cost is allowed", self._set, error)
        self.percent.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7))
        hide = small_button("Hide", "Stop shading (Shift+R)", lambda: models.options.toggle("near_optimal"))
        layout = row(
            Label("Shaded: within"),
            self.percent,
            Label("% of the least cost"),
            hide,
            margins=(10, 0, 10, 4),
            gap=5,
        )
        layout.addWidget(error, 1)
        layout.addStretch()
        self.setLayout(layout)
        for signal in (models.options.changed, models.planning.changed, models.document.settled):
            signal.connect(self._refresh)
        self.hide()

    def _set(self, text: str) -> None:
        self._models.planning.set_near_optimal_percent(typed_number(text.strip().removesuffix("%")))

    def _refresh(self) -> None:
        self.setVisible(self._models.options["near_optimal"] and can_shade(self._models))
        self.percent.show_value(exact(self._models.planning.near_optimal_percent))
