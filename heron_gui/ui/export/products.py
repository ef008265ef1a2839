"""What can be exported, and in which formats. The File menu and --export both work from this list."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QPainter

from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError
from heron_gui.files.export.results import ResultTable, as_csv, as_latex, cosines_table, run_table
from heron_gui.files.export.site_export import site_file
from heron_gui.scene import Scene
from heron_gui.solvers.iterative.history import record, round_rows
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Batch
from heron_gui.ui.export.animation import animation
from heron_gui.ui.export.figures import canvas_figure
from heron_gui.ui.export.formats import Painting, encoded
from heron_gui.ui.export.study import Study, curve_table
from heron_gui.ui.panels.planning.facility_count import paint_count_plot
from heron_gui.ui.panels.run.convergence_plot import paint_plot
from heron_gui.ui.view2d.snapshot import Snapshot
from heron_gui.ui.workers.analysis import AnalysisRequest, AnalysisResult, CheckLocation, analyse

_PICTURES = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
_TABLES = {".csv": "CSV table", ".tex": "LaTeX table"}
_SITE_FILES = {".csv": "CSV table", ".xlsx": "Excel workbook", ".geojson": "GeoJSON"}
_PLOT_SIZE, _COUNT_PLOT_SIZE = (640, 520), (640, 400)


class ExportContext(NamedTuple):
    scene: Scene
    snapshot: Snapshot
    analysis_result: AnalysisResult | None
    gap_only: bool = False
    study: Study | None = None

    @property
    def answered(self) -> AnalysisResult:
        if self.analysis_result is None:
            raise SceneError("the scene has no answer yet, so only its canvas can be exported")
        return self.analysis_result

    def require_run(self) -> AnalysisResult:
        if not self.answered.answer.problem.has_run:
            raise SceneError(
                "a plan with rules has no run and no cosine check; export its canvas or its sites"
            )
        return self.answered


def whole_run(scene: Scene, methods: Sequence[str], progress: Progress) -> AnalysisResult:
    """The analysis at the end of a run, checked at x*."""
    histories: dict[str, Batch] = {}
    for method in methods if problem_of(scene).has_run else ():
        histories[method] = record(
            problem_of(scene).iterative(method),
            lambda share: progress((len(histories) + share) / len(methods)),
        )
    return analyse(
        AnalysisRequest(scene, histories, scene.run.iterations, CheckLocation.OPTIMUM, restores=True)
    )


def canvas_painting(context: ExportContext) -> Painting:
    return canvas_figure(context.scene, context.snapshot, context.analysis_result)


def _count_plot(context: ExportContext, suffix: str, _progress: Progress) -> bytes:
    assert context.study
    if suffix == ".csv":
        return as_csv(curve_table(context.study))
    paint = partial(
        paint_count_plot, size=_COUNT_PLOT_SIZE, points=context.study.curve, answer=context.study.answer
    )
    return encoded(Painting(*_COUNT_PLOT_SIZE, context.scene.title, paint), suffix)


def _report(context: ExportContext, _suffix: str, _progress: Progress) -> bytes:
    from heron_gui.ui.export.report import report

    assert context.study
    return report(context.answered, context.study)


def plot_painting(context: ExportContext) -> Painting:
    context.require_run()

    def paint(painter: QPainter) -> None:
        paint_plot(painter, *_PLOT_SIZE, context.answered, context.gap_only)

    return Painting(*_PLOT_SIZE, context.scene.title, paint)


def _table(table: ResultTable, suffix: str) -> bytes:
    return as_csv(table) if suffix == ".csv" else as_latex(table)


def _iterates(context: ExportContext, suffix: str, _progress: Progress) -> bytes:
    context.require_run()
    history = next(iter(context.answered.request.histories.values()))
    rows = history if suffix == ".csv" or context.answered.group else round_rows(history)
    return _table(run_table(context.answered.scene, rows), suffix)


def _cosines(context: ExportContext, suffix: str, _progress: Progress) -> bytes:
    context.require_run()
    scene, check, group = context.answered.checked_scene, context.answered.check, context.answered.group
    facility = context.answered.checked.facilities[group.facility].number if group else None
    table = cosines_table(scene, check.distances, check.cosines, check.multipliers, facility)
    return _table(table, suffix)


def _sites(context: ExportContext, suffix: str, progress: Progress) -> bytes:
    return site_file(context.answered.shown, suffix, progress)


class Product(NamedTuple):
    title: str
    formats: dict[str, str]
    needs_run: bool
    make: Callable[[ExportContext, str, Progress], bytes]
    uses_widgets: bool = False  # and so must be made on the GUI thread
    needs_study: bool = False


PRODUCTS = {
    "canvas": Product(
        "Canvas", _PICTURES, False, lambda context, suffix, _: encoded(canvas_painting(context), suffix)
    ),
    "plot": Product(
        "Plot", _PICTURES, True, lambda context, suffix, _: encoded(plot_painting(context), suffix), True
    ),
    "animation": Product(
        "Animation",
        {".gif": "GIF animation"},
        True,
        lambda context, _, progress: animation(context.snapshot, context.require_run(), progress),
    ),
    "cosines": Product("Distances and Cosines", _TABLES, False, _cosines),
    "iterates": Product("Iterates", _TABLES, True, _iterates),
    "sites": Product("Sites and Distances", _SITE_FILES, False, _sites),
    "how-many": Product(
        "Cost Against Number", _PICTURES | {".csv": "CSV table"}, False, _count_plot, True, True
    ),
    "report": Product("Report", {".pdf": "PDF document"}, False, _report, True, True),
}


def product_for(suffix: str, wanted: str | None) -> Product:
    """The wanted product, or else the first that has this format."""
    products = [PRODUCTS[wanted]] if wanted else list(PRODUCTS.values())
    for product in products:
        if suffix in product.formats:
            return product
    known = ", ".join(dict.fromkeys(one for product in products for one in product.formats))
    raise SceneError(f"the name of the file to export must end in one of {known}")
