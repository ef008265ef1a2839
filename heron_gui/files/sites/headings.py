"""What a column's heading says that it holds."""

import re
from collections.abc import Iterable

_WORDS = {
    "x": "x xcoord xcoordinate coordx xpos posx pointx east easting",
    "y": "y ycoord ycoordinate coordy ypos posy pointy north northing",
    "z": "z zcoord zcoordinate coordz zpos posz pointz",
    "longitude": "lon lng long longitude londeg longitud längengrad länge",
    "latitude": "lat latitude latdeg latitud breitengrad breite",
    "weight": "w weight weights wt gewicht poids peso",
    "amount": "population pop demand mass count",  # a likely weight
    "name": "name names label nom nombre",
    "place": "site city town place location ort stadt",  # a likely name
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_TELLING = {"x", "y", "easting", "northing", "lon", "lng", "long", "longitude", "lat", "latitude", "weight"}


def meaning(heading: str) -> str | None:
    """Case, punctuation and a unit in brackets do not matter: "X (km)" is x."""
    return _MEANINGS.get(re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", heading[:100].lower()))


def likely_meaning(heading: str) -> str | None:
    """What one word of a longer heading suggests: "site_lat", "decimalLongitude", "Weight kg"."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100]).lower())
    found = {_MEANINGS[word] for word in words if word in _TELLING}
    return found.pop() if len(found) == 1 else None


def names_coordinates(cells: Iterable[str]) -> bool:
    meanings = set(map(meaning, cells))
    return {"x", "y"} <= meanings or {"longitude", "latitude"} <= meanings
