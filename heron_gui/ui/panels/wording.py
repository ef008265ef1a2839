"""Numbers, positions and symbols as the panels show them. Copy keeps every digit."""

import math

from heron_gui.formatting import bracketed, rounded, superscript
from heron_gui.geo.degrees import place_text
from heron_gui.numerics import Array
from heron_gui.problem.objective import symbol_of
from heron_gui.scene import Scene
from heron_gui.ui.workers.analysis import AnalysisResult

_POINT_DIGITS = 6  # of the scene's length
_FLOAT_DIGITS = 16
_GROUPED = (1e3, 1e15)  # such numbers are written out, with their thousands grouped


def readable(value: float, digits: int = 7) -> str:
    """`digits` significant digits, or all those before the decimal point."""
    if not _GROUPED[0] <= abs(value) < _GROUPED[1]:
        return rounded(value, digits=digits)
    decimals = max(digits - len(str(int(abs(value)))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def kilometres(value: float) -> str:
    return f"{readable(value, 4)} km"


def power_of_ten(power: int) -> str:
    return str(10**power) if 0 <= power <= 2 else "10" + superscript(power)


def position_text(scene: Scene, x: Array, length: float, most: int = 5) -> str:
    """Degrees on a map. Elsewhere six digits of the scene's `length`, however far from the origin x is."""
    if scene.projection:
        return place_text(scene.projection.to_degrees(x))

    def coordinate(value: float) -> str:
        extra = 0
        if abs(value) > length > 0:
            extra = math.floor(math.log10(abs(value))) - math.floor(math.log10(length))
        return rounded(value, length, min(_POINT_DIGITS + extra, _FLOAT_DIGITS))

    return bracketed(map(coordinate, x[: most + 1].tolist()), most)


def optimal_value_symbol(result: AnalysisResult) -> str:
    """Only a proved value gets a star."""
    symbol = symbol_of(result.scene)
    return f"{symbol}*" if result.answer.best.status == "optimal" else f"best {symbol}"
