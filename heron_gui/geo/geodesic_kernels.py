"""The inverse and direct geodesic problems, in loops that the compiler vectorises.

Both work on the auxiliary sphere, with the series and the symbols of Karney, "Algorithms for geodesics"
(2013): β is the reduced latitude, σ the arc, ω the longitude on the sphere and α₀ the azimuth at the
equator. A call to the C library would stop vectorisation, so the circular functions are polynomials.
"""

import math
from functools import partial

import numpy as np

from heron_gui.common.numerics import Array
from heron_gui.geo.ellipsoid import EQUATORIAL_RADIUS, FLATTENING, POLAR_RADIUS
from heron_gui.kernels.compiler import array_entry, array_inlined

_entry = partial(array_entry, fastmath={"contract"})
_inlined = partial(array_inlined, fastmath={"contract"})

_N = FLATTENING / (2 - FLATTENING)  # the third flattening
_E2 = (EQUATORIAL_RADIUS / POLAR_RADIUS) ** 2 - 1  # the second eccentricity, squared

_COINCIDENT = 1e-11 / EQUATORIAL_RADIUS  # positions within 10 nm differ only by rounding
_NEARLY_ANTIPODAL = -0.995  # the cosine of an arc beyond which Newton's method may find a longer geodesic
_AZIMUTH_TOLERANCE = 4e-8  # before the last correction, which squares it; two passes usually reach it
_MAX_PASSES = 6
_BLOCK = 256  # sites that take their passes together, and stay in the processor's cache
_TINY = 1e-150

# Taylor coefficients, highest power first: of sin(x)/x and cos(x) to π/2, and of atan(x)/x to tan(π/16).
_SINE = np.array([(-1) ** k / math.factorial(2 * k + 1) for k in range(10, -1, -1)])
_COSINE = np.array([(-1) ** k / math.factorial(2 * k) for k in range(10, -1, -1)])
_ARCTANGENT = np.array([(-1) ** k / (2 * k + 1) for k in range(10, -1, -1)])


@_inlined
def _polynomial(coefficients: Array, x: float) -> float:
    total = coefficients[0]
    for k in range(1, 11):
        total = total * x + coefficients[k]
    return total


@_inlined
def _clamp(value: float, limit: float) -> float:
    value = value if value < limit else limit
    return value if value > -limit else -limit


@_inlined
def _sin_cos(angle: float) -> tuple[float, float]:
    half_turns = np.rint(angle * (1 / math.pi))
    rest = _clamp(angle - half_turns * math.pi, 1.6)  # the clamp keeps absurd angles finite
    sign = 1.0 if half_turns == 2.0 * np.rint(0.5 * half_turns) else -1.0
    return sign * rest * _polynomial(_SINE, rest * rest), sign * _polynomial(_COSINE, rest * rest)


@_inlined
def _angle(sine: float, cosine: float) -> float:
    """The angle from 0 to π that has this sine and cosine."""
    quarter_turn = abs(cosine) < sine
    y, x = (abs(cosine), sine) if quarter_turn else (sine, abs(cosine))
    eighth_turn = y > math.sin(math.pi / 8)
    y, x = (math.sqrt(0.5) * (y - x), math.sqrt(0.5) * (y + x)) if eighth_turn else (y, x)
    half_tangent = y / (1.0 + x)
    angle = 2.0 * half_tangent * _polynomial(_ARCTANGENT, half_tangent * half_tangent)
    angle = angle + math.pi / 4 if eighth_turn else angle
    angle = math.pi / 2 - angle if quarter_turn else angle
    return math.pi - angle if cosine < 0.0 else angle


