"""A solver for the generalized Heron problem. The names below are public, and nothing else is."""

from heron_gui.api import check, load, save, solve
from heron_gui.errors import SceneError
from heron_gui.optimality import Report
from heron_gui.scene import Scene
from heron_gui.sets import Affine, Ball, Box, Ellipse, HalfSpace, Line, Point, Points, Polygon, Ray, Segment
from heron_gui.sets.intersection import Intersection
from heron_gui.solvers.result import Result
from heron_gui.version import __version__

__all__ = [
    "Affine",
    "Ball",
    "Box",
    "Ellipse",
    "HalfSpace",
    "Intersection",
    "Line",
    "Point",
    "Points",
    "Polygon",
    "Ray",
    "Report",
    "Result",
    "Scene",
    "SceneError",
    "Segment",
    "__version__",
    "check",
    "load",
    "save",
    "solve",
]
