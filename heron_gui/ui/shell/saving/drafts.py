"""Unsaved scenes on disk.

Each window holds a lock beside its draft. A draft whose lock no running process holds has lost its window.
"""

import contextlib
import datetime
import json
import re
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile

from heron_gui.common.progress import Progress
from heron_gui.files.scene_json import parse_scene, write_scene
from heron_gui.files.text import naming, write_atomically
from heron_gui.scene import Scene
from heron_gui.ui.models.home import home_folder
from heron_gui.ui.shell.saving.saved_version import digest_on_disk

_HEAD_BYTES = 4096  # the title is near the top, and the scene may be huge
_TITLE = re.compile(r'"title": ("(?:[^"\\]|\\.)*")')


class Origin(NamedTuple):
    """The file that a draft belongs to, and the digest of the version that the work began from."""

    path: Path | None
    digest: str = ""


class Draft:
    """An ordinary scene file, with its origin beside it."""

    def __init__(self, name: str = "") -> None:
        self.file = home_folder() / "unsaved" / f"{name or secrets.token_hex(8)}.json"
        self._path_file, self._digest_file = (self.file.with_suffix(one) for one in (".origin", ".digest"))
        self._lock = QLockFile(str(self.file.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # only a dead owner makes it stale, never its age

    def claim(self) -> bool:
        """False only if a running process holds the lock."""
        if self._lock.isLocked() or self._lock.tryLock(0):
            return True
        if self._lock.error() != QLockFile.LockError.LockFailedError:  # a full disk, or a read-only folder
            return True
        # Qt trusts a lock that is empty, corrupt or from another host. Its removal asks the system instead,
        # and fails while the owner lives.
        return self._lock.removeStaleLockFile() and self.claim()

    def release(self) -> None:
        self._lock.unlock()

    def write(self, scene: Scene, origin: Origin, progress: Progress | None = None) -> None:
        self.file.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        write_atomically(self._path_file, bytes(origin.path) if origin.path else b"")
        write_atomically(self._digest_file, origin.digest.encode())
        write_scene(scene, self.file, progress)

    def erase(self) -> None:
        for path in self._files():
            with contextlib.suppress(OSError):
                path.unlink()
        self.release()

    def renamed(self) -> "Draft":
        """Under a name that no window on another host can still be writing to."""
        other = Draft()
        other.claim()
        for source, target in zip(self._files(), other._files(), strict=True):
            with contextlib.suppress(OSError):
                source.replace(target)
        self.release()
        return other

    def read(self, progress: Progress) -> tuple[Scene, Origin]:
        with naming(self.file):
            return parse_scene(self.file.read_text("utf-8", "replace"), progress), self._origin()

    def summary(self) -> str:
        try:
            when = datetime.datetime.fromtimestamp(self.file.stat().st_mtime)
            with self.file.open("rb") as file:
                found = _TITLE.search(file.read(_HEAD_BYTES).decode(errors="replace"))
            title, path = json.loads(found[1]) if found else "Untitled", self._origin_path()
        except (OSError, ValueError):
            return "A damaged scene"
        return f"{path.name if path else title[:60]}, {when:%d %b %H:%M}"

    def _files(self) -> tuple[Path, ...]:
        return self.file, self._path_file, self._digest_file

    def _origin_path(self) -> Path | None:
        text = self._path_file.read_text("utf-8", "surrogateescape") if self._path_file.exists() else ""
        return Path(text) if text and "\0" not in text else None

    def _origin(self) -> Origin:
        path = self._origin_path()
        if self._digest_file.exists():
            return Origin(path, self._digest_file.read_text("ascii", "replace"))
        # Version 0.1 kept no digest. A file newer than its draft holds other work, so Save must ask.
        unchanged = path and path.is_file() and path.stat().st_mtime <= self.file.stat().st_mtime
        return Origin(path, digest_on_disk(path) if path and unchanged else "")


def orphans() -> Iterator[Draft]:
    """Each is claimed, so that no other launch offers it too."""
    for path in sorted((home_folder() / "unsaved").glob("*.json")):
        if (draft := Draft(path.stem)).claim() and path.exists():
            yield draft
