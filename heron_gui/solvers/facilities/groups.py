"""The one-facility problem of a group of targets."""

import hashlib
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from heron_gui.numerics import Array
from heron_gui.scene import Scene, is_geodesic, packed_problem
from heron_gui.sets import ConvexSet, Points
from heron_gui.solvers.facilities.allocation import Allocator, Rows
from heron_gui.solvers.result import Result

SolveGroup: TypeAlias = Callable[[Scene], Result]

_ROWS_PER_UNIT = 1000  # a solve counts as one unit of work, and one more for so many targets


def scene_of_rows(scene: Scene, rows: Rows, weights: Array | None = None) -> Scene:
    """The one-facility scene of some rows in rising order, with their own weights or the given ones."""
    packed = packed_problem(scene)
    owners = np.searchsorted(packed.first_rows, rows, side="right") - 1
    bounds = [*np.flatnonzero(np.diff(owners, prepend=-1)).tolist(), len(rows)]
    targets: list[ConvexSet] = []
    for owner, begin, end in zip(owners[bounds[:-1]].tolist(), bounds, bounds[1:], strict=False):
        target = scene.targets[owner]
        if isinstance(target, Points):
            sites = rows[begin:end]
            shares = packed.weights[sites] if weights is None else weights[begin:end]
            target = Points(packed.anchors[sites], shares, name=target.name)
        elif weights is not None:
            target = target.changed(weight=float(weights[begin]))
        targets.append(target)
    return Scene(
        targets,
        scene.constraint,
        objective=scene.objective,
        norm=scene.norm,
        # A map with shapes is measured in its plane, also for a group that holds only sites.
        projection=scene.projection if is_geodesic(scene) else None,
        dimension=scene.dimension,
    )


def group_scene(scene: Scene, result: Result, facility: int) -> tuple[Scene, Rows]:
    """One facility's problem, and the rows of `scene` that it holds. An idle facility's has no target."""
    rows = np.flatnonzero(result.assignment == facility)
    return scene_of_rows(scene, rows), rows


class GroupSolver:
    """Solves groups of a scene's targets, each only once, and counts the work."""

    def __init__(self, allocator: Allocator, solve_group: SolveGroup) -> None:
        self.allocator, self.solve_group = allocator, solve_group
        self.work = 0.0
        self._known: dict[bytes, Result] = {}

    def solve(self, rows: Rows) -> Result:
        key = hashlib.blake2b(rows.tobytes(), digest_size=16).digest()
        if key not in self._known:
            self._known[key] = self._solve(rows)
        return self._known[key]

    def _solve(self, rows: Rows) -> Result:
        scene, anchors = self.allocator.scene, self.allocator.objective.anchors[rows]
        if scene.constraint is None and (anchors == anchors[0]).all():  # a point common to all the targets
            return Result(anchors[0], 0.0, 0.0, "optimal", "certified", 0, anchors[0])
        self.work += 1 + len(rows) / _ROWS_PER_UNIT
        return self.solve_group(scene_of_rows(scene, rows))
