"""The global optimum of a map of sites, against an independent search."""

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.geo.ellipsoid import HALF_MERIDIAN
from heron_gui.solvers.globe.solve import quick_geodesic
from tests.globe import anywhere, costs, kilometres, map_scene, searched_minimum, travelled

pytestmark = pytest.mark.filterwarnings("error")
both_objectives = pytest.mark.parametrize("objective", ["sum", "max"])


def assert_global_optimum(sites, weights, objective, centre=None):
    sites = np.array(sites, float)
    weights = np.ones(len(sites)) if weights is None else np.array(weights, float)
    best = heron.solve(map_scene(sites, weights, centre, objective=objective))
    searched = searched_minimum(sites, weights, objective)
    assert best.status == "optimal", best.reason
    assert best.value == pytest.approx(costs(best.lonlat, sites, weights, objective), rel=1e-11, abs=1e-9)
    assert best.value <= searched * (1 + 1e-9) + 1e-9
    assert best.lower_bound <= searched + 1e-9
    assert best.gap <= 1e-9 * best.value + 1e-9
    return best


@both_objectives
def test_worldwide_lists(objective):
    rng = np.random.default_rng(11)
    for count in rng.integers(3, 25, 25):
        assert_global_optimum(anywhere(rng, count), rng.integers(1, 200, count), objective)


HARD_LISTS = {
    "one site": ([[3, 4]], None),
    "two equal sites": ([[0, 0], [10, 10]], None),
    "two equal sites, far apart": ([[0, 5], [160, 10]], None),
    "two sites, all but equal": ([[0, 5], [160, 10]], [1, 1 + 1e-7]),
    "antipodes": ([[10, 20], [-170, -20]], None),
    "antipodes on the equator": ([[0, 0], [180, 0]], None),
    "two pairs of antipodes": ([[10, 20], [-170, -20], [70, -40], [-110, 40]], None),
    "the poles": ([[0, 90], [0, -90]], None),
    "the poles and a light site": ([[0, 90], [0, -90], [5, 5]], [1, 1, 1e-6]),
    "a light site opposite the answer": (
        [[10, 10], [10.2, 10], [10, 10.2], [-169.95, -10.05]],
        [1, 1, 1, 2e-3],
    ),
    "three equal minima": ([[0, 0], [120, 0], [-120, 0]], None),
    "along the equator": ([[east, 0] for east in range(0, 160, 10)], None),
    "round the equator": ([[east, 0] for east in range(0, 360, 30)], None),
    "round a pole": ([[east, -60] for east in range(0, 360, 10)], None),
    "across the date line": ([[179, 1], [-179, 1], [180, -1], [-180, -1]], None),
    "a far site with no weight": ([[1, 1], [2, 1], [1, 2], [-170, 0]], [1, 1, 1, 0]),
}


@both_objectives
@pytest.mark.parametrize("name", HARD_LISTS)
def test_hard_lists(name, objective):
    assert_global_optimum(*HARD_LISTS[name], objective)


@both_objectives
def test_the_planes_centre_does_not_matter(objective):
    sites = [[10, 10], [11, 10], [10, 11], [10.4, 10.3]]
    near, opposite = (assert_global_optimum(sites, None, objective, at) for at in [(10, 10), (-169.6, -10.3)])
    assert kilometres(near.lonlat, opposite.lonlat) < 1e-6


def test_an_optimum_at_a_site_is_that_site_exactly():
    scene = map_scene([[-99.13, 19.43], [-122.42, 37.77], [3.38, 6.52], [121.47, 31.23]], [40, 100, 50, 140])
    best = heron.solve(scene)
    assert np.array_equal(best.x, scene.targets[0].at[3])
    assert heron.check(scene, best.x).optimal


def test_the_check_does_not_call_a_false_minimum_optimal():
    scene = map_scene([[0, 0], [120, 0], [-120, 0]], [1, 1.1, 1.05])
    assert [heron.check(scene, site).optimal for site in scene.targets[0].at] == [False, True, False]


def test_the_poles_cost_half_a_meridian_from_anywhere():
    assert heron.solve(map_scene([[0, 90], [0, -90]])).value == pytest.approx(HALF_MERIDIAN, rel=1e-14)


@both_objectives
def test_a_regional_list_needs_no_branch_and_bound(objective):
    rng = np.random.default_rng(0)
    sites = travelled((-95, 38), rng.uniform(0, 360, 5000), rng.uniform(0, 3000, 5000))
    assert quick_geodesic(map_scene(sites, objective=objective)).status == "optimal"


@both_objectives
def test_a_cancelled_proof_gives_the_best_so_far_and_a_true_bound(objective):
    sites = anywhere(np.random.default_rng(5), 300)
    scene, shares = map_scene(sites, objective=objective), []
    whole = heron.solve(scene, progress=shares.append)
    assert (shares, shares[-1]) == (sorted(shares), 1)
    calls = iter(range(100))
    cancelled = heron.solve(scene, cancel=lambda: next(calls) >= 3)
    assert (cancelled.status, cancelled.reason) == ("stopped", "cancelled")
    for early in (cancelled, quick_geodesic(scene)):
        assert early.status == "stopped"
        assert early.lower_bound < whole.value <= early.value * (1 + 1e-9)
        assert early.value == pytest.approx(costs(scene.projection.to_degrees(early.x), sites, 1, objective))


def test_sites_a_millimetre_apart_are_not_called_optimal():
    best = heron.solve(map_scene(travelled((10, 50), [0, 100, 250], 1e-6)))
    assert (best.status, best.reason) == ("stopped", "rounding keeps the gap from closing")


@pytest.mark.parametrize(
    ("objective", "far_weight", "constraint_at", "status"),
    [
        ("sum", 1, (0, 0), "stopped"),
        ("sum", 0.01, (0, 0), "optimal"),
        ("sum", 0, (0, 0), "optimal"),
        ("sum", 0, (9000, 0), "stopped"),
        ("max", 0.02, (0, 0), "stopped"),
        ("max", 0.001, (0, 0), "optimal"),
    ],
)
def test_with_a_drawn_shape_only_weight_that_matters_stretches_the_plane(
    objective, far_weight, constraint_at, status
):
    sites, disk = [[10, 50], [11, 50], [10, 51], [140, -30]], heron.Ball(constraint_at, 20)
    scene = map_scene(sites, [1, 1, 1, far_weight], (10, 50), constraint=disk, objective=objective)
    best = heron.solve(scene.changed(targets=[*scene.targets, heron.Ball((0, 0), 5, weight=1e-3)]))
    assert best.status == status
    assert ("too stretched" in best.reason) == (status == "stopped")
