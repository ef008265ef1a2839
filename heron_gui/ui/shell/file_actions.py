"""Opening, saving, importing and the clipboard. Whatever fails leaves the open scene as it was."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QDir
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from heron_gui.errors import SceneError
from heron_gui.fields import Vector
from heron_gui.files.loading import TABLE_SUFFIXES, holds_table
from heron_gui.files.scene_json import parse_scene, scene_text, write_scene
from heron_gui.files.sites.to_scene import TableOptions
from heron_gui.files.text import decode, naming, read_bytes
from heron_gui.formatting import one_line
from heron_gui.progress import Cancelled
from heron_gui.scene import Scene
from heron_gui.ui.dialogs.import_dialog import ImportDialog
from heron_gui.ui.dialogs.messages import Role, ask, file_to_open, file_to_write, report
from heron_gui.ui.models import Models, edits
from heron_gui.ui.widgets.assets import Example
from heron_gui.ui.workers.jobs import with_progress

_TABLES = " ".join("*" + suffix for suffix in TABLE_SUFFIXES)
_UNSETTLED = TableOptions()


class FileActions:
    def __init__(self, window: QWidget, models: Models, aside: Callable[[], Vector]) -> None:
        """`aside` gives the offset at which a copy can be told from its original."""
        self._window, self._models, self._document, self._aside = window, models, models.document, aside

    def guarded(self, work: Callable[[], object]) -> object:
        """What `work` returns, or None after showing why it could not be done."""
        try:
            return work()
        except Cancelled:
            return None
        except (SceneError, OSError) as error:
            report(self._window, error)
            return None

    def stem(self) -> Path:
        """Where a file made from this scene might go, without its suffix."""
        if path := self._document.path:
            return path.with_suffix("")
        name = re.sub(r"\W+", "-", self._document.name[:60].lower()).strip("-") or "scene"
        return self._folder() / name

    def _folder(self) -> Path:
        recent = self._models.options.recent_files()
        return recent[0].parent if recent else Path(QDir.currentPath())

    def may_close(self) -> bool:
        """Ask about unsaved changes."""
        self._document.cancel()
        if not self._document.modified:
            return True
        answers = {Role.AcceptRole: "&Save", Role.DestructiveRole: "&Discard", Role.RejectRole: "Cancel"}
        request = f"Save the changes to “{one_line(self._document.name, 60)}”?"
        answer = ask(self._window, request, "They are lost if you discard them.", answers)
        return answer is Role.DestructiveRole or (answer is Role.AcceptRole and bool(self.guarded(self.save)))

    def new(self, dimension: int) -> None:
        if self.may_close():
            self._document.open(Scene([], dimension=dimension))

    def open_example(self, example: Example) -> None:
        if self.may_close():
            self._document.open(parse_scene(example.path.read_text(encoding="utf-8")))
            self._models.playback.set_methods(example.methods)
            self._models.options["gap_plot"] = len(example.methods) > 1  # only that plot tells them apart
            self._models.playback.play()

    def choose_and_open(self) -> None:
        if path := file_to_open(
            self._window, "Open", self._folder(), f"Scenes and tables (*.json {_TABLES})"
        ):
            self.open(path)

    def choose_and_import(self) -> None:
        if path := file_to_open(self._window, "Import Sites", self._folder(), f"Tables ({_TABLES})"):
            self.open(path)

    def open(self, path: Path, options: TableOptions = _UNSETTLED) -> None:
        path = path.absolute()
        with naming(path):
            data = read_bytes(path)
            if holds_table(path, data):
                if self._import(data, path.stem, options):
                    self._models.options.note_recent(path)
                return
            text, notices = decode(data, options.encoding)
            scene = with_progress(self._window, "Opening the scene…", lambda _: parse_scene(text))
        saving_it_now = self._document.modified and self._document.path == path
        if self.may_close():
            if saving_it_now and not self._document.modified:
                return  # what was read is older than what has just been saved there
            self._document.open(scene, path)
            self._models.options.note_recent(path)
            self._models.toolbox.announced.emit(" ".join(notices))

    def _import(self, data: bytes, title: str, options: TableOptions) -> bool:
        dialog = ImportDialog(self._window, data, title, self._document.scene, options)
        accepted = dialog.exec()
        dialog.deleteLater()
        if not (accepted and (dialog.adding or self.may_close())):
            return False
        if dialog.adding:
            self._document.apply("Import Sites", lambda scene: edits.merge(scene, dialog.scene))
            self._document.select([])
            self._models.viewpoint.fit_requested.emit()
        else:
            self._document.open(dialog.scene, modified=True)
        self._models.toolbox.announced.emit(" ".join(dialog.notices))
        return True

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = file_to_write(self._window, "Save As", self.stem(), {".json": "Scene"})
        if path and path.suffix.lower() in (".csv", ".tsv"):  # it would be read back as a table
            raise SceneError("a scene is saved as .json; File > Export writes tables")
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        self._document.cancel()
        write_scene(self._document.scene, path)
        self._document.mark_saved(path)
        self._models.options.note_recent(path)
        self._models.toolbox.announced.emit(f"Saved {path.name}.")
        return True

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(scene_text(self._selected()))

    def cut(self) -> None:
        self.copy()
        self.delete()

    def delete(self) -> None:
        self._document.cancel()
        keys = self._document.selection
        self._document.apply("Delete", lambda scene: edits.remove(scene, keys))

    def duplicate(self) -> None:
        self._insert("Duplicate", self._selected())

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text.strip():
            raise SceneError("the clipboard holds neither shapes nor the cells of a table")
        data = text.encode(errors="replace")
        with naming("The clipboard"):
            if holds_table("", data):
                self._import(data, "Pasted sites", _UNSETTLED)
            else:
                self._insert("Paste", parse_scene(text))

    def _selected(self) -> Scene:
        self._document.cancel()
        return edits.excerpt(self._document.scene, self._document.selection)

    def _insert(self, step: str, other: Scene) -> None:
        offset = self._aside()
        self._document.apply(step, lambda scene: edits.merge(scene, edits.clear_of(scene, other, offset)))
