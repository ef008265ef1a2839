"""Files of version 2 must open for ever. Add samples to `data/v2`, but never edit one."""

import json
import pickle

import pytest

import heron_gui as heron
from heron_gui.scene_format import VERSION_2_DEFAULTS
from tests.reference import DATA

SAMPLES = {path.name: json.loads(path.read_text(encoding="utf-8")) for path in (DATA / "v2").glob("*.json")}
POINT = {"type": "point", "at": [0, 0]}
DISK = {"type": "ball", "center": [0, 0], "radius": 1}


@pytest.mark.parametrize("name", sorted(SAMPLES))
def test_a_sample_opens_whole_and_saves_the_same(name, tmp_path):
    scene = heron.load(DATA / "v2" / name)
    heron.save(scene, tmp_path / name)
    assert json.loads((tmp_path / name).read_text(encoding="utf-8")) == SAMPLES[name] == scene.to_dict()
    assert SAMPLES[name]["version"] == 2
    assert pickle.loads(pickle.dumps(scene)) == scene


def test_the_samples_use_every_key():
    assert set(VERSION_2_DEFAULTS) <= set().union(*SAMPLES.values())


def test_a_scene_that_needs_nothing_of_version_2_is_written_as_version_1():
    data = {"version": 2, "targets": [POINT], "objective": "Sum", "norm": "l2", "facilities": 1, "fixed": []}
    written = heron.Scene.from_dict(data).to_dict()
    assert written["version"] == 1
    assert written.keys().isdisjoint(VERSION_2_DEFAULTS)


@pytest.mark.parametrize(
    ("word", "norm"), [("L1", "manhattan"), ("linf", "chebyshev"), (" Manhattan", "manhattan")]
)
def test_a_norm_has_other_names(word, norm):
    assert heron.Scene.from_dict({"targets": [POINT], "Norm": word}).norm == norm


def test_a_nested_intersection_is_flattened():
    inner = {"Type": "Intersection", "Sets": [DISK, POINT]}
    scene = heron.Scene.from_dict(
        {"targets": [], "constraint": {"type": "intersection", "sets": [inner, DISK]}}
    )
    assert scene.constraint == heron.Intersection(
        [heron.Ball((0, 0), 1), heron.Point((0, 0)), heron.Ball((0, 0), 1)]
    )


def intersection(*sets):
    return {"constraint": {"type": "intersection", "sets": list(sets)}}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"objective": "maximum"}, "objective 'maximum' is not known; did you mean 'max'"),
        ({"norm": 1}, "norm must be text"),
        ({"facilities": -1}, "facilities must be a whole number"),
        ({"facilities": 2.5}, "facilities must be a whole number"),
        ({"fixed": [1, 2]}, r"fixed\[0\] must be a list"),
        ({"fixed": [[1, 2, 3]]}, r"fixed\[0\] has dimension 3, but 2 is expected"),
        ({"fixed": [[0, 0]] * 1001}, "fixed must hold at most 1,000 points"),
        (intersection(), "constraint.sets must hold from 1 to 1,000 sets"),
        (intersection(DISK, DISK | {"radius": -1}), r"constraint.sets\[1\].radius must not be negative"),
        (intersection(DISK, {"type": "points", "at": [[0, 0]]}), r"constraint.sets\[1\] cannot be 'points'"),
        (intersection(DISK, {"type": "point", "at": [0]}), r"constraint.sets\[1\] has dimension 1"),
        ({"constraint": {"type": "intersection"}}, "constraint.sets is missing"),
        ({"targets": [{"type": "intersection", "sets": [DISK]}]}, "only the constraint may be one"),
    ],
)
def test_a_bad_key_is_named(keys, message):
    with pytest.raises(heron.SceneError, match=message):
        heron.Scene.from_dict({"targets": [POINT]} | keys)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("intersection.json", 5),
        ("max-manhattan.json", 6),
        ("chebyshev.json", 5),
        ("facilities.json", 6 + 4 + 6),
    ],
)
def test_each_key_keeps_its_meaning(name, value):
    assert heron.solve(heron.load(DATA / "v2" / name)).value == pytest.approx(value, rel=1e-8)
