"""Where a run begins in the window when the scene names no start."""

import numpy as np

from heron_gui.problem.region import region_of
from heron_gui.scene import Scene, has_region, packed_problem, unchecked_copy
from heron_gui.solvers.problem import problem_of

_FIRST_BEARING = np.radians(125)  # off the axes, along which symmetric scenes converge in one step
_BEARINGS = 6
_DISTANCE = 0.8  # from the targets' mean, in mean distances


def played_scene(scene: Scene) -> Scene:
    """The scene with a start well away from the optimum. The API's default start is often the optimum."""
    if scene.start or not scene.targets or problem_of(scene).is_search:
        return scene
    packed, region = packed_problem(scene), region_of(scene)
    centre = packed.centre()
    length = packed.evaluate(centre).value / (packed.total_weight or 1.0)
    # Where all targets hold their mean, a start outside them needs their size.
    length = length or 2 * float(np.nan_to_num(packed.bounding_radii, posinf=0.0).max()) or 1.0
    angles = _FIRST_BEARING + np.linspace(0, 2 * np.pi, _BEARINGS if has_region(scene) else 1, endpoint=False)
    directions = np.resize(
        [np.cos(angles), np.sin(angles), np.sin(2 * angles) / -2], (scene.dimension, len(angles))
    ).T
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    candidates = np.array([region.project(centre + _DISTANCE * length * step) for step in directions])
    values = packed.values(candidates)
    # The first that is poor enough, and not the poorest, so that the start seldom jumps during a drag.
    chosen = int(np.argmax(values >= (values.min() + values.max()) / 2))
    return unchecked_copy(scene, start=tuple(candidates[chosen].tolist()))
