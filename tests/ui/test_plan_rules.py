"""A plan's rules in the window."""

import pytest

import heron_gui as heron
from heron_gui.ui.panels.planning.facilities import FacilitiesPanel
from tests.driver import example

LINE = heron.Scene([heron.Points([(-6, 0), (-5, 0), (-4, 0), (6, 0)])], facilities=2)


def answer(ui):
    ui.wait(lambda: ui.analysis_result().answer.final)
    return ui.analysis_result().answer


def test_a_capacity_is_added_typed_refused_and_removed(ui):
    ui.open(LINE)
    rules = ui.problem_line.rules
    assert all(phrase.isHidden() for phrase in rules.phrases.values())
    ui.menu("Solve", "Add a Rule", "Capacity")
    assert (ui.scene.capacity, [one.load for one in answer(ui).facilities]) == (2.4, [2, 2])
    ui.refreshed()
    assert ui.panel(FacilitiesPanel).cells.text(0, 4) == "2 of 2.4"
    assert not (ui.window.optimality.isVisible() or ui.action("play").isEnabled())
    ui.type("Capacity", "1")
    ui.wait(lambda: "but the demand is 4" in ui.window.answer.notice.text())
    ui.click(rules.removers["capacity"])
    assert (ui.scene, answer(ui).value, ui.window.optimality.isVisible()) == (LINE, pytest.approx(2), True)


def test_a_double_click_forces_a_candidate_open_and_frees_it(ui):
    ui.open(LINE.changed(candidates=[(-5, 0), (6, 1), (0, 4)]))
    assert answer(ui).result.candidates == (0, 1)
    ui.double_click((0, 4))
    assert (ui.scene.candidates.open, answer(ui).result.candidates) == ((2,), (0, 2))
    ui.double_click((0, 4))
    assert answer(ui).result.candidates == (0, 1)


def test_the_example_shows_its_costs_apart_and_the_plot_has_its_least_at_the_chosen_number(ui):
    ui.open(example("iberian-plan"))
    best, curve = answer(ui), ui.models.cost_curve
    ui.shows(ui.window.answer.costs, "opening")
    ui.menu("Solve", "How Many Facilities?")
    ui.wait(lambda: not curve.busy and len(curve.points) > 3)
    assert (min(curve.points, key=lambda count: curve.points[count].cost), best.result.status) == (
        best.placed,
        "optimal",
    )
    assert 1 in curve.impossible
