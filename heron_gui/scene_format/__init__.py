"""The scene file's structure, as plain lists and dicts. `files/scene_json.py` turns it into text."""

import dataclasses

from heron_gui.sets import SET_TYPES

FORMAT = "heron-scene"
VERSION = 2  # the newest; a scene that needs nothing of it is written as version 1
VERSION_2_DEFAULTS = {"objective": "sum", "norm": "euclidean", "facilities": 1, "fixed": ()}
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
