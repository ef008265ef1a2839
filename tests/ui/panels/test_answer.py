"""What the Answer, Convergence and Optimality panels say about each kind of problem."""

import numpy as np
import pytest
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from heron_gui import Ball, Box, HalfSpace, Intersection, Line, Point, Points, Ray, Scene, Segment
from heron_gui.common.formatting import readable
from heron_gui.geo.projection import MapProjection
from heron_gui.ui.panels.answer import AnswerPanel
from heron_gui.ui.panels.optimality import OptimalityPanel
from heron_gui.ui.panels.run.convergence import ConvergencePanel
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import example, pixels, press_button

MAP = MapProjection(5, 50)
COLOGNE, PARIS, BERLIN = MAP.to_plane([(6.96, 50.94), (2.35, 48.86), (13.4, 52.52)]).tolist()
CITIES = Scene([Point(COLOGNE, weight=5), Point(PARIS), Point(BERLIN)], projection=MAP)
TRIANGLE = [Point((-3, 0)), Point((3, 0)), Point((0, 1))]
CLUSTERS = Scene(
    [Points([(-5, 0), (-5, 2), (-4, 1)]), Points([(5, 0), (5, 2), (4, 1), (6, 1)], names=tuple("abcd"))],
    facilities=2,
)
LENS = Intersection(
    [Ball((-1, 0), 2, name="West"), Ball((1, 0), 2, name="East"), Ball((0, 0), 9, name="Far")]
)


def shown(ui, scene):
    """Open a scene, and wait until the panels have caught up with its final answer."""
    ui.open(scene)
    ui.wait(lambda: ui.analysis_result().answer.final)
    ui.refreshed()
    return ui.analysis_result()


def column(table, heading):
    cells = table.model()
    return [cells.text(row, cells.headings.index(heading)) for row in range(cells.rowCount())]


@pytest.mark.parametrize(
    ("value", "text"),
    [(26.134185905929, "26.13419"), (193940094113.33, "193,940,094,113"), (1200.0, "1,200"), (2e-9, "2e-09")],
)
def test_readable_digits(value, text):
    assert readable(value) == text


def test_few_digits_are_shown_and_all_are_copied(ui):
    best, panel = shown(ui, example("paper-squares")).answer.result, ui.panel(AnswerPanel)
    assert (panel.point.text(), panel.value.text()) == ("(-2.04012, 2.84733)", "26.13419")
    assert panel.place.isHidden() and panel.distances.isHidden() and panel.uniqueness.isHidden()
    assert "Tolerance: 0.00004" in ui.panel(OptimalityPanel).verdict.text()
    press_button(panel.parentWidget(), "Copy")
    assert f"D* = {best.value!r}" in QApplication.clipboard().text()


@pytest.mark.parametrize(
    "scene",
    [
        Scene([Line(((0, 0), (1, 0))), Line(((0, 2), (1, 2)))]),
        Scene([Line(((0, 0, 0), (1, 0, 0))), Line(((0, 2, 0), (1, 2, 0)))]),
        Scene([HalfSpace((0, 0), (0, 1)), Ray(((0, 2), (1, 2)))]),
        Scene([Point((0, 2)), Point((6, 4))], Segment(((-1e15, 0), (1e15, 0)))),
        Scene([Point((0, 5))], Intersection([Ball((-1, 0), 1), Ball((1, 0), 1)])),
        Scene(TRIANGLE, LENS, objective="max", norm="manhattan"),
        CITIES,
    ],
    ids=["parallel", "parallel-3d", "ray", "huge", "touching", "family", "map"],
)
def test_the_answer_and_the_check_never_contradict_each_other(ui, scene):
    proved = shown(ui, scene).answer.result.status == "optimal"
    status, verdict = ui.panel(AnswerPanel).gap.text(), ui.panel(OptimalityPanel).verdict.text()
    assert (", proved" in status, "Not proved" in status) == (proved, not proved)
    assert (">Optimal.<" in verdict, ">Not proved.<" in verdict) == (proved, not proved)


