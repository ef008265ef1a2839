"""Opening, saving and importing in the window."""

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from heron_gui.common.progress import Cancelled
from heron_gui.ui.widgets.progress_dialog import with_progress
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import LEFT, NONE, count_near, example, press_button

NEW_SCENE = "Open as New Scene"


def drop(ui, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    at, copy = ui.at((0, 0)), Qt.DropAction.CopyAction
    QApplication.sendEvent(ui.window.windowHandle(), QDragEnterEvent(at, copy, data, LEFT, NONE))
    QApplication.sendEvent(ui.window.windowHandle(), QDropEvent(QPointF(at), copy, data, LEFT, NONE))
    ui.wait(lambda: not ui.window.is_opening)


def choose(box, text):
    box.setCurrentIndex(-1)
    QTest.keyClicks(box, text)
    assert box.currentText() == text


def test_save_new_and_open_recent(ui, tmp_path):
    ui.draw("D", (0, 0), (2, 0))
    ui.expect_dialog(tmp_path / "a&b")
    ui.keys("Ctrl+S")
    ui.refocus()
    ui.type("Radius", "3", enter=False)
    ui.keys("Ctrl+S")
    saved = heron.load(tmp_path / "a&b.json")
    assert (saved.targets[0].radius, ui.window.isWindowModified()) == (3, False)
    ui.keys("Ctrl+N")
    assert ui.scene.targets == ()
    ui.menu("File", "Open Recent", "ab.json")
    assert ui.scene == saved


@pytest.mark.parametrize(("answer", "left"), [("Cancel", 1), ("Discard", 0), ("Save", 0)])
def test_unsaved_changes_are_asked_about(ui, tmp_path, answer, left):
    ui.draw("D", (0, 0), (2, 0))
    ui.expect_dialog(answer)
    if answer == "Save":
        ui.expect_dialog(tmp_path / "kept.json")
    ui.keys("Ctrl+N")
    assert (len(ui.scene.targets), (tmp_path / "kept.json").exists()) == (left, answer == "Save")


def test_a_scene_after_a_discarded_import_is_unmodified(ui):
    ui.document.open(example("paper-squares"), modified=True)
    ui.expect_dialog("Discard")
    ui.keys("Ctrl+N")
    assert not ui.window.isWindowModified()


def test_a_failed_save_keeps_the_window_and_the_work(ui, tmp_path):
    ui.document.open(example("paper-squares"), tmp_path / "gone" / "scene.json", modified=True)
    ui.expect_dialog("Save")
    assert not ui.window.close()
    assert "scene.json could not be written" in ui.errors()[0]
    assert ui.document.modified


def test_a_bad_file_is_named_and_leaves_the_scene(ui, tmp_path):
    ui.open(example("paper-squares"))
    (tmp_path / "bad.json").write_text('{"targets": [{"type": "disk", "center": [0, 0], "radius": -1}]}')
    ui.expect_dialog(tmp_path / "bad.json")
    ui.keys("Ctrl+O")
    assert "bad.json: targets[0].radius must not be negative, got -1" in ui.errors()[0]
    assert ui.scene == example("paper-squares")


def test_a_dropped_scene_opens(ui, tmp_path):
    heron.save(example("fermat-torricelli"), tmp_path / "dropped.json")
    drop(ui, tmp_path / "dropped.json")
    assert ui.scene == example("fermat-torricelli")


def test_a_dropped_table_of_degrees_is_answered_in_degrees(ui, tmp_path):
    (tmp_path / "sites.csv").write_text(
        "Ort;Lat;Lon;Gewicht\nKöln;50,94;6,96;9\nBonn;50,73;7,10;1\n", "cp1252"
    )
    ui.expect_dialog(NEW_SCENE)
    drop(ui, tmp_path / "sites.csv")
    ui.shows(ui.window.answer.place, "50.94000° N, 6.96000° E")
    ui.shows(ui.window.answer.value, "weighted km")
    assert (ui.scene.targets[0].name, ui.document.path, ui.document.modified) == ("Köln", None, True)


def test_ambiguous_columns_wait_for_a_choice(ui, tmp_path):
    (tmp_path / "sites.csv").write_text("a,b,c\n1,2,3\n4,5,6\n")

    def answer(dialog):
        assert "ambiguous" in dialog.message.text() and not dialog.new.isEnabled()
        for role, heading in {"x": "c", "y": "a", "weight": "b"}.items():
            choose(dialog.roles[role], heading)
        press_button(dialog, NEW_SCENE)

    ui.expect_dialog(tmp_path / "sites.csv")
    ui.expect_dialog(answer)
    ui.keys("Ctrl+I")
    assert [(site.at, site.weight) for site in ui.scene.targets] == [((3, 1), 2), ((6, 4), 5)]


def test_a_bad_row_is_named_in_the_dialog(ui):
    def answer(dialog):
        assert not dialog.new.isEnabled() and dialog.table.currentIndex().row() == 1
        assert "3, column 2 (y) must be a number, got 'n/a'" in dialog.message.text()

    QApplication.clipboard().setText("x\ty\n1\t2\n3\tn/a\n5\t6\n")
    ui.expect_dialog(answer)
    ui.keys("Ctrl+V")
    assert ui.scene.targets == ()


def test_pasted_cells_join_the_scene_as_one_step(ui):
    ui.draw("D", (0, 0), (2, 0))
    QApplication.clipboard().setText("1,5\t2\n3\t4,25\n")
    ui.expect_dialog("Add to This Scene")
    ui.keys("Ctrl+V")
    assert [site.at for site in ui.scene.targets[1:]] == [(1.5, 2), (3, 4.25)]
    ui.refocus()
    ui.keys("Ctrl+Z")
    assert len(ui.scene.targets) == 1


def test_shapes_of_another_dimension_are_refused(ui):
    ui.draw("D", (0, 0), (2, 0))
    QApplication.clipboard().setText('{"targets": [{"type": "point", "at": [1, 2, 3]}]}')
    ui.keys("Ctrl+V")
    assert "have 3 dimensions, but the scene has 2" in ui.errors()[0]


def test_a_large_table_is_one_object_with_a_row_for_each_site(ui, tmp_path):
    sites = np.random.default_rng(0).normal(size=(20_000, 2))
    np.savetxt(tmp_path / "many.csv", sites, delimiter=",", header="x,y", comments="")
    ui.expect_dialog(NEW_SCENE)
    ui.window.file_actions.open(tmp_path / "many.csv")
    ui.refocus()
    ui.analysis_result()
    ui.frame()
    ui.keys("C")
    ui.draw("D", (5, 0), (6, 0))
    ui.drag((5, 0), (0, 5))
    assert ui.analysis_result().answer.result.x == pytest.approx((0, 4), abs=0.02)
    ui.wait(lambda: ui.window.optimality.table.model().rowCount() == 20_000)
    assert ui.window.objects.table.model().rowCount() == 2
    assert count_near(ui.canvas, LIGHT.target, 60) > 5000


def test_long_work_shows_progress_and_can_be_cancelled(ui):
    def endless(progress):
        while True:
            progress(0.5)
            ui.window.thread().msleep(5)

    def cancel():
        if (dialog := QApplication.activeModalWidget()) and dialog.value() == 50:
            press_button(dialog, "Cancel")

    timer = QTimer(ui.window, interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    with pytest.raises(Cancelled):
        with_progress(ui.window, "Working…", endless)
    timer.stop()


def test_the_same_numbers_on_another_map_are_another_place(ui):
    for longitude in (4, 34):
        projection = {"type": "azimuthal-equidistant", "center": [longitude, 45]}
        scene = heron.Scene.from_dict(
            {"targets": [{"type": "point", "at": [0, 0]}], "projection": projection}
        )
        assert ui.open(scene).answer.result.lonlat == pytest.approx((longitude, 45))


def test_a_name_with_a_dot_still_gets_its_suffix(ui, tmp_path):
    ui.expect_dialog(tmp_path / "scene v1.2")
    ui.keys("Ctrl+S")
    assert ui.document.path == tmp_path / "scene v1.2.json"


def test_cut_and_paste_keep_the_start_and_a_second_paste_numbers_the_names(ui):
    ui.open(example("weighted-siting"))
    ui.keys("Ctrl+A", "Ctrl+X", "Ctrl+V")
    assert ui.scene == example("weighted-siting")
    ui.keys("Ctrl+V")
    assert ui.scene.targets[-1].name == "Farms 2"
