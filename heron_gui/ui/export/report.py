"""The report: a PDF that someone who has never seen Heron can read."""

import dataclasses
from functools import partial

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import QColor, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument, QTransform

from heron_gui.answer import Answer
from heron_gui.answer.comparison import comparison_cells
from heron_gui.answer.markup import bullets, cells_table, element, facilities_table, rows_table
from heron_gui.answer.question import question, rules
from heron_gui.answer.summary import proof_row, summary_rows
from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import one_line
from heron_gui.scene import unchecked_copy
from heron_gui.solvers.status import gap_in_words
from heron_gui.ui.export.figures import canvas_figure, fitted_snapshot
from heron_gui.ui.export.formats import Painting, as_image, screen_dpi
from heron_gui.ui.export.study import Study
from heron_gui.ui.panels.planning.facility_count import paint_count_plot
from heron_gui.ui.render.primitives import label_font
from heron_gui.ui.widgets.theme import LIGHT
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation
from heron_gui.version import __version__

# In the pixels of a page that is this wide inside its margins.
_WIDTH, _FOOTER = 700, 26
_MAP_SIZE, _PLOT_SIZE = (_WIDTH, 440), (_WIDTH, 250)
_DENSITY = 3  # of the pictures: about 300 dots an inch
_MARGIN_MILLIMETRES = 17
_EDITS = "Sites and facilities may have been edited since they were read."
_STYLE = f"""
    h1 {{ font-size: 24px; margin-bottom: 2px; }}
    h2 {{ font-size: 15px; margin-top: 16px; margin-bottom: 4px; color: {LIGHT.target}; }}
    p {{ margin-top: 4px; margin-bottom: 4px; }}
    ul {{ margin-top: 2px; margin-bottom: 2px; margin-left: 18px; -qt-list-indent: 0; }}
    th {{ color: {LIGHT.muted}; font-weight: normal; }}
    table.cells {{ font-size: 11px; margin-top: 4px; }}
    table.cells th {{ background-color: {LIGHT.window}; }}
"""


def _picture(name: str, painting: Painting) -> str:
    return f'<p><img src="{name}" width="{painting.width}" height="{painting.height}"></p>'


def _comparison(study: Study, baseline: Answer | None) -> str:
    if not study.plans:
        return ""
    answers = study.plans
    if not any(
        (one.positions.tolist(), one.value) == (study.answer.positions.tolist(), study.answer.value)
        for one in answers
    ):
        answers = [*answers, study.answer]
    words = (
        "Every plan is costed on the same sites, with the same weights. "
        "A plan may have other facilities than the question allows."
    )
    if baseline:
        words += (
            f" The difference is in cost, from “{baseline.label}”."
            " A site is moved if another facility serves it than there."
        )
    return element("p", words) + cells_table([comparison_cells(one, baseline) for one in answers], 1, "100%")


def _curve_words(study: Study) -> str:
    answer, curve = study.answer, study.curve
    text = "Each point is the least cost found for that number. The band marks the question's number."
    if any(not point.final for point in curve.values()):
        text += " Hollow points are first estimates."
    for count, words in ((answer.placed + 1, "One more"), (answer.placed - 1, "One fewer")):
        if count in curve and answer.value:
            change = curve[count].cost / answer.value - 1
            text += f" {words} would cost {abs(change):.1%} {'less' if change < 0 else 'more'}."
    return text


def _proof_words(answer: Answer) -> str:
    result, unit = answer.result, answer.value_unit
    if not answer.scene.facilities and result.status == "optimal":
        return "No facility was placed, so there was nothing to search for: the cost is exact."
    cost, bound = answer.cost_text(result.value), answer.cost_text(result.lower_bound)
    if result.status == "optimal":
        return f"It is proved, up to rounding, that no answer within the rules is below {cost}{unit}."
    if not result.lower_bound:
        return f"The answer is the best that was found. {proof_row(answer).text}."
    return (
        f"The best answer found costs {cost}{unit}. It is proved that none within the rules is "
        f"below {bound}. "
        f"So it is {gap_in_words(result.value, result.lower_bound)}."
    )


