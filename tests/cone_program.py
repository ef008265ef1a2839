"""A scene, as plain data, written as a cone program. It shares no code with the package."""

import cvxpy as cp
import numpy as np


def axes_of(shape):
    """The axes of a box or an ellipse, as columns."""
    if not shape.get("angle"):
        return np.eye(len(shape["center"]))
    turn = np.radians(shape["angle"])
    return np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])


def dimension_of(shape):
    key = next(key for key in ("at", "center", "point", "points", "vertices") if key in shape)
    return np.shape(shape[key])[-1]


def _member(shape):
    """An expression that ranges over the set, and the conditions that keep it there."""
    kind, dimension = shape["type"], dimension_of(shape)
    if kind == "point":
        return np.array(shape["at"], float), []
    if kind in ("ball", "box", "ellipse"):
        sizes = shape[{"ball": "radius", "box": "half_size", "ellipse": "radii"}[kind]]
        u = cp.Variable(dimension)
        inside = [u <= 1, u >= -1] if kind == "box" else [cp.norm(u) <= 1]
        return np.array(shape["center"]) + (axes_of(shape) * sizes) @ u, inside
    if kind in ("segment", "ray", "line"):
        (first, second), t = np.array(shape["points"], float), cp.Variable()
        return first + t * (second - first), {"segment": [t >= 0, t <= 1], "ray": [t >= 0], "line": []}[kind]
    if kind == "halfspace":
        u = cp.Variable(dimension)
        return np.array(shape["point"]) + u, [np.array(shape["normal"]) @ u <= 0]
    if kind == "affine":
        directions = np.array(shape["directions"], float)
        return np.array(shape["point"]) + cp.Variable(len(directions)) @ directions, []
    if kind == "polygon":
        shares = cp.Variable(len(shape["vertices"]), nonneg=True)
        return shares @ np.array(shape["vertices"], float), [cp.sum(shares) == 1]
    raise ValueError(f"no cone form for {kind!r}")


def cone_program(scene):
    """The CVXPY problem, and its variable x."""
    x = cp.Variable(dimension_of(scene["targets"][0]))
    order = {"euclidean": 2, "manhattan": 1, "chebyshev": "inf"}[scene.get("norm", "euclidean")]
    combined = cp.max if scene.get("objective") == "max" else cp.sum
    terms, conditions = [], []
    for target in scene["targets"]:
        if target["type"] == "points":
            weights = np.array(target.get("weights") or [1.0] * len(target["at"]))
            distances = cp.norm(x[None, :] - np.array(target["at"], float), order, axis=1)
            distance = combined(cp.multiply(weights, distances))
        else:
            member, inside = _member(target)
            distance = cp.norm(x - member, order)
            conditions += inside
        terms.append(target.get("weight", 1.0) * distance)
    constraint = scene.get("constraint")
    for shape in constraint.get("sets", [constraint]) if constraint else ():
        member, inside = _member(shape)
        conditions += [x == member, *inside]
    return cp.Problem(cp.Minimize(combined(cp.hstack(terms))), conditions), x


def least_value(scene):
    """The least D by Clarabel, good to about 1e-8."""
    problem, _ = cone_program(scene)
    problem.solve(solver=cp.CLARABEL, canon_backend=cp.SCIPY_CANON_BACKEND)
    assert problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)
    return problem.value
