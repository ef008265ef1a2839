"""Reading and writing the scene file."""

import errno
import json
import math
import os
import stat

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.common import limits
from heron_gui.common.progress import Cancelled
from heron_gui.files.scene_json import parse_scene, scene_text
from tests.random_scenes import KINDS, random_set

TEXT = """{"format": "heron-scene", "title": "Café",
"constraint": {"type": "halfplane", "point": [0, 0], "normal": [0, 1]},
"targets": [{"type": "disk", "center": [1, 2], "radius": 0.1}]}"""
SCENE = heron.Scene([heron.Ball((1, 2), 0.1)], heron.HalfSpace((0, 0), (0, 1)), title="Café")
POINT = {"type": "point", "at": [0, 0]}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and modes")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "scene.json"


def refusal(path, content=None):
    """The message, after the file's name."""
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    with pytest.raises(heron.SceneError) as caught:
        heron.load(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert "\n" not in str(caught.value)
    return str(caught.value).removeprefix(f"{path}: ")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("name", ["scene.json", "SCENE.JSON", "scene.txt", "scene"])
def test_any_unicode_encoding_and_file_name(tmp_path, encoding, name):
    (tmp_path / name).write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert heron.load(tmp_path / name) == SCENE


@pytest.mark.parametrize(
    ("written", "variant"),
    [
        ("disk", "Disk"),
        ("disk", " BALL "),
        ("radius", "Radius"),
        ("type", "TYPE"),
        ("targets", "Targets"),
        ("heron-scene", "Heron-Scene"),
        ("halfplane", "half-plane"),
        ("halfplane", "Half space"),
    ],
)
def test_letter_case_does_not_matter(path, written, variant):
    path.write_text(TEXT.replace(written, variant), encoding="utf-8")
    assert heron.load(path) == SCENE


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ({"type": "ball", "center": [0, 0], "radius": -1}, ".radius must not be negative, got -1"),
        ({"type": "box", "center": [0, 0], "half_size": [1, -2]}, ".half_size[1] must not be negative"),
        ({"type": "ellipse", "center": [0, 0], "radii": [1, 2, 3]}, ".radii must be one size or 2"),
        ({"type": "ball", "center": [0, 0]}, ".radius is missing"),
        ({"type": "ball", "centre": [0, 0]}, ".centre is not a known key; did you mean 'center'?"),
        ({"type": "elipse"}, ".type 'elipse' is not known; did you mean 'ellipse'?"),
        ({"at": [0, 0]}, ".type is missing"),
        ([0, 0], " must be an object"),
        (POINT | {"at": [0, math.nan]}, ".at[1] must be a finite number, got nan"),
        (POINT | {"at": [-math.inf, 0]}, ".at[0] must be a finite number, got -inf"),
        (POINT | {"at": [0, "1"]}, ".at[1] must be a number, got '1'"),
        (POINT | {"at": [0, True]}, ".at[1] must be a number"),
        (POINT | {"at": [0, 0, 0]}, " has dimension 3, but 2 is expected"),
        (POINT | {"at": [0, 1e101]}, ".at[1] must be at most 1e+100 in size"),
        (POINT | {"at": [0] * 1001}, ".at must have from 1 to 1000 coordinates"),
        (POINT | {"weight": -1}, ".weight must not be negative"),
        (POINT | {"weight": 1e-101}, ".weight must be 0 or at least 1e-100"),
        (POINT | {"name": 7}, ".name must be text"),
        ({"type": "points", "at": [[0, 0], [1]]}, ".at[1] has dimension 1"),
        ({"type": "points", "at": [[0, 0], [1, math.nan]]}, ".at[1][1] must be a finite number"),
        ({"type": "points", "at": [[0, 0], [1, True]]}, ".at[1][1] must be a number"),
        ({"type": "points", "at": []}, ".at must hold at least one point"),
        ({"type": "points", "at": [[0, 0]], "weights": [-1]}, ".weights[0] must not be negative"),
        ({"type": "points", "at": [[0, 0]], "weights": [1, 1]}, ".weights must have one entry for each"),
        ({"type": "line", "points": [[1, 1], [1, 1]]}, ".points must differ"),
        ({"type": "segment", "points": [[1, 1]]}, ".points must be two points"),
        ({"type": "halfspace", "point": [0, 0], "normal": [0, 0]}, ".normal must not be zero"),
        ({"type": "halfspace", "point": [0, 0], "normal": [1]}, ".normal has dimension 1"),
        ({"type": "affine", "point": [0, 0], "directions": [[0, 0]]}, ".directions must hold at least one"),
        ({"type": "box", "center": [0, 0, 0], "half_size": 1, "angle": 5}, ".angle is for two dimensions"),
        ({"type": "polygon", "vertices": [[0, 0], [4, 0], [1, 1], [0, 4]]}, ".vertices[2] makes a dent"),
        ({"type": "polygon", "vertices": [[0, 0], [4, 4], [4, 0], [0, 4]]}, ".vertices[1] is out of order"),
    ],
)
def test_a_bad_set_is_named(path, shape, message):
    assert refusal(path, {"targets": [POINT, shape]}).startswith("targets[1]" + message)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"targets": None}, "targets is missing"),
        ({"constraints": None}, "constraints is not a known key; did you mean 'constraint'?"),
        ({"": 1}, "'' is not a known key"),
        ({"Targets": []}, "targets is given twice"),
        ({"constraint": POINT | {"at": [1]}}, "constraint has dimension 1"),
        ({"start": [1, 2, 3]}, "start has dimension 3"),
        ({"dimension": 3}, "targets[0] has dimension 2, but 3 is expected"),
        ({"dimension": False}, "dimension must be a number"),
        ({"format": "geojson"}, "format must be 'heron-scene'"),
        ({"version": 4, "layers": []}, "version is 4, newer than the 3 that this program reads; upgrade"),
        ({"Version ": 4}, "version is 4"),
        ({"run": {"iterations": 0}}, "run.iterations must be a whole number from 1"),
        ({"run": {"iterations": 10**12 + 1}}, "run.iterations must be a whole number from 1"),
        ({"run": {"step_scale": 0}}, "run.step_scale must be greater than 0"),
        ({"run": {"onto_boundary": True}}, "run.onto_boundary needs a ball"),
        ({"projection": {"type": "mercator"}}, "projection.type must be 'azimuthal-equidistant'"),
        ({"projection": {"type": "azimuthal-equidistant", "center": [0, 91]}}, "projection.center must be"),
    ],
)
def test_a_bad_scene_key_is_named(path, keys, message):
    assert refusal(path, {"targets": [POINT]} | keys).startswith(message)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"[]", "a scene must be an object"),
        (b'{\n  "targets": oops}', "line 2, column 14: not valid JSON"),
        (b'{"targets": [], "targets": []}', "the key 'targets' is given twice"),
        (b"[" * 100_000, "the JSON is nested too deeply"),
        (b'{"targets": ' + b"[" * 100_000, "the nesting is deeper than the limit"),
        (b"9" * 5000, "a number is larger than the limit"),
        (b"\x89PNG\r\n\x1a\n\0 and so on", "this is not a text file"),
        (b"PK\x03\x04", "the archive or workbook is damaged"),
    ],
    ids=range(9),
)
def test_what_is_no_scene_at_all(path, content, message):
    assert refusal(path, content).startswith(message)


