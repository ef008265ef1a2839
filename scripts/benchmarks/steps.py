"""The subgradient method on the paper's cubes, against a plain numpy loop."""

from collections.abc import Iterator

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, median_seconds
from heron_gui.common.numerics import Array
from heron_gui.solvers.iterative.general_subgradient import GeneralSubgradient
from heron_gui.solvers.iterative.history import record
from heron_gui.ui.widgets.assets import example_named

_PLAIN_STEPS, _STEPS = 20_000, 5_000_000


def _plain_loop(scene: heron.Scene) -> Array:
    centres = np.array([cube.center for cube in scene.targets])
    low, high, centre, radius = (
        centres - 1,
        centres + 1,
        np.array(scene.constraint.center),
        scene.constraint.radius,
    )
    x, best = np.array(scene.start), np.inf
    for k in range(1, _PLAIN_STEPS):
        away = x - np.clip(x, low, high)
        distances = np.linalg.norm(away, axis=1)
        best = min(best, distances.sum())
        x = x - (away / distances[:, None]).sum(axis=0) / k
        if (reach := np.linalg.norm(x - centre)) > radius:
            x = centre + (x - centre) * (radius / reach)
    return x


def figures() -> Iterator[Figure]:
    scene = heron.load(example_named("paper-cubes").path)
    assert np.allclose(_plain_loop(scene), heron.solve(scene, "subgradient", iterations=_PLAIN_STEPS).last)
    plain = _PLAIN_STEPS / median_seconds(lambda: _plain_loop(scene), 5)
    ours = _STEPS / median_seconds(lambda: heron.solve(scene, "subgradient", iterations=_STEPS), 5)
    yield Figure(
        "Subgradient steps, against a numpy loop", ours / plain, "x", detail=f"{ours / 1e6:.1f} million/s"
    )
    run = scene.changed(run=scene.run.changed({"iterations": _STEPS}))
    general = _STEPS / median_seconds(lambda: record(GeneralSubgradient(run)), 3)
    yield Figure("The paper's own loop, against the general one", ours / general, "x")
