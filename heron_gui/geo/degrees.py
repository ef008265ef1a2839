"""Latitude and longitude as people read them. Five decimals are about a metre."""

from collections.abc import Sequence


def latitude_text(degrees: float, decimals: int = 5) -> str:
    return _angle_text(degrees, decimals, "NS")


def longitude_text(degrees: float, decimals: int = 5) -> str:
    return _angle_text(180 - (180 - degrees) % 360, decimals, "EW")


def place_text(lonlat: Sequence[float], decimals: int = 5) -> str:
    """Such as "50.94000° N, 6.96000° E": the latitude first, as maps and their search boxes have it."""
    return f"{latitude_text(lonlat[1], decimals)}, {longitude_text(lonlat[0], decimals)}"


def _angle_text(degrees: float, decimals: int, hemispheres: str) -> str:
    return f"{abs(degrees):.{decimals}f}° {hemispheres[int(round(degrees, decimals) < 0)]}"
