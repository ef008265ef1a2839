"""The scene file's structure, as plain lists and dicts. `files/scene_json.py` turns it into text."""

import dataclasses

from heron_gui.common.choices import EXPLAIN
from heron_gui.sets import SET_TYPES

FORMAT = "heron-scene"
VERSION = 3  # the newest; a scene is written in the oldest version that can hold it
VERSION_2_DEFAULTS = {"objective": "sum", "norm": "euclidean", "facilities": 1, "fixed": ()}
VERSION_3_DEFAULTS = {
    "fixed_numbers": (),
    "weighted": True,
    "avoid": (),
    "on_land": False,
    "candidates": None,
    "capacity": None,
    "opening_cost": None,
    "rate": 1.0,
    "max_distance": None,
    "within": None,
    "fixed_names": (),
    "fixed_capacities": (),
    "service_distance": None,
    "unit": "km",
    "workspace": EXPLAIN,
    "assumptions": (),
    "placed": (),
    "answer": None,
    "plans": (),
    "baseline": "",
}
INTERSECTION_TYPE = "intersection"
PROJECTION_TYPE = "azimuthal-equidistant"
SET_DEFAULTS = {
    set_type: {
        field.name: field.default
        for field in dataclasses.fields(set_type)
        if field.default is not dataclasses.MISSING
    }
    for set_type in SET_TYPES
}
