"""The real window, driven by mouse events. It needs a display; `xvfb-run` gives one."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

import heron_gui as heron
from benchmarks.common import Figure, boxes_and_a_disk
from benchmarks.driving import (
    PaintTimes,
    bare_plot_milliseconds,
    drag_milliseconds,
    driven_window,
    frame_figure,
    open_fitted,
    shape_near,
)
from heron_gui.scene import packed_problem
from tests.driver import Driver, example


def _bare(ui: Driver) -> float:
    milliseconds = bare_plot_milliseconds(packed_problem(ui.scene).target_anchors)
    ui.refocus()
    return milliseconds


def _long_run(ui: Driver) -> Iterator[Figure]:
    scene = example("paper-cubes")
    ui.open(scene.changed(run=scene.run.changed({"iterations": 50_000_000})))
    ui.models.options["speed"] = "unthrottled"
    ui.playback.play()
    ui.wait(lambda: ui.playback.k >= 5_000_000)
    space = ui.orbit_view
    paints, memory = PaintTimes(space or ui.canvas.viewport()), psutil.Process().memory_info().rss
    ui.wait(lambda: not ui.playback.playing)
    yield frame_figure(
        "Unthrottled run, " + ("orbit view" if space else "plane view"),
        1000 * np.diff(paints.times),
        _bare(ui),
        15,
    )
    grown = (psutil.Process().memory_info().rss - memory) / 1e6
    yield Figure("Memory grown from 5 to 50 million steps", grown, "MB", most=5)


def _drag_one_shape(ui: Driver, scene: heron.Scene, title: str, most: float) -> Figure:
    open_fitted(ui, scene)
    milliseconds = drag_milliseconds(ui, shape_near(ui, (3, 3)))
    assert ui.scene.targets != scene.targets
    return frame_figure(title, milliseconds, _bare(ui), most)


def _shapes(ui: Driver) -> Iterator[Figure]:
    for count, most in ((100, 10), (10_000, 2), (1000, 6)):
        scene = heron.Scene.from_dict(boxes_and_a_disk(count))
        yield _drag_one_shape(ui, scene, f"Dragging one of {count:,} shapes", most)
    ui.keys("Esc")
    yield frame_figure("Panning over 1,000 shapes", drag_milliseconds(ui, ui.at((-11.5, 3))), _bare(ui), 6)


def _family(ui: Driver) -> Iterator[Figure]:
    scene = heron.Scene.from_dict(boxes_and_a_disk(100))
    lens = heron.Intersection(
        [scene.constraint, heron.Ball((-7.5, 6), 1.5), heron.HalfSpace((0, 5.8), (0, -1))]
    )
    for words, changes in (
        ("3 constraints", {"constraint": lens}),
        ("largest distance", {"objective": "max"}),
        ("Manhattan", {"norm": "manhattan"}),
        ("Chebyshev", {"norm": "chebyshev"}),
    ):
        yield _drag_one_shape(ui, scene.changed(**changes), f"Dragging one of 100, {words}", 12)


def _nonconvex(ui: Driver) -> Iterator[Figure]:
    scene = heron.Scene.from_dict(boxes_and_a_disk(20))
    dent = np.array([(-1, -1), (1, -1), (0, 0), (1, 1), (-1, 1)])
    areas = [heron.Area([[dent * 0.8 + box.center]]) for box in scene.targets]
    open_fitted(ui, scene.changed(targets=areas, avoid=[heron.Ball((-5, 6), 1)]))
    milliseconds = drag_milliseconds(ui, ui.at(np.add(scene.targets[0].center, (-0.5, 0))))
    assert list(ui.scene.targets) != areas
    yield frame_figure("Dragging one of 20 areas", milliseconds, _bare(ui), 20)


def _sites(ui: Driver, folder: Path) -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    rows = np.column_stack(
        [rng.normal(10, 4, 100_000), rng.normal(50, 2, 100_000), rng.integers(1, 9999, 100_000)]
    )
    lines = (
        f"Site {row},{lon:.5f},{lat:.5f},{weight:.0f}\n"
        for row, (lon, lat, weight) in enumerate(rows.tolist())
    )
    (folder / "sites.csv").write_text("name,lon,lat,weight\n" + "".join(lines))
    assert ui.models.options["base_map"]
    ui.open(heron.Scene([]))
    ui.expect_dialog("Open as New Scene")
    began = time.perf_counter()
    ui.open_file(folder / "sites.csv")
    ui.analysis_result()
    ui.window.repaint()
    yield Figure(
        "Importing 100,000 sites in degrees, to the answer", time.perf_counter() - began, "s", most=2
    )
    open_fitted(ui, ui.scene.changed(constraint=heron.Ball((-300, 300), 150)))
    yield frame_figure(
        "Dragging a disk over 100,000 sites on a map",
        drag_milliseconds(ui, ui.at((-360, 360))),
        _bare(ui),
        0.5,
    )
    assert ui.scene.constraint.center != (-300, 300)
    open_fitted(ui, ui.scene.changed(constraint=None))
    yield frame_figure(
        "Panning over 100,000 sites on a map", drag_milliseconds(ui, ui.at((-900, 300))), _bare(ui), 0.5
    )


def figures() -> Iterator[Figure]:
    with driven_window() as (ui, folder):
        yield from _long_run(ui)
        yield from _shapes(ui)
        yield from _family(ui)
        yield from _nonconvex(ui)
        yield from _sites(ui, folder)
