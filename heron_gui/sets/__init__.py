"""Sets: frozen, validated values with their projections and normal cones."""

from heron_gui.sets.area import Area, Polyline
from heron_gui.sets.ball import Ball
from heron_gui.sets.base import ClosedSet as ClosedSet
from heron_gui.sets.base import Geometry as Geometry
from heron_gui.sets.box import Box
from heron_gui.sets.ellipse import Ellipse
from heron_gui.sets.flat import Affine
from heron_gui.sets.halfspace import HalfSpace
from heron_gui.sets.linear import Line, Ray, Segment
from heron_gui.sets.point import Point, Points
from heron_gui.sets.polygon import Polygon
from heron_gui.sets.union import Union

# The file reader, the kernels' dispatch and the contract test all work from this list.
SET_TYPES: tuple[type[ClosedSet], ...] = (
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
    Area,
    Polyline,
    Union,
)