@_inlined
def _integrals(
    sigma: float, sin_sigma: float, cos_sigma: float, sin_alpha0: float, sin_betas: float
) -> tuple[float, float]:
    """A geodesic's length, and how far its longitude falls short of ω. `sin_betas` is sin β₁·sin β₂."""
    cos2_alpha0 = 1.0 - sin_alpha0 * sin_alpha0
    k2 = _E2 * cos2_alpha0
    e = k2 * (1 / 4 - k2 * (1 / 8 - k2 * (5 / 64 - k2 * (7 / 128 - k2 * (21 / 512 - k2 * (33 / 1024))))))
    e2 = e * e

    # tₗ = sin 2lσ₂ − sin 2lσ₁ = 2·cos l(σ₁ + σ₂)·sin lσ, by the multiple-angle recurrences.
    c1 = _clamp(cos_sigma - 2.0 * sin_betas / (abs(cos2_alpha0) + _TINY), 1.0)
    c2 = 2.0 * c1 * c1 - 1.0
    c3, c4 = 2.0 * c1 * c2 - c1, 2.0 * c2 * c2 - 1.0
    s2 = 2.0 * cos_sigma * sin_sigma
    s3 = 2.0 * cos_sigma * s2 - sin_sigma
    s4 = 2.0 * cos_sigma * s3 - s2
    t1, t2, t3, t4 = 2.0 * c1 * sin_sigma, 2.0 * c2 * s2, 2.0 * c3 * s3, 2.0 * c4 * s4

    a1 = (1.0 + e2 * (1 / 4 + e2 * (1 / 64))) / (1.0 - e)
    b1 = t1 * e * (-1 / 2 + e2 * (3 / 16 - e2 * (1 / 32))) + t2 * e2 * (-1 / 16 + e2 * (1 / 32))
    b1 -= e2 * (t3 * e * (1 / 48) + t4 * e2 * (5 / 512))

    a3 = 1.0 - e * ((1 - _N) / 2 + e * ((2 + _N - 3 * _N * _N) / 8 + e * ((1 + 3 * _N) / 16 + e * (3 / 64))))
    b3 = t1 * e * ((1 - _N) / 4 + e * ((1 - _N * _N) / 8 + e * ((3 + 3 * _N) / 64 + e * (5 / 128))))
    b3 += t2 * e2 * ((2 - 3 * _N + _N * _N) / 32 + e * ((3 - 2 * _N) / 64 + e * (3 / 128)))
    b3 += e2 * (t3 * e * ((5 - 9 * _N) / 192 + e * (3 / 128)) + t4 * e2 * (7 / 512))
    return POLAR_RADIUS * a1 * (sigma + b1), FLATTENING * sin_alpha0 * a3 * (sigma + b3)


