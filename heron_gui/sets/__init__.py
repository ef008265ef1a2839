"""Convex sets: frozen, validated values with their projections and normal cones."""

from heron_gui.sets.ball import Ball
from heron_gui.sets.base import ConvexSet as ConvexSet
from heron_gui.sets.base import Geometry as Geometry
from heron_gui.sets.box import Box
from heron_gui.sets.ellipse import Ellipse
from heron_gui.sets.flat import Affine
from heron_gui.sets.halfspace import HalfSpace
from heron_gui.sets.linear import Line, Ray, Segment
from heron_gui.sets.point import Point, Points
from heron_gui.sets.polygon import Polygon

# The file reader, the kernels' dispatch and the contract test all work from this list.
SET_TYPES: tuple[type[ConvexSet], ...] = (
    Point,
    Points,
    Box,
    Ball,
    Segment,
    Ray,
    Line,
    HalfSpace,
    Affine,
    Polygon,
    Ellipse,
)
