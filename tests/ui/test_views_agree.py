"""After any edit, run, trial or undo, the canvas, the panels and the exports show the same figures."""

import csv
import io
import re

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.geo.ellipsoid import wgs84
from heron_gui.geo.projection import MapProjection
from heron_gui.ui.export.products import PRODUCTS
from heron_gui.ui.models import edits
from heron_gui.ui.panels.planning.facilities import FacilitiesPanel
from heron_gui.ui.render.overlays.facilities import facility_colour
from heron_gui.ui.view2d.foreground import colouring_of
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import example

MAP = MapProjection(10, 50)
RADIUS = 4.0
KINDS = {
    "sum": {},
    "largest": {"objective": "max"},
    "manhattan": {"norm": "manhattan", "constraint": heron.Ball((1, 1), 3)},
    "globe": {"projection": MAP},
    "several": {"facilities": 3},
    "several-largest": {"facilities": 2, "objective": "max", "norm": "chebyshev"},
    "several-in-a-box": {"facilities": 2, "constraint": heron.Box((0, 0), 3)},
    "fixed-on-the-globe": {"facilities": 2, "fixed": [(-4, 0)], "projection": MAP},
}


def independent_distances(scene, positions):
    """From each site to each facility, by numpy or pyproj."""
    sites = scene.targets[0].at
    if scene.projection:
        pairs = np.broadcast_arrays(MAP.to_lonlat(sites)[:, None], MAP.to_lonlat(positions)[None])
        return wgs84().inv(*(pair[..., axis] for pair in pairs for axis in (0, 1)))[2] / 1000
    order = {"euclidean": 2, "manhattan": 1, "chebyshev": np.inf}[scene.norm]
    return np.linalg.norm(sites[:, None] - positions, order, axis=2)


def numbers_in(text):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*\.?\d*", text)]


def assert_views_agree(ui):
    ui.wait(lambda: ui.analysis_result().answer.final)
    ui.refreshed()
    result, scene = ui.analysis_result(), ui.scene
    shown, panel = result.shown, ui.window.answer
    weights = scene.targets[0].weights if scene.weighted else np.ones(len(scene.targets[0].at))
    distances = independent_distances(scene, shown.positions).min(axis=1)
    cost = (np.max if scene.objective == "max" else np.sum)(weights * distances)

    assert numbers_in(panel.value.text())[0] == pytest.approx(cost, rel=1e-6)
    assert numbers_in(panel.within.text())[0] == pytest.approx(
        100 * np.average(distances <= RADIUS + 1e-9, weights=weights), abs=0.06
    )
    if not panel.distances.isHidden():
        expected = [np.average(distances, weights=weights), distances.max()]
        assert numbers_in(panel.distances.text()) == pytest.approx(expected, abs=0.06)
    is_best = np.array_equal(shown.positions, result.answer.positions)
    assert panel.shown.isHidden() == is_best
    if not (ui.playback.started and ui.playback.k < ui.playback.last) and not ui.models.analysis.trial:
        assert is_best

    context = ui.window.exporter._context()
    rows = list(
        csv.DictReader(io.StringIO(PRODUCTS["sites"].make(context, ".csv", None).decode("utf-8-sig")))
    )
    assert ("placement" not in rows[0]) == is_best
    exported = [
        (int(row["facility"]), float(row.get("distance") or row["distance_km"]))
        for row in rows
        if row["weight"]
    ]
    numbers, lengths = map(np.array, zip(*exported, strict=True))
    assert lengths == pytest.approx(distances, abs=1e-7)
    if shown.has_several:
        colouring, cells = (
            colouring_of(result, ui.canvas.drawing, LIGHT),
            ui.window.findChild(FacilitiesPanel).cells,
        )
        assert [colouring.palette[group] for group in colouring.groups] == [
            facility_colour(LIGHT, n) for n in numbers
        ]
        table = {
            int(cells.text(row, 0).split()[0]): int(cells.text(row, cells.words))
            for row in range(cells.count)
        }
        assert table == {number: (numbers == number).sum() for number in table}
        assert sum(table.values()) == len(numbers)