def test_a_map_leads_with_the_place_the_town_and_kilometres(ui):
    shown(ui, CITIES)
    panel = ui.panel(AnswerPanel)
    assert panel.point.isHidden() and panel.place.text() == "50.94000° N, 6.96000° E"
    assert "Germany" in panel.town.text()
    assert panel.distances.text() == "weighted mean 126.0 km, greatest 478.2 km"
    assert panel.value.text().endswith("weighted km, geodesic")
    assert "° N" in ui.panel(ConvergencePanel).point.text()
    shown(ui, CITIES.changed(constraint=Ball(COLOGNE, 50)))
    assert panel.value.text().endswith("geodesic")
    shown(ui, CITIES.changed(targets=[*CITIES.targets, Ball(COLOGNE, 50)]))
    assert panel.value.text().endswith("in the plane")


def test_on_a_map_positions_are_typed_in_degrees_and_sizes_in_kilometres(ui):
    ui.open(Scene([Ball(PARIS, 20)], projection=MAP))
    ui.keys("Ctrl+A")
    assert [ui.field(f"Centre {axis}").text() for axis in ("latitude", "longitude")] == [
        "48.86000° N",
        "2.35000° E",
    ]
    assert "Radius, km" in [label.text() for label in ui.window.properties.findChildren(QLabel)]
    ui.type("Centre latitude", "51,5")
    ui.type("Centre longitude", "0 7 30 W")
    assert MAP.to_degrees(ui.scene.targets[0].center) == pytest.approx((-0.125, 51.5), abs=1e-9)
    for text in ("91", "12 E"):
        ui.type("Centre latitude", text)
        assert ui.window.properties.refusal.text().startswith("Centre latitude")
        ui.keys("Esc")
    assert MAP.to_degrees(ui.scene.targets[0].center) == pytest.approx((-0.125, 51.5), abs=1e-9)


def test_constraints_are_named_edited_and_said_to_have_no_common_point(ui):
    shown(ui, Scene([Point((0, 5))], LENS))
    verdict = ui.panel(OptimalityPanel).verdict.text()
    assert "West and East" in verdict and "Far" not in verdict
    assert column(ui.window.objects.table, "Name") == ["West", "East", "Far", "#1"]
    ui.click(ui.cell(ui.window.objects.table, 1))
    ui.type("Centre x", "4")
    panel = ui.panel(AnswerPanel)
    ui.wait(lambda: "no common point" in panel.notice.text() and panel.value.isHidden())
    ui.keys("Ctrl+Z")
    ui.wait(lambda: panel.notice.isHidden() and panel.point.text() == "(0, 1.73205)")


def test_the_maximum_shows_its_multipliers_with_the_farthest_first(ui):
    inner = [Point((0.1 * i, 0.5)) for i in range(9)]
    shown(ui, Scene([*inner, Point((-3, 0), name="P"), Point((3, 0), name="Q")], objective="max"))
    table = ui.panel(OptimalityPanel).table
    assert column(table, "Target")[:3] == ["P", "Q", "#1"]
    assert column(table, "λᵢ")[:3] == ["0.500", "0.500", "0"]
    assert "R*" in [label.text() for label in ui.panel(AnswerPanel).findChildren(QLabel)]
    ui.click(ui.cell(table, 1))
    assert ui.document.selection == (10,)


def test_the_table_follows_the_norm(ui):
    shown(ui, Scene([Point((3, 4))], Ball((0, 0), 0), norm="manhattan"))
    assert column(ui.panel(OptimalityPanel).table, "dᵢ") == ["7.00000"]
    shown(ui, Scene(TRIANGLE, norm="chebyshev"))
    assert "cos" not in " ".join(
        [*ui.window.optimality.table.model().headings, ui.window.optimality.sum_name.text()]
    )


def test_each_row_has_a_bar_on_the_side_of_its_sign(ui):
    shown(ui, example("classical-same-side"))
    table = ui.panel(OptimalityPanel).table
    picture, centres = pixels(table.viewport()), []
    for row, colour in enumerate((LIGHT.target, LIGHT.constraint)):
        cell = table.visualRect(table.model().index(row, 3))
        band = picture[cell.top() : cell.bottom() + 1]
        _, columns = np.nonzero((band == [int(colour[i : i + 2], 16) for i in (1, 3, 5)]).all(axis=2))
        centres.append((columns.min(), columns.max()))
    assert column(table, "cos(aᵢ, u)") == ["0.70711", "-0.70711"]
    assert centres[1][0] + 5 < centres[1][1] <= centres[0][0] < centres[0][1] - 5


