"""Each kind of set by its definition, in plain numpy, to judge the package's projections by."""

import numpy as np
from scipy.optimize import nnls

from tests.cone_program import axes_of, dimension_of


def _local(shape, key):
    """The axes, as columns, and the half sizes of a ball, a box or an ellipse."""
    return axes_of(shape), np.broadcast_to(np.array(shape[key], float), dimension_of(shape))


def _outside_ellipse(shape, key, p):
    axes, radii = _local(shape, key)
    local, thick = (p - shape["center"]) @ axes, radii > 0
    level = np.linalg.norm(local[thick] / radii[thick])
    return max(level - 1, np.abs(local[~thick]).max(initial=0))


def _outside_box(shape, p):
    axes, half = _local(shape, "half_size")
    return (np.abs((p - shape["center"]) @ axes) - half).max()


def _outside_hull(corners, p):
    return nnls(np.vstack([np.transpose(corners), np.ones(len(corners))]), [*p, 1])[1]


def _outside_cone(apex, rays, p):
    return nnls(np.transpose(rays), p - apex)[1]


def _rays(shape):
    """The apex, and the directions whose non-negative combinations fill an unbounded set."""
    if shape["type"] == "affine":
        return np.array(shape["point"]), np.vstack([shape["directions"], np.negative(shape["directions"])])
    if shape["type"] == "halfspace":
        normal = np.array(shape["normal"]) / np.linalg.norm(shape["normal"])
        along = np.eye(len(normal)) - np.outer(normal, normal)
        return np.array(shape["point"]), np.vstack([along, -along, -normal])
    first, second = np.array(shape["points"])
    return first, np.array([second - first, first - second][: {"ray": 1, "line": 2}[shape["type"]]])


def _corners(shape):
    return np.atleast_2d(shape[{"point": "at", "segment": "points", "polygon": "vertices"}[shape["type"]]])


def violation(shape, p):
    """At most rounding exactly when p is in the set."""
    match shape["type"]:
        case "ball" | "ellipse":
            return _outside_ellipse(shape, "radius" if "radius" in shape else "radii", p)
        case "box":
            return _outside_box(shape, p)
        case "halfspace":
            return (p - shape["point"]) @ shape["normal"]
        case "ray" | "line" | "affine":
            return _outside_cone(*_rays(shape), p)
    return _outside_hull(_corners(shape), p)


def overshoot(shape, p, direction):
    """How far the set reaches past p along a direction. For an unbounded set, any positive part counts."""
    match shape["type"]:
        case "ball" | "ellipse":
            axes, radii = _local(shape, "radius" if "radius" in shape else "radii")
            return (shape["center"] - p) @ direction + np.linalg.norm(radii * (direction @ axes))
        case "box":
            axes, half = _local(shape, "half_size")
            return (shape["center"] - p) @ direction + half @ np.abs(direction @ axes)
        case "ray" | "line" | "affine" | "halfspace":
            apex, rays = _rays(shape)
            return max((apex - p) @ direction, (rays @ direction).max())
    return ((_corners(shape) - p) @ direction).max()
