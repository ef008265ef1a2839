"""Tells whether a file still holds what this window last read from it or wrote to it.

Contents are compared, not times: a copy or a sync changes the time alone, and a coarse clock hides an edit.
"""

import hashlib
from pathlib import Path


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def digest_on_disk(path: Path) -> str:
    """Empty if there is no ordinary file to lose."""
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class SavedVersion:
    """Of the document's own file."""

    def __init__(self) -> None:
        self.digest = ""

    def differs_from(self, path: Path) -> bool:
        return digest_on_disk(path) not in ("", self.digest)
