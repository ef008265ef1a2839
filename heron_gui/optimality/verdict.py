"""The check's findings in plain words."""

from enum import Enum
from typing import NamedTuple

from heron_gui.formatting import counted


class Place(Enum):
    """Where a point lies in the constraint Ω, which decides the condition that applies."""

    OUTSIDE = "outside Ω"
    FREE = "With no constraint"
    INSIDE = "Inside Ω"
    FLAT = "On a line or plane"
    ALONG = "Along Ω, away from its ends,"
    EDGE = "On the edge of Ω"
    CORNER = "At a corner or end of Ω"
    ONLY_POINT = "a single point"


class Facts(NamedTuple):
    place: Place
    optimal: bool
    balanced: bool  # the residual counts as 0
    level: bool  # every cosine sum counts as 0
    residual: float
    excess: float  # D above the least value, or 0 if within the gap
    stray: float  # the distance from Ω
    sums: int
    touched: int  # targets on whose edge the point lies
    all_touched: bool


class Verdict(NamedTuple):
    headline: str
    reason: str


def put_in_words(facts: Facts) -> Verdict:
    if facts.place is Place.OUTSIDE:
        return Verdict("Not feasible.", f"The point lies {facts.stray:.3g} outside the constraint Ω.")
    if facts.balanced and not facts.optimal:
        if facts.excess:
            return Verdict(
                "Not optimal.",
                f"The pulls nearly balance, but D is {facts.excess:.1e} too high.",
            )
        return Verdict(
            "Not proved.", "The pulls balance, but no lower bound rules out a better point far away."
        )
    return Verdict("Optimal." if facts.optimal else "Not optimal.", _reason(facts))


def _reason(facts: Facts) -> str:
    if facts.place is Place.ONLY_POINT:
        return "Ω is a single point, so there is no other choice."
    if facts.all_touched:
        return "The point lies in every target that has weight, so D is 0."
    if facts.touched:
        helpers = "" if facts.place in (Place.FREE, Place.INSIDE) else ", with Ω,"
        outcome = "The choice shown" if facts.optimal else "No choice"
        return (
            f"The point touches {counted(facts.touched, 'target')}, where aᵢ may be any outward normal "
            f"up to length 1. {outcome}{helpers} balances the other pulls."
        )
    return f"{facts.place.value} {_condition(facts)}"


def _condition(facts: Facts) -> str:
    sums = "the cosine sum" if facts.sums == 1 else "each cosine sum"
    holds = "That holds." if facts.optimal else "That fails, so D falls along Ω."
    if facts.place is Place.CORNER:
        outcome = "It does." if facts.optimal else "It does not, so D falls along an edge."
        return f"no sum need be 0, but −Σwᵢaᵢ must lie in the normal cone. {outcome}"
    if facts.place is Place.EDGE:
        if facts.level and not facts.optimal:
            return f"{sums} is 0, but −Σwᵢaᵢ points into Ω, so moving inwards lowers D."
        outcome = "Both hold." if facts.optimal else "A sum is not 0, so D falls along the edge."
        return f"{sums} must be 0, and −Σwᵢaᵢ must not point into Ω. {outcome}"
    if facts.place in (Place.FREE, Place.INSIDE):
        outcome = "They do." if facts.optimal else "They do not, so D falls along −Σwᵢaᵢ."
        return f"the pulls must cancel: Σwᵢaᵢ = 0 on every axis. {outcome}"
    return f"{sums} must be 0. {holds}"
