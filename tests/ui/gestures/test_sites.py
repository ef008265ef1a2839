"""A click on a site means that site, and not its whole cloud."""

import pytest

from heron_gui import Points, Scene
from tests.driver import SHIFT

AT = [[-5, 0], [-3, 3], [0, -3], [5, 3]]
SCENE = Scene([Points(AT, [1, 2, 3, 4], list("abcd"))], start=(7, -5))


@pytest.fixture
def clicked(ui):
    ui.open(SCENE)
    ui.click((-3, 3))
    return ui


def test_a_drag_and_a_nudge_move_one_site(clicked):
    clicked.drag((-3, 3), (-2, 4))
    clicked.keys("Shift+Right")
    assert clicked.scene.targets[0].at.tolist() == [AT[0], [-1, 4], *AT[2:]]


def test_delete_removes_the_chosen_sites_and_undo_selects_them_again(clicked):
    clicked.click((5, 3), SHIFT)
    clicked.keys("Del")
    assert clicked.scene.targets == (Points([AT[0], AT[2]], [1, 3], ["a", "c"]),)
    clicked.keys("Ctrl+Z")
    assert (clicked.scene, clicked.document.sites) == (SCENE, {0: (1, 3)})


def test_a_rubber_band_and_cut_take_only_their_sites(clicked):
    clicked.drag((-6, 1), (1, -4), SHIFT)
    clicked.keys("Ctrl+X", "Ctrl+V")
    assert [cloud.names for cloud in clicked.scene.targets] == [("d",), ("a", "b", "c")]


def test_properties_edit_the_one_site(clicked):
    assert clicked.field("Name").text() == "b"
    clicked.type("Weight", "9")
    clicked.type("Position y", "1")
    assert clicked.scene.targets == (Points([AT[0], [-3, 1], *AT[2:]], [1, 9, 3, 4], list("abcd")),)


def test_a_row_of_the_table_is_one_site(ui):
    ui.open(SCENE)
    ui.click(ui.cell(ui.window.optimality.table, 2))
    ui.keys("Del")
    assert ui.scene.targets[0].names == ("a", "b", "d")


def test_the_whole_cloud_moves_only_once_it_is_chosen(clicked):
    clicked.menu("Edit", "Select All Sites")
    clicked.drag((-3, 3), (-2, 3))
    assert clicked.scene.targets[0].at.tolist() == [[x + 1, y] for x, y in AT]
