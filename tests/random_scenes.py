"""Seeded random sets and scenes, as plain data."""

import numpy as np

from heron_gui.common.convex_hull import convex_hull
from heron_gui.sets import SET_TYPES

KINDS = [
    "point",
    "ball",
    "box",
    "segment",
    "ray",
    "line",
    "halfspace",
    "affine",
    "ellipse",
    "polygon",
    "points",
]


CONVEX_TYPES = [set_type for set_type in SET_TYPES if set_type.geometry.convex]
PLANE_KINDS = ("polygon", "area", "polyline", "union")


def random_set(rng, kind, dimension, snapped=False):
    """On a coarse grid, if `snapped`, so that shapes touch, overlap, align and collapse."""

    def numbers(low, high, shape=dimension):
        return (
            rng.integers(low // 2, high // 2 + 1, shape) * 1.0 if snapped else rng.uniform(low, high, shape)
        ).tolist()

    def direction():
        vector = numbers(-3, 3)
        return vector if any(vector) else direction()

    at = numbers(-8, 8)
    turned = {"angle": float(rng.choice([0, 45, 90]) if snapped else rng.uniform(-360, 360))}
    keys = {
        "point": lambda: {"at": at},
        "points": lambda: {"at": numbers(-8, 8, (3, dimension)), "weights": numbers(0, 4, 3)},
        "ball": lambda: {"center": at, "radius": numbers(0, 6, 1)[0]},
        "box": lambda: {"center": at, "half_size": numbers(0, 5), **(turned if dimension == 2 else {})},
        "ellipse": lambda: {"center": at, "radii": numbers(0, 6), **(turned if dimension == 2 else {})},
        "segment": lambda: {"points": [at, np.add(at, numbers(-6, 6)).tolist()]},
        "ray": lambda: {"points": [at, np.add(at, direction()).tolist()]},
        "line": lambda: {"points": [at, np.add(at, direction()).tolist()]},
        "halfspace": lambda: {"point": at, "normal": direction()},
        "affine": lambda: {
            "point": at,
            "directions": [direction() for _ in range(rng.integers(1, max(dimension, 2)))],
        },
        "polygon": lambda: {
            "vertices": [list(v) for v in convex_hull(np.add(at, numbers(-4, 4, (rng.integers(1, 8), 2))))]
        },
        "area": lambda: {"polygons": [[np.add(at, [[0, 0], [3, 1], [1, 1], [1, 3]]).tolist()]]},
        "polyline": lambda: {"points": numbers(-8, 8, (4, 2))},
        "union": lambda: {"sets": [random_set(rng, one, 2, snapped) for one in ("ball", "area", "ray")]},
    }
    return {"type": kind, **keys[kind]()}


def random_scene(rng, dimension, snapped=False, weight_decades=0, most_targets=8):
    kinds = [kind for kind in KINDS if dimension == 2 or kind != "polygon"]
    targets = [
        random_set(rng, str(kind), dimension, snapped)
        for kind in rng.choice(kinds, rng.integers(1, most_targets + 1))
    ]
    for target in targets if weight_decades else ():
        target["weight"] = 10 ** rng.uniform(-weight_decades / 2, weight_decades / 2)
    kind = str(rng.choice(kinds))
    return {
        "targets": targets,
        "constraint": None if kind == "points" else random_set(rng, kind, dimension, snapped),
    }


def transformed(scene, scale=1.0, shift=0.0):
    """The same scene at another size and place."""

    def moved(shape):
        changes = {
            key: (np.multiply(shape[key], scale) + shift).tolist()
            for key in shape.keys() & {"at", "center", "point", "points", "vertices"}
        }
        changes |= {
            key: np.multiply(shape[key], scale).tolist()
            for key in shape.keys() & {"radius", "radii", "half_size"}
        }
        return shape | changes

    return {
        "targets": list(map(moved, scene["targets"])),
        "constraint": scene["constraint"] and moved(scene["constraint"]),
    }


def unbounded_scene(rng, dimension, snapped=True):
    kinds = rng.choice(["line", "ray", "halfspace", "halfspace", "affine"], rng.integers(3, 7))
    sets = [random_set(rng, str(kind), dimension, snapped) for kind in kinds]
    return {"targets": sets[1:], "constraint": sets[0] if rng.random() < 0.5 else None}


def huge_version(rng):
    """A line or a half-plane, and a set of size 1e15 that cannot be told from it near the origin.

    All the numbers are whole, so the huge set is written exactly.
    """
    across = np.array([(3, 4), (4, -3), (0, 5), (-5, 0), (-3, -4)][rng.integers(5)])  # of length 5
    along, at, size = np.array([-across[1], across[0]]), rng.integers(-5, 6, 2), 2**48
    first, second, centre = (
        (at + size * along).tolist(),
        (at - size * along).tolist(),
        (at - size * across).tolist(),
    )
    line = {"type": "line", "points": [at.tolist(), (at + along).tolist()]}
    halfplane = {"type": "halfspace", "point": at.tolist(), "normal": across.tolist()}
    return [
        (line, {"type": "segment", "points": [first, second]}),
        (line, {"type": "ray", "points": [first, second]}),
        (line, {"type": "affine", "point": first, "directions": [along.tolist()]}),
        (halfplane, halfplane | {"point": first}),
        (halfplane, {"type": "polygon", "vertices": [first, second, centre]}),
        (halfplane, {"type": "ball", "center": centre, "radius": 5 * size}),
        (halfplane, {"type": "ellipse", "center": centre, "radii": 5 * size, "angle": 17}),
    ][rng.integers(7)]
