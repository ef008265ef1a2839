"""The choice of view, for scenes of three dimensions and more."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from heron_gui.common.formatting import axis_names
from heron_gui.ui.models import Models
from heron_gui.ui.models.viewpoint import PLANES
from heron_gui.ui.widgets.controls import Choice, row, with_tab_focus
from heron_gui.ui.widgets.labels import ElidedLabel, Label

_ORBIT = "Orbit"


class ViewBar(QWidget):
    def __init__(self, models: Models) -> None:
        super().__init__()
        self._document, self._viewpoint = models.document, models.viewpoint
        options = {_ORBIT: (_ORBIT, "Look at the scene from any side (0)")}
        options |= {
            name: (name, f"Draw and edit in the {name} plane ({key})") for key, name in enumerate(PLANES, 1)
        }
        self.views = Choice(options, self._choose)
        self.beside = with_tab_focus(
            QCheckBox("Side by side"), "Side by side", "Show the orbit view beside the plane view (4)"
        )
        self.beside.clicked.connect(self._viewpoint.set_beside)
        self.axes = [QComboBox() for _ in range(2)]
        for position, (box, direction) in enumerate(zip(self.axes, ("Horizontal", "Vertical"), strict=True)):
            with_tab_focus(box, f"{direction} coordinate", f"The coordinate on the {direction.lower()} axis")
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.activated.connect(partial(self._choose_axis, position))
        self.prefix, self.note = Label(), ElidedLabel(tone="muted")
        layout = row(self.views, self.beside, self.prefix, *self.axes, margins=(10, 2, 10, 4), gap=8)
        layout.addWidget(self.note, 1)
        self.setLayout(layout)
        self._viewpoint.changed.connect(self._refresh)
        self.hide()

    def _choose(self, name: str) -> None:
        if name == _ORBIT:
            self._viewpoint.look_around()
        else:
            self._viewpoint.look_along(PLANES[name])

    def _choose_axis(self, position: int, axis: int) -> None:
        axes = list(self._viewpoint.axes)
        if axes[1 - position] == axis:
            axes[1 - position] = axes[position]
        axes[position] = axis
        self._viewpoint.look_along((axes[0], axes[1]))

    def _refresh(self) -> None:
        viewpoint, dimension = self._viewpoint, self._document.scene.dimension
        self.setVisible(dimension >= 3)
        self.views.setVisible(dimension == 3)
        self.views.buttons[_ORBIT].setVisible(not viewpoint.no_orbit)
        self.beside.setVisible(dimension == 3 and not viewpoint.no_orbit)
        self.beside.setChecked(viewpoint.beside)
        self.prefix.show_text(f"Projection of {dimension} dimensions onto" if dimension > 3 else "")
        for box, axis in zip(self.axes, viewpoint.axes, strict=True):
            box.setVisible(dimension > 3)
            if box.count() != dimension:
                box.clear()
                box.addItems(axis_names(dimension))
            box.setCurrentIndex(axis)
        if dimension == 3:
            plane = next(name for name, axes in PLANES.items() if axes == viewpoint.axes)
            self.views.show_value(plane if viewpoint.shows_plane else _ORBIT)
            self.note.setText(f"No orbit view: {viewpoint.no_orbit}." if viewpoint.no_orbit else "")
        else:
            self.note.setText("Lengths and angles are foreshortened.")
