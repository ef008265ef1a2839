"""The one place where a value and its lower bound become a status."""

import dataclasses
import math
from typing import Any, Literal, NamedTuple

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.errors import SceneError
from heron_gui.problem.tolerance import allowed_gap
from heron_gui.scene import Scene
from heron_gui.solvers.result import Result, Status

OPEN_GAP = "rounding keeps the gap from closing"
TOO_COARSE = "the coordinates are so large that their rounding is not small beside the distances"
FALSE_BOUND = "the lower bound came out above the value, which is a fault in Heron; please report this scene"
CANCELLED = "cancelled"
UNFINISHED = "the search is not finished"
SAVED = "this answer was saved with the scene, and has not been proved again"
NO_RADIUS = "no set with any weight is bounded, so a better point far away cannot be ruled out"
ONLY_TOUCH = (
    "the constraints only touch here, so rounding them moves the least value more than a proof allows"
)


class Unsolvable(SceneError):
    """The scene is valid, but has no feasible answer or does not suit the method."""


class Proof(NamedTuple):
    """What a solver ends with. The bound is as it was found, and never clamped to the value."""

    x: Array
    value: float
    bound: float
    allowed_gap: float
    obstacle: str = OPEN_GAP  # the reason to give if the gap is wider

    @property
    def holds(self) -> bool:
        """Rounding x off Ω can put the value a little below the bound."""
        return abs(self.value - self.bound) <= self.allowed_gap


def proof_within_rounding(
    scene: Scene, x: Array, value: float, bound: float, rounding: float, obstacle: str
) -> Proof:
    """Where up to `rounding` of the gap may be rounding error."""
    allowed, gap = RELATIVE_GAP * value, abs(value - bound)
    if allowed < gap <= allowed + rounding:
        return Proof(x, value, bound, allowed_gap(scene, x, value, rounding), TOO_COARSE)
    return Proof(x, value, bound, allowed, obstacle)


def result_of(
    proof: Proof, method: str, iterations: int, unproved: Literal["stopped", "local"] = "stopped", **more: Any
) -> Result:
    """A bound above the value proves nothing, so it is dropped."""
    x, value, bound, _, reason = proof
    status: Status = unproved
    if proof.holds:
        status, bound, reason = "optimal", min(bound, value), ""
    elif not bound <= value:
        status, bound, reason = "stopped", 0.0, reason if reason == TOO_COARSE else FALSE_BOUND
    return Result(x.copy(), value, bound, status, method, iterations, x.copy(), reason, **more)


def gap_in_words(value: float, bound: float) -> str:
    """Rounded up to two digits, as a share of the bound; or nothing if there is none."""
    if not 0 < bound < value:
        return ""
    percent = 100 * (value - bound) / bound
    decimals = max(1 - math.floor(math.log10(percent)), 0)
    return (
        f"at most {math.ceil(percent * 10**decimals) / 10**decimals:,.{decimals}f}% above the best possible"
    )


def with_bound(result: Result, search: Result, counts_first: bool) -> Result:
    """The placement of `result`, with what a `search` of the same problem has proved.

    With `counts_first` fewer facilities are better, so a bound holds only for its own number.
    """
    spare = (len(result.facilities) - len(search.facilities)) * counts_first
    bound, reason = max(result.lower_bound, 0.0 if spare else search.lower_bound), search.reason
    if search.status != "stopped":
        gap, note = gap_in_words(result.value, bound) or "no lower bound was found", reason.partition("; ")[2]
        if spare > 0:
            gap, note = "a new search needs fewer facilities", ""
        elif search.value < result.value * (1 - RELATIVE_GAP) and not spare:
            note = "a new search finds a cheaper answer"
        reason = f"{gap}; {note}".removesuffix("; ")
    proof = Proof(result.x, result.value, 0.0 if spare else bound, RELATIVE_GAP * result.value, reason)
    rows = {key: getattr(result, key) for key in ("facilities", "assignment", "candidates", "lonlat")}
    unproved: Literal["stopped", "local"] = "stopped" if search.status == "stopped" else "local"
    return result_of(proof, search.method, search.iterations, unproved, **rows)


def best_of(old: Result, new: Result, counts_first: bool) -> Result:
    """The better placement of two searches, with the higher of their bounds."""
    spare = (len(old.facilities) - len(new.facilities)) * counts_first
    if spare > 0 or new.status == "optimal":
        return new
    if spare < 0 or old.value < new.value * (1 - RELATIVE_GAP):
        return with_bound(old, new, counts_first)
    if old.lower_bound <= new.lower_bound:
        return new
    return with_bound(dataclasses.replace(new, lower_bound=old.lower_bound), new, counts_first)
