"""The tables of sites, facilities and plans."""

import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from heron_gui.geo.projection import MapProjection
from heron_gui.placement import Facility, Placement
from heron_gui.problem.names import given_names, other_columns
from heron_gui.scene import packed_problem
from heron_gui.ui.models import comparison, edits
from heron_gui.ui.shell.saving.drafts import Draft
from tests.driver import SHIFT

AT, NAMES, WEIGHTS = [(-6, 0), (-5, 1), (5, 0), (6, 2)], ["Málaga", "Bern", "Cork", "Malmö"], [4, 1, 30, 2]
CODES = ["10", "9", "", "100"]
CLOUD = [heron.Points(AT, WEIGHTS, NAMES, columns={"code": CODES})]
POINTS = [
    heron.Point(at, name=name, weight=weight, columns={"code": [code]})
    for at, name, weight, code in zip(AT, NAMES, WEIGHTS, CODES, strict=True)
]
either_form = pytest.mark.parametrize("targets", [CLOUD, POINTS], ids=["cloud", "points"])


def opened(ui, targets, **keywords):
    ui.open(heron.Scene(targets, workspace="plan", **keywords))
    ui.refreshed()  # commands are enabled with a delay
    return ui.tab("Sites")


def listed(ui, sites, column=0):
    ui.wait(lambda: not sites.cells.busy)
    ui.refreshed()
    return [sites.cells.text(row, column) for row in range(sites.cells.count)]