def act(ui, rng):
    scene, document, analysis = ui.scene, ui.document, ui.models.analysis
    site, point = {0: (int(rng.integers(len(scene.targets[0].at))),)}, tuple(rng.uniform(-6, 6, 2).tolist())
    several = ui.analysis_result().shown.has_several
    action = rng.choice(
        ["move", "delete", "weights", "count", "step", "end", "reset", "undo", "try", "try", "pin"]
    )
    if action == "move":
        document.apply("Move", lambda scene: edits.move(scene, [0], point, site))
    elif action == "delete":
        document.select([0], site)
        ui.keys("Del")
    elif action == "weights":
        ui.click(ui.problem_line.weighted)
    elif action == "count":
        ui.problem_line.count.setValue(int(rng.integers(1, 4)))
    elif action in ("step", "end"):
        ui.playback.seek(2 if action == "step" else ui.playback.last)
        ui.wait(lambda: ui.playback.k == (2 if action == "step" else ui.playback.last))
    elif action in ("reset", "undo"):
        ui.keys("Home" if action == "reset" else "Ctrl+Z")
    elif action == "try" and several:
        analysis.select_facility(int(rng.integers(scene.facilities)))
        analysis.try_place(point)
    elif several:
        ui.click(ui.panel(FacilitiesPanel).pin)


@pytest.mark.parametrize("kind", KINDS)
def test_the_views_agree_with_each_other_and_an_independent_sum(ui, kind):
    rng = np.random.default_rng(list(KINDS).index(kind))
    sites = heron.Points(rng.uniform(-7, 7, (24, 2)), rng.uniform(1, 5, 24))
    ui.models.options["theme"] = "light"
    ui.open(heron.Scene([sites], run={"iterations": 50}, service_distance=RADIUS, **KINDS[kind]))
    assert_views_agree(ui)
    for _ in range(10):
        act(ui, rng)
        assert_views_agree(ui)


def places_by_number(ui):
    ui.wait(lambda: ui.analysis_result().answer.final)
    return {one.number: tuple(one.x.round(3)) for one in ui.analysis_result().shown.facilities}


def test_an_example_that_plays_to_a_poorer_minimum_ends_on_the_best(ui):
    ui.open(example("iberian-warehouses"))
    ui.keys("End")
    ui.finished_run()
    ui.wait(lambda: ui.analysis_result().answer.final)
    result = ui.analysis_result()
    assert result.trail.best[-1] > 1.01 * result.shown.value
    assert result.shown.value == pytest.approx(heron.solve(ui.scene).value)
    ui.shows(ui.window.convergence.point, "above the best")


def test_facilities_keep_their_numbers_through_pinning_undo_and_reopening(ui, tmp_path):
    ui.open(example("iberian-warehouses"))
    first = places_by_number(ui)
    assert first == {n + 1: tuple(x.round(3)) for n, x in enumerate(heron.solve(ui.scene).facilities)}
    for row in (1, 0):
        ui.models.analysis.select_facility(row)
        ui.refreshed()
        ui.click(ui.panel(FacilitiesPanel).pin)
        assert places_by_number(ui) == first
    assert ui.scene.fixed_numbers == (2, 1)
    heron.save(ui.scene, tmp_path / "pinned.json")
    for _ in range(2):
        ui.keys("Ctrl+Z")
        assert places_by_number(ui) == first
    ui.open(heron.load(tmp_path / "pinned.json"))
    assert places_by_number(ui) == first


def test_the_largest_distance_says_that_it_is_weighted_and_offers_not_to_be(ui):
    ui.open(heron.Scene([heron.Points([(0, 0), (8, 0)], [7, 1])], objective="max"))
    ui.shows(ui.window.answer.weights, "multiplied by its weight")
    ui.shows(ui.window.optimality.verdict, "weighted distance is largest")
    assert ui.analysis_result().answer.result.x == pytest.approx((1, 0), abs=1e-6)
    ui.click(ui.problem_line.weighted)
    assert ui.analysis_result().answer.result.x == pytest.approx((4, 0), abs=1e-6)
    ui.shows(ui.window.optimality.verdict, "farthest targets")
    assert ui.window.answer.weights.isHidden()
    assert heron.Scene.from_dict(ui.scene.to_dict()).targets[0].weights.tolist() == [7, 1]


@pytest.mark.parametrize("opens", [True, False], ids=["another file", "a slow edit"])
def test_no_figure_of_the_last_scene_stays_while_the_next_is_solved(ui, monkeypatch, opens):
    ui.open(example("iberian-warehouses"))
    ui.refreshed()
    monkeypatch.setattr(ui.models.analysis._jobs, "submit", lambda *_: None)  # as if the solve were slow
    other = ui.scene.changed(targets=ui.scene.targets[1:])
    ui.models.analysis.changed.emit()  # each panel is now in its pause between refreshes
    if opens:
        ui.document.open(other)
    else:
        ui.document.apply("Delete", lambda _: edits.Edit(other))
        ui.wait(lambda: ui.models.analysis.result is None)
    assert (
        ui.window.findChild(FacilitiesPanel).cells.count == ui.window.optimality.table.model().rowCount() == 0
    )
    assert "ptimal" not in ui.window.optimality.verdict.text()
    assert ui.window.answer.value.isHidden()
