"""Opening, importing and saving. Whatever fails leaves the open scene as it was."""

import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QDir, QMimeData
from PySide6.QtWidgets import QWidget

from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import one_line
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError
from heron_gui.files.companions import candidate_list, fixed_facilities, read_companion
from heron_gui.files.loading import SITE_FILTERS, SITE_SUFFIXES, Loaded, as_study, holds_sites
from heron_gui.files.scene_json import parse_scene, write_scene
from heron_gui.files.sites.options import NO_COLUMN, TableOptions
from heron_gui.files.text import decode, naming, read_bytes
from heron_gui.problem.names import other_columns
from heron_gui.scene import Scene
from heron_gui.ui.dialogs.import_dialog import ImportDialog
from heron_gui.ui.dialogs.messages import Role, ask, file_to_open, file_to_write, reporting_errors, run_dialog
from heron_gui.ui.dialogs.new_map import NewMapDialog
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.edits.facilities import add_fixed, without_first_guess
from heron_gui.ui.shell.saving.saved_version import SavedVersion, digest_of, digest_on_disk
from heron_gui.ui.widgets.assets import Example
from heron_gui.ui.widgets.controls import describe
from heron_gui.ui.widgets.progress_dialog import with_progress

_DEFAULT_OPTIONS = TableOptions()
_FIXED_OPTIONS = TableOptions(weight=NO_COLUMN)
_SITE_FILES = {"All files of sites": SITE_SUFFIXES, **SITE_FILTERS}
_ANY_FILES = {"Scenes and sites": (".json", *SITE_SUFFIXES), "Scenes": (".json",), **SITE_FILTERS}
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg", ".qpj", ".qix", ".qmd", ".sbn", ".sbx", ".xml")


class _SceneFile(NamedTuple):
    scene: Scene
    notices: list[str]
    digest: str


def _parse(data: bytes, encoding: str | None, progress: Progress) -> _SceneFile:
    text, notices = decode(data, encoding)
    return _SceneFile(parse_scene(text, progress), notices, digest_of(data))


def _read(path: Path, encoding: str | None, progress: Progress) -> _SceneFile | bytes:
    """A file of sites is left as bytes, for the import dialog."""
    data = read_bytes(path)
    return data if holds_sites(path, data) else _parse(data, encoding, progress)


def _make_columns(scene: Scene, progress: Progress) -> None:
    """They are made on first use, which would hold up the first painting of the table."""
    columns = other_columns(scene)
    for done, _ in enumerate(columns.values()):
        progress(done / len(columns))


def local_file(data: QMimeData | None) -> Path | None:
    """The file that was dropped or copied. The parts of a shapefile count as one file."""
    paths = [Path(url.toLocalFile()) for url in (data.urls() if data else []) if url.isLocalFile()]
    if any(path.suffix.lower() == ".shp" for path in paths):
        paths = [path for path in paths if path.suffix.lower() not in _SHAPEFILE_PARTS]
    if len(paths) > 1:
        raise SceneError("open one file at a time")
    return next(iter(paths), None)


