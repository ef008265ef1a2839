"""Edits, and the document's undo history."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from heron_gui.placement import Facility
from heron_gui.ui.models import edits
from heron_gui.ui.models.edits.facilities import pin_facility, unpin_facility

A, B, C = (heron.Ball((x, 0), 2, name=name) for x, name in ((0, "A"), (1, "B"), (2, "C")))


def test_joined_edits_undo_to_the_first_state_and_redo_to_the_last(ui):
    ui.open(heron.Scene([heron.Point((0, 0))]))
    for joins in (False, True, True):
        ui.document.apply("Nudge", lambda scene: edits.move(scene, [0], (1, 0)), joins=joins)
    assert (ui.scene.targets[0].at, ui.document.history.count()) == ((3, 0), 1)
    ui.keys("Ctrl+Z")
    assert ui.scene.targets[0].at == (0, 0)
    ui.keys("Ctrl+Shift+Z")
    assert ui.scene.targets[0].at == (3, 0)


def test_two_drags_are_two_undo_steps(ui):
    ui.open(heron.Scene([heron.Ball((0, 0), 1)], start=(-5, -5)))
    ui.drag((0.5, 0.5), (2.5, 0.5))
    ui.drag((2.5, 0.5), (2.5, 2.5))
    assert ui.scene.targets[0].center == (2, 2)
    ui.keys("Ctrl+Z")
    assert ui.scene.targets[0].center == (2, 0)


def test_typing_does_not_join_an_unrelated_edit(ui):
    ui.open(heron.Scene([heron.Ball((0, 0), 1)], start=(-5, -5)))
    ui.drag((0.5, 0.5), (2.5, 0.5))
    ui.keys("Esc", "F2")
    QTest.keyClicks(QApplication.focusWidget(), "Mine")
    ui.keys("Return")
    assert ui.scene.title == "Mine"
    ui.keys("Ctrl+Z")
    assert (ui.scene.title, ui.scene.targets[0].center) == ("", (2, 0))


def test_an_edit_after_saving_does_not_join_the_saved_one(ui, tmp_path):
    ui.open(heron.Scene([heron.Point((0, 0))]))
    for joins in (False, True):
        ui.document.mark_saved(tmp_path / "a.json")
        ui.document.apply("Nudge", lambda scene: edits.move(scene, [0], (1, 0)), joins=joins)
    assert ui.document.modified
    ui.keys("Ctrl+Z")
    assert (ui.scene.targets[0].at, ui.document.modified) == ((1, 0), False)


def test_constraints_are_added_edited_and_removed_by_key():
    scene, selection = edits.add(heron.Scene([A], B), constraint=C)
    assert (scene.constraint, selection, edits.all_keys(scene)) == (
        heron.Intersection([B, C]),
        (-2,),
        (-1, -2, 0),
    )
    assert edits.move(scene, [-2], (1, 0)).scene.constraint.sets == (B, C.moved((1, 0)))
    assert edits.excerpt(scene, [-2, -1]).constraint == scene.constraint
    assert edits.remove(scene, [-1]).scene.constraint == C
    assert edits.change_role(scene, -1, edits.Role.TARGET).scene == heron.Scene([A, B], C)
    assert edits.change_role(scene, 0, edits.Role.CONSTRAINT).scene == heron.Scene(
        [], heron.Intersection([B, C, A])
    )


@pytest.mark.parametrize(("shape", "kept"), [(A, True), (heron.Box((0, 0), 1), False)])
def test_onto_boundary_outlasts_a_change_of_ball(shape, kept):
    scene = edits.replace_constraints(heron.Scene([shape], B, run={"onto_boundary": True}), 0).scene
    assert (scene.constraint, scene.targets, scene.run.onto_boundary) == (shape, (B,), kept)


def test_no_target_is_named_like_the_objective():
    scene = edits.add(heron.Scene([]), [heron.Point((x, 0)) for x in range(5)]).scene
    assert [target.name for target in scene.targets] == list("ABCEF")


def test_pinning_and_unpinning_keep_the_number_of_facilities():
    pinned = pin_facility(heron.Scene([A], facilities=3), Facility(3, (1, 2))).scene
    assert (pinned.facilities, pinned.fixed) == (2, ((1, 2),))
    assert unpin_facility(pinned, 0).scene == heron.Scene([A], facilities=3)
