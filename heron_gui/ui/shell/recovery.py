"""Unsaved work is kept on disk, so that it outlives a crash.

Each window holds a lock beside its draft. A draft whose lock can be taken has lost its window.
"""

import contextlib
import datetime
import secrets
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from heron_gui.errors import SceneError
from heron_gui.files.scene_json import parse_scene, write_scene
from heron_gui.files.text import naming, write_atomically
from heron_gui.scene import Scene
from heron_gui.ui.models.document import Document
from heron_gui.ui.models.home import home_folder
from heron_gui.ui.workers.jobs import LatestJob

_DELAY_MILLISECONDS = 250


class Draft:
    """An ordinary scene file, with the path that it belongs to beside it."""

    def __init__(self, name: str = "") -> None:
        self.file = home_folder() / "unsaved" / f"{name or secrets.token_hex(8)}.json"
        self._origin = self.file.with_suffix(".origin")
        self._lock = QLockFile(str(self.file.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # only a dead owner makes it stale, never its age

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, scene: Scene, origin: Path | None) -> None:
        self.file.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        write_atomically(self._origin, bytes(origin) if origin else b"")
        write_scene(scene, self.file)

    def erase(self) -> None:
        for path in (self.file, self._origin):
            with contextlib.suppress(OSError):
                path.unlink()
        self.release()

    def read(self) -> tuple[Scene, Path | None]:
        origin = self._origin.read_text("utf-8", "surrogateescape") if self._origin.exists() else ""
        with naming(self.file):
            return parse_scene(self.file.read_text("utf-8", "replace")), Path(origin) if origin else None

    def summary(self) -> str:
        when = datetime.datetime.fromtimestamp(self.file.stat().st_mtime)
        try:
            scene, origin = self.read()
        except SceneError:
            return f"A damaged scene, {when:%d %b %H:%M}"
        return f"{origin.name if origin else scene.title[:60] or 'Untitled'}, {when:%d %b %H:%M}"


def orphans() -> Iterator[Draft]:
    """Each is claimed, so that no other launch offers it too."""
    for path in sorted((home_folder() / "unsaved").glob("*.json")):
        if (draft := Draft(path.stem)).claim() and path.exists():
            yield draft


class Recovery(QObject):
    failed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._draft = document, Draft()
        self._complained = False
        self._jobs = LatestJob()
        self._jobs.failed.connect(self._complain)
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._delay.timeout.connect(self._keep)
        document.settled.connect(self._keep_soon)

    def restore(self, draft: Draft) -> None:
        """Open an orphan, and go on writing to it: the work is never off the disk."""
        scene, origin = draft.read()
        if origin and origin.exists() and origin.stat().st_mtime > draft.file.stat().st_mtime:
            origin = None  # newer work has been saved there, so Save must ask for a name
        self._jobs.submit(self._draft.erase)
        self._draft = draft
        self._document.open(scene, origin, modified=True)

    def shut_down(self, asked: bool) -> None:
        """Unless the user has been `asked` about unsaved work, it is left for the next launch."""
        self._delay.stop()
        self._jobs.stop()
        if asked or not self._document.modified:
            self._draft.erase()
        else:
            with contextlib.suppress(OSError):
                self._draft.write(self._document.scene, self._document.path)
            self._draft.release()

    def _keep_soon(self) -> None:
        if not self._delay.isActive():
            self._delay.start()

    def _keep(self) -> None:
        document = self._document
        self._jobs.submit(
            partial(self._draft.write, document.scene, document.path)
            if document.modified
            else self._draft.erase
        )

    def _complain(self, error: Exception) -> None:
        if not self._complained:
            self._complained = True
            self.failed.emit(SceneError(f"unsaved work cannot be kept safe from a crash ({error})"))
