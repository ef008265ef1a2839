"""Candidates, capacities, costs and reach, against enumeration and the reference plans."""

import itertools
import json

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.answer import Answer
from heron_gui.cli import main
from tests.reference import DATA

REFERENCES = [json.loads(line) for line in (DATA / "plans.jsonl").read_text().splitlines()]
RULES = {
    "plain": {"facilities": 2},
    "capacity": {"facilities": 3, "capacity": 9},
    "costs": {"facilities": "auto", "opening_cost": 9, "rate": 0.5},
    "costs-capacity-fixed": {
        "facilities": "auto",
        "opening_cost": 6,
        "capacity": 10,
        "fixed": [(5, 5)],
        "fixed_capacities": [4],
    },
    "reach": {"facilities": 2, "max_distance": 5.5},
    "fewest": {"facilities": "auto", "max_distance": 4.5, "norm": "chebyshev"},
    "fewest-capacity": {"facilities": "auto", "capacity": 8, "fixed": [(0, 0)]},
    "coverage": {"facilities": 2, "objective": "coverage", "within": 3},
    "coverage-capacity": {"facilities": 2, "objective": "coverage", "within": 4, "capacity": 12},
    "region": {"facilities": 2, "avoid": [heron.Ball((5, 5), 3)]},
}


def small(seed, **rules):
    rng = np.random.default_rng(seed)
    sites = heron.Points(rng.uniform(0, 10, (7, 2)), rng.integers(1, 5, 7), demands=rng.integers(1, 5, 7))
    return heron.Scene([sites], **{"candidates": rng.uniform(0, 10, (4, 2)).tolist()} | rules)


def values_of(scene, places, placed, assignments):
    """For each assignment, or infinity where it breaks a rule."""
    sites = scene.targets[0]
    distances = np.linalg.norm(
        sites.at - places[assignments], np.inf if scene.norm == "chebyshev" else 2, axis=-1
    )
    costs = distances > scene.within * (1 + 1e-9) if scene.within else scene.rate * distances
    loads = (assignments[..., None] == np.arange(len(places))).transpose(0, 2, 1) @ sites.demands
    capacities = [scene.capacity or np.inf] * placed + list(
        scene.fixed_capacities or [scene.capacity or np.inf] * len(scene.fixed)
    )
    feasible = (loads <= capacities).all(axis=1) & (
        distances.max(axis=1) <= (scene.max_distance or np.inf) * (1 + 1e-9)
    )
    return np.where(feasible, costs @ sites.weights + placed * (scene.opening_cost or 0), np.inf)


def enumerated(scene):
    allowed = [at for at in scene.candidates.at if not scene.avoid or np.hypot(*np.subtract(at, 5)) >= 3]
    least = np.inf
    for count in range(not scene.fixed, 5) if scene.facilities == "auto" else [scene.facilities]:
        for chosen in itertools.combinations(allowed, count):
            places = np.array([*chosen, *scene.fixed])
            assignments = np.indices([len(places)] * 7).reshape(7, -1).T
            least = min(least, values_of(scene, places, count, assignments).min())
        if least < np.inf and not scene.opening_cost:
            break
    return least


def true_value(scene, result):
    return values_of(
        scene, result.facilities, len(result.facilities) - len(scene.fixed), result.assignment[None]
    )[0]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", RULES)
