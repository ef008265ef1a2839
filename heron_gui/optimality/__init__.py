"""The optimality check, the least-norm subgradient and the verdict."""

from dataclasses import dataclass

from heron_gui.common.numerics import Array


@dataclass(frozen=True, eq=False)
class Report:
    """Whether a point is `optimal`, and why.

    `residual` is the distance from 0 to Σ wᵢ·∂d(x; Ωᵢ) + N(x; Ω), over Σ wᵢ. `cosine_sums` holds
    Σ wᵢ·cos(aᵢ, u) for each row u of `directions`. `verdict` says in words which condition applies.
    """

    optimal: bool
    residual: float
    cosine_sums: Array
    directions: Array
    verdict: str
