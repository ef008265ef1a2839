"""Asks where an empty map should be centred."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from heron_gui.common.formatting import sentence
from heron_gui.errors import SceneError
from heron_gui.files.typed_places import typed_place
from heron_gui.geo.projection import MapProjection
from heron_gui.geo.towns import nearest_town
from heron_gui.ui.widgets.controls import closing_buttons, describe
from heron_gui.ui.widgets.labels import Label


class NewMapDialog(QDialog):
    """Once accepted, `projection` is the map's."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New Map")
        self.projection: MapProjection | None = None
        self.place = QLineEdit(placeholderText="Lyon    Paris, TX    45.76, 4.84")
        describe(self.place, "Centre", "A town, with its state or country if need be, or latitude, longitude")
        self.place.textChanged.connect(self._look_up)
        self.message = Label(tone="muted", wrap=True)
        self.message.setMinimumSize(
            48 * self.fontMetrics().averageCharWidth(), 2 * self.fontMetrics().lineSpacing()
        )
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        buttons = closing_buttons(self, "Cancel", "Keep the open scene")
        self._accept = buttons.addButton("Create Map", QDialogButtonBox.ButtonRole.AcceptRole)
        describe(self._accept, "Create Map", "Start an empty map about this place")
        self._accept.setDefault(True)
        buttons.accepted.connect(self.accept)
        layout = QVBoxLayout(self)
        for part in (
            Label("Centre the map on a town, or on a latitude and longitude:"),
            self.place,
            self.message,
            buttons,
        ):
            layout.addWidget(part)
        self._look_up("")

    def _look_up(self, text: str) -> None:
        self.projection, message = None, "Distances to drawn shapes are most exact near the centre."
        if text.strip():
            try:
                lonlat = typed_place(text)
                self.projection, message = MapProjection(*lonlat), nearest_town(*lonlat).text
            except SceneError as error:
                message = sentence(f"the place {error.cause}")
        self.message.setText(message)
        self._accept.setEnabled(self.projection is not None)
