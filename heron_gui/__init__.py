"""A solver for the generalized Heron problem. The names below are public, and nothing else is."""

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

from heron_gui.version import __version__

if TYPE_CHECKING:
    from heron_gui.api import check, from_shape, load, save, solve
    from heron_gui.errors import SceneError
    from heron_gui.optimality import Report
    from heron_gui.scene import Scene
    from heron_gui.sets import (
        Affine,
        Area,
        Ball,
        Box,
        Ellipse,
        HalfSpace,
        Line,
        Point,
        Points,
        Polygon,
        Polyline,
        Ray,
        Segment,
        Union,
    )
    from heron_gui.sets.intersection import Intersection
    from heron_gui.solvers.result import Result

__all__ = [
    "Affine",
    "Area",
    "Ball",
    "Box",
    "Ellipse",
    "HalfSpace",
    "Intersection",
    "Line",
    "Point",
    "Points",
    "Polygon",
    "Polyline",
    "Ray",
    "Report",
    "Result",
    "Scene",
    "SceneError",
    "Segment",
    "Union",
    "__version__",
    "check",
    "from_shape",
    "load",
    "save",
    "solve",
]

_MODULES = {
    **dict.fromkeys(("check", "from_shape", "load", "save", "solve"), "api"),
    "Intersection": "sets.intersection",
    "Report": "optimality",
    "Result": "solvers.result",
    "Scene": "scene",
    "SceneError": "errors",
}


def __getattr__(name: str) -> Any:
    """Import on first use: numpy and numba take most of a second, which --help does not need."""
    if name in __all__:
        globals()[name] = getattr(importlib.import_module(f"{__name__}.{_MODULES.get(name, 'sets')}"), name)
        return globals()[name]
    if name.isidentifier() and importlib.util.find_spec(f"{__name__}.{name}"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
