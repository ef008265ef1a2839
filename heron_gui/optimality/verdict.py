"""The optimality check's result in plain words."""

from enum import Enum
from typing import NamedTuple

from heron_gui.common.formatting import counted, short_number

_MOST_NAMES = 4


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
    proved: bool  # whether the solver proved the least value
    balanced: bool  # the residual counts as 0
    level: bool  # every cosine sum counts as 0
    residual: float
    tolerance: float  # the largest residual that counts as 0
    weight: float  # what the residual is a share of: Σwᵢ, or for a maximum Σλᵢwᵢ
    excess: float  # the value above the least one found, or 0 if within the allowed gap
    infeasibility: float  # the distance from Ω
    sums: int
    kinks: int  # targets whose aᵢ had to be chosen from a set
    all_touched: bool
    symbol: str  # the objective's letter
    euclidean: bool
    convex: bool  # if not, the condition holds at false minima too
    farthest: int  # targets that attain a maximum; 0 for a sum
    weighted: bool
    active_constraints: tuple[str, ...]  # their names, if there are several constraints


class Verdict(NamedTuple):
    headline: str
    reason: str


def put_in_words(facts: Facts) -> Verdict:
    if facts.place is Place.OUTSIDE:
        return Verdict("Not feasible.", f"The point lies {facts.infeasibility:.3g} outside the constraint Ω.")
    if facts.optimal:
        headline, reason = "Optimal.", _why_optimal(facts)
    elif facts.excess:
        headline, reason = "Not optimal.", _why_too_high(facts)
    else:
        headline, reason = _without_excess(facts)
    return Verdict(headline, " ".join(filter(None, [_what_is_active(facts), reason])))


def _coefficient(facts: Facts) -> str:
    return "λᵢwᵢ" if facts.farthest else "wᵢ"


def _why_optimal(facts: Facts) -> str:
    if facts.place is Place.ONLY_POINT:
        return "Ω is a single point, so there is no other choice."
    if facts.all_touched:
        return "The point lies in every target that has weight, so every distance is 0."
    if not facts.balanced:
        return f"{facts.symbol} meets its proved bound, though the residual is {facts.residual:.1e}."
    tolerance = short_number(facts.tolerance * facts.weight)
    reason = _condition(facts) + (
        "" if facts.convex else " A lower bound rules out a better point elsewhere."
    )
    return f"{reason} Tolerance: {tolerance} ({facts.tolerance:.0e}·Σ{_coefficient(facts)})."


def _why_too_high(facts: Facts) -> str:
    if not facts.balanced:
        return _condition(facts)
    if not facts.convex:
        return (
            f"The condition holds here, but a better point exists: {facts.symbol} is "
            f"{short_number(facts.excess)} lower at x*. Without convexity the condition is not sufficient."
        )
    return f"The condition nearly holds, but {facts.symbol} is {facts.excess:.1e} too high."


def _without_excess(facts: Facts) -> Verdict:
    """No lower value was found, to within the allowed gap, and yet the point is not called optimal."""
    if facts.balanced:
        return Verdict("Not proved.", "The condition holds, but no lower bound rules out a better point.")
    if facts.proved:
        return Verdict("Not optimal.", _condition(facts))
    return Verdict(
        "Not proved.", f"No lower {facts.symbol} was found, but the condition fails and no bound is met."
    )


def _what_is_active(facts: Facts) -> str:
    sentences, names = [], facts.active_constraints
    if len(names) > _MOST_NAMES:
        names = (*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more")
    if len(names) == 1:
        sentences.append(f"The active constraint is {names[0]}.")
    elif names:
        sentences.append(f"The active constraints are {', '.join(names[:-1])} and {names[-1]}.")
    if facts.farthest and facts.weighted:
        sentences.append(
            f"The weighted distance is largest at {counted(facts.farthest, 'target')}, with Σλᵢ = 1."
        )
    elif facts.farthest == 1:
        sentences.append("One target is farthest, so its λᵢ is 1.")
    elif facts.farthest:
        sentences.append(f"The {facts.farthest:,} farthest targets share Σλᵢ = 1.")
    return " ".join(sentences)


def _condition(facts: Facts) -> str:
    if not facts.kinks:
        return f"{facts.place.value} {_smooth_condition(facts)}"
    with_region = "" if facts.place in (Place.FREE, Place.INSIDE) else ", with Ω,"
    outcome = f"{'The choice shown' if facts.optimal else 'No choice'}{with_region} balances the other aᵢ."
    if facts.euclidean:
        return (
            f"The point touches {counted(facts.kinks, 'target')}, where aᵢ may be any outward normal "
            f"up to length 1. {outcome}"
        )
    return (
        f"The distance to {counted(facts.kinks, 'target')} has a kink here, where aᵢ may be any "
        f"subgradient. {outcome}"
    )


def _smooth_condition(facts: Facts) -> str:
    total, falls = f"Σ{_coefficient(facts)}aᵢ", f"so {facts.symbol} falls"
    sums = f"{'the' if facts.sums == 1 else 'each'} {'cosine sum' if facts.euclidean else 'tangent sum'}"
    if facts.place is Place.CORNER:
        outcome = "It does." if facts.optimal else f"It does not, {falls} along an edge."
        return f"no sum need be 0, but −{total} must lie in the normal cone. {outcome}"
    if facts.place is Place.EDGE:
        if facts.level and not facts.optimal:
            return f"{sums} is 0, but −{total} points into Ω, so moving inwards lowers {facts.symbol}."
        outcome = "Both hold." if facts.optimal else f"A sum is not 0, {falls} along the edge."
        return f"{sums} must be 0, and −{total} must not point into Ω. {outcome}"
    if facts.place in (Place.FREE, Place.INSIDE):
        vectors = "unit vectors" if facts.euclidean else "subgradients"
        outcome = "They do." if facts.optimal else f"They do not, {falls} along −{total}."
        return f"the {vectors} must cancel: {total} = 0 on every axis. {outcome}"
    return f"{sums} must be 0. {'That holds.' if facts.optimal else f'That fails, {falls} along Ω.'}"