def click_heading(ui, table, column):
    header = table.horizontalHeader()
    middle = header.rect().center()
    middle.setX(header.sectionViewportPosition(column) + header.sectionSize(column) // 2)
    ui.click(header.mapTo(ui.window, middle))


@either_form
def test_search_ignores_accents_and_delete_takes_only_what_was_found(ui, targets):
    sites = opened(ui, targets)
    ui.keys("Ctrl+F", "M", "A", "L")
    assert listed(ui, sites) == ["Málaga", "Malmö"]
    ui.click(ui.cell(sites.table, 0))
    ui.keys("Ctrl+A", "Del")
    assert (given_names(ui.scene), other_columns(ui.scene)["code"]) == (["Bern", "Cork"], ("9", ""))
    ui.keys("Ctrl+Z")
    assert listed(ui, sites) == ["Málaga", "Malmö"]


@either_form
def test_a_heading_sorts_and_an_edit_reaches_the_sorted_site(ui, targets):
    sites = opened(ui, targets)
    click_heading(ui, sites.table, 5)
    assert listed(ui, sites, 5) == ["9", "10", "100", ""]
    ui.type_in_cell(sites.table, 0, 2, "7,5")
    ui.type_in_cell(sites.table, 0, 5, "=x")
    ui.type_in_cell(sites.table, 1, 1, "-7, 0.5")
    assert packed_problem(ui.scene).target_weights.tolist() == [4, 7.5, 30, 2]
    assert other_columns(ui.scene)["code"] == ("10", "=x", "", "100")
    assert packed_problem(ui.scene).target_anchors[0].tolist() == [-7, 0.5]
    ui.keys("Ctrl+Z", "Ctrl+Z")
    assert other_columns(ui.scene)["code"] == tuple(CODES)


@either_form
def test_the_tables_selection_is_the_maps(ui, targets):
    sites = opened(ui, targets)
    click_heading(ui, sites.table, 0)
    listed(ui, sites)
    ui.frame()
    ui.click((6, 2))
    assert [one.row() for one in sites.table.selectionModel().selectedRows()] == [3]
    ui.click(ui.cell(sites.table, 0))
    ui.click(ui.cell(sites.table, 1), SHIFT)
    assert (ui.document.selection, dict(ui.document.sites)) in (((0,), {0: (1, 2)}), ((1, 2), {}))


@either_form
def test_cells_are_pasted_whole_or_not_at_all(ui, targets):
    sites = opened(ui, targets)
    ui.click(ui.cell(sites.table, 1, 2))
    for text, weights in (("5\r\n-1\r\n", WEIGHTS), ("5\n6\n7\n8\n", WEIGHTS), ("5\r\n6\r\n", [4, 5, 6, 2])):
        QApplication.clipboard().setText(text)
        ui.keys("Ctrl+V")
        assert packed_problem(ui.scene).target_weights.tolist() == weights
        assert sites.refusal.isVisible() == (weights is WEIGHTS)


def test_copied_rows_paste_back_as_new_sites(ui):
    sites = opened(ui, CLOUD)
    ui.click(ui.cell(sites.table, 2))
    ui.keys("Ctrl+C")
    assert QApplication.clipboard().text().splitlines()[1].startswith("Cork\t5.0\t0.0\t30\t1")
    ui.expect_dialog("Add to This Scene")
    ui.keys("Ctrl+V")
    assert listed(ui, sites, 2) == ["4", "1", "30", "2", "30"]


def test_a_site_and_a_facility_are_put_at_typed_towns(ui):
    cloud = heron.Points([(0, 0), (50, 0)], columns={"code": ["a", "b"]})
    sites = opened(ui, [cloud], projection=MapProjection(5, 46))
    ui.type("The new site", "Atlantis Minor")
    assert "Atlantis Minor" in sites.refusal.text()
    ui.type("The new site", "Lyon, France")
    assert (listed(ui, sites)[-1], listed(ui, sites, 5)) == ("Lyon, France", ["a", "b", ""])
    assert ui.scene.projection.to_degrees(ui.scene.targets[0].at[-1]) == pytest.approx(
        (4.84, 45.76), abs=0.02
    )
    ui.tab("Facilities")
    ui.type("The new facility", "46.5, 6.5")
    assert ui.scene.projection.to_degrees(ui.scene.fixed[0]) == pytest.approx((6.5, 46.5))


def test_renaming_starts_no_search_and_names_outlast_other_counts(ui):
    opened(ui, CLOUD, facilities=2)
    facilities, result = ui.tab("Facilities"), ui.analysis_result().answer.result
    ui.type_in_cell(facilities.table, 0, 1, "West")
    ui.type_in_cell(ui.tab("Sites").table, 0, 0, "Seville")
    assert ui.analysis_result().answer.result is result
    for count in "3", "1", "2":
        ui.type("Facilities", count)
        ui.analysis_result()
    assert [(one.number, one.name) for one in ui.analysis_result().answer.facilities] == [
        (1, "West"),
        (2, ""),
    ]


def test_miles_reach_every_figure_but_not_the_scene(ui):
    opened(ui, [heron.Points([(0, 0), (160.9344, 0)], [3, 1])], projection=MapProjection(5, 46), unit="mi")
    ui.shows(ui.window.answer.distances, "mean 25.0 mi · farthest 100.0 mi")
    ui.shows(ui.window.answer.value, "100 weighted mi")
    ui.type("The service distance", "50")
    ui.shows(ui.window.answer.within, "75.0% within 50 mi")
    assert ui.scene.service_distance == pytest.approx(80.4672)


def test_fit_leaves_out_a_far_site_until_asked(ui):
    at = np.vstack([np.random.default_rng(0).uniform(0, 10, (60, 2)), (300, 5)])
    opened(ui, [heron.Points(at)])
    ui.window.focus_view()
    ui.keys("F")
    assert ui.canvas.view.bounds[2] < 30
    ui.keys("Shift+F")
    assert ui.canvas.view.bounds[2] > 300


def test_a_draft_holds_the_answer_and_the_plans(ui, home):
    opened(ui, CLOUD, facilities=2)
    ui.keys("Ctrl+K")

    def drafts():
        return [heron.load(Draft(path.stem).file) for path in (home / "unsaved").glob("*.json")]

    ui.wait(lambda: any(scene.plans for scene in drafts()))
    (scene,) = drafts()
    assert (scene.answer.value, scene.plans[0].name) == (ui.analysis_result().answer.value, "Plan 1")
    assert scene.targets[0].columns == {"code": tuple(CODES)}


def test_a_search_by_facility_follows_the_answer(ui):
    sites = opened(ui, CLOUD, fixed=[(-6, 0)], fixed_names=["Alpha"], facilities=0)
    ui.type("Search the sites", "alpha", enter=False)
    assert listed(ui, sites) == NAMES
    ui.type("Facilities", "1")
    ui.analysis_result()
    assert listed(ui, sites) == NAMES[:2]


def test_a_better_answer_than_the_saved_one_is_unsaved_work(ui):
    poor = Placement([Facility(1, AT[1]), Facility(2, AT[2])], 4 * np.hypot(1, 1) + 2 * np.hypot(1, 2))
    opened(ui, CLOUD, facilities=2, answer=poor)
    ui.shows(ui.window.answer.gap, "saved answer")
    assert not ui.document.modified
    ui.menu("Solve", "Search Longer")
    ui.shows(ui.window.answer.gap, "The best possible")
    assert ui.document.modified


def test_typing_in_a_cell_outlasts_a_new_answer(ui):
    opened(ui, CLOUD, facilities=2)
    facilities = ui.tab("Facilities")
    ui.click(ui.cell(facilities.table, 0, 1))
    ui.keys("F2", "A", "B")
    ui.document.apply("", lambda scene: edits.change(scene, [0], weight=2))
    ui.refreshed()
    assert QApplication.focusWidget().text() == "ab"


def test_a_plans_old_cost_is_not_shown_while_it_is_costed_again(ui, monkeypatch):
    opened(ui, CLOUD, facilities=2)
    ui.keys("Ctrl+K")
    plans, released, real = ui.tab("Plans"), threading.Event(), comparison.plan_answer
    ui.refreshed()
    monkeypatch.setattr(comparison, "plan_answer", lambda *arguments: released.wait(60) and real(*arguments))
    ui.document.apply("", lambda scene: edits.change_problem(scene, rate=2))
    try:
        ui.shows(plans.note, "Costing")
        assert (
            plans.cells.rows[1] == {"Plan": "Plan 1", "Cost": "…"} and ui.analysis_result().baseline is None
        )
    finally:
        released.set()
    ui.shows(ui.window.answer.baseline, "The same as Plan 1")


def test_a_first_opening_cost_leaves_the_transport_in_miles(ui):
    opened(ui, [heron.Points([(0, 0), (160.9344, 0)], [3, 1])], projection=MapProjection(5, 46), unit="mi")
    ui.menu("Solve", "Add a Rule", "Opening Cost")
    ui.shows(ui.window.answer.costs, "transport 100,")
    assert ui.problem_line.rules.fields["rate"].text() == "1"
