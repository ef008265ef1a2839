"""Several facilities, against exhaustive enumeration and arrangements whose best cost is known."""

import dataclasses
import itertools
import math
from functools import cache

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.answer import Answer
from heron_gui.geo.ellipsoid import wgs84
from heron_gui.geo.projection import MapProjection
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.solvers.facilities.allocation import Allocator, assign
from heron_gui.solvers.facilities.bounds import branch_and_bound
from heron_gui.solvers.facilities.bounds.fractional_cover import CoverBound
from heron_gui.solvers.facilities.bounds.lagrangian import LagrangianBound
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.facilities.groups import GroupSolver, scene_of_rows
from heron_gui.solvers.facilities.iteration import LocationAllocation, poor_start
from heron_gui.solvers.facilities.search import solve_facilities
from heron_gui.solvers.iterative.history import record
from heron_gui.solvers.status import gap_in_words

MAP = MapProjection(10, 50)


def search(scene, **options):
    return solve_facilities(scene, **options)


def group_scene(scene, result, facility):
    rows = np.flatnonzero(result.assignment == facility)
    return scene_of_rows(scene, rows), rows


def cloud(count, seed=0):
    rng = np.random.default_rng(seed)
    return heron.Points(rng.uniform(0, 100, (count, 2)), rng.uniform(1, 3, count))


def small_scene(seed, shapes=False, dimension=2, **keys):
    rng = np.random.default_rng(seed)
    centres, weights = rng.uniform(-10, 10, (7, dimension)), rng.uniform(1, 4, 7)
    if keys.get("projection"):
        centres = MAP.to_plane(centres * (17, 8))  # all round the globe
    kinds = itertools.cycle([heron.Ball, heron.Box])
    targets = [
        next(kinds)(at, rng.uniform(0.5, 2.5), weight=weight) if shapes else heron.Point(at, weight=weight)
        for at, weight in zip(centres.tolist(), weights.tolist(), strict=True)
    ]
    return heron.Scene(targets, **keys)


def enumerated_cost(scene):
    """The least cost over every assignment of the targets to the facilities."""
    single = scene.changed(facilities=1, fixed=())

    @cache
    def cost(group, fixed):
        part = single.changed(targets=[scene.targets[row] for row in group])
        return cost_function_of(part).evaluate(fixed).value if fixed else heron.solve(part).value

    combine, places = max if scene.objective == "max" else sum, [*[None] * scene.facilities, *scene.fixed]
    return min(
        combine(
            cost(tuple(row for row, label in enumerate(labels) if label == used), places[used])
            for used in set(labels)
        )
        for labels in itertools.product(range(len(places)), repeat=len(scene.targets))
    )


DISK = heron.Ball((1, 2), 4)
SMALL = {
    "sites": {"facilities": 3},
    "line": {"facilities": 2, "dimension": 1},
    "space": {"facilities": 2, "dimension": 3},
    "fixed": {"facilities": 2, "fixed": [(3, 3)]},
    "one-beside-fixed": {"fixed": [(3, 3), (-6, 0)]},
    "manhattan": {"facilities": 3, "norm": "manhattan"},
    "chebyshev": {"facilities": 2, "norm": "chebyshev"},
    "chebyshev-space": {"facilities": 2, "norm": "chebyshev", "dimension": 3},
    "max": {"facilities": 3, "objective": "max"},
    "globe": {"facilities": 2, "projection": MAP},
    "globe-max": {"facilities": 3, "projection": MAP, "objective": "max"},
    "constraint": {"facilities": 3, "constraint": DISK},
    "lens": {"facilities": 2, "constraint": heron.Intersection([DISK, heron.Ball((-2, 0), 4)])},
    "shapes": {"facilities": 3, "shapes": True},
    "avoid": {"facilities": 2, "avoid": [heron.Ball((4, 0), 6), heron.Box((-5, 0), (3, 9))]},
    "road": {"facilities": 2, "shapes": True, "constraint": heron.Polyline([(-9, -9), (0, 3), (9, -5)])},
    "globe-disk": {
        "facilities": 2,
        "projection": MAP,
        "constraint": heron.Ball((500, 0), 4000),
        "fixed": [(0, 9000)],
    },
    "everything": {
        "facilities": 2,
        "shapes": True,
        "constraint": heron.Box((0, 0), 6),
        "objective": "max",
        "norm": "manhattan",
        "fixed": [(-8, 8)],
    },
}


