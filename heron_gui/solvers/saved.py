"""Placements that a scene remembers, costed afresh. Nothing that was saved with one is taken on trust."""

import math

import numpy as np

from heron_gui.common.choices import AUTO
from heron_gui.common.numerics import RELATIVE_GAP
from heron_gui.placement import Placement
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.problem.region import lies_in_region, region_of
from heron_gui.problem.rules import (
    FREE,
    demands_of,
    has_capacities,
    is_within,
    needs_service,
    terms_of,
    total_cost,
)
from heron_gui.scene import Scene
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import SAVED


def costed(scene: Scene, placement: Placement) -> Result:
    """The scene must have its fixed facilities and candidates. Its assignment is used if it fits."""
    function, positions = cost_function_of(scene), np.array([one.at for one in placement.facilities])
    assignment = np.array(placement.assignment, np.intp)
    fits = len(assignment) == len(function.weights) and assignment.max() < len(positions)
    if not (fits and has_capacities(scene)):
        assignment = function.nearest(positions)[0]
    indices = [FREE if one.candidate is None else one.candidate for one in placement.placed]
    value = total_cost(scene, positions, assignment, np.array(indices, np.intp))
    x, candidates = positions[0], tuple(index for index in indices if index != FREE)
    result = Result(x, value, 0.0, "stopped", "saved", 0, x, SAVED, None, positions, assignment, candidates)
    return problem_of(scene).completed(result)


def broken_rules(scene: Scene, result: Result) -> list[str]:
    """Those of the capacities and the distance limit, in a few words each."""
    broken, function = [], cost_function_of(scene)
    if has_capacities(scene):
        indices = result.candidates or [FREE] * (len(result.facilities) - len(scene.fixed))
        loads = np.bincount(result.assignment, demands_of(scene), len(result.facilities))
        if (loads > terms_of(scene, np.array(indices, np.intp)).capacities * (1 + RELATIVE_GAP)).any():
            broken.append("over capacity")
    if scene.max_distance:
        distances = function.served(result.facilities, result.assignment)[0]
        limited = needs_service(function.weights, demands_of(scene))
        if not is_within(distances[limited], scene.max_distance).all():
            broken.append("beyond the distance limit")
    return broken


def is_unchanged(scene: Scene, placement: Placement, result: Result) -> bool:
    """Whether it costs what it did, and keeps the rules."""
    is_same = math.isclose(result.value, placement.value, rel_tol=RELATIVE_GAP)
    return is_same and not broken_rules(scene, result)


def _keeps_to_candidates(scene: Scene, placement: Placement) -> bool:
    chosen, candidates = {one.candidate: one.at for one in placement.placed}, scene.candidates
    if not candidates:
        return chosen.keys() <= {None}
    return (
        len(chosen) == len(placement.placed)
        and all(key is not None and candidates.at[key : key + 1] == (at,) for key, at in chosen.items())
        and chosen.keys() >= set(candidates.open)
        and chosen.keys().isdisjoint(candidates.shut)
    )


def saved_result(scene: Scene) -> Result | None:
    """The scene's saved answer, if it still is one, and if finding it again would take a search."""
    placement, problem = scene.answer, problem_of(scene)
    if not (
        placement and scene.targets and problem.is_search and (scene.facilities or has_capacities(scene))
    ):
        return None
    is_allowed = (
        scene.facilities in (AUTO, len(placement.placed))
        and tuple(one.at for one in placement.fixed) == scene.fixed
        and not (problem.refusal() or region_of(scene).is_empty)
        and _keeps_to_candidates(scene, placement)
        and lies_in_region(scene, [one.at for one in placement.placed]).all()
    )
    result = costed(scene, placement) if is_allowed else None
    return result if result and is_unchanged(scene, placement, result) else None