@_entry
def inverse_kernel(origins: Array, sites: Array, out: Array) -> None:
    """Fill out[:, origin, site] with the distance, its gradient east and north, and its curvature.

    Newton's method finds ω. The distance is NaN for the nearly antipodal pairs that are left unsolved.
    """
    shifts = out[4, 0]  # ω minus the difference in longitude
    for origin in range(origins.shape[1]):
        sin_beta1, cos_beta1 = origins[0, origin], origins[1, origin]
        sin_lon1, cos_lon1 = origins[2, origin], origins[3, origin]
        for first in range(0, sites.shape[1], _BLOCK):
            start, stop = np.uintp(first), np.uintp(min(first + _BLOCK, sites.shape[1]))
            for i in range(start, stop):
                shifts[i] = 0.0
            for _ in range(_MAX_PASSES):
                unsolved = 0
                for i in range(start, stop):
                    sin_beta2, cos_beta2 = sites[0, i], sites[1, i]
                    sin_lon = sites[2, i] * cos_lon1 - sites[3, i] * sin_lon1
                    cos_lon = sites[3, i] * cos_lon1 + sites[2, i] * sin_lon1
                    sin_betas, cos_betas = sin_beta1 * sin_beta2, cos_beta1 * cos_beta2
                    antipodal = sin_betas + cos_betas * cos_lon < _NEARLY_ANTIPODAL

                    sin_shift, cos_shift = _sin_cos(shifts[i])
                    sin_omega = sin_lon * cos_shift + cos_lon * sin_shift
                    cos_omega = cos_lon * cos_shift - sin_lon * sin_shift
                    east = cos_beta2 * sin_omega
                    north = cos_beta1 * sin_beta2 - sin_beta1 * cos_beta2 * cos_omega
                    sin_sigma = np.sqrt(east * east + north * north)
                    cos_sigma = sin_betas + cos_betas * cos_omega
                    apart = sin_sigma > _COINCIDENT
                    cosecant = 1.0 / sin_sigma if apart else 0.0
                    sigma = _angle(sin_sigma, cos_sigma)
                    sin_alpha0 = cos_beta1 * east * cosecant
                    length, shift = _integrals(sigma, sin_sigma, cos_sigma, sin_alpha0, sin_betas)

                    # This geodesic ends `miss` short of the site's longitude; Clairaut's relation adds that.
                    miss = shift - shifts[i]
                    length += EQUATORIAL_RADIUS * sin_alpha0 * miss
                    sin2_alpha0 = sin_alpha0 * sin_alpha0
                    slope = sin2_alpha0 + sigma * cosecant * (cos_betas * cos_omega - sin2_alpha0 * cos_sigma)
                    step = miss / (1.0 - FLATTENING * slope)
                    shifts[i] += step
                    turn = (
                        step
                        * cos_beta2
                        * (north * cos_omega - east * sin_beta1 * sin_omega)
                        * cosecant
                        * cosecant
                    )

                    solved = abs(miss) <= _AZIMUTH_TOLERANCE * sin_sigma
                    unsolved += not (solved | antipodal)
                    distance = length if apart else 0.0
                    out[0, origin, i] = distance if solved & (not antipodal) else np.nan
                    out[1, origin, i] = -(east + turn * north) * cosecant
                    out[2, origin, i] = -(north - turn * east) * cosecant
                    out[3, origin, i] = sigma * cos_sigma * cosecant / (length + _TINY)
                if unsolved == 0:
                    break


@_entry
def direct_kernel(origin: Array, offsets: Array, ends: Array) -> None:
    """Fill a column of `ends` for each offset, east and north, from the origin."""
    sin_beta1, cos_beta1, sin_lon1, cos_lon1 = origin[0, 0], origin[1, 0], origin[2, 0], origin[3, 0]
    arcs = ends[4]
    for i in range(len(arcs)):
        arcs[i] = np.sqrt(offsets[0, i] * offsets[0, i] + offsets[1, i] * offsets[1, i]) / POLAR_RADIUS
    for _ in range(3):  # two steps of Newton's method for σ reach rounding, and the third pass uses it
        for i in range(len(arcs)):
            distance = np.sqrt(offsets[0, i] * offsets[0, i] + offsets[1, i] * offsets[1, i])
            reciprocal = 1.0 / (distance + _TINY)
            sin_alpha, cos_alpha = offsets[0, i] * reciprocal, offsets[1, i] * reciprocal
            sin_sigma, cos_sigma = _sin_cos(arcs[i])
            sin_beta2 = sin_beta1 * cos_sigma + cos_beta1 * sin_sigma * cos_alpha
            length, shift = _integrals(
                arcs[i], sin_sigma, cos_sigma, cos_beta1 * sin_alpha, sin_beta1 * sin_beta2
            )
            arcs[i] += (distance - length) / (POLAR_RADIUS * np.sqrt(1.0 + _E2 * sin_beta2 * sin_beta2))

            x = cos_beta1 * cos_sigma - sin_beta1 * sin_sigma * cos_alpha + _TINY  # a pole needs a longitude
            y = sin_sigma * sin_alpha
            cos_beta2 = np.sqrt(x * x + y * y)
            sin_shift, cos_shift = _sin_cos(shift)
            secant = 1.0 / cos_beta2
            sin_lon = (y * cos_shift - x * sin_shift) * secant
            cos_lon = (x * cos_shift + y * sin_shift) * secant
            ends[0, i], ends[1, i] = sin_beta2, cos_beta2
            ends[2, i] = sin_lon1 * cos_lon + cos_lon1 * sin_lon
            ends[3, i] = cos_lon1 * cos_lon - sin_lon1 * sin_lon
