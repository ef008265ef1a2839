"""The figures that every view reads."""

import dataclasses

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.answer import Answer
from heron_gui.geo.projection import MapProjection

SCENE = heron.Scene([heron.Points([(0, 3), (4, 0), (20, 1)], [1, 3, 4])], fixed=[(20, 0)])


def at_origin(scene):
    return Answer(scene, heron.solve(scene)).moved(np.zeros((1, 2)), "tried")


def test_rows_and_the_share_within_a_distance():
    answer = at_origin(SCENE)
    assert [row[2:8] for row in answer.facilities] == [(False, 2, 4, 15, 3.75, 4), (True, 1, 4, 4, 1, 1)]
    assert (answer.value, answer.mean_distance, answer.greatest_distance) == (19, 19 / 8, 4)
    assert [answer.share_within(radius) for radius in (0.5, 3, 4)] == [0, 5 / 8, 1]
    assert (answer.label, answer.result.status) == ("tried", "stopped")
    assert [row.cost for row in at_origin(SCENE.changed(objective="max")).facilities] == [12, 4]


@pytest.mark.parametrize("keys", [{}, {"norm": "manhattan"}, {"projection": MapProjection(0, 0)}])
def test_distances_follow_the_results_own_assignment(keys):
    scene = SCENE.changed(**keys)
    result = dataclasses.replace(at_origin(scene).result, assignment=np.array([0, 1, 1]))
    assert Answer(scene, result).distances == pytest.approx([3, 16, 1], rel=1e-5)
