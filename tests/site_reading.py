"""Reads a file of sites that a test has written."""

import warnings

import pytest

import heron_gui as heron
from heron_gui.scene import packed_problem


@pytest.fixture
def read_sites(tmp_path):
    """Returns the scene and its warnings as one text."""

    def read(name, content=None, **options):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            scene = heron.load(tmp_path / name, **options)
        return scene, " ".join(str(warning.message) for warning in caught)

    return read


def places(scene):
    return scene.projection.to_lonlat(packed_problem(scene).target_anchors)
