"""A plan with no candidates: places worth trying, better places for each group, and bounds for anywhere."""

import contextlib
import math

import numpy as np

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.errors import SceneError
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.objective import COVERAGE, objective_of
from heron_gui.problem.region import region_of
from heron_gui.problem.rules import demands_of, is_within, needs_service
from heron_gui.scene import (
    Scene,
    as_constraint,
    constraints_of,
    packed_problem,
    without_region,
    without_rules,
)
from heron_gui.sets import Ball
from heron_gui.solvers.facilities.allocation import Allocator, Rows
from heron_gui.solvers.facilities.bounds.lagrangian import LagrangianBound
from heron_gui.solvers.facilities.bounds.pricing import Pricing, why_no_pricing
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.facilities.groups import scene_of_rows
from heron_gui.solvers.facilities.search import solve_facilities
from heron_gui.solvers.facilities.sites.covering import Covering
from heron_gui.solvers.facilities.sites.model import SiteModel
from heron_gui.solvers.one_facility import solve_one_facility
from heron_gui.solvers.result import Result

_PAIRS, _FEWEST_PLACES = 4e6, 200  # of a site and a place that is tried
_MOST_SITES_FOR_CROSSINGS = 2000
_MOST_DISKS = 8  # that keep a group's sites within reach
_BOUND_WORK, _BOUND_GAP = 1e8, 1e-3
_GAIN_TOLERANCE = 1e-4


def places_to_try(scene: Scene, count: int, control: Control) -> tuple[Array, Array]:
    """The sites or a sample of them, at least `count`; and for a reach the crossings of their circles."""
    sites, region = packed_problem(scene).target_anchors, region_of(scene)
    most = int(max(_PAIRS / len(sites), _FEWEST_PLACES, 2 * count))
    crossings, radius = sites[:0], scene.within if objective_of(scene) is COVERAGE else scene.max_distance
    if radius and len(sites) <= _MOST_SITES_FOR_CROSSINGS and packed_problem(scene).total_weight:
        model = SiteModel(Allocator(without_region(without_rules(scene, 1)).changed(weighted=False)))
        if Covering.suits(model, scene.dimension):
            crossings = Covering(model).crossing_places(radius, control)

    def feasible(points: Array) -> Array:
        chosen = points if len(points) <= most else control.random.permutation(points)[:most]
        return np.reshape([region.project(point) for point in chosen], (-1, scene.dimension))

    places = feasible(sites)
    return np.resize(places, (max(len(places), count), scene.dimension)), feasible(crossings)


def least_reach(scene: Scene, count: int, control: Control) -> Result:
    """The placement whose greatest distance is least, with its bound."""
    plain = without_rules(scene, count).changed(objective="max", weighted=False)
    return solve_facilities(plain, lambda _: control.report(0.0), control.stopped)


def relocated(scene: Scene, placed: Array, assignment: Rows, control: Control) -> Array:
    """Each facility at the best place for its own sites that keeps them within the distance limit."""
    function, moved = cost_function_of(scene), placed.copy()
    limited = needs_service(function.weights, demands_of(scene))
    for facility in range(len(placed)):
        rows = np.flatnonzero((assignment == facility) & limited)
        if control.stopped() or not function.weights[rows].any():
            continue
        group = scene_of_rows(scene, rows)
        with contextlib.suppress(SceneError):  # the disks have no common point
            for _ in range(_MOST_DISKS):
                x = solve_one_facility(group, cancel=control.stopped).x
                distances = cost_function_of(group).projections(x).distances
                if is_within(distances, scene.max_distance or math.inf).all():
                    moved[facility] = x
                    break
                # A disk of the plane about a set's anchor lies within reach of the set, on a map too.
                radius = (scene.max_distance or 0) * (1 - RELATIVE_GAP)
                radius /= math.sqrt(scene.dimension) if function.metric.order == 1 else 1
                disk = Ball(tuple(function.anchors[rows[distances.argmax()]]), radius)
                group = group.changed(constraint=as_constraint([*constraints_of(group), disk]))
    return moved


def bound_on_sum(scene: Scene, placed: Array, counts: range, control: Control) -> float:
    """For any of the `counts` of facilities, with no capacities and no distance limit."""
    numbers, transport = np.array(counts), np.zeros(len(counts))
    if why_no_pricing(scene) or not len(placed):
        return numbers[0] * (scene.opening_cost or 0.0)
    for count in {max(len(placed) - 1, 1), len(placed), len(placed) + 1}.intersection(counts):
        allocator = Allocator(without_rules(scene, count))
        start = solve_facilities(
            allocator.scene, cancel=control.stopped, start=placed, quick=True
        ).facilities[:count]
        if (incumbent := allocator.assign(start)).cost == 0:
            continue
        relaxation = LagrangianBound(allocator, incumbent, control)
        while (
            not relaxation.is_settled
            and relaxation.work < _BOUND_WORK
            and relaxation.bound < (1 - _BOUND_GAP) * incumbent.cost
        ):
            relaxation.improve(incumbent, control)
            control.report(relaxation.work / _BOUND_WORK)
        transport = np.maximum(transport, relaxation.bound + (count - numbers) * relaxation.gain)
    return float((scene.rate * transport + numbers * (scene.opening_cost or 0.0)).min())


def bound_on_coverage(scene: Scene, prices: Array, count: int, control: Control) -> float:
    """The weight that must be left out. Any prices up to the weights will do."""
    if why_no_pricing(scene) or not scene.within:
        return 0.0
    allocator = Allocator(without_rules(scene, count))
    prices = prices.clip(0, allocator.weights) * ~is_within(allocator.fixed_distances, scene.within)
    tolerance, radius = _GAIN_TOLERANCE * prices.sum() / count, scene.within * (1 + 2 * RELATIVE_GAP)
    ceiling = Pricing(allocator.scene.changed(weighted=False)).best_places(
        prices, 0.0, tolerance, control, radius
    )[0]
    return max(float(prices.sum() * (1 - RELATIVE_GAP / 10) - count * ceiling), 0.0)
