"""Drawing a problem, running it, and reading the result."""

import math

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from heron_gui.common.resource_folder import RESOURCES
from heron_gui.solvers.iterative.subgradient import Subgradient
from heron_gui.ui.models.speeds import SPEEDS
from heron_gui.ui.render.overlays.theorem import normal_and_angles
from heron_gui.ui.widgets.assets import example_groups
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import count_near, example
from tests.random_scenes import transformed

SQUARES_X, SQUARES_D = (-2.04012488033, 2.84733363255), 26.134185905929


def test_a_drawn_problem_runs_to_its_known_answer(ui):
    # By symmetry x* = (0, -2): 5 from each square's corner, and 5 from the disk.
    ui.draw("S", (-6, 1), (-4, 3))
    ui.draw("S", (4, 1), (6, 3))
    ui.draw("D", (0, 4), (1, 4))
    ui.keys("C")
    ui.draw("L", (-3, -2), (3, -2))
    ui.drag(ui.analysis_result().start, (5, -2))
    assert ui.scene.constraint == heron.Line(((-3, -2), (3, -2)))
    ui.menu("Solve", "Speed", "Unthrottled")
    ui.keys("Space")
    run = ui.finished_run().trail
    assert run.x[0].tolist() == [5, -2]
    assert run.x[-1] == pytest.approx((0, -2), abs=1e-5)

    panel = ui.window.convergence
    ui.shows(panel.k, "k = 100,000")
    ui.shows(panel.value, "15.00000")
    log_k, values = panel.plot.value_chart.curves["subgradient"].getData()
    assert (log_k[0], log_k[-1]) == (0, 5)
    assert values[0] == pytest.approx(math.hypot(9, 3) + 3 + math.hypot(5, 6) - 1)
    assert values[-1] == pytest.approx(15)
    assert (np.diff(values) <= 0).all()
    assert panel.plot.value_chart.reference_line.value() == pytest.approx(15)
    ui.shows(ui.window.optimality.verdict, "Optimal.</b> On a line")
    ui.shows(ui.window.optimality.sums, "0.00000")
    cells = ui.window.optimality.table.model()
    assert [cells.text(row, 3) for row in range(3)] == ["0.80000", "-0.80000", "0.00000"]
    for colour in (LIGHT.target, LIGHT.constraint, LIGHT.optimum, LIGHT.methods[0]):
        assert count_near(ui.canvas, colour, 40) > 20
    assert count_near(panel.plot, LIGHT.methods[0], 40) > 100


def test_step_pause_and_reset(ui):
    ui.open(example("paper-squares"))
    ui.keys(*"." * 9)
    ui.wait(lambda: ui.playback.k == 10)
    assert ui.analysis_result().trail.x[-1] == pytest.approx((-1.959648, 2.919413), abs=1e-6)
    ui.keys(",")
    assert ui.playback.k == 9
    ui.keys("Space")
    ui.wait(lambda: ui.playback.k > 12)
    ui.keys("Space")
    paused = ui.playback.k
    ui.qtbot.wait(100)
    assert ui.playback.k == paused
    ui.keys("Home")
    assert (ui.playback.k, ui.analysis_result().trails) == (1, {})


@pytest.mark.parametrize("last", [1000, 600_000, 5_000_000])
def test_the_default_pace_shows_single_steps_and_ends_within_ten_seconds(last):
    shown = [1.0]
    while shown[-1] < last:
        shown.append(SPEEDS["accelerating"].after(shown[-1], 0.025, last))
    assert 5 < 0.025 * len(shown) < 10
    assert all(list(map(int, shown)).count(k) >= 10 for k in range(1, 8))


def test_an_edit_restarts_the_run_and_no_old_iterate_gets_in(ui):
    scene = example("paper-squares")
    ui.open(scene.changed(run=scene.run.changed({"iterations": 10**10})))
    ui.models.options["speed"] = "unthrottled"
    ui.keys("Space")
    ui.wait(lambda: ui.playback.k > 1000)
    ui.drag((5, 1), (5, -3))
    ui.wait(lambda: ui.playback.k > 1000)
    history = ui.playback.histories["subgradient"]
    assert ui.playback.playing
    assert history.k[:1000].tolist() == list(range(1, 1001))
    assert history.x[999].tolist() == heron.solve(ui.scene, "subgradient", iterations=1000).last.tolist()