def test_a_refused_value_is_quoted_briefly(path):
    assert len(refusal(path, {"targets": [], "title": [[[["long text"] * 9] * 9] * 9] * 9})) < 120


def test_a_missing_file_or_a_folder(path):
    assert refusal(path).startswith("cannot be read")
    assert refusal(path.parent).startswith("cannot be read")


def test_a_file_past_the_size_limit_is_neither_read_nor_written(path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    assert refusal(path, TEXT.encode()).startswith("the file is larger than the limit")
    with pytest.raises(OSError, match="larger than the limit"):
        heron.save(SCENE, path)
    assert path.read_bytes() == TEXT.encode()


def test_a_file_is_utf8_with_one_set_a_line(path):
    scene = heron.Scene([heron.Point((0.1 + 0.2, 5e-324), name="Ω"), heron.Point((1, 2), name="\ud83d")])
    heron.save(scene, path)
    lines = path.read_text(encoding="utf-8").splitlines()
    assert '    {"type": "point", "at": [0.30000000000000004, 5e-324], "name": "Ω"},' in lines
    assert heron.load(path) == scene


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_whole(path, monkeypatch, step):
    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path.write_bytes(b"old")
    monkeypatch.setattr(os, step, disk_full)
    with pytest.raises(OSError, match="No space left") as caught:
        heron.save(SCENE, path)
    assert caught.value.filename == str(path)
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


@posix_only
def test_saving_keeps_a_link_and_the_mode(path):
    path.touch(0o600)
    link = path.with_name("link.json")
    link.symlink_to(path)
    heron.save(SCENE, link)
    assert link.is_symlink()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert heron.load(path) == SCENE


def test_a_large_scene_is_written_and_read_in_pieces_with_progress():
    cloud = heron.Points(np.random.default_rng(0).normal(size=(60_001, 2)), names=["é"] * 60_001)
    scene = heron.Scene([cloud, *(heron.Point((index, 0.5)) for index in range(6000))])
    written, read = [], []
    text = scene_text(scene, written.append)
    assert json.loads(text) == scene.to_dict()
    assert parse_scene(text, read.append) == scene
    for shares in (written, read):
        assert shares == sorted(shares)
        assert shares[0] < 0.1 < 0.8 < shares[-1] <= 1

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        parse_scene(text, cancel)


def test_a_ragged_row_is_named_in_a_cloud_that_is_read_in_pieces():
    with pytest.raises(heron.SceneError, match=r"at\[50000\] has dimension 3"):
        heron.Points([(0, 0)] * 50_000 + [(0, 0, 0)])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("whole_numbers", [False, True])
def test_many_sets_of_a_kind_read_as_they_do_one_by_one(kind, whole_numbers):
    entries = [random_set(np.random.default_rng(0), kind, 2, whole_numbers)] * 20
    entries += [entries[0] | {"weight": 2.5}] * 1010
    for some in (entries[:20], entries[20:], entries):
        targets = heron.Scene.from_dict({"targets": some}).targets
        for index in (0, -1):
            (alone,) = heron.Scene.from_dict({"targets": [some[index]]}).targets
            assert targets[index].packed == alone.packed
            assert heron.Scene([targets[index]]).to_dict() == heron.Scene([alone]).to_dict()


@pytest.mark.parametrize(
    ("fault", "place"),
    [
        ({"radius": -1.0}, "radius"),
        ({"radius": float("nan")}, "radius"),
        ({"radius": True}, "radius"),
        ({"center": [0.0, 1e300]}, "center"),
        ({"center": [0.0, float("nan")]}, "center"),
        ({"center": [0.0]}, ""),
        ({"weight": 1e-300}, "weight"),
        ({"colour": 1.0}, "colour"),
        ({"type": "box"}, "radius"),
    ],
)
def test_a_fault_among_many_sets_is_named(fault, place):
    entries = [{"type": "ball", "center": [float(i), 0.0], "radius": 1.0, "weight": 1.0} for i in range(1100)]
    entries[1050] |= fault
    with pytest.raises(heron.SceneError, match=rf"targets\[1050\].*{place}"):
        heron.Scene.from_dict({"targets": entries})
