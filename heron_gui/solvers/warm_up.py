"""Compiles, or loads from the cache, the kernels that a first window needs."""

from collections.abc import Callable
from functools import partial

from heron_gui.kernels.packed import PackedProblem
from heron_gui.progress import Progress
from heron_gui.scene import Scene, packed_problem
from heron_gui.sets import Ball, Box, ConvexSet, Ellipse, HalfSpace, Point, Polygon, Segment
from heron_gui.solvers.certified import compile_ahead, solve_certified
from heron_gui.solvers.subgradient import Subgradient


def _load_kernels_of(shape: ConvexSet) -> None:
    PackedProblem([shape], None, 2).projections((0, 0))


def compile_kernels(progress: Progress | None = None) -> None:
    """Covers the paper's problem, Play, and every kind of set that can be drawn."""
    compile_ahead()
    scene = Scene([Point((3, 0)), Box((0, 4), 1)], Ball((0, 0), 1))
    ends = ((0, 0), (1, 0))
    drawn = (Segment(ends), HalfSpace(*ends), Polygon(ends), Ellipse((0, 0), 1))
    steps: list[Callable[[], object]] = [
        lambda: packed_problem(scene).evaluate((0, 0)),
        *(partial(_load_kernels_of, shape) for shape in drawn),
        lambda: Subgradient(scene).advance(1),
        lambda: solve_certified(scene),  # last, since another process is compiling it meanwhile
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