def test_the_optimum_follows_while_the_button_is_down(ui):
    ui.open(heron.Scene([heron.Point((0, 2)), heron.Point((6, 4))], heron.Line(((0, 0), (1, 0)))))
    ui.press((6, 4))
    for x in (3, -3, -6):
        ui.move((x, 4))
        assert ui.analysis_result().answer.result.x == pytest.approx((x / 3, 0), abs=1e-8)
    ui.release((-6, 4))
    ui.shows(ui.window.answer.point, "(-2, 0)")
    ui.shows(ui.window.answer.gap, "proved")


def test_the_answer_is_copied_with_every_digit(ui):
    best = ui.open(example("paper-squares")).answer.result
    ui.menu("Solve", "Copy Answer")
    assert QApplication.clipboard().text().startswith(f"x* = {tuple(best.x.tolist())}\nD* = {best.value!r}")
    assert best.x == pytest.approx(SQUARES_X, abs=1e-9)


def test_an_unproved_answer_is_not_called_x_star(ui):
    ui.open(heron.Scene([heron.HalfSpace((0, 0), (0, 1)), heron.HalfSpace((0, 2), (1e-16, -1))]))
    ui.shows(ui.window.answer.gap, "Not proved: the sets are unbounded")
    ui.menu("Solve", "Copy Answer")
    assert "*" not in QApplication.clipboard().text()


def test_the_step_is_typed_and_a_bad_one_is_explained(ui):
    ui.open(example("paper-squares"))
    panel = ui.window.convergence
    ui.type("Step scale", "2,5e-1")
    ui.type("Iterations", "2,000")
    ui.type("Step power", "1.5")
    assert (ui.scene.run.step_scale, ui.scene.run.iterations, ui.scene.run.step_power) == (0.25, 2000, 1.5)
    assert "Σαₖ is finite" in panel.warning.text()
    ui.type("Step scale", "-1")
    assert (panel.refusal.text(), ui.scene.run.step_scale) == (
        "Step scale must be greater than 0, got -1.",
        0.25,
    )
    ui.type("Step scale", "")
    assert ui.scene.run.step_scale is None
    assert panel.refusal.isHidden()


