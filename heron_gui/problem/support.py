"""Which combinations of problem and method can be solved, and why the others cannot."""

from heron_gui.scene import Scene, constraints_of, is_geodesic
from heron_gui.sets import Ball, Box, HalfSpace, Point, Points

_ANY_DIMENSION = (Point, Points, Ball, Box, HalfSpace)  # the kinds with every norm beyond the plane
_EVERY_PROBLEM = ("certified", "subgradient")


def unsupported_norm(scene: Scene, norm: str | None = None) -> str:
    """Why the distance to some target cannot be measured in a norm, by default the scene's, or nothing."""
    norm = norm or scene.norm
    if norm == "euclidean" or scene.dimension <= 2:
        return ""
    for index, target in enumerate(scene.targets):
        if not isinstance(target, _ANY_DIMENSION):
            return (
                f"in {scene.dimension} dimensions {norm.capitalize()} distances are measured only to "
                f"points, balls, boxes and half-spaces, and target {target.name or f'#{index + 1}'} is of "
                f"type '{target.type_names[0]}'"
            )
    return ""


def unsupported(scene: Scene, method: str = "certified") -> str:
    """Why a method cannot solve a scene, as a clause without capital or full stop, or nothing."""
    if (reason := unsupported_norm(scene)) or method in _EVERY_PROBLEM:
        return reason
    if scene.objective != "sum":
        needs = "the sum of distances, not the largest"
    elif scene.norm != "euclidean":
        needs = f"straight-line distances, not {scene.norm.capitalize()} ones"
    elif len(constraints_of(scene)) > 1:
        needs = "a single constraint"
    elif is_geodesic(scene):
        needs = "distances in a plane, not on the globe"
    else:
        return ""
    return f"the {method} method needs {needs}; use the subgradient method"
