"""Areas, polylines, unions, avoided zones and land. References come from shapely and pyproj."""

import json
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import affinity

import heron_gui as heron
from heron_gui.geo.ellipsoid import wgs84
from heron_gui.geo.projection import MapProjection
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.region import region_of
from heron_gui.solvers.nonconvex.cuts import cuts_at

DATA = Path(__file__).parents[1] / "data"
REGIONS, LAND = (
    {case["name"]: case for case in map(json.loads, (DATA / name).read_text().splitlines())}
    for name in ("regions.jsonl", "land.jsonl")
)
C_SHAPE = heron.Area([[[(0, 0), (4, 0), (4, 1), (1, 1), (1, 3), (4, 3), (4, 4), (0, 4)]]])


def on_map(degrees, weights=None, **keys):
    projection = MapProjection.around(np.array(degrees, float), np.ones(len(degrees)))
    return heron.Scene([heron.Points(projection.to_plane(degrees), weights)], projection=projection, **keys)


@pytest.mark.parametrize("name", REGIONS)
def test_each_reference_scene_is_proved(name):
    scene, value = heron.Scene.from_dict(REGIONS[name]["scene"]), REGIONS[name]["value"]
    best = heron.solve(scene)
    assert (best.status, best.value) == ("optimal", pytest.approx(value, rel=1e-9))
    assert best.lower_bound <= value
    assert heron.check(scene, best.x).optimal
    assert heron.Scene.from_dict(json.loads(json.dumps(scene.to_dict()))) == scene


@pytest.mark.parametrize("name", LAND)
def test_each_reference_list_is_proved_on_land(name):
    case = LAND[name]
    best = heron.solve(on_map(case["sites"], objective=case["objective"], on_land=True))
    assert (best.status, best.value) == ("optimal", pytest.approx(case["value"], abs=1e-3))
    assert best.lonlat == pytest.approx(case["lonlat"], abs=1e-3)