@pytest.mark.parametrize("name", SMALL)
def test_the_search_and_the_proof_each_reach_the_enumerated_cost(name, monkeypatch):
    scene = small_scene(list(SMALL).index(name), **SMALL[name])
    least, proved = enumerated_cost(scene), heron.solve(scene)
    assert proved.status == "optimal"
    assert proved.value == pytest.approx(least, rel=1e-8)
    assert least * (1 - 1e-8) <= proved.lower_bound <= least * (1 + 1e-12)

    groups = GroupSolver(Allocator(scene))
    monkeypatch.setattr(branch_and_bound, "_MOST_SOLVES", 5000)
    poor = assign(scene, proved.facilities[:1].repeat(scene.facilities, axis=0) + 100)
    proof = branch_and_bound.branch_and_bound(groups, poor, Control(np.random.default_rng()))
    assert proof.lower_bound == pytest.approx(least, rel=1e-8)
    assert assign(scene, proof.placed).cost == pytest.approx(least, rel=1e-8)

    monkeypatch.setattr(branch_and_bound, "is_worth_trying", lambda groups: False)
    searched = search(scene)
    assert searched.status in ("local", "optimal")
    assert searched.value == pytest.approx(least, rel=1e-8)


@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize("name", [name for name, keys in SMALL.items() if "dimension" not in keys])
def test_the_unclamped_bound_from_a_poor_placement_is_near_the_enumerated_cost_and_never_above(
    name, objective
):
    scene = small_scene(100 + list(SMALL).index(name), **SMALL[name] | {"objective": objective})
    allocator, control = Allocator(scene), Control(np.random.default_rng(0))
    least, poor = enumerated_cost(scene), allocator.assign(poor_start(scene))
    relaxation = (CoverBound if objective == "max" else LagrangianBound)(allocator, poor, control)
    for _ in range(25):
        relaxation.improve(poor, control)
    assert 0.75 * least <= relaxation.bound <= least


@pytest.mark.parametrize("objective", ["sum", "max"])
def test_a_region_that_does_not_bind_changes_nothing(objective):
    scene = heron.Scene([cloud(60)], facilities=5, objective=objective)
    loose = scene.changed(constraint=heron.Ball((50, 50), 80), avoid=[heron.Box((-20, 50), 5)])
    assert heron.solve(loose).facilities.tolist() == heron.solve(scene).facilities.tolist()


@pytest.mark.parametrize("keys", [{}, {"projection": MAP, "fixed": [(20, 20)]}], ids=["plane", "map"])
def test_a_cover_comes_within_its_bound_and_one_more_facility_costs_no_more(keys):
    results = [
        heron.solve(heron.Scene([cloud(70)], facilities=count, objective="max", **keys)) for count in (11, 12)
    ]
    assert results[1].value <= results[0].value
    assert all(result.gap < 0.05 * result.value for result in results)


def test_the_bounds_columns_mend_a_poor_placement(monkeypatch):
    scene = heron.Scene([cloud(150)], facilities=8)
    best = heron.solve(scene)
    monkeypatch.setattr("heron_gui.solvers.facilities.search._Search.explore", lambda *_: None)
    monkeypatch.setattr("heron_gui.solvers.facilities.sites.search._QUICK_WORK", 0)
    assert search(scene, quick=True).value > 1.01 * best.value
    assert search(scene).value < 1.001 * best.value


def test_clustered_prices_bound_a_large_list():
    result = heron.solve(heron.Scene([cloud(6000)], facilities=3), gap=0.002)
    assert 0 <= result.gap < 0.002 * result.value


def test_where_no_bound_is_tried_it_says_so():
    result = heron.solve(
        heron.Scene([heron.Points(np.random.default_rng(0).normal(size=(40, 3)))], facilities=3)
    )
    assert (result.status, result.lower_bound) == ("local", 0)
    assert "no lower bound is tried outside the plane" in result.reason


@pytest.mark.parametrize(("value", "words"), [(100.0123, "0.013%"), (104.01, "4.1%"), (250, "150%")])
def test_the_gap_is_rounded_up(value, words):
    assert gap_in_words(value, 100) == f"at most {words} above the best possible"


def test_the_tree_is_bounded_by_its_groups_bounds_and_not_by_their_values(monkeypatch):
    scene, solve = small_scene(0, facilities=2), GroupSolver.solve
    least = enumerated_cost(scene)

    def unproved(groups, rows):
        result = solve(groups, rows)
        return dataclasses.replace(result, lower_bound=result.value / 2)

    monkeypatch.setattr(GroupSolver, "solve", unproved)
    best, control = assign(scene, [(0, 0), (1, 1)]), Control(np.random.default_rng(0))
    assert (
        branch_and_bound.branch_and_bound(GroupSolver(Allocator(scene)), best, control).lower_bound
        <= 0.501 * least
    )


