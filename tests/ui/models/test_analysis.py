"""What the window works out behind the views: starts, latest steps, refinement and obstacles."""

import math

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.geo.projection import MapProjection
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.ui.models import edits
from tests.driver import example

TRIANGLE = [heron.Point(at) for at in ((-4, -2), (4, -2), (0, 4.9282))]


def clustered(count, **problem):
    rng = np.random.default_rng(1)
    sites = rng.uniform(-6, 6, (12, 2)).repeat(count // 12, axis=0) + rng.normal(
        0, 0.6, (count // 12 * 12, 2)
    )
    return heron.Scene([heron.Points(sites)], **problem)


def test_a_scene_with_no_start_is_played_from_well_away_and_stays_as_it_is(ui):
    scene = heron.Scene(TRIANGLE)
    result = ui.open(scene)
    assert math.dist(result.start, result.answer.result.x) > 3
    assert heron.solve(scene, "subgradient", iterations=1).x == pytest.approx(
        result.answer.result.x, abs=1e-4
    )
    ui.keys(".")
    ui.wait(lambda: ui.playback.k == 2)
    assert ui.analysis_result().trail.x[0].tolist() == result.start.tolist()
    assert ui.scene is scene


def test_the_latest_steps_are_consecutive_long_after_a_history_thins_out(ui):
    scene = example("paper-squares")
    ui.open(scene)
    ui.playback.seek(100_000)
    ui.wait(lambda: ui.playback.k == 100_000)
    result = ui.analysis_result()
    steps = result.latest_steps
    assert steps.k.tolist() == list(range(99_988, 100_001))
    for row in (0, -2, -1):
        assert (
            steps.x[row].tolist() == heron.solve(scene, "subgradient", iterations=steps.k[row]).last.tolist()
        )
    outward = steps.unprojected - scene.constraint.center
    assert scene.constraint.center + 1.5 * outward / np.linalg.norm(outward) == pytest.approx(
        steps.x[-1], abs=1e-13
    )
    assert np.linalg.norm(outward) > 1.5 + 1e-6
    history = result.request.histories["subgradient"]
    assert result.iterate_values == pytest.approx(cost_function_of(scene).values(history.x), abs=1e-13)


def test_constraints_that_part_give_words_and_no_dialog_and_recover(ui):
    ui.open(heron.Scene(TRIANGLE, heron.Intersection([heron.Ball((-1, 2), 1.5), heron.Ball((1, 2), 1.5)])))
    analysis = ui.models.analysis
    ui.keys("Space")
    ui.document.apply("Move", lambda scene: edits.move(scene, [-2], (5, 0)))
    ui.wait(lambda: analysis.obstacle and not ui.playback.playing)
    assert (analysis.result, analysis.obstacle) == (None, "The constraints have no common point.")
    ui.keys("Ctrl+Z")
    assert (ui.analysis_result().answer.result.status, analysis.obstacle) == ("optimal", "")


def test_a_first_answer_for_several_facilities_improves_to_that_of_the_api(ui):
    scene, seen = clustered(600, facilities=5), []
    ui.models.analysis.changed.connect(
        lambda: ui.models.analysis.result and seen.append(ui.models.analysis.result.answer)
    )
    answer = ui.open(scene).answer
    assert (seen[0].final, seen[0].result.status, answer.final, answer.result.status) == (
        False,
        "stopped",
        True,
        heron.solve(scene).status,
    )
    assert answer.result.value == pytest.approx(heron.solve(scene).value, rel=1e-9)


def test_a_longer_search_can_be_cancelled_and_keeps_the_best_so_far(ui):
    before, analysis = ui.open(clustered(600, facilities=5)).answer.result.value, ui.models.analysis
    bound = analysis.result.answer.result.lower_bound
    analysis.search_longer()
    assert analysis.refining
    analysis.cancel_refining()
    answer = ui.analysis_result().answer
    assert answer.final and answer.result.lower_bound >= bound > 0  # what was proved before still holds
    assert answer.result.value <= before * (1 + 1e-12)


def test_a_tried_place_costs_more_and_is_checked_on_its_own_group(ui):
    ui.open(heron.Scene([*TRIANGLE, heron.Point((50, 0), weight=2)], facilities=2))
    ui.models.analysis.select_facility(1)
    assert ui.analysis_result().check.facts.optimal
    ui.models.analysis.try_place((47, 4))
    result = ui.analysis_result()
    assert (result.shown.value - result.answer.value, result.checked_rows.tolist()) == (
        pytest.approx(10),
        [3],
    )
    assert not result.check.facts.optimal


def test_play_runs_coopers_method_until_it_settles(ui):
    ui.open(clustered(120, facilities=3))
    ui.keys("End")
    run = ui.finished_run().trail
    assert (ui.playback.methods, run.x.shape[1]) == (("cooper",), 6)
    assert 3 < ui.playback.last < 60
    assert run.best[-1] < 0.8 * run.best[0]
    ui.document.apply("One", lambda scene: edits.change_problem(scene, facilities=1))
    assert ui.playback.methods == ("subgradient",)


def test_a_worldwide_list_is_proved_behind_its_first_answer(ui):
    projection, rng = MapProjection(0, 0), np.random.default_rng(0)
    sites = projection.to_plane(np.column_stack([rng.uniform(-170, 170, 40), rng.uniform(-60, 60, 40)]))
    scene = heron.Scene([heron.Points(sites)], projection=projection)
    answer = ui.open(scene).answer
    assert (answer.result.status, answer.result.value) == ("optimal", heron.solve(scene).value)


def test_the_optimal_set_is_found_when_a_drag_among_many_shapes_ends(ui):
    ui.open(heron.Scene([heron.Box((-4, 0), 1)] * 20 + [heron.Box((4, 0), 1)] * 19 + [heron.Box((4, 3), 1)]))
    ui.drag((4, 3), (4, 0.5))
    points = ui.analysis_result().answer.optimal_set.points
    assert (*points.min(axis=0), *points.max(axis=0)) == pytest.approx((-3, -0.5, 3, 1), abs=0.01)