def random_shape(rng, solid=False, size=2.5):
    """A set, and shapely's geometry of it. A round one is inscribed, to 2e-5 of its size."""
    centre, kind = rng.integers(-6, 7, 2), rng.integers(3 if solid else 6)
    if kind == 0:
        angles = np.linspace(0, 2 * np.pi, 9, endpoint=False)
        ring = centre + (
            size * rng.uniform(0.4, 1.6, (9, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
        )
        hole = centre + (ring - centre) / 3
        return heron.Area([[ring, hole]]), shapely.Polygon(ring, [hole])
    if kind == 1:
        half = rng.integers(1, 1 + size, 2)
        return heron.Box(centre, half), shapely.box(*centre - half, *centre + half)
    if kind == 2:
        radii, angle = size * rng.uniform(0.4, 1.4, 2), rng.uniform(0, 180)
        oval = affinity.rotate(affinity.scale(shapely.Point(centre).buffer(1, 128), *radii), angle)
        return heron.Ellipse(centre, radii, angle), oval
    if kind == 3:
        points = centre + rng.integers(-3, 4, (5, 2)).cumsum(axis=0)
        return heron.Polyline(points), shapely.LineString(points)
    if kind == 4:
        sets, geometries = zip(*(random_shape(rng, True, size) for _ in range(2)), strict=True)
        return heron.Union(sets), shapely.union_all(geometries)
    return heron.Point(centre), shapely.Point(centre)


def random_problem(seed):
    rng = np.random.default_rng(seed)
    targets = [random_shape(rng, size=1) for _ in range(rng.integers(2, 7))]
    weights = rng.integers(1, 4, len(targets))
    inside = [random_shape(rng, size=5) for _ in range(rng.integers(3))]
    avoided = [random_shape(rng, True, 4) for _ in range(rng.integers(4))]
    scene = heron.Scene(
        [one.changed(weight=weight) for (one, _), weight in zip(targets, weights, strict=True)],
        heron.Intersection([one for one, _ in inside]) if inside else None,
        avoid=[one for one, _ in avoided],
        objective=["sum", "max"][seed % 3 == 0],
    )
    region = shapely.intersection_all([shapely.box(-30, -30, 30, 30), *(geometry for _, geometry in inside)])
    region = region.difference(shapely.union_all([geometry for _, geometry in avoided]))

    def costs(points):
        terms = [
            weight * shapely.distance(shapely.points(points), geometry)
            for (_, geometry), weight in zip(targets, weights, strict=True)
        ]
        return (np.max if scene.objective == "max" else np.sum)(terms, axis=0)

    return scene, region, costs


@pytest.mark.parametrize("seed", range(40))
def test_no_point_of_an_independent_search_is_better(seed):
    scene, region, costs = random_problem(seed)
    if region_of(scene).is_empty:
        assert region.is_empty
        return
    best = heron.solve(scene)
    assert best.status == "optimal", best.reason
    assert best.value == pytest.approx(costs(best.x[None])[0], abs=1e-3)
    grid = np.stack(np.meshgrid(*[np.linspace(-12, 12, 49)] * 2), -1).reshape(-1, 2)
    points = np.vstack(
        [grid[shapely.contains_xy(region, *grid.T)], shapely.get_coordinates(shapely.segmentize(region, 0.1))]
    )
    assert costs(points).min(initial=np.inf) >= best.value - 2e-3
    for x in grid[::97]:
        nearest = region_of(scene).project(x)
        assert region.is_empty or np.hypot(*nearest - x) <= region.distance(shapely.Point(x)) + 2e-3


def test_a_false_minimum_meets_the_condition_and_is_not_called_optimal():
    scene = heron.Scene([heron.Point((3, 2.2))], C_SHAPE, start=(3, 0), run={"step_scale": 0.1})
    run, best = heron.solve(scene, "subgradient", iterations=30_000), heron.solve(scene)
    assert (run.x, best.x) == (pytest.approx((3, 1)), pytest.approx((3, 3)))
    report = heron.check(scene, run.x)
    assert not report.optimal
    assert report.residual < 1e-9
    assert "a better point exists" in report.verdict


def test_an_edge_that_two_avoided_zones_share_is_not_allowed_but_their_outer_edge_is():
    zones = [heron.Box((-1, 0), (1, 3)), heron.Box((2, 0), (2, 3))]
    assert heron.solve(heron.Scene([heron.Point((0, 0))], avoid=zones)).x == pytest.approx((-2, 0))
    zones[0] = heron.HalfSpace((0, 0), (1, 0))
    assert heron.solve(heron.Scene([heron.Point((0, 1))], avoid=zones)).x == pytest.approx((0, 3))


@pytest.mark.parametrize("norm", ["euclidean", "manhattan", "chebyshev"])
def test_a_whole_stretch_of_optima_is_proved(norm):
    roads = [heron.Polyline([(-3, y), (0, y), (3, 1.5 * y)]) for y in (-1, 2)]
    best = heron.solve(heron.Scene(roads, norm=norm))
    assert (best.status, best.value) == ("optimal", pytest.approx(3))
    apart = heron.Scene([heron.Polyline([(0, 0), (-1, 2), (-2, 0)]), heron.Point((5, -1))], norm=norm)
    assert heron.solve(apart).status == "optimal"


@pytest.mark.parametrize(("scale", "origin"), [(1e-8, 0), (1e9, 0), (100, 5e6)])
def test_the_answer_does_not_depend_on_the_scale(scale, origin):
    area = heron.Area([[origin + scale * np.array(C_SHAPE.polygons[0][0])]])
    best = heron.solve(heron.Scene([heron.Points(origin + scale * np.array([(2, 2.2), (4, 2.2)]))], area))
    assert (best.status, best.value) == ("optimal", pytest.approx(2 * scale * np.hypot(1, 0.8)))


def test_an_empty_region_is_refused_with_its_rules():
    scene = heron.Scene([heron.Point((9, 9))], C_SHAPE, avoid=[heron.Ball((2, 2), 3)])
    with pytest.raises(heron.SceneError, match="no point is in all the constraints and outside the avoided"):
        heron.solve(scene)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"avoid": [{"type": "segment", "points": [[0, 0], [1, 1]]}]}, r"avoid\[0\] has no inside"),
        ({"on_land": True}, "on_land needs a map"),
        (
            {"constraint": {"type": "area", "polygons": [[[[0, 0], [2, 2], [2, 0], [0, 2]]]]}},
            r"constraint.polygons\[0\] is not a valid outline: self-intersection at \(1, 1\)",
        ),
        (
            {"constraint": {"type": "union", "sets": [{"type": "point", "at": [0, 0, 0]}]}},
            r"sets\[0\] has dimension 3",
        ),
    ],
)
def test_a_bad_region_is_refused_with_its_place(keys, message):
    with pytest.raises(heron.SceneError, match=message):
        heron.Scene.from_dict({"targets": [{"type": "point", "at": [0, 0]}]} | keys)


