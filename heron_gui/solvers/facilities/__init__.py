"""Several facilities: each target is served by its nearest. `docs/facilities.md` describes the search."""

from heron_gui.solvers.facilities.allocation import Allocation, assign
from heron_gui.solvers.facilities.groups import SolveGroup, group_scene
from heron_gui.solvers.facilities.search import solve_facilities
from heron_gui.solvers.facilities.summary import FacilitySummary, share_within, summarise

__all__ = [
    "Allocation",
    "FacilitySummary",
    "SolveGroup",
    "assign",
    "group_scene",
    "share_within",
    "solve_facilities",
    "summarise",
]
