"""Compiles the kernels of every kind of problem, so that the first use of each does not wait."""

import atexit
import contextlib
import hashlib
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from heron_gui.api import check, solve
from heron_gui.geo.projection import MapProjection
from heron_gui.kernels.compiler import cache_folder
from heron_gui.packed import evaluation
from heron_gui.packed.vectorised import BLOCK
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.scene import Scene
from heron_gui.sets import Ball, Box, Ellipse, HalfSpace, Point, Points, Polygon, Segment, Union
from heron_gui.sets.area import Polyline
from heron_gui.sets.intersection import Intersection
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.solvers.problem import problem_of

_LOWEST_PRIORITY = 19


def every_kind_of_scene() -> Iterator[Scene]:
    """Those that most users meet first come first."""
    scene = Scene([Point((3, 0)), Box((0, 4), 1)], Ball((0, 0), 1))
    ends = ((0, 0), (1, 0))
    drawn = [Segment(ends), HalfSpace(*ends), Polygon(ends), Ellipse((0, 0), 1), Ball((5, 5), 1)]
    shapes = scene.changed(targets=[*scene.targets, *drawn])
    sites = Scene([Points(np.random.default_rng(0).uniform(0, 100, (10 * BLOCK, 2)))])
    on_map = sites.changed(projection=MapProjection(0, 0))
    yield from (scene, shapes, sites, on_map, on_map.changed(facilities=2), sites.changed(objective="max"))
    yield scene.changed(constraint=Intersection([Ball((0, 0), 1), Ball((1, 0), 1)]))
    yield from (shapes.changed(norm="manhattan"), shapes.changed(facilities=2))
    yield Scene([Points(sites.targets[0].at[:40])], facilities=7, objective="max")  # type: ignore[attr-defined]
    yield Scene([Points(np.eye(3, 2))], facilities=2, capacity=2, candidates="sites")
    road = Polyline(((0, 0), (1, 1), (2, 0)))
    roads = scene.changed(targets=[road, Union((road, Point((5, 5))))], avoid=[Ball((0, 0), 0.5)])
    yield from (on_map.changed(on_land=True), roads, roads.changed(norm="manhattan"))


def compile_kernels() -> None:
    for scene in every_kind_of_scene():
        problem, best = problem_of(scene), solve(scene)
        if not problem.is_search:
            check(scene, best.x)
        for method in ITERATIVE_SOLVERS:
            if not problem.refusal(method):
                solve(scene, method, iterations=2)
        cost_function_of(scene).values([(0, 0), (1, 0)])  # for level curves


def _stamp() -> Path | None:
    """The file that says that all is compiled for this source. There is none without a cache folder."""
    sources = sorted((path.name, path.stat().st_mtime) for path in Path(__file__).parent.rglob("*.py"))
    digest, folder = hashlib.sha256(repr((sources, sys.version)).encode()), cache_folder(evaluation.values)
    return folder and folder / f"compiled-{digest.hexdigest()[:12]}"


def compile_in_background() -> None:
    """In a process of low priority that ends with this one. If it fails, kernels compile on first use."""
    with contextlib.suppress(OSError):
        if (stamp := _stamp()) and not stamp.exists():
            quiet, flags = subprocess.DEVNULL, getattr(subprocess, "IDLE_PRIORITY_CLASS", 0)
            command = [sys.executable, "-P", "-m", __name__]
            process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, creationflags=flags)
            atexit.register(process.terminate)
            if hasattr(os, "setpriority"):
                os.setpriority(os.PRIO_PROCESS, process.pid, _LOWEST_PRIORITY)


if __name__ == "__main__":
    compile_kernels()
    if done := _stamp():
        for older in done.parent.glob("compiled-*"):
            older.unlink(missing_ok=True)
        done.touch()
