"""What the canvas shows: constraints, balls, regions, sites, maps and labels, and its cache."""

import itertools

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

import heron_gui as heron
from heron_gui import Ball, Box, HalfSpace, Intersection, Line, Point, Points, Polygon, Scene
from heron_gui.problem.metric import Metric
from heron_gui.ui.models import edits
from heron_gui.ui.render import primitives
from heron_gui.ui.render.clipping import signed_area
from heron_gui.ui.render.overlays.enclosing_ball import ball_outline
from heron_gui.ui.render.overlays.subgradients import head_to_tail, spoke_paths
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.ray_casting import convex_outline
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.render.sets.region import common_region
from heron_gui.ui.view2d import layer_cache
from heron_gui.ui.view2d.site_card import site_lines
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import count_near, example, pixels

VIEW = PlaneView((0, 1), (0, 0), 0.025, 600, 500)
LENS_AREA = 2 * np.pi / 3 - 3**0.5 / 2  # of two unit disks through each other's centre


def colour_at(ui, point):
    x, y = ui.canvas.view.at(*point)
    return pixels(ui.canvas)[round(y), round(x)]


def is_green(colour):
    return colour[1] > colour[0] + 10 and colour[1] > colour[2]


def only(ui, *layers):
    for layer in ui.models.options.layers.union(layers):
        ui.models.options[layer] = layer in layers


def painted(ui):
    ui.wait(lambda: ui.canvas.grab() and ui.canvas.fully_painted)
    return pixels(ui.canvas)


def painted_afresh(ui):
    for _ in range(2):
        ui.models.options.toggle("grid")
        picture = painted(ui)
    return picture


@pytest.mark.parametrize(
    ("constraints", "area"),
    [
        ([Ball((0, 0), 1), Ball((1, 0), 1)], LENS_AREA),
        ([Ball((0, 0), 1), Ball((1, 0), 1), HalfSpace((0, 0), (0, 1))], LENS_AREA / 2),
        ([Ball((0, 0, 0), 1), Ball((1, 0, 0), 1)], LENS_AREA),
        ([Ball((0, 0, 0), 2), Ball((0, 0, 2), 2)], 3 * np.pi),  # less than either ball's own projection
        ([Box((0, 0), 1), Ball((5, 0), 1)], 0),
    ],
)
def test_the_common_region_has_the_true_area(constraints, area):
    region = common_region(VIEW, Drawing(Scene([], Intersection(constraints)), (0, 1)))
    assert abs(signed_area(region)) * VIEW.pixel**2 == pytest.approx(area, rel=0.03)


def test_a_line_through_a_box_leaves_a_segment():
    scene = Scene([], Intersection([Box((0, 0), 2), Line(((0, 1), (1, 1)))]))
    ends = {tuple(np.round(VIEW.to_plane(at), 9)) for at in common_region(VIEW, Drawing(scene, (0, 1)))}
    assert ends == {(-2, 1), (2, 1)}


def test_each_constraint_is_drawn_and_edited_and_the_fill_follows(ui):
    only(ui)
    ui.open(Scene([Point((0, -5))], Ball((-1, 2), 2), start=(0, 0.5)))
    ui.keys("C")
    ui.draw("D", (1, 2), (3, 2))
    assert colour_at(ui, (0, 2))[2] < min(colour_at(ui, (-2, 2))[2], colour_at(ui, (2, 2.5))[2]) - 30
    ui.drag((3, 2), (4, 2))
    ui.drag((-2.5, 2), (-7.5, 2))
    assert ui.scene.constraint.sets == (Ball((-6, 2), 2), Ball((1, 2), 3))
    assert colour_at(ui, (0, 2))[2] > 230
    ui.keys("Ctrl+Z")
    assert ui.analysis_result().answer.result.x[0] < 0


@pytest.mark.parametrize(("norm", "order"), [("euclidean", 2), ("manhattan", 1), ("chebyshev", np.inf)])
def test_balls_and_spokes_follow_the_norm(norm, order):
    centre, ends = np.array([1.0, -1.0]), np.array([[4.0, 1.0], [-2.0, -6.0]])
    outline = ball_outline(VIEW, Metric(norm, None), centre, 3)
    for points in (outline, (outline + np.roll(outline, 1, axis=0)) / 2):
        offsets = [VIEW.to_plane(at) - centre for at in points]
        assert np.linalg.norm(offsets, order, axis=1) == pytest.approx(3, rel=1e-3)
    steps = np.diff(spoke_paths(centre, ends, norm), axis=1)
    lengths = np.linalg.norm(steps, order, axis=2).sum(axis=1)
    assert lengths == pytest.approx(np.linalg.norm(ends - centre, order, axis=1))
    assert steps.shape[1] == (1 if norm == "euclidean" else 2)