def test_the_timeline_moves_the_canvas_the_cursor_and_the_check(ui):
    scene = example("paper-squares")
    ui.open(scene.changed(run=scene.run.changed({"iterations": 100})))
    ui.keys("End")
    ui.finished_run()
    slider = ui.timeline.slider
    end, middle = (slider.mapTo(ui.window, QPoint(x, 8)) for x in (slider.width() - 8, slider.width() // 2))
    ui.drag(end, middle)
    found = ui.analysis_result()
    assert found.trail.k[-1] == 10
    assert found.check.x == pytest.approx((-1.959648, 2.919413), abs=1e-6)
    ui.shows(ui.window.convergence.k, "k = 10")
    ui.wait(lambda: ui.window.convergence.plot.value_chart.cursor_line.value() == 1)
    ui.shows(ui.window.optimality.verdict, "Not optimal")
    ui.menu("Solve", "Check at x*")
    ui.shows(ui.window.optimality.verdict, "Optimal.")


def test_the_cosine_sum_changes_sign_as_the_probe_passes_the_optimum(ui):
    ui.open(example("classical-same-side"))
    ui.keys("Shift+P")
    sums = []
    for x in (-1, 2, 5):
        ui.drag(ui.analysis_result().check.x, (x, 0.5))
        sums.append(ui.analysis_result().check.cosine_sums[0])
    assert sums == pytest.approx([-1 / 5**0.5 - 7 / 65**0.5, 0, 5 / 29**0.5 - 1 / 17**0.5], abs=1e-8)


def test_the_probe_on_the_far_side_of_a_disk_is_level_but_not_optimal(ui):
    ui.open(heron.Scene([heron.Point((-3, 5)), heron.Point((3, 5.1))], heron.Ball((0, 0), 2)))
    ui.keys("Shift+P")
    ui.drag(ui.analysis_result().check.x, (0, -3))
    ui.shows(ui.window.optimality.verdict, "is 0, but")
    assert not ui.analysis_result().check.facts.optimal


def test_each_explanation_is_off_at_first_and_draws_something(ui):
    found = ui.open(example("classical-same-side"))
    assert normal_and_angles(found.check)[1] == pytest.approx([45, 45])
    for key in ("Shift+N", "Shift+A", "Shift+L"):
        before = count_near(ui.canvas, LIGHT.base, 0)
        ui.keys(key)
        ui.wait(lambda before=before: count_near(ui.canvas, LIGHT.base, 0) < before - 200)
    points = np.concatenate(ui.canvas.levels.optimal)
    sums = np.hypot(*(points - (0, 2)).T) + np.hypot(*(points - (6, 4)).T)
    assert sums == pytest.approx(72**0.5, abs=0.01)


def test_a_race_starts_together_and_shows_the_stall(ui):
    ui.menu("Examples", "An optimum on a target")
    ui.keys("End")
    trails = ui.finished_run().trails
    assert [trail.x[0].tolist() for trail in trails.values()] == [[4, 3]] * 3
    curves = ui.window.convergence.plot.gap_chart.curves
    ui.wait(lambda: "douglas-rachford" in curves)
    ui.wait(lambda: min(curves["douglas-rachford"].getData()[1], default=0) < -12)
    assert curves["mm"].getData()[1][-1] > -3
    ui.menu("Solve", "Majorise")
    assert ui.playback.methods == ("subgradient", "douglas-rachford")


def test_every_example_is_in_the_menu_has_a_notice_and_is_proved(ui):
    examples = [one for group in example_groups() for one in group]
    assert {one.path for one in examples} == set((RESOURCES / "examples").iterdir())
    for one in examples:
        ui.menu("Examples", one.title)
        is_plan = ui.scene.candidates is not None  # a plan has no iterates to play
        assert ui.playback.playing != is_plan
        assert ui.analysis_result().answer.result.status == (
            "optimal" if is_plan or ui.scene.facilities == 1 else "local"
        )
        assert ui.caption.notes.text() == one.notice != ""


def test_an_error_in_the_worker_is_shown_and_the_next_run_works(ui, monkeypatch):
    ui.open(example("paper-squares"))
    with monkeypatch.context() as patch:
        patch.setattr(Subgradient, "_run", lambda *_: 1 / 0)
        ui.keys("Space")
        ui.wait(lambda: not ui.playback.playing)
    assert "ZeroDivisionError" in ui.errors()[0]
    ui.keys("End")
    assert ui.finished_run().trail.best[-1] == pytest.approx(SQUARES_D)


def test_a_drawn_scene_starts_well_away_from_its_answer(ui):
    ui.draw("S", (-6, 1), (-4, 3))
    ui.draw("S", (-1, 4), (1, 6))
    ui.keys("C")
    ui.draw("D", (4, -2), (6, -2))
    assert math.dist(ui.analysis_result().start, ui.analysis_result().answer.result.x) > 1


def test_the_plot_fits_its_panel_after_a_race_and_at_a_tiny_scale(ui):
    plot = ui.window.convergence.plot
    ui.menu("Examples", "Weiszfeld")
    ui.wait(lambda: "mm" in plot.value_chart.curves)
    ui.open(heron.Scene.from_dict(transformed(example("paper-squares").to_dict(), 1e-60)))
    ui.keys("End")
    ui.finished_run()
    ui.wait(lambda: count_near(plot, LIGHT.optimum, 70) > 10 and count_near(plot, LIGHT.methods[0], 70) > 100)
    assert plot.value_chart.item.width() <= plot.width()


def test_far_from_the_origin_the_answer_keeps_its_digits_and_owns_up_to_rounding(ui):
    ui.open(heron.Scene.from_dict(transformed(example("paper-squares").to_dict(), 1, 1e12)))
    ui.shows(ui.window.answer.point, ", 1000000000002.847)")
    ui.shows(ui.window.answer.gap, "plus rounding of 2e-03")
    assert ui.window.answer.value.text() == "26.13"
