"""Files of version 1 must open for ever. Add samples to `data/v1`, but never edit one."""

import dataclasses
import json

import pytest

import heron_gui as heron
from heron_gui.run_settings import RunSettings
from heron_gui.scene import packed_problem
from heron_gui.scene_format import VERSION_2_DEFAULTS, VERSION_3_DEFAULTS
from heron_gui.sets import SET_TYPES
from tests.reference import DATA

SAMPLES = {path.name: json.loads(path.read_text(encoding="utf-8")) for path in (DATA / "v1").glob("*.json")}


@pytest.mark.parametrize("name", ["plane.json", "map.json", "empty-space.json"])
def test_a_sample_opens_whole_and_saves_the_same(name, tmp_path):
    heron.save(heron.load(DATA / "v1" / name), tmp_path / name)
    assert json.loads((tmp_path / name).read_text(encoding="utf-8")) == SAMPLES[name]


@pytest.mark.parametrize(
    ("name", "distances"),
    [("plane.json", [5, 2, 10, 7, 5, 2.5, 5, 5, 1, 7, 2, 3, 6]), ("aliases.json", [2, 3, 4, 5, 6, 7])],
)
def test_each_set_keeps_its_meaning(name, distances):
    scene = heron.load(DATA / "v1" / name)
    assert packed_problem(scene).projections([0] * scene.dimension).distances == pytest.approx(distances)


def test_weights_keep_their_meaning():
    assert heron.solve(heron.load(DATA / "v1" / "plane.json"), "subgradient", iterations=1).value == 75.5


def test_a_projection_keeps_its_meaning():
    assert heron.solve(heron.load(DATA / "v1" / "map.json")).lonlat == pytest.approx((11, 0), abs=1e-9)


def test_the_samples_use_every_type_and_key():
    sets = [target for sample in SAMPLES.values() for target in sample["targets"]]
    for set_type in (one for one in SET_TYPES if one.geometry.convex):
        assert set(set_type.type_names) <= {shape["type"] for shape in sets}
        used = {key for shape in sets if shape["type"] in set_type.type_names for key in shape}
        assert set(set_type.declared()) <= used | {"name", "weight", "demands", "columns"}
    keys = {field.name for field in dataclasses.fields(heron.Scene)} - set(
        VERSION_2_DEFAULTS | VERSION_3_DEFAULTS
    )
    assert keys <= set().union(*SAMPLES.values())
    assert set(vars(RunSettings())) == set(SAMPLES["plane.json"]["run"])