def test_the_enclosing_ball_is_drawn_and_its_holders_are_marked(ui):
    only(ui)
    ui.open(Scene([Point((-4, 0)), Point((4, 0)), Point((1, 2))], objective="max", start=(-6, -6)))
    ring = 7 * 0.025
    assert is_green(colour_at(ui, (0, 4))) and is_green(colour_at(ui, (4 + ring, 0)))
    assert colour_at(ui, (1 + ring, 2))[0] > 230
    assert colour_at(ui, (0, 4.2)).tolist() == [255] * 3


def test_ray_casting_follows_a_long_thin_ellipse():
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])

    def inside(points):
        return ((points @ turn / (50, 0.5) - (0.5, 0.5)) ** 2).sum(axis=1) <= 1

    corners = convex_outline(inside, 1.0, 1e6, 16)
    assert inside(corners).all()
    assert signed_area(corners) == pytest.approx(25 * np.pi, rel=0.01)


def test_the_near_optimal_region_is_the_part_of_omega_within_the_percentage(ui):
    only(ui, "near_optimal")
    ui.models.planning.set_near_optimal_percent(25)
    ui.open(Scene([Point((-4, 0)), Point((4, 0))], HalfSpace((0, -1), (0, -1)), start=(-6, 5)))
    ui.wait(lambda: ui.canvas.contours.near_optimal)
    x, y = ui.canvas.contours.near_optimal.corners.T
    assert (x / 5) ** 2 + (y / 3) ** 2 == pytest.approx(1, abs=2e-3)  # where the distances add up to 10
    assert [is_green(colour_at(ui, (1, y))) for y in (3.2, 2.7, -0.8, -1.2)] == [False, True, True, False]


def test_the_whole_optimal_set_is_filled(ui):
    only(ui, "optimal_set")
    ui.open(Scene([Box((-3, 0), 1), Box((3, 0.5), 1)], start=(0, -5)))
    points = [(-1.7, 0.8), (1.7, -0.3), (0, 1.2), (0, -0.7)]
    assert [is_green(colour_at(ui, point)) for point in points] == [True, True, False, False]


def test_the_chain_of_subgradients_closes_at_a_free_optimum(ui):
    check = ui.open(example("fermat-torricelli")).check
    order, joints = head_to_tail(check.subgradients, np.eye(2))
    assert np.diff(joints, axis=0) == pytest.approx(check.subgradients[order])
    assert signed_area(joints) == pytest.approx(3**0.5 / 4, abs=1e-4)
    before = pixels(ui.canvas)
    ui.keys("Shift+H")
    assert (pixels(ui.canvas) != before).any(axis=2).sum() > 300


def test_a_hovered_row_lights_up_its_spoke(ui):
    only(ui)
    ui.open(Scene([Points([(-4, 0), (4, 0), (0, 5)], [1, 1, 9])], start=(0, -5)))
    ui.document.set_hover(0, 1)
    assert colour_at(ui, (2, 2.5))[0] < 100 < colour_at(ui, (-2, 2.5))[0]


def test_pointing_at_a_site_shows_its_name_weight_and_distance(ui):
    cloud = Points([(0, 0), (3, 4), (-3, 1)], [9, 2.5, 1], ["Hub", "<b>Mill</b>", "Dock"])
    ui.open(Scene([Point((-5, -5), name="Farm"), cloud], Ball((0, 0), 6), start=(5, -2)))
    before = count_near(ui.canvas, LIGHT.text, 60)
    ui.move((3, 4))
    lines = site_lines(ui.analysis_result(), ui.canvas.pointer.hovered_site)
    assert lines == ["<b>Mill</b>", "Weight 2.5", "5 from x*"]
    assert count_near(ui.canvas, LIGHT.text, 60) > before + 100
    ui.move((-5, -5))
    assert site_lines(ui.analysis_result(), ui.canvas.pointer.hovered_site)[0] == "Farm"
    ui.move((1, -4))
    assert ui.canvas.pointer.hovered_site is None


