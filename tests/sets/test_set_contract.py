"""What every kind of set must do. `test_nonconvex.py` has the projections of those that are not convex."""

import dataclasses
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import heron_gui as heron
from heron_gui.files.scene_json import parse_scene, scene_text
from heron_gui.scene import packed_problem
from heron_gui.sets import SET_TYPES
from tests.geometry import overshoot, violation
from tests.random_scenes import CONVEX_TYPES, PLANE_KINDS, random_set

every_kind = pytest.mark.parametrize("kind", [set_type.type_names[0] for set_type in SET_TYPES])
every_convex_kind = pytest.mark.parametrize("kind", [set_type.type_names[0] for set_type in CONVEX_TYPES])
COORDINATES = st.floats(-15, 15) | st.integers(-6, 6).map(float)  # whole ones fall on the snapped sets


def samples(kind, count=60):
    rng = np.random.default_rng(list(kind.encode()))
    for index in range(count):
        dimension = 2 if kind in PLANE_KINDS else [1, 2, 2, 3, 7][index % 5]
        yield rng, dimension, random_set(rng, kind, dimension, snapped=bool(index % 2))


def convex_parts(shape):
    return [{"type": "point", "at": at} for at in shape["at"]] if shape["type"] == "points" else [shape]


def projections(table, x):
    return table.anchors[:-1] + table.projections(x).offsets


@every_convex_kind
@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(data=st.data())
def test_projection(kind, data):
    dimension = 2 if kind == "polygon" else data.draw(st.sampled_from([1, 2, 3, 7]), "dimension")
    rng = np.random.default_rng(data.draw(st.integers(0, 2**32), "seed"))
    shape = random_set(rng, kind, dimension, snapped=data.draw(st.booleans(), "snapped"))
    table = packed_problem(heron.Scene.from_dict({"targets": [shape]}))
    points = arrays(float, dimension, elements=COORDINATES, fill=st.nothing())
    x, y = data.draw(points, "x"), table.anchors[0] + data.draw(points, "y's offset from the set") / 8
    for point in (x, y):
        found = table.projections(point)
        for row, part in enumerate(convex_parts(shape)):
            p = projections(table, point)[row]
            assert violation(part, p) <= 1e-9
            assert overshoot(part, p, point - p) <= 1e-9  # ⟨x − p, z − p⟩ ≤ 0 on the set
            assert np.linalg.norm(projections(table, p)[row] - p) <= 1e-12
            assert found.distances[row] == pytest.approx(np.linalg.norm(point - p), abs=1e-12)
            assert found.distances[row] * found.normals[row] == pytest.approx(point - p, abs=1e-12)
    apart = np.linalg.norm(projections(table, x) - projections(table, y), axis=1)
    assert (apart <= np.linalg.norm(x - y) + 1e-12).all()


@every_kind
def test_a_constraint_projects_as_a_target_does(kind):
    for rng, dimension, shape in samples(kind, 10):
        data = {"targets": [shape], "constraint": shape}
        if kind == "points":
            with pytest.raises(heron.SceneError, match="constraint cannot be 'points'"):
                heron.Scene.from_dict(data)
            continue
        table, x = packed_problem(heron.Scene.from_dict(data)), rng.uniform(-15, 15, dimension)
        assert table.project(x) == pytest.approx(projections(table, x)[0], abs=1e-12)


@every_convex_kind
def test_the_normal_cone_holds_the_outward_normals_and_no_others(kind):
    for rng, dimension, shape in samples(kind):
        scene = heron.Scene.from_dict({"targets": [shape]})
        x = rng.uniform(-15, 15, dimension)
        found, p = packed_problem(scene).projections(x), projections(packed_problem(scene), x)[0]
        cone = scene.targets[0].normal_cone(found.offsets[0], 1e-10)
        assert cone.project(x - p) == pytest.approx(x - p, abs=1e-8), (shape, x)
        member = cone.project(rng.normal(size=dimension))
        assert overshoot(convex_parts(shape)[0], p, member) <= 1e-8, (shape, x)


@every_kind
def test_json_round_trips_exactly(kind):
    for rng, _, shape in samples(kind):
        shape |= {"name": 'Ω "1"\n', "weight": rng.uniform(0, 9)}
        scene = heron.Scene.from_dict({"targets": [shape]})
        text = scene_text(scene)
        assert parse_scene(text) == scene
        assert kind == "union" or {"angle": 0} | json.loads(text)["targets"][0] == {"angle": 0} | shape


@every_kind
def test_a_set_is_a_frozen_value(kind):
    _, dimension, shape = next(samples(kind))
    first, second = (heron.Scene.from_dict({"targets": [shape]}).targets[0] for _ in range(2))
    assert len({first, second}) == 1
    assert first not in (first.changed(weight=2), first.moved((1.0,) * dimension))
    with pytest.raises(dataclasses.FrozenInstanceError):
        first.weight = 2


def test_a_cloud_keeps_its_own_copy():
    at = np.array([[1.0, 2.0]])
    cloud = heron.Points(at)
    at[0, 0] = 9
    assert cloud.at.tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        cloud.at[0, 0] = 9


@pytest.mark.filterwarnings("error")
def test_short_floats_are_read_and_checked_like_any_other():
    assert heron.Ball(np.array([1, 2], np.float32), np.float16(2)) == heron.Ball((1, 2), 2)
    with pytest.raises(heron.SceneError, match="radius must be a finite number"):
        heron.Ball((0, 0), np.float32("inf"))


@pytest.mark.parametrize("order", [1, -1])
def test_a_polygon_may_turn_either_way_and_repeat_itself(order):
    polygon = heron.Polygon([(0, 0), (1, 0), (2, 0), (2, 2), (2, 2), (0, 2), (0, 0)][::order])
    assert heron.solve(heron.Scene([heron.Point((5, 6))], polygon)).value == pytest.approx(5)
