"""Compiles, or loads from the cache, the kernels that a window needs. `scripts/run.py` runs it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from heron_gui.api import check, solve
from heron_gui.common.progress import Progress
from heron_gui.geo.projection import MapProjection
from heron_gui.packed.problem import PackedProblem
from heron_gui.problem.cost_function import cost_function_of
from heron_gui.scene import Scene
from heron_gui.sets import Ball, Box, ConvexSet, Ellipse, HalfSpace, Point, Points, Polygon, Segment
from heron_gui.sets.intersection import Intersection
from heron_gui.solvers.euclidean.certified import compile_ahead

_SITES = 300  # enough for the vectorised loop


def _load_kernels_of(shape: ConvexSet) -> None:
    PackedProblem([shape], None, 2).projections((0, 0))


def _solve_and_play(scene: Scene) -> None:
    check(scene, solve(scene).x)
    solve(scene, "subgradient", iterations=2)
    cost_function_of(scene).values([(0, 0), (1, 0)])  # for level curves


def compile_kernels(progress: Progress | None = None) -> None:
    """Covers every kind of set that can be drawn, every problem in the problem line, and maps."""
    compile_ahead()
    scene = Scene([Point((3, 0)), Box((0, 4), 1)], Ball((0, 0), 1))
    ends = ((0, 0), (1, 0))
    drawn = (Segment(ends), HalfSpace(*ends), Polygon(ends), Ellipse((0, 0), 1))
    sites = Scene([Points(np.random.default_rng(0).uniform(0, 100, (_SITES, 2)))])
    on_map = sites.changed(projection=MapProjection(0, 0))
    others = (
        scene,  # after the sets, since another process is compiling its solver meanwhile
        sites,
        scene.changed(constraint=Intersection([Ball((0, 0), 1), Ball((1, 0), 1)])),
        sites.changed(objective="max"),
        scene.changed(norm="manhattan"),
        on_map,
    )
    steps: list[Callable[[], object]] = [
        *(partial(_load_kernels_of, shape) for shape in drawn),
        *(partial(_solve_and_play, one) for one in others),
        partial(solve, on_map.changed(facilities=2)),
    ]
    for done, step in enumerate(steps, 1):
        step()
        if progress:
            progress(done / len(steps))


def _print_progress(share: float) -> None:
    print(
        f"\rCompiling the solver, which is done only once: {share:4.0%}", end="\n" * (share == 1), flush=True
    )


if __name__ == "__main__":
    _print_progress(0)
    compile_kernels(_print_progress)
