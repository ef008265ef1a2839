"""No work is lost: not to another window's Save, and not to a crash."""

import os
import shutil

import pytest

import heron_gui as heron
from heron_gui.ui.models.options import Options
from heron_gui.ui.shell.main_window import MainWindow
from heron_gui.ui.shell.saving.drafts import Draft, Origin, orphans
from heron_gui.ui.shell.saving.saved_version import digest_on_disk
from tests.driver import example
from tests.reference import DATA

THEIRS = example("fermat-torricelli")


@pytest.fixture
def path(tmp_path):
    heron.save(example("paper-squares"), tmp_path / "a.json")
    return tmp_path / "a.json"


@pytest.fixture
def edited(ui, path):
    ui.open_file(path)
    ui.analysis_result()
    ui.frame()
    ui.draw("D", (0, 0), (1, 0))
    assert len(ui.scene.targets) == 5
    return ui


def replace_keeping_the_time(path):
    before = path.stat()
    heron.save(THEIRS, path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize(("answer", "saved"), [("Overwrite", True), ("Cancel", False)])
def test_save_asks_before_it_replaces_another_programs_version(edited, path, answer, saved):
    replace_keeping_the_time(path)
    edited.expect_dialog(answer)
    edited.keys("Ctrl+S")
    assert (heron.load(path), edited.document.modified) == (edited.scene if saved else THEIRS, not saved)


def test_save_as_keeps_both_versions(edited, path):
    replace_keeping_the_time(path)
    edited.expect_dialog("Save As…")
    edited.expect_dialog(path.with_name("b.json"))
    edited.keys("Ctrl+S")
    assert (heron.load(path), heron.load(path.with_name("b.json"))) == (THEIRS, edited.scene)


def test_save_as_onto_the_open_file_asks_too(edited, path, monkeypatch):
    replace_keeping_the_time(path)
    monkeypatch.setattr("heron_gui.ui.shell.saving.file_actions.file_to_write", lambda *_: path)
    edited.expect_dialog("Cancel")
    edited.keys("Ctrl+Shift+S")
    assert (heron.load(path), edited.document.modified) == (THEIRS, True)


def test_a_second_save_does_not_ask_about_the_windows_own_version(edited, path):
    edited.forbid_dialogs()
    edited.keys("Ctrl+S")
    edited.draw("D", (2, 0), (3, 0))
    edited.keys("Ctrl+S")
    assert (len(heron.load(path).targets), edited.document.modified) == (6, False)


def test_reload_can_be_undone_and_stops_the_window_from_closing(edited, path):
    mine = edited.scene
    replace_keeping_the_time(path)
    edited.expect_dialog("Save")
    edited.expect_dialog("Reload")
    assert not edited.window.close()
    assert (edited.scene, edited.document.modified) == (THEIRS, False)
    edited.refocus()
    edited.keys("Ctrl+Z")
    assert (edited.scene, edited.document.modified, heron.load(path)) == (mine, True, THEIRS)


def test_a_damaged_file_is_not_reloaded(edited, path):
    mine = edited.scene
    path.write_text("{")
    edited.expect_dialog("Reload")
    edited.keys("Ctrl+S")
    assert "not valid JSON" in edited.errors()[0]
    assert (edited.scene, edited.document.modified) == (mine, True)


@pytest.mark.parametrize("change", [lambda path: os.utime(path, (0, 0)), os.remove])
def test_save_does_not_ask_when_nothing_would_be_lost(edited, path, change):
    change(path)
    edited.forbid_dialogs()
    edited.keys("Ctrl+S", "Ctrl+Z", "Ctrl+S")
    assert heron.load(path) == example("paper-squares")


@pytest.mark.parametrize("lock", [b"", b"\0\xff junk", b"4242\npython\nanother-host\n\n\n"])
def test_a_draft_with_a_lock_that_no_process_holds_is_offered(home, lock):
    draft = Draft()
    draft.write(THEIRS, Origin(None))
    assert list(orphans()) == []
    draft.release()
    draft.file.with_suffix(".lock").write_bytes(lock)
    (orphan,) = orphans()
    assert orphan.summary().startswith(THEIRS.title)
    assert list(orphans()) == []  # it is claimed now
    orphan.erase()
    assert list(draft.file.parent.iterdir()) == []


@pytest.mark.parametrize("changed", [False, True])
@pytest.mark.parametrize("has_digest", [False, True])  # version 0.1 wrote none
def test_a_restored_draft_asks_before_it_replaces_newer_work(ui, path, changed, has_digest):
    draft = Draft()
    draft.write(example("weighted-siting"), Origin(path, digest_on_disk(path)))
    if not has_digest:
        draft.file.with_suffix(".digest").unlink()
    if changed:
        heron.save(THEIRS, path)
        os.utime(path, (0, draft.file.stat().st_mtime + 60))
        ui.expect_dialog("Cancel")
    else:
        ui.forbid_dialogs()
    ui.window.recovery.restore(draft)
    ui.keys("Ctrl+S")
    assert heron.load(path) == (THEIRS if changed else example("weighted-siting"))


def test_the_settings_and_the_draft_of_version_1_open_whole(qtbot, home):
    shutil.copytree(DATA / "v1" / "home", home)
    options = Options()
    assert [options[key] for key in ("theme", "speed", "grid", "levels", "snap", "timeline")] == [
        "dark", "unthrottled", False, True, True, False,
    ]  # fmt: skip
    assert [path.name for path in options.recent_files()] == ["Zürich.json"]
    window = MainWindow(options)
    qtbot.addWidget(window)
    (draft,) = orphans()
    window.recovery.restore(draft)
    scene = window.models.document.scene
    window.shut_down()
    window.models.document.history.setClean()
    assert (scene.title, scene.targets[0].name, scene.targets[1].weight) == ("Unsaved", "Hà Nội", 2)
    assert not any(panel.parentWidget().isHidden() for panel in (window.objects, window.optimality))


def test_the_settings_and_the_draft_of_version_2_open_whole(qtbot, home):
    shutil.copytree(DATA / "v2" / "home", home)
    options = Options()
    assert (options["theme"], options["speed"]) == ("light", "50")
    assert options.layers == {"grid", "labels", "trail", "spokes", "arrows", "head_to_tail", "near_optimal"}
    assert [path.name for path in options.recent_files()] == ["Depósitos.json"]
    window = MainWindow(options)
    qtbot.addWidget(window)
    (draft,) = orphans()
    assert draft.read(lambda _: None)[1].digest == "5e" * 32
    window.recovery.restore(draft)
    document = window.models.document
    window.shut_down()
    document.history.setClean()
    assert document.scene == heron.load(DATA / "v2" / "facilities.json").changed(title="Unsaved depots")
    assert document.path.name == "Depósitos.json"
    assert window.objects.parentWidget().isHidden()
    assert not window.optimality.parentWidget().isHidden()
