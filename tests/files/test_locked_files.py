"""A file that another program holds open."""

import errno
import os

import pytest

import heron_gui as heron


def sharing_violation(*_, **__):
    error = PermissionError(errno.EACCES, "Permission denied")
    error.winerror = 32
    raise error


def test_writing_says_so_and_keeps_the_file(tmp_path, monkeypatch):
    (tmp_path / "a.json").write_text("old")
    monkeypatch.setattr(os, "replace", sharing_violation)
    with pytest.raises(OSError, match="Another program has it open"):
        heron.save(heron.Scene([]), tmp_path / "a.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_reading_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(os.path, "getsize", sharing_violation)
    with pytest.raises(heron.SceneError, match="Another program has it open"):
        heron.load(tmp_path / "a.csv")
