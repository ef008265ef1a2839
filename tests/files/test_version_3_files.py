"""Files of version 3 must open for ever. Add samples to `data/v3`, but never edit one."""

import json
import pickle

import pytest

import heron_gui as heron
from heron_gui.scene_format import VERSION_3_DEFAULTS
from tests.reference import DATA

SAMPLES = {path.name: json.loads(path.read_text(encoding="utf-8")) for path in (DATA / "v3").glob("*.json")}


@pytest.mark.parametrize("name", sorted(SAMPLES))
def test_a_sample_opens_whole_and_saves_the_same(name, tmp_path):
    scene = heron.load(DATA / "v3" / name)
    heron.save(scene, tmp_path / name)
    assert json.loads((tmp_path / name).read_text(encoding="utf-8")) == SAMPLES[name] == scene.to_dict()
    assert SAMPLES[name]["version"] == 3
    assert pickle.loads(pickle.dumps(scene)) == scene


def test_the_samples_use_every_key_and_set():
    assert set(VERSION_3_DEFAULTS) <= set().union(*SAMPLES.values())
    assert {"area", "polyline", "union"} <= {
        one["type"] for data in SAMPLES.values() for one in data["targets"]
    }