def test_a_map_lies_behind_the_canvas_and_its_exports(ui, tmp_path):
    (tmp_path / "a.csv").write_text("lon,lat\n-9.1,38.7\n2.2,41.4\n-3.0,43.3\n")
    ui.open(heron.load(tmp_path / "a.csv"))
    ui.keys("F")
    ui.expect_dialog(tmp_path / "a.svg")
    ui.menu("File", "Export", "Canvas")
    drawing = (tmp_path / "a.svg").read_text("utf-8")
    assert "Madrid" in drawing and "Natural Earth" in drawing
    land = count_near(ui.canvas, LIGHT.base, 0)
    ui.models.options["base_map"] = False
    assert count_near(ui.canvas, LIGHT.base, 0) > 1.1 * land


def test_no_label_covers_another(ui, monkeypatch):
    rng = np.random.default_rng(2)
    targets = [Point(at, name=f"Depot {row}") for row, at in enumerate(rng.normal(0, 1.2, (14, 2)).tolist())]
    for layer in ("cone", "near_optimal"):
        ui.models.options[layer] = True
    result = ui.open(Scene([*targets, Box((0, 0), 1, name="Yard")], Ball((1.5, 1), 0.8), start=(1.5, 1)))
    written, write = {}, primitives.Labels._write

    def record(labels, text, box, colour):
        written[text] = box
        write(labels, text, box, colour)

    monkeypatch.setattr(primitives.Labels, "_write", record)
    ui.models.options["grid"] = False
    with QPainter(image := QImage(ui.canvas.size(), QImage.Format.Format_RGB32)) as painter:
        ui.canvas.snapshot().paint(result, painter)
    assert {"x*", "x₁", "Ω"} <= set(written) and len(written) > 15
    assert all(image.rect().toRectF().contains(box) for box in written.values())
    assert not [
        pair for pair in itertools.combinations(written, 2) if written[pair[0]].intersects(written[pair[1]])
    ]


def boxes(count):
    centres = np.random.default_rng(0).uniform(-6, 6, (count, 2)).tolist()
    return Scene([Box((0, 0), 0.5), *(Box(at, 0.1) for at in centres if max(map(abs, at)) > 1)], start=(7, 7))


def test_a_drag_repaints_only_the_targets_near_it_and_leaves_no_trace(ui, monkeypatch):
    ui.open(boxes(1500))
    painted(ui)
    counts, paint = [], layer_cache.paint_targets
    monkeypatch.setattr(
        layer_cache, "paint_targets", lambda *more: (counts.append(len(more[3])), paint(*more))
    )
    ui.press((0.3, 0.3))
    for point in ((1, 1), (3, 2)):
        ui.move(point)
        painted(ui)
    ui.release((3, 2))
    ui.analysis_result()
    dragged = painted(ui)
    assert 0 < sum(counts) < 150
    assert (np.abs(dragged - painted_afresh(ui)).max(axis=2) > 30).sum() < 20


def test_a_scene_painted_over_several_frames_survives_edits_and_pans(ui, monkeypatch):
    monkeypatch.setattr(layer_cache, "_SLICE_SECONDS", 1e-4)
    ui.open(boxes(3000))
    ui.models.options.toggle("labels")
    for step in range(3):
        ui.canvas.grab()
        assert not ui.canvas.fully_painted
        ui.canvas.set_view(ui.canvas.view.holding((0, 0), (300 + 9 * step, 250)))
        ui.document.apply("Delete", lambda scene: edits.remove(scene, [len(scene.targets) - 1]))
    ui.analysis_result()
    assert (np.abs(painted(ui) - painted_afresh(ui)).max(axis=2) > 30).sum() < 20


def test_a_polygon_of_many_vertices_keeps_its_shape_with_few_corners():
    angles = np.linspace(0, np.pi, 20_000)
    half_disk = Polygon((4 * np.column_stack([np.cos(angles), np.sin(angles)])).tolist())
    drawing = Drawing(Scene([half_disk]), (0, 1))
    outline = drawing.item(0).figure.outline(VIEW)
    assert len(outline) < 400
    assert abs(signed_area(outline)) * VIEW.pixel**2 == pytest.approx(8 * np.pi, rel=1e-3)
    assert [drawing.key_at(VIEW, VIEW.at(0, y)) for y in (2, -2)] == [0, None]