def test_many_optimal_points_are_said_and_the_percentage_is_typed(ui):
    shown(ui, Scene([Box((-4, 0), 1), Box((4, 0), 1)]))
    panel = ui.panel(AnswerPanel)
    assert panel.uniqueness.text() == "a whole region is optimal"
    ui.type("Percentage", "2,5 %")
    assert (ui.models.planning.near_optimal_percent, panel.near_optimal.switch.isChecked()) == (2.5, True)
    ui.type("Percentage", "-1")
    assert panel.refusal.isVisible() and ui.models.planning.near_optimal_percent == 2.5


def test_the_plot_shows_the_minimum_the_iterates_and_the_gap_at_once(ui):
    ui.open(example("optimum-on-a-target-edge"))
    ui.keys("End")
    result, plot = ui.finished_run(), ui.panel(ConvergencePanel).plot
    ui.refreshed()
    minima = plot.value_chart.curves["subgradient"].getData()[1]
    assert (np.diff(minima) <= 0).all()
    assert (np.diff(plot.value_chart.faint_curve.getData()[1]) > 0).any()
    gaps = plot.gap_chart.curves["subgradient"].getData()[1]
    assert 10**gaps == pytest.approx(minima - result.answer.result.value)


def test_only_the_settings_that_apply_are_shown(ui):
    panel = ui.panel(ConvergencePanel)
    ui.open(example("paper-squares"))
    assert panel.formula.isVisible() and panel.step_size.isVisible()
    ui.playback.set_methods(["mm"])
    assert panel.formula.isHidden() and panel.step_size.isHidden()


def test_several_facilities_are_explained_and_checked_group_by_group(ui):
    panel = ui.panel(AnswerPanel)
    shown(ui, example("iberian-warehouses"))
    assert panel.gap.text().startswith("Local optimum: at most 0.00")
    best = shown(ui, CLUSTERS).answer.result
    assert panel.gap.text().endswith(", proved")  # so few targets are searched exhaustively
    east = int(best.facilities[:, 0].argmax())
    ui.models.analysis.select_facility(east)
    optimality = ui.panel(OptimalityPanel)
    ui.wait(lambda: column(optimality.table, "Target") == list("abcd"))
    assert f"Facility {east + 1}, for its own targets: optimal." in optimality.verdict.text()
    ui.move(ui.cell(optimality.table, 1))
    assert (ui.document.hover, ui.document.hover_row) == (1, 4)


def test_assignment_and_relocation_is_plotted_and_tabled(ui):
    shown(ui, CLUSTERS)
    ui.keys("T")
    history, cells = ui.finished_run().trail, ui.iterates_dialog.table.model()
    ui.wait(lambda: cells.rows and cells.rows[-1][0] == str(history.k[-1]))
    assert cells.headings == ["k", "1: x", "1: y", "2: x", "2: y", "Vₖ"]
    assert list(map(float, cells.rows[-1][1:])) == pytest.approx([*history.x[-1], history.best[-1]], abs=1e-5)
    curves = ui.panel(ConvergencePanel).plot.value_chart.curves
    ui.wait(lambda: "cooper" in curves and curves["cooper"].getData()[1][-1] == history.best[-1])
    assert ui.panel(ConvergencePanel).step_size.isHidden()
    ui.iterates_dialog.close()


@pytest.mark.parametrize(
    "scene", [CITIES, Scene(TRIANGLE, LENS, objective="max"), CLUSTERS], ids=["map", "maximum", "facilities"]
)
def test_every_panel_is_whole_at_900_by_500(ui, scene):
    ui.window.resize(900, 500)
    shown(ui, scene)
    assert ui.window.size() == QSize(900, 500)
    for kind in (AnswerPanel, ConvergencePanel, OptimalityPanel):
        panel = ui.panel(kind)
        ui.refreshed()
        assert ui.window.rect().contains(panel.mapTo(ui.window, panel.rect().bottomRight())), kind
        for label in filter(QWidget.isVisible, panel.parentWidget().findChildren(QLabel)):
            if label.wordWrap():
                assert label.heightForWidth(label.width()) <= label.height(), label.text()
            else:
                assert label.sizeHint().width() <= label.width(), label.text()
    assert ui.window.optimality.table.horizontalScrollBar().maximum() == 0