@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize("seed", range(3))
def test_worldwide_sites_stay_geodesic_under_a_constraint(seed, objective):
    rng = np.random.default_rng(seed)
    degrees, weights = rng.uniform((-180, -60), (180, 70), (12, 2)), rng.uniform(1, 2, 12)
    scene = on_map(degrees, weights, objective=objective)
    free = heron.solve(scene)
    loose = heron.solve(scene.changed(constraint=heron.Ball(free.x + 100, 500)))
    assert (loose.status, loose.value) == ("optimal", pytest.approx(free.value, rel=1e-9))
    disk = heron.Ball(rng.uniform(-7000, 7000, 2), 3000)
    best = heron.solve(scene.changed(constraint=disk))
    assert best.status == "optimal", best.reason
    angles, radii = np.meshgrid(np.linspace(0, 2 * np.pi, 300), np.linspace(0, 3000, 12))
    points = np.vstack(
        [best.x, disk.center + np.column_stack([(radii * f(angles)).ravel() for f in (np.cos, np.sin)])]
    )
    pairs = np.broadcast_arrays(scene.projection.to_lonlat(points)[:, None], degrees[None])
    terms = weights * wgs84().inv(*(pair[..., axis] for pair in pairs for axis in (0, 1)))[2] / 1000
    costs = terms.max(axis=1) if objective == "max" else terms.sum(axis=1)
    assert best.value == pytest.approx(costs[0], rel=1e-9)
    assert best.lower_bound <= costs.min()


@pytest.mark.parametrize("reach", [1.0, 100.0, 3000.0])
def test_a_cut_on_the_globe_is_nowhere_above_the_cost(reach):
    rng = np.random.default_rng(0)
    for _ in range(60):
        function = cost_function_of(
            heron.Scene([heron.Point(rng.uniform(-13e3, 13e3, 2))], projection=MapProjection(10, 40))
        )
        x, steps = rng.uniform(-11e3, 11e3, 2), rng.uniform(-0.7 * reach, 0.7 * reach, (50, 2))
        (_, _, value, gx, gy, slope, curvature, _), lengths = (
            cuts_at(function, x, reach)[1][0],
            np.hypot(*steps.T),
        )
        assert (
            value + steps @ (gx, gy) - lengths * (slope + curvature * lengths / 2)
            <= function.values(x + steps)
        ).all()


def test_a_site_just_off_the_coast_counts_as_land_and_one_far_out_does_not():
    shore = heron.solve(on_map([(17.0, 42.3)], on_land=True))
    assert shore.value > 20
    step = (np.array((17.0, 42.3)) - shore.lonlat) / shore.value
    values = [heron.solve(on_map([shore.lonlat + km * step], on_land=True)).value for km in (2.5, 3.5)]
    assert values == pytest.approx([0, 3.5], abs=0.05)


def test_a_large_cloud_gives_the_answer_of_its_sites_visited_one_by_one(monkeypatch):
    scene = heron.Scene([heron.Points(np.random.default_rng(0).normal((3, 2), 1, (900, 2)))], C_SHAPE)
    by_cuts = heron.solve(scene)
    monkeypatch.setattr("heron_gui.solvers.nonconvex.solve._FEWEST_FOR_CUTS", 10**6)
    assert (by_cuts.status, by_cuts.value) == ("optimal", pytest.approx(heron.solve(scene).value, rel=1e-10))


def test_several_facilities_keep_to_the_region():
    sites = heron.Points(np.random.default_rng(0).uniform((1, 1), (4, 3), (40, 2)))
    best = heron.solve(heron.Scene([sites], C_SHAPE, avoid=[heron.Ball((1, 2), 0.5)], facilities=3))
    assert best.status in ("local", "optimal")
    assert shapely.distance(C_SHAPE.outline, shapely.points(best.facilities)).max() < 1e-12
    assert np.hypot(*(best.facilities - (1, 2)).T).min() > 0.5 - 1e-12


def test_constraints_that_only_touch_say_so():
    disks = heron.Intersection([heron.Ball((-0.3, 0.1), 0.7), heron.Ball((1.1, 0.1), 0.7)])
    best = heron.solve(heron.Scene([heron.Point((0.2, 3))], disks))
    assert (best.status, "only touch" in best.reason) == ("stopped", True)


@pytest.mark.parametrize("as_constraint", [True, False])
def test_a_ray_in_space_with_a_half_space_is_proved_for_the_maximum(as_constraint):
    ray, half = heron.Ray([(0, 0, 2), (1, 2, 3)]), heron.HalfSpace((0, 0, 0), (0, 0, 1))
    best = heron.solve(heron.Scene(*([[ray], half] if as_constraint else [[ray, half]]), objective="max"))
    assert (best.status, best.value) == ("optimal", pytest.approx(2 if as_constraint else 1))