def _sections(result: AnalysisResult, study: Study, pictures: dict[str, Painting]) -> dict[str, str]:
    """By their headings."""
    scene, shown = result.scene, result.shown if result.shown.label else study.answer
    baseline = next((one for one in study.plans if one.label == scene.baseline), None)
    other = (
        f"The figures, the map and the facilities are those of “{shown.label}”. "
        f"The best answer found to the question costs {study.answer.cost_text(study.answer.value)}."
    )
    assumptions = scene.assumptions or ["None was recorded: the sites were drawn, or come from a scene file."]
    return {
        "The question": element("p", question(study.answer)) + bullets(rules(study.answer)),
        "The answer": element("p", other) * bool(shown.label)
        + rows_table(summary_rows(shown, baseline).values())
        + _picture("map", pictures["map"]),
        "The facilities": facilities_table(shown, width="100%"),
        "The plans compared": _comparison(study, baseline),
        "Cost against the number of facilities": _picture("plot", pictures["plot"])
        + element("p", _curve_words(study)),
        "How good the best answer is" if shown.label else "How good the answer is": element(
            "p", _proof_words(study.answer)
        ),
        "Assumptions made in reading the files": bullets(assumptions)
        + element("p", _EDITS) * bool(scene.assumptions),
    }


def _document(
    title: str, notes: str, sections: dict[str, str], pictures: dict[str, Painting], height: float
) -> QTextDocument:
    """A section that would be cut starts a new page, unless it is too long for one."""
    document = QTextDocument(documentMargin=0, defaultFont=label_font(12), defaultStyleSheet=_STYLE)
    document.setUseDesignMetrics(True)
    for name, painting in pictures.items():
        document.addResource(
            QTextDocument.ResourceType.ImageResource, QUrl(name), as_image(painting, _DENSITY)
        )
    text = element("h1", title) + "".join(element("p", line) for line in notes.splitlines())

    def pages_with(markup: str) -> int:
        document.setHtml(f'<body style="color: {LIGHT.text}">{markup}</body>')
        document.setPageSize(QSizeF(_WIDTH, height))
        return document.pageCount()

    for heading, body in sections.items():
        if body:
            section = element("h2", heading) + body
            is_cut = pages_with(section) == 1 and pages_with(text) < pages_with(text + section)
            text += element("h2", heading, 'style="page-break-before: always"') + body if is_cut else section
    pages_with(text)
    return document


def report(result: AnalysisResult, study: Study) -> bytes:
    """Call it on the GUI thread."""
    scene, buffer = result.scene, QBuffer()
    if scene.dimension == 2:  # its map is a planner's, whatever the window shows
        scene = unchecked_copy(scene, workspace=PLAN)
        request = dataclasses.replace(result.request, scene=scene, location=CheckLocation.OPTIMUM)
        result = dataclasses.replace(result, request=request, trails={})
    title = one_line(scene.title, 200) or "Siting study"
    pictures = {
        "map": canvas_figure(scene, fitted_snapshot(scene, result, _MAP_SIZE), result, titled=False),
        "plot": Painting(
            *_PLOT_SIZE,
            "",
            partial(paint_count_plot, size=_PLOT_SIZE, points=study.curve, answer=study.answer),
        ),
    }
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(screen_dpi())
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(*[_MARGIN_MILLIMETRES] * 4), QPageLayout.Unit.Millimeter)
    writer.setTitle(title)
    writer.setCreator("heron-gui")
    scale = writer.width() / _WIDTH
    height = writer.height() // scale - _FOOTER
    document = _document(title, scene.notes, _sections(result, study, pictures), pictures, height)
    with QPainter(writer) as painter:
        for page in range(document.pageCount()):
            if page:
                writer.newPage()
            painter.setTransform(QTransform.fromScale(scale, scale).translate(0, -page * height))
            document.drawContents(painter, QRectF(0, page * height, _WIDTH, height))
            painter.setFont(label_font(10))
            painter.setPen(QColor(LIGHT.muted))
            footer = f"Made with Heron {__version__} · page {page + 1} of {document.pageCount()}"
            box = QRectF(0, (page + 1) * height, _WIDTH, _FOOTER)
            painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, footer)
    return bytes(buffer.data().data())
