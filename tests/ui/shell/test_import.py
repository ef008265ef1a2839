"""The import dialog's choices."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from heron_gui import Scene, load
from heron_gui.ui.models.edits import Edit
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import LEFT, count_near, press_button
from tests.files.sites.test_site_files import workbook
from tests.reference import DATA

NEW_SCENE = "Open as New Scene"


def imported(ui, name, choose):
    def answer(dialog):
        choose(dialog)
        press_button(dialog, NEW_SCENE)

    ui.expect_dialog(answer)
    ui.open_file(DATA / "inputs" / name)
    ui.wait(lambda: ui.analysis_result().answer.final)
    return ui.analysis_result().answer.result


def test_an_unused_column_of_amounts_is_offered(ui):
    best = imported(ui, "unused-amounts.csv", lambda dialog: press_button(dialog, "Weigh by Sales"))
    assert best.value == pytest.approx(3041705.819)


def test_a_tick_drops_placeholders_and_bad_rows(ui):
    def choose(dialog):
        assert not dialog.new.isEnabled() and "ine 8" in dialog.message.text()
        press_button(dialog, "Skip bad rows")
        assert "2 rows skipped" in dialog.count.text()

    assert imported(ui, "minus-999.csv", choose).value == pytest.approx(712786.4283)


def test_the_preview_shows_the_sites_and_swap_moves_them(ui):
    def choose(dialog):
        before = dialog.map.grab().toImage()
        assert count_near(dialog.map, LIGHT.target, 100) > 20
        QTest.mouseClick(dialog.choices.swap, LEFT)
        assert dialog.map.grab().toImage() != before

    longitude, latitude = imported(ui, "sites.gpx", choose).lonlat
    assert longitude > 55 and latitude < 25


def test_a_coordinate_system_can_be_typed(ui):
    def choose(dialog):
        editor = dialog.choices.system.lineEdit()
        editor.selectAll()
        QTest.keyClicks(editor, "EPSG:27700")
        editor.editingFinished.emit()

    assert imported(ui, "national-grid.csv", choose).lonlat == pytest.approx((-2.0303, 53.4634), abs=1e-3)


def test_sites_of_a_plane_are_not_added_to_a_map(ui, tmp_path):
    def add(dialog):
        press_button(dialog, "Add to This Scene")
        assert dialog.isVisible() and "coordinate system" in dialog.message.text()

    ui.open(on_map := load(DATA / "inputs" / "sites.gpx"))
    (tmp_path / "plane.csv").write_text("x,y\n1000,2000\n3000,500\n")
    ui.expect_dialog(add)
    ui.open_file(tmp_path / "plane.csv")
    assert ui.scene.targets == on_map.targets and not ui.expected_dialogs


def test_sites_can_join_a_scene_that_has_only_fixed_facilities(ui, tmp_path):
    ui.document.apply("Fix", lambda _: Edit(Scene([], fixed=[(1, 2)])))
    (tmp_path / "plane.csv").write_text("x,y\n1000,2000\n3000,500\n")
    ui.expect_dialog("Add to This Scene")
    ui.open_file(tmp_path / "plane.csv")
    assert ui.scene.targets and ui.scene.fixed == ((1, 2),)


def test_an_ambiguous_town_is_settled_and_another_sheet_is_joined(ui, tmp_path):
    towns = [["id", "city", "country"], ["a", "Lyon", "France"], ["b", "Portland", "US"]]
    (tmp_path / "a.xlsx").write_bytes(
        workbook(Shops=towns, Orders=[["id", "qty"], ["a", 2], ["b", 3], ["b", 4]])
    )

    def pick(box, text):
        box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchStartsWith))
        box.activated.emit(box.currentIndex())

    def answer(dialog):
        lookups = dialog.lookups
        assert "ambiguous" in dialog.message.text() and not dialog.new.isEnabled()
        lookups.meaning.setFocus()
        QTest.keyClicks(lookups.meaning, "Nowhere\r")
        assert dialog.isVisible() and lookups.meaning.isVisible()
        pick(lookups.meaning, "Portland, ME")
        assert "has amounts" in dialog.message.text()
        pick(lookups.join, "Orders")
        press_button(dialog, "Open as New Scene")

    ui.expect_dialog(answer)
    ui.open_file(tmp_path / "a.xlsx")
    assert [one.weight for one in ui.scene.targets] == [2, 7]
    assert ui.scene.projection.to_degrees(ui.scene.targets[1].at) == pytest.approx((-70.26, 43.66), abs=0.02)
