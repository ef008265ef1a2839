"""Several facilities: each target is served by its nearest. `docs/facilities.md` describes the search."""

from heron_gui.solvers.facilities.allocation import Allocation, assign
from heron_gui.solvers.facilities.groups import SolveGroup, group_scene
from heron_gui.solvers.facilities.iteration import LocationAllocation, poor_start
from heron_gui.solvers.facilities.search import solve_facilities
from heron_gui.solvers.facilities.summary import FacilitySummary, share_within, summarise

__all__ = [
    "Allocation",
    "FacilitySummary",
    "LocationAllocation",
    "SolveGroup",
    "assign",
    "group_scene",
    "poor_start",
    "share_within",
    "solve_facilities",
    "summarise",
]
