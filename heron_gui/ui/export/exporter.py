"""Exporting from the window."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from heron_gui.files.text import write_atomically
from heron_gui.ui.dialogs.current_result import current_result
from heron_gui.ui.dialogs.messages import file_to_write
from heron_gui.ui.export.formats import as_image
from heron_gui.ui.export.products import (
    PRODUCTS,
    ExportContext,
    canvas_painting,
    plot_painting,
    product_for,
    whole_run,
)
from heron_gui.ui.export.study import study_of
from heron_gui.ui.models import Models
from heron_gui.ui.view2d.snapshot import Snapshot
from heron_gui.ui.widgets.progress_dialog import with_progress
from heron_gui.ui.workers.start import played_scene


class Exporter:
    """Exports what the window shows. What needs a run, and finds none, makes the whole run first."""

    def __init__(
        self, window: QWidget, models: Models, snapshot: Callable[[], Snapshot], stem: Callable[[], Path]
    ) -> None:
        self._window, self._models, self._snapshot, self._stem = window, models, snapshot, stem

    def export(self, what: str) -> None:
        product, stem = PRODUCTS[what], self._stem()
        context = self._context()  # as it is now, for the run plays on behind the dialog
        path = file_to_write(
            self._window, f"Export {product.title}", stem.with_name(f"{stem.name}-{what}"), product.formats
        )
        if path is None:
            return
        suffix = path.suffix.lower()
        product_for(suffix, what)
        if product.needs_study:
            known = self._models.comparison.answers, self._models.cost_curve.known_points(context.scene)
            work = partial(study_of, context.answered.answer, *known)
            context = context._replace(study=with_progress(self._window, "Costing the alternatives…", work))
        make = partial(product.make, self._with_run(context) if product.needs_run else context, suffix)
        label = f"Exporting the {product.title.lower()}…"
        write_atomically(
            path, make(lambda _: None) if product.uses_widgets else with_progress(self._window, label, make)
        )
        self._models.status.announced.emit(f"Exported {path.name}.")

    def copy_canvas(self) -> None:
        QGuiApplication.clipboard().setImage(as_image(canvas_painting(self._context())))
        self._models.status.announced.emit("The canvas is on the clipboard.")

    def copy_plot(self) -> None:
        QGuiApplication.clipboard().setImage(as_image(plot_painting(self._with_run(self._context()))))
        self._models.status.announced.emit("The plot is on the clipboard.")

    def _context(self) -> ExportContext:
        models, analysis_result = self._models, current_result(self._window, self._models)
        return ExportContext(models.document.scene, self._snapshot(), analysis_result)

    def _with_run(self, context: ExportContext) -> ExportContext:
        if context.answered.trails:
            return context
        run = partial(whole_run, played_scene(context.scene), self._models.playback.methods)
        return context._replace(analysis_result=with_progress(self._window, "Running the method…", run))
