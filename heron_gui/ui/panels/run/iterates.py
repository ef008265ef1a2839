"""The run as the paper's table: k, x_k and V_k."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from heron_gui.files.export.results import printed_rows, run_table
from heron_gui.problem.metric import metric_of
from heron_gui.scene import stated_count
from heron_gui.solvers.iterative.history import round_rows
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.ui.models import Models
from heron_gui.ui.panels.run.convergence import PrintedFormula
from heron_gui.ui.widgets.controls import closing_buttons, row
from heron_gui.ui.widgets.labels import Label
from heron_gui.ui.widgets.table import Table, TableModel
from heron_gui.ui.widgets.throttle import Throttle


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
            rows = history if playback.settles else round_rows(history)
            self._cells.rows = printed_rows(run_table(scene, rows, in_degrees=True))
        axes = metric_of(scene).coordinates(np.zeros((1, scene.dimension)))
        points = range(1, stated_count(scene) + 1) if playback.settles else ["xₖ"]
        headings = ["k", *(f"{point}: {axis}" for point in points for axis in axes), "Vₖ"]
        self._cells.reshape(len(self._cells.rows), headings)
        self._state.setText(
            f"{ITERATIVE_SOLVERS[method].title}, at k = {playback.reached:,} of {playback.last:,}"
        )