def test_a_small_plan_agrees_with_enumeration(name, seed, capfd):
    scene = small(seed, **RULES[name])
    if (least := enumerated(scene)) == np.inf:
        with pytest.raises(heron.SceneError, match=r"allow|too few"):
            heron.solve(scene)
        return
    best = heron.solve(scene)
    assert (best.status, best.value, true_value(scene, best)) == (
        "optimal",
        pytest.approx(least),
        pytest.approx(least),
    )
    answer = Answer(scene, best)
    assert sum(one.cost + one.opening_cost for one in answer.facilities) == pytest.approx(least)
    assert all(one.load <= one.capacity for one in answer.facilities)
    assert heron.Scene.from_dict(json.loads(json.dumps(scene.to_dict()))) == scene
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", [name for name in RULES if name not in ("plain", "region")])
def test_free_placement_is_feasible_bounded_and_no_worse_than_on_the_sites(name):
    scene = small(1, **RULES[name] | {"candidates": None})
    free, on_sites = heron.solve(scene), heron.solve(scene.changed(candidates="sites"))
    assert true_value(scene, free) == pytest.approx(free.value)
    if "fewest" in name:
        assert (len(free.facilities), free.value) <= (len(on_sites.facilities), on_sites.value * (1 + 1e-9))
    else:
        assert free.lower_bound <= free.value <= on_sites.value * (1 + 1e-9)
        assert free.lower_bound > 0 or scene.within


@pytest.mark.parametrize("case", REFERENCES, ids=lambda case: str(case["seed"]))
def test_each_reference_plan_is_proved(case, capsys, monkeypatch):
    monkeypatch.chdir(DATA)
    code, (out, err) = main([*case["args"], "--json"]), capsys.readouterr()
    if case["value"] is None:
        assert (code, "but the demand is 3,370" in err) == (2, True)
        return
    answer = json.loads(out)
    assert (answer["status"], answer["count"]) == ("optimal", case["count"])
    assert answer["transport_cost"] + answer["opening_cost"] == pytest.approx(case["value"], rel=1e-9)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"candidates": [(0, 0)], "max_distance": 5}, "Far is 10 from the nearest candidate"),
        ({"facilities": 2, "capacity": 3}, "the capacities total 6, but the demand is 7"),
        ({"facilities": 3, "capacity": 3}, "Far has a demand of 5"),
        ({"max_distance": 4}, "some site is at least 5 away"),
        ({"candidates": [(0, 0), (10, 0)], "max_distance": 5}, "no choice of so many facilities"),
        ({"facilities": 0}, "there is no facility"),
        ({"objective": "max", "capacity": 9}, "cannot be combined"),
    ],
)
def test_an_impossible_plan_names_its_cause(rules, words):
    with pytest.raises(heron.SceneError, match=words):
        heron.solve(heron.Scene([heron.Points([(0, 0), (10, 0)], [2, 5], ["Near", "Far"])], **rules))


def test_fixed_facilities_alone_are_costed():
    best = heron.solve(heron.Scene([heron.Points([(0, 3), (10, 4)])], facilities=0, fixed=[(0, 0), (10, 0)]))
    assert (best.status, best.value, best.assignment.tolist()) == ("optimal", 7, [0, 1])


def test_a_cancelled_plan_is_feasible_and_not_called_optimal():
    sites, asked = heron.Points(np.random.default_rng(0).uniform(0, 9, (60, 2))), itertools.count()
    scene = heron.Scene([sites], facilities=7, capacity=9, candidates="sites")
    best = heron.solve(scene, cancel=lambda: next(asked) > 100)
    assert (best.status, best.reason, np.bincount(best.assignment).max()) == ("stopped", "cancelled", 9)


def test_a_bad_capacity_is_refused_and_an_empty_one_takes_the_common_one(tmp_path, capsys):
    sites, candidates = tmp_path / "s.csv", tmp_path / "c.csv"
    sites.write_text("x,y,t\n0,0,6\n1,0,6\n")
    flags = [
        str(sites),
        "--demand",
        "t",
        "--candidates",
        str(candidates),
        "--facilities",
        "auto",
        "--capacity",
        "6",
        "--json",
    ]
    candidates.write_text("Name;X;Y;Capacity (t);Fixed_Cost\nA;0;0;;1\nB;9;0;7,5;2\n")
    assert main(flags) == 0
    facilities = json.loads(capsys.readouterr().out)["facilities"]
    assert [(one["name"], one["capacity"], one["load"]) for one in facilities] == [("A", 6, 6), ("B", 7.5, 6)]
    candidates.write_text("x,y,capacity\n0,0,lots\n")
    assert (main(flags), "line 2" in capsys.readouterr().err) == (2, True)