@pytest.mark.parametrize("nodes", [1, 10, 30])
def test_a_proof_that_runs_out_of_work_gives_a_true_bound_and_claims_no_more(nodes, monkeypatch):
    scene = small_scene(0, facilities=2)
    monkeypatch.setattr(branch_and_bound, "_MOST_NODES", nodes)
    monkeypatch.setattr("heron_gui.solvers.facilities.search._BOUND_WORK", 0)
    result = search(scene)
    assert result.status == "local"
    assert result.lower_bound < 0.999 * enumerated_cost(scene)


@pytest.mark.parametrize(("side", "ring"), [(5, 8), (4, 200)], ids=["few", "clustered"])
@pytest.mark.parametrize("objective", ["sum", "max"])
def test_each_of_many_separate_rings_gets_a_facility_at_its_centre(side, ring, objective):
    centres = 10.0 * np.array(list(itertools.product(range(side), repeat=2)))
    angles = np.arange(ring) * 2 * np.pi / ring
    sites = (centres[:, None] + np.column_stack([np.cos(angles), np.sin(angles)])).reshape(-1, 2)
    scene = heron.Scene([heron.Points(sites)], facilities=side**2, objective=objective)
    result = search(scene, start=sites[: side**2])
    assert result.value == pytest.approx(len(sites) if objective == "sum" else 1, rel=1e-8)


def test_annealing_escapes_the_minimum_at_which_a_descent_stops():
    # On a line, the best groups are intervals, so dynamic programming gives the least cost.
    places, count = np.sort(np.random.default_rng(3).uniform(0, 100, 150)), 15
    interval = cache(lambda begin, end: np.abs(places[begin:end] - places[(begin + end) // 2]).sum())

    @cache
    def least(end, groups):
        if groups == 1:
            return interval(0, end)
        return min(least(begin, groups - 1) + interval(begin, end) for begin in range(groups - 1, end))

    scene = heron.Scene([heron.Points(places[:, None] * (0.6, 0.8))], facilities=count)
    best = least(len(places), count)
    assert search(scene, quick=True, start=scene.targets[0].at[:count]).value > 1.05 * best
    assert search(scene).value == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"constraint": heron.Ball((50, 50), 25)},
        {"objective": "max"},
        {"norm": "manhattan"},
        {"fixed": [(9, 9)]},
    ],
    ids=lambda keys: "".join(keys),
)
def test_a_local_answer_is_consistent_and_optimal_for_each_group(keys):
    sites = cloud(80)
    scene = heron.Scene([sites], facilities=6, **keys)
    result = heron.solve(scene)
    assert result.status == "optimal" or (
        result.status == "local" and "above the best possible" in result.reason
    )
    assert result.gap < 0.05 * result.value
    order = 1 if scene.norm == "manhattan" else 2
    distances = np.linalg.norm(sites.at[:, None] - result.facilities, order, axis=2)
    assert distances[np.arange(80), result.assignment] == pytest.approx(distances.min(axis=1))
    costs = sites.weights * distances.min(axis=1)
    assert result.value == pytest.approx(costs.max() if scene.objective == "max" else costs.sum(), rel=1e-12)
    assert result.facilities[6:].tolist() == list(map(list, scene.fixed))
    assert result.x.tolist() == result.facilities[0].tolist()
    for facility in range(6):
        group, rows = group_scene(scene, result, facility)
        assert group.targets[0].at.tolist() == sites.at[rows].tolist()
        assert heron.check(group, result.facilities[facility]).optimal


def test_costs_on_a_map_are_geodesic_across_the_date_line():
    rng = np.random.default_rng(0)
    degrees = np.concatenate([rng.normal(centre, 4, (20, 2)) for centre in ((180, -20), (-70, 60), (20, 0))])
    scene = heron.Scene([heron.Points(MAP.to_plane(degrees))], facilities=3, projection=MAP)
    result = heron.solve(scene)
    metres = wgs84().inv(*MAP.to_lonlat(result.facilities)[result.assignment].T, *degrees.T)[2]
    assert result.value == pytest.approx(metres.sum() / 1000, rel=1e-9)
    assert [len(set(group)) for group in result.assignment.reshape(3, 20)] == [1, 1, 1]