class FileActions:
    def __init__(self, parent: QWidget, models: Models, saved: SavedVersion) -> None:
        self._parent, self._models, self._document, self._saved = parent, models, models.document, saved

    def stem(self) -> Path:
        """Where a file made from this scene might go, without its suffix."""
        if path := self._document.path:
            return path.with_suffix("")
        name = re.sub(r"\W+", "-", self._document.name[:60].lower()).strip("-") or "scene"
        return self._folder() / name

    def _folder(self) -> Path:
        recent = self._models.options.recent_files()
        return recent[0].parent if recent else Path(QDir.currentPath())

    def _announce(self, text: str) -> None:
        self._models.status.announced.emit(text)

    def _show(self, scene: Scene, path: Path | None = None, *, modified: bool = False) -> None:
        if projection := scene.projection:
            from heron_gui.ui.render.background.base_map_labels import prepare_map  # few launches need a map

            with_progress(self._parent, "Preparing the map…", lambda _: prepare_map(projection))
        if scene.workspace == PLAN:
            with_progress(self._parent, "Preparing the table…", partial(_make_columns, scene))
        self._document.open(scene, path, modified=modified)

    def may_close(self) -> bool:
        """Ask about unsaved changes."""
        self._document.cancel()
        if not self._document.modified:
            return True
        answers = {Role.AcceptRole: "&Save", Role.DestructiveRole: "&Discard", Role.RejectRole: "Cancel"}
        question = f"Save the changes to “{one_line(self._document.name, 60)}”?"
        answer = ask(self._parent, question, "They are lost if you discard them.", answers)
        if answer is Role.AcceptRole:
            return bool(reporting_errors(self._parent, self.save))
        return answer is Role.DestructiveRole

    def new(self, dimension: int) -> None:
        if self.may_close():
            self._document.open(Scene([], dimension=dimension))

    def new_map(self) -> None:
        dialog = NewMapDialog(self._parent)
        if run_dialog(dialog) and self.may_close():
            self._show(Scene([], projection=dialog.projection))

    def open_example(self, example: Example) -> None:
        if self.may_close():
            self._show(parse_scene(example.path.read_text(encoding="utf-8")))
            self._models.playback.set_methods(example.methods)
            if self._document.scene.workspace != PLAN:
                self._models.playback.play()

    def choose_and_open(self) -> None:
        if path := file_to_open(self._parent, "Open", self._folder(), _ANY_FILES):
            self.open(path)

    def choose_and_import(self) -> None:
        if path := file_to_open(self._parent, "Import Sites", self._folder(), _SITE_FILES):
            self.open(path)

    def open(self, path: Path, options: TableOptions = _DEFAULT_OPTIONS) -> None:
        path = path.absolute()
        with naming(path):
            read = with_progress(self._parent, "Opening the file…", partial(_read, path, options.encoding))
            if isinstance(read, bytes):
                self.import_sites(read, path.stem, options, path)
                return
        digest_before = self._saved.digest
        if not self.may_close():
            return
        if self._saved.digest != digest_before and self._is_own_file(path):
            return  # what was read is older than what has just been saved there
        self._show(read.scene, path)
        self._saved.digest = read.digest
        self._models.options.note_recent(path)
        self._announce(" ".join(read.notices))

    def import_sites(
        self, data: bytes, title: str, options: TableOptions = _DEFAULT_OPTIONS, path: Path | None = None
    ) -> None:
        dialog = ImportDialog(self._parent, data, title, self._document.scene, options, path=path)
        accepted = run_dialog(dialog)
        adding, sites, notices = dialog.adding, dialog.scene, dialog.notices
        if not (accepted and (adding or self.may_close())):
            return
        if adding:
            self._document.apply("Import Sites", lambda scene: edits.merge(scene, sites))
            self._document.select([])
            self._models.viewpoint.fit_requested.emit()
        else:
            self._show(as_study(sites), modified=True)
        if path:
            self._models.options.note_recent(path)
        self._announce(" ".join(notices))

    def choose_and_load_fixed(self) -> None:
        path = file_to_open(self._parent, "Load Fixed Facilities", self._folder(), _ANY_FILES)
        if path is None:
            return
        with naming(path):
            read = with_progress(self._parent, "Opening the file…", partial(_read, path, None))
            sites = self._choose_fixed(read, path) if isinstance(read, bytes) else read
            if sites is None:
                return
            loaded = Loaded(sites.scene, [], sites.amounts if isinstance(sites, ImportDialog) else {}, [])
            columns, assumed = fixed_facilities(loaded, self._document.scene), sites.scene.assumptions
            self._document.apply(
                "Load Fixed Facilities",
                lambda scene: add_fixed(
                    edits.with_assumptions(without_first_guess(scene), assumed), **columns
                ),
            )
        self._models.viewpoint.fit_requested.emit()
        self._announce(
            " ".join([f"Fixed facilities in the scene: {len(self._document.scene.fixed):,}.", *sites.notices])
        )

    def choose_and_load_candidates(self) -> None:
        if path := file_to_open(self._parent, "Load Candidates", self._folder(), _ANY_FILES):
            scene = self._document.scene
            loaded = with_progress(
                self._parent, "Opening the file…", partial(read_companion, path, scene, _DEFAULT_OPTIONS)
            )
            with naming(path):
                self._document.apply(
                    "Load Candidates",
                    lambda now: edits.change_problem(
                        edits.with_assumptions(now, loaded.assumptions), **candidate_list(loaded, scene)
                    ),
                )
            self._announce(
                " ".join([f"Candidates: {len(self._document.scene.candidates.at):,}.", *loaded.notices])
            )

    def _choose_fixed(self, data: bytes, path: Path) -> ImportDialog | None:
        dialog = ImportDialog(
            self._parent, data, path.stem, Scene([]), _FIXED_OPTIONS, path, of_facilities=True
        )
        dialog.setWindowTitle("Load Fixed Facilities")
        dialog.new.setText("&Add as Fixed Facilities")
        describe(
            dialog.new, "Add as Fixed Facilities", "Each serves the targets nearest to it, and stays put"
        )
        return dialog if run_dialog(dialog) else None

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if with_progress(self._parent, "Checking the file…", lambda _: self._saved.differs_from(path)):
            return self._resolve_conflict(path)
        return self._write(path)

    def save_as(self) -> bool:
        path = self._choose_name()
        return path is not None and (self.save() if self._is_own_file(path) else self._write(path))

    def _choose_name(self) -> Path | None:
        path = file_to_write(self._parent, "Save As", self.stem(), {".json": "Scene"})
        if path and path.suffix.lower() in set(SITE_SUFFIXES) - {".json", ".txt"}:  # it would not open again
            raise SceneError("a scene is saved as .json; File > Export writes tables")
        return path

    def _is_own_file(self, path: Path) -> bool:
        return self._document.path is not None and self._document.path.resolve() == path.resolve()

    def _resolve_conflict(self, path: Path) -> bool:
        """Whether this window's version ends up saved."""
        answer = ask(
            self._parent,
            f"“{one_line(path.name, 60)}” has been changed by another window or program.",
            "Save As keeps both versions. Overwrite replaces the other version with yours. "
            "Reload shows the other version, and Undo brings yours back.",
            {
                Role.AcceptRole: "Save &As…",
                Role.DestructiveRole: "&Overwrite",
                Role.ActionRole: "&Reload",
                Role.RejectRole: "Cancel",
            },
        )
        if answer is Role.AcceptRole:
            return self.save_as()
        if answer is Role.ActionRole:
            self._reload(path)
        return answer is Role.DestructiveRole and self._write(path)

    def _reload(self, path: Path) -> None:
        with naming(path):
            read = with_progress(
                self._parent, "Reloading the file…", lambda progress: _parse(read_bytes(path), None, progress)
            )
        self._saved.digest = read.digest
        self._document.apply("Reload", lambda _: edits.Edit(read.scene, ()))
        self._document.mark_saved(path)
        self._announce(f"Reloaded {path.name}. Undo brings your version back.")

    def _write(self, path: Path) -> bool:
        self._document.cancel()
        scene, digests = self._models.analysis.scene_to_save(), []

        def write(progress: Progress) -> None:
            write_scene(scene, path, progress)
            digests.append(digest_on_disk(path))

        try:
            with_progress(self._parent, "Saving…", write)
        finally:
            if digests:  # also if Cancel came too late to stop it
                self._saved.digest = digests[0]
                self._document.mark_saved(path)
                self._models.options.note_recent(path)
                self._announce(f"Saved {path.name}.")
        return True
