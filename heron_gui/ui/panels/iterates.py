"""The run as the paper's table: k, x_k and V_k."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from heron_gui.files.results import in_degrees, iterates_table, printed_rows
from heron_gui.formatting import axis_names
from heron_gui.scene import Scene, has_several_facilities
from heron_gui.solvers.history import round_rows
from heron_gui.solvers.registry import ITERATIVE_SOLVERS
from heron_gui.solvers.result import Batch
from heron_gui.ui.models import Models
from heron_gui.ui.panels.convergence import PrintedFormula
from heron_gui.ui.widgets.controls import closing_buttons, row
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.table import Table, TableModel
from heron_gui.ui.widgets.throttle import Throttle


def _headings(scene: Scene) -> list[str]:
    axes = ["latitude", "longitude"] if scene.projection else axis_names(scene.dimension)
    points = [str(row + 1) for row in range(scene.facilities)] if has_several_facilities(scene) else ["xₖ"]
    return ["k", *(f"{point}: {axis}" for point in points for axis in axes), "Vₖ"]


def _rows(scene: Scene, history: Batch) -> list[list[str]]:
    """Assignment and relocation takes few steps, so each of them gets a row."""
    k, x, best = history if has_several_facilities(scene) else round_rows(history)
    if scene.projection:
        x = in_degrees(scene.projection, x)
    return printed_rows(iterates_table(k.tolist(), x, best))


class _Rows(TableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []

    def text(self, row: int, column: int) -> str:
        return self.rows[row][column]


class IteratesDialog(QDialog):
    """While it is open, each new run is taken straight to its end."""

    def __init__(self, models: Models, parent: QWidget) -> None:
        super().__init__(parent)
        self._models, self._cells = models, _Rows()
        self.setWindowTitle("Table of Iterates")
        self.resize(520, 440)
        self.table = Table(self._cells, "Iterates", "File > Export writes this table as CSV or LaTeX", 84)
        self._state, self.formula = Label(tone="muted"), PrintedFormula(models, self)
        buttons = closing_buttons(self, "Close", "Close the table")
        layout = QVBoxLayout(self)
        layout.addWidget(self._state)
        layout.addWidget(self.table)
        layout.addLayout(row(self.formula, None, buttons))
        models.document.settled.connect(self._run_to_end)
        # Queued, for the run is cleared just after this signal.
        models.playback.methods_changed.connect(self._run_to_end, Qt.ConnectionType.QueuedConnection)
        Throttle(self, self._refresh, models.playback.changed)

    def present(self) -> None:
        self.show()
        self.raise_()
        self._run_to_end()

    def _run_to_end(self) -> None:
        if self.isVisible():
            self._models.playback.seek(self._models.playback.last)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        playback, scene = self._models.playback, self._models.document.scene
        method, self._cells.rows = playback.methods[0], []
        if history := playback.histories.get(method):
            self._cells.rows = _rows(scene, history)
        self._cells.reshape(len(self._cells.rows), _headings(scene))
        self._state.setText(
            f"{ITERATIVE_SOLVERS[method].title}, at k = {playback.reached:,} of {playback.last:,}"
        )