def test_a_group_of_sites_on_a_map_with_shapes_stays_in_the_plane():
    targets = [heron.Point((900, 0)), heron.Point((900, 300)), heron.Ball((-900, 0), 50)]
    scene = heron.Scene(targets, facilities=2, projection=MAP)
    result = search(scene)
    assert heron.solve(group_scene(scene, result, 1)[0]).value == pytest.approx(300, rel=1e-9)


def test_a_scene_always_gives_the_same_answer():
    scene, improvements, shares = heron.Scene([cloud(300)], facilities=40), [], []
    first = search(scene)
    second = search(scene, on_improvement=improvements.append, progress=shares.append)
    assert first.facilities.tolist() == second.facilities.tolist()
    values = [result.value for result in improvements]
    assert len(values) > 1
    assert values == pytest.approx(sorted(values, reverse=True))
    assert improvements[0].status == "stopped"
    assert improvements[-1].lower_bound > 0
    assert shares == sorted(shares)
    assert shares[0] < 0.1 < shares[len(shares) // 2] < shares[-1] == 1


@pytest.mark.parametrize("constraint", [None, heron.Ball((50, 50), 20)])
@pytest.mark.parametrize("calls", [0, 40])
def test_a_cancelled_search_gives_a_feasible_answer_with_its_true_cost(constraint, calls):
    scene, asked = heron.Scene([cloud(300)], constraint, facilities=8), itertools.count()
    result = search(scene, cancel=lambda: next(asked) >= calls)
    assert (result.status, result.reason) == ("stopped", "cancelled")
    assert result.value == assign(scene, result.facilities).cost
    assert not constraint or np.linalg.norm(result.facilities - 50, axis=1).max() <= 20 + 1e-9


def test_the_numbering_does_not_depend_on_the_start_and_a_longer_search_improves_it():
    scene = heron.Scene([cloud(200)], facilities=6)
    best = search(scene)
    shuffled = best.facilities[[3, 0, 5, 1, 4, 2]]
    assert search(scene, quick=True, start=shuffled + 0.1).facilities == pytest.approx(
        best.facilities, abs=0.5
    )
    assert search(scene, start=shuffled).facilities == pytest.approx(best.facilities, abs=1e-4)
    longer = search(scene, seconds=0.5, start=scene.targets[0].at[:6])
    assert longer.status in ("local", "optimal")
    assert longer.value < 1.05 * best.value


@pytest.mark.parametrize("objective", ["sum", "max"])
def test_more_facilities_than_distinct_sites_leave_some_idle(objective):
    sites = heron.Points([(0.1, 0.7), (0.1, 0.7), (4, 0), (9, 9)], [3, 7, 1, 0])
    scene = heron.Scene([sites], facilities=5, objective=objective)
    result = heron.solve(scene)
    assert (result.status, result.value) == ("optimal", 0)
    weights = [one.weight for one in Answer(scene, result).facilities]
    assert sorted(weights) == [0, 0, 0, 1, 10]


def test_a_facility_that_can_help_nobody_is_idle_and_feasible():
    scene = heron.Scene([heron.Point((0, 0)), heron.Point((2, 0))], heron.Ball((50, 0), 1), fixed=[(1, 0)])
    result = heron.solve(scene)
    assert (result.status, result.value, result.assignment.tolist()) == ("optimal", 2, [1, 1])
    assert math.dist(result.x, (50, 0)) <= 1
    assert not group_scene(scene, result, 0)[0].targets


def test_no_weight_costs_nothing():
    result = heron.solve(heron.Scene([heron.Point((1, 2), weight=0)], facilities=2))
    assert (result.status, result.value, result.facilities.shape) == ("optimal", 0, (2, 2))


@pytest.mark.parametrize("objective", ["sum", "max"])
def test_play_descends_from_a_poor_start_and_reports_true_costs(objective):
    scene = heron.Scene([cloud(120)], heron.Box((50, 50), 40), facilities=4, objective=objective)
    run = LocationAllocation(scene)
    history, best = record(run), heron.solve(scene).value
    assert 3 < run.settled_at == history.k[-1] < 100
    assert run.result().reason != "cancelled"
    assert history.best.tolist() == [assign(scene, row).cost for row in history.x]
    assert history.best[0] > 1.5 * best
    assert best * (1 - 1e-9) <= history.best[-1] == run.result().value < 1.3 * best
    assert np.abs(history.x - 50).max() <= 40 + 1e-9
