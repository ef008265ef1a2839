"""Manhattan and Chebyshev distances to each kind of set."""

import math

import numpy as np
import pytest

import heron_gui as heron
from heron_gui import Ball, Box, Ellipse, HalfSpace, Line, Point, Polygon, Scene, Segment
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.solvers.problem import problem_of
from tests.random_scenes import KINDS, random_set

ORDERS = {"manhattan": (1, np.inf), "chebyshev": (np.inf, 1)}  # of the norm and of its dual
SETS = [(kind, 2) for kind in KINDS if kind != "points"]
SETS += [(kind, 5) for kind in ("point", "ball", "box", "halfspace")]


@pytest.mark.parametrize("norm", ORDERS)
@pytest.mark.parametrize(("kind", "dimension"), SETS)
def test_the_nearest_point_and_the_gradient_prove_each_other(kind, dimension, norm):
    """A point at distance d shows that d is enough, and a normal of dual norm 1 that it is least."""
    rng, (order, dual) = np.random.default_rng(0), ORDERS[norm]
    for trial in range(120):
        snapped = trial % 2 == 0
        scene = Scene.from_dict({"targets": [random_set(rng, kind, dimension, snapped)], "norm": norm})
        objective, euclidean = cost_function_of(scene), cost_function_of(scene.changed(norm="euclidean"))
        for x in rng.integers(-6, 7, (4, dimension)) if snapped else rng.uniform(-12, 12, (4, dimension)):
            (d,), offsets, (y,) = objective.projections(x)
            nearest = (objective.anchors + offsets)[0]
            assert euclidean.evaluate(nearest).value < 1e-7, (scene, x)
            assert np.linalg.norm(x - nearest, order) == pytest.approx(d, abs=1e-7), (scene, x)
            if d > 0:
                assert np.linalg.norm(y, dual) == pytest.approx(1)
                assert y @ (x - nearest) == pytest.approx(d, abs=1e-12)
                assert euclidean.evaluate(nearest + y).value == pytest.approx(np.linalg.norm(y)), (scene, x)


@pytest.mark.parametrize(
    ("target", "x", "manhattan", "chebyshev"),
    [
        (Point((0, 0)), (3, -4), 7, 4),
        (Ball((0, 0), 1), (3, 3), 6 - math.sqrt(2), 3 - math.sqrt(0.5)),
        (Ball((0, 0), 5), (9, 3), 5, 4),
        (Ball((0, 0), 1e-20), (3, 4), 7, 4),
        (Box((0, 0), 1, 45), (3, 0), 3 - math.sqrt(2), 3 - math.sqrt(2)),
        (Line([(0, 0), (1, 2)]), (3, 0), 3, 2),
        (Segment([(0, 0), (4, 0)]), (5, 3), 4, 3),
        (Polygon([(0, 0), (4, 0), (0, 4)]), (4, 4), 4, 2),
        (Ellipse((0, 0), (4, 3)), (10, 10), 15, 10 - 2.4),
        (HalfSpace((0, 0, 0), (1, 2, 2)), (0, 0, 5), 5, 2),
    ],
)
def test_distances_worked_out_by_hand(target, x, manhattan, chebyshev):
    for norm, expected in (("manhattan", manhattan), ("chebyshev", chebyshev)):
        assert cost_function_of(Scene([target], norm=norm)).evaluate(x).value == pytest.approx(expected)


def test_values_of_a_maximum_at_many_points():
    scene = Scene([Point((0, 0), weight=2), Point((6, 2))], objective="max", norm="manhattan")
    assert cost_function_of(scene).values([(0, 0), (2, 1), (6, 2)]).tolist() == [8, 6, 16]


def test_a_set_with_no_such_distance_in_space_is_refused_by_name():
    scene = Scene([Point((0, 0, 0)), Segment([(1, 0, 0), (1, 1, 1)], name="Pipe")], norm="chebyshev")
    assert problem_of(scene.changed(norm="euclidean")).refusal() == ""
    with pytest.raises(heron.SceneError, match=r"Chebyshev.*Pipe.*'segment'"):
        heron.solve(scene)
