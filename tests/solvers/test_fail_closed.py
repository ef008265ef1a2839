"""A bound above the value is a fault, and never a proof."""

import math

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.geo.projection import MapProjection
from heron_gui.solvers import status
from heron_gui.solvers.euclidean.multipliers import MethodOfMultipliers
from heron_gui.solvers.facilities.bounds import branch_and_bound
from heron_gui.solvers.globe import search as globe_search
from heron_gui.solvers.level.level_method import LevelMethod
from heron_gui.solvers.status import Proof, result_of

POINTS = [heron.Point((0, 0)), heron.Point((40, 0)), heron.Point((0, 30)), heron.Point((50, 60))]


@pytest.mark.parametrize(
    ("bound", "outcome"),
    [
        (10, ("optimal", 10, "")),
        (10.25, ("optimal", 10, "")),
        (9.75, ("optimal", 9.75, "")),
        (9, ("stopped", 9, "why")),
        (11, ("stopped", 0, status.FALSE_BOUND)),
        (math.nan, ("stopped", 0, status.FALSE_BOUND)),
    ],
)
def test_the_status_comes_from_the_unclamped_gap(bound, outcome):
    result = result_of(Proof(np.zeros(2), 10, bound, 0.5, "why"), "certified", 1)
    assert (result.status, result.lower_bound, result.reason) == outcome


def inflate_level_method(patch):
    step = LevelMethod.step

    def inflated(method):
        going = step(method)
        method.lower_bound *= 1 if going else 1.01
        return going

    patch.setattr(LevelMethod, "step", inflated)


def inflate_multipliers(patch):
    advance = MethodOfMultipliers.advance

    def inflated(method, passes):
        advance(method, passes)
        method.state["lower_bound"] *= 1.01

    patch.setattr(MethodOfMultipliers, "advance", inflated)


FAULTS = {
    "multipliers": ({}, inflate_multipliers),
    "level": ({"objective": "max"}, inflate_level_method),
    "globe": (
        {"projection": MapProjection(0, 0)},
        lambda patch: patch.setattr(globe_search, "convex_bound", lambda *_: 1e6),
    ),
    "facilities": (
        {"facilities": 2},
        lambda patch: patch.setattr(branch_and_bound, "branch_and_bound", lambda *_: (1e6, None)),
    ),
}


@pytest.mark.parametrize("solver", FAULTS)
def test_no_solver_takes_a_false_bound_for_a_proof(solver, monkeypatch):
    keys, inflate = FAULTS[solver]
    scene = heron.Scene(POINTS, **keys)
    assert heron.solve(scene).status == "optimal"
    inflate(monkeypatch)
    result = heron.solve(scene)
    assert (result.status, result.lower_bound, result.reason) == ("stopped", 0, status.FALSE_BOUND)
