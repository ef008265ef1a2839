"""A saved answer is checked and never trusted, and plans are costed on the sites as they are now."""

import dataclasses
import itertools

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.answer import Answer
from heron_gui.answer.comparison import changed_sites, comparison_cells, plan_answer
from heron_gui.answer.numbering import placed_facilities
from heron_gui.geo.projection import MapProjection
from heron_gui.placement import Facility
from heron_gui.solvers.saved import saved_result

SITES = heron.Points([(0, 0), (1, 0), (2, 0), (10, 0)], [1, 3, 1, 2])
SCENE = heron.Scene([SITES], facilities=2)
RULED = SCENE.changed(candidates={"at": [(1, 0), (9, 0), (4, 4)], "opening_costs": [5, 7, 1]}, capacity=4)


def kept(scene, name=""):
    return Answer(scene, heron.solve(scene)).placement(name)


@pytest.mark.parametrize(("scene", "value"), [(SCENE, 2), (RULED, 22)])
def test_a_saved_answer_comes_back_unproved(scene, value, tmp_path):
    heron.save(scene.changed(answer=kept(scene)), tmp_path / "a.json")
    result = saved_result(heron.load(tmp_path / "a.json"))
    assert (result.value, result.lower_bound, result.status) == (pytest.approx(value), 0, "stopped")
    assert heron.solve(heron.load(tmp_path / "a.json")).status == "optimal"


@pytest.mark.parametrize(
    ("scene", "change"),
    [
        (SCENE, {"facilities": 3}),
        (SCENE, {"fixed": [(50, 50)]}),
        (SCENE, {"targets": [SITES.changed(weights=[2, 3, 1, 2])]}),
        (SCENE, {"constraint": heron.Ball((0, 0), 5)}),
        (SCENE, {"max_distance": 0.5}),
        (SCENE, {"candidates": [(1, 0), (10, 0)]}),
        (RULED, {"capacity": 3.5}),
        (RULED, {"candidates": dataclasses.replace(RULED.candidates, shut=[1])}),
        (RULED, {"candidates": dataclasses.replace(RULED.candidates, at=[(1, 0)], opening_costs=[5])}),
    ],
)
def test_an_answer_that_no_longer_fits_is_not_shown(scene, change):
    assert saved_result(scene.changed(answer=kept(scene), **change)) is None


def test_a_plan_keeps_its_own_costs_and_is_assigned_again_under_capacities():
    plan = kept(RULED, "A")
    assert plan_answer(SCENE.changed(capacity=4), plan).value == pytest.approx(22)
    lighter = SCENE.changed(targets=[SITES.changed(weights=[1, 1, 1, 2])], capacity=4)
    assert plan_answer(lighter, plan).value == pytest.approx(16)
    crowded = plan_answer(SCENE.changed(capacity=3), plan)
    assert comparison_cells(crowded, None)["Plan"] == "A (over capacity)"


def test_plans_are_compared_with_the_baseline():
    today = plan_answer(SCENE, kept(SCENE.changed(facilities=0, fixed=[(1, 0)]), "Today"))
    later = plan_answer(SCENE, kept(SCENE, "Later"))
    assert changed_sites(later, today).tolist() == [3]
    shifted = plan_answer(SCENE, kept(SCENE.changed(avoid=[heron.Ball((10, 0), 1)]), "Shifted"))
    assert changed_sites(shifted, later).tolist() == []
    cells = comparison_cells(later, today)
    assert (today.value, cells["Difference"], cells["Farthest"]) == (20, "−90.0%", "1")


def test_numbers_follow_the_nearest_facility_and_a_lost_name_is_not_given_to_a_stranger():
    scene = SCENE.changed(
        placed=[Facility(1, (10, 0), "East"), Facility(2, (9, 0), "Gone"), Facility(7, (0, 0))]
    )
    placed = placed_facilities(scene, np.array([(0.5, 0), (-30, 0), (10, 1)]))
    assert [(one.number, one.name) for one in placed] == [(7, ""), (3, ""), (1, "East")]


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ({"baseline": "None such"}, "baseline"),
        ({"plans": [{"name": "A", "value": 1, "facilities": [{"number": 1, "at": [1]}]}]}, r"plans\[0\]"),
        ({"answer": {"facilities": [], "value": 1}}, "answer.facilities"),
        ({"placed": [{"at": [1, 1]}]}, "number"),
        ({"unit": "furlong"}, "unit"),
    ],
)
def test_a_damaged_record_is_refused_by_its_place(keys, place):
    with pytest.raises(heron.SceneError, match=place):
        heron.Scene.from_dict(SCENE.to_dict() | keys)


def test_plans_with_and_without_opening_costs_are_shown_in_one_unit():
    scene = SCENE.changed(projection=MapProjection(5, 46), unit="mi")
    today = kept(scene.changed(facilities=0, fixed=[(1, 0)]), "Today")
    assert plan_answer(scene, today).cost_text(20) == "12.42742"
    assert plan_answer(scene.changed(candidates=RULED.candidates), today).cost_text(20) == "20"


def test_a_plan_in_a_place_that_is_now_forbidden_says_so():
    forbidding = SCENE.changed(avoid=[heron.Ball((10, 0), 1)])
    assert plan_answer(forbidding, kept(SCENE, "A")).broken_rules == ["outside the region"]


@pytest.mark.parametrize(
    "rules", [{"opening_cost": 40, "facilities": "auto"}, {"capacity": 12, "facilities": 4}]
)
def test_a_search_cancelled_at_any_moment_is_no_worse_than_the_saved_answer(rules):
    scene = heron.Scene([heron.Points(np.random.default_rng(0).uniform(0, 100, (40, 2)))], **rules)
    asked = itertools.count()
    best = heron.solve(scene, cancel=lambda: next(asked) < 0)
    saved, total = scene.changed(answer=Answer(scene, best).placement()), next(asked)
    for limit in np.linspace(0, total, 12).tolist():
        calls = itertools.count()
        result = heron.solve(saved, cancel=lambda calls=calls, limit=limit: next(calls) >= limit)
        assert result.lower_bound <= result.value <= best.value * (1 + 1e-9)
