"""Copy, paste and duplicate. Shapes travel as scene JSON, and sites as the text of any file of sites."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from heron_gui.common.fields import Vector
from heron_gui.errors import SceneError
from heron_gui.files.loading import holds_sites
from heron_gui.files.scene_json import parse_scene, scene_text
from heron_gui.files.text import naming
from heron_gui.scene import Scene
from heron_gui.ui.models import edits
from heron_gui.ui.models.document import Document
from heron_gui.ui.shell.saving.file_actions import FileActions, local_file
from heron_gui.ui.widgets.progress_dialog import with_progress


class ClipboardActions:
    def __init__(
        self, parent: QWidget, document: Document, files: FileActions, paste_offset: Callable[[], Vector]
    ) -> None:
        """`paste_offset` gives the offset at which a copy can be told from its original."""
        self._parent, self._document, self._files, self._paste_offset = parent, document, files, paste_offset

    def copy(self) -> None:
        selected = self._selected()
        text = with_progress(self._parent, "Copying…", partial(scene_text, selected))
        QGuiApplication.clipboard().setText(text)

    def cut(self) -> None:
        self.copy()
        self._document.remove_selection("Cut")

    def duplicate(self) -> None:
        self._insert("Duplicate", self._selected())

    def paste(self) -> None:
        clipboard = QGuiApplication.clipboard()
        if path := local_file(clipboard.mimeData()):  # copied in a file manager
            self._files.open(path)
        else:
            self._paste_text(clipboard.text())

    def _paste_text(self, text: str) -> None:
        if not text.strip():
            raise SceneError("the clipboard holds neither shapes nor the cells of a table")
        data = text.encode(errors="replace")
        with naming("The clipboard"):
            if holds_sites("", data):
                self._files.import_sites(data, "Pasted sites")
            else:
                self._insert("Paste", with_progress(self._parent, "Pasting…", partial(parse_scene, text)))

    def _selected(self) -> Scene:
        self._document.cancel()
        return edits.excerpt(self._document.scene, self._document.selection, self._document.sites)

    def _insert(self, step: str, other: Scene) -> None:
        offset = self._paste_offset()
        self._document.apply(step, lambda scene: edits.merge(scene, edits.clear_of(scene, other, offset)))
