"""The one error that bad input raises."""

import difflib
import reprlib
from collections.abc import Iterable, Sequence


class SceneError(ValueError):
    """A scene, a file or a setting is not valid. The message names the place and the cause."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(f"{place} {cause}" if place else cause)
        self.cause = cause
        self.place = place

    def within(self, outer: str) -> "SceneError":
        """The same fault, seen from the object that holds its place."""
        joint = "." if self.place and not self.place.startswith("[") else ""
        return SceneError(self.cause, outer + joint + self.place)


def shown(value: object) -> str:
    """A short one-line form of a refused value."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    text = "null" if value is None else " ".join(reprlib.repr(value).split())
    return text if len(text) <= 80 else text[:79] + "…"


def shown_list(values: Sequence[object], most: int) -> str:
    return ", ".join(map(shown, values[:most])) + ", …" * (len(values) > most)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    choices = list(known)
    nearest = difflib.get_close_matches(word[:100].lower(), choices, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(choices)}"
