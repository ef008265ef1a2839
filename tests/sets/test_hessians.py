"""Each kind of set's Hessian, against finite differences of its projection."""

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.kernels.compiler import entry, pointer
from heron_gui.packed.rows import add_row_hessian, load_point, open_rows, project_row
from heron_gui.problem.anchoring import anchored_near
from heron_gui.scene import packed_problem
from heron_gui.sets import SET_TYPES
from tests.random_scenes import random_set

STEP = 1e-6


@entry
def add_first_hessian(arrays, x, matrix, scratch):
    rows = open_rows(arrays, scratch)
    load_point(rows, 0, pointer(x))
    distance = project_row(rows, 0, np.bool_(False))
    add_row_hessian(rows, 0, np.bool_(False), distance, 3.0, pointer(matrix))


def assert_hessian(scene, x):
    """Of d²/2, whose gradient is x − Π(x). Only the lower triangle is used."""
    packed, dimension = packed_problem(scene), len(x)

    def gradient(point):
        found = packed.projections(point)
        return found.distances[0] * found.normals[0]

    expected = [(gradient(x + step) - gradient(x - step)) / (2 * STEP) for step in STEP * np.eye(dimension)]
    matrix = np.ones((dimension, dimension))
    add_first_hessian(packed.arrays, x, matrix, np.empty(3 * dimension))
    assert np.tril(matrix - 1) / 3 == pytest.approx(np.tril(expected), abs=1e-6), (scene.targets, x)


@pytest.mark.parametrize(
    "kind", [set_type.type_names[0] for set_type in SET_TYPES if set_type.geometry.convex]
)
def test_each_kind(kind):
    rng, outside = np.random.default_rng(0), 0
    for dimension in [2] * 60 if kind == "polygon" else [1, 2, 2, 3, 5] * 12:
        scene = heron.Scene.from_dict({"targets": [random_set(rng, kind, dimension)]})
        x = packed_problem(scene).anchors[0] + rng.normal(0, 5, dimension)
        if packed_problem(scene).projections(x).distances[0] > 0.01:
            assert_hessian(scene, x)
            outside += 1
    assert outside > 20


@pytest.mark.parametrize(
    "shape",
    [heron.Ball((0, -1e4), 1e4), heron.Ellipse((0, -1e4), (3e3, 1e4)), heron.Box((1e4, -1e4), 1e4)],
)
def test_huge_sets_with_a_moved_anchor(shape):
    for x in np.array([(0.3, 0.5), (-0.7, 0.2)]):
        scene = anchored_near(heron.Scene([shape]), x)
        assert scene.targets[0] is not shape
        assert_hessian(scene, x)
