"""Scenes whose optima were computed by other programs."""

import json
from pathlib import Path

import heron_gui as heron

DATA = Path(__file__).parent / "data"
CASES = {
    case["name"]: case
    for case in map(json.loads, (DATA / "cases.jsonl").read_text(encoding="utf-8").splitlines())
}


def scene_of(name):
    return heron.Scene.from_dict(CASES[name]["scene"])
