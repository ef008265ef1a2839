"""The one-facility problem of a group of targets."""

import hashlib

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.common.progress import Cancel
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene, has_convex_sets, has_region, has_rules, packed_problem, without_rules
from heron_gui.sets import ClosedSet, Points
from heron_gui.solvers.facilities.allocation import Allocator, Rows
from heron_gui.solvers.one_facility import solve_one_facility
from heron_gui.solvers.result import Result
from heron_gui.solvers.status import Proof, result_of

_ROWS_PER_UNIT = 1000  # a solve counts as one unit of work, and one more for so many targets
_CELLS_PER_UNIT = 15  # of a global search


def scene_of_rows(scene: Scene, rows: Rows, weights: Array | None = None) -> Scene:
    """The one-facility scene of some rows in rising order, with their own weights or the given ones."""
    packed = packed_problem(scene)
    owners = np.searchsorted(packed.first_rows, rows, side="right") - 1
    bounds = [*np.flatnonzero(np.diff(owners, prepend=-1)).tolist(), len(rows)]
    targets: list[ClosedSet] = []
    for owner, begin, end in zip(owners[bounds[:-1]].tolist(), bounds, bounds[1:], strict=False):
        target = scene.targets[owner]
        if isinstance(target, Points):
            sites = rows[begin:end]
            shares = packed.weights[sites] if weights is None else weights[begin:end]
            target = Points(packed.anchors[sites], shares, name=target.name)
        elif weights is not None or not scene.weighted:
            target = target.changed(
                weight=float(packed.weights[rows[begin]] if weights is None else weights[begin])
            )
        targets.append(target)
    # A map with shapes is measured in its plane, also for a group that holds only sites.
    projection = scene.projection if metric_of(scene).on_globe else None
    return (without_rules(scene, 1) if has_rules(scene) else scene).changed(
        targets=targets, facilities=1, fixed=(), weighted=True, projection=projection
    )


class GroupSolver:
    """Solves groups of a scene's targets, each only once, and counts the work."""

    def __init__(self, allocator: Allocator, cancel: Cancel | None = None) -> None:
        self.allocator, self.cancel = allocator, cancel
        self.work = 0.0
        self._is_convex = has_convex_sets(allocator.scene) and not allocator.function.metric.on_globe
        self._known: dict[bytes, Result] = {}

    def solve(self, rows: Rows) -> Result:
        key = hashlib.blake2b(rows.tobytes(), digest_size=16).digest()
        if key not in self._known:
            self._known[key] = self._solve(rows)
        return self._known[key]

    def _solve(self, rows: Rows) -> Result:
        scene, anchors = self.allocator.scene, self.allocator.function.anchors[rows]
        if not has_region(scene) and (anchors == anchors[0]).all():  # a point common to all the targets
            return result_of(Proof(anchors[0], 0.0, 0.0, 0.0), "certified", 0)
        result = solve_one_facility(scene_of_rows(scene, rows), cancel=self.cancel)
        cells = 0 if self._is_convex else result.iterations
        self.work += (1 + len(rows) / _ROWS_PER_UNIT) * (1 + cells / _CELLS_PER_UNIT)
        return result
