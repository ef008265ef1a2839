"""What a column's heading says that it holds."""

import re
import unicodedata
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from heron_gui.files.sites.angles import AXIS_LETTERS, HEMISPHERES
from heron_gui.files.sites.numerals import LENGTH_UNITS


class Match(IntEnum):
    """How surely a heading names its meaning."""

    NONE = 0
    FRAGMENT = 1  # "intptlat", which counts only beside "intptlong"
    WORD = 2  # "stop_lat"
    WHOLE = 3  # "Latitude (°N)"


class Heading(NamedTuple):
    meaning: str | None
    match: Match
    words: tuple[str, ...]  # in lower case, without accents
    rest: str = ""  # what is left without the word for the meaning: "stop" in "stop_lat"


def _plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("º", "°"))
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def _lookup(words_by_meaning: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in words_by_meaning.items() for word in _plain(words).split()}


# Words that keep their meaning within a longer heading.
_WORDS = _lookup(
    {
        "longitude": "lon lng long longitude longitud longitudine longitudinea longtitude logitude lngtd "
        "längengrad laengengrad lengtegraad längdgrad lengdegrad længdegrad pituusaste "
        "долгота довгота 经度 経度 경도",
        "latitude": "lat latitude latitud latitudine latitudinea lattitude latitute breitengrad breedtegraad "
        "breddgrad breddegrad leveysaste широта 纬度 緯度 위도",
        "x": "x xcoord xcoordinate coordx easting eastings rechtswert ostwert",
        "y": "y ycoord ycoordinate coordy northing northings hochwert nordwert",
        "weight": "weight",
        "name": "name",
    }
)
# Words that have their meaning only as the whole heading.
_WHOLE = _WORDS | _lookup(
    {
        "longitude": "londeg länge laenge lengte hosszúság boylam",
        "latitude": "latdeg breite breedte szélesség enlem",
        "x": "xpos posx pointx east",
        "y": "ypos posy pointy north",
        "z": "z zcoord zcoordinate coordz zpos posz pointz",
        "weight": "w weights wt gewicht poids peso",
        "amount": "population pop demand mass count",  # a likely weight
        "name": "names label nom nombre nome naam namn navn nimi nazwa název название bezeichnung",
        "place": "site city town place location ort stadt",  # a likely name
    }
)
# "Length" and "width" are longitude and latitude beside a word for "geographic".
_GEOGRAPHIC_WORDS = _lookup(
    {
        "longitude": "länge laenge lengte długość délka dĺžka μήκος",
        "latitude": "breite breedte szerokość šířka πλάτος",
    }
)
_GEOGRAPHIC = re.compile("geo|zemepis|wgs|γεωγρ")
_FRAGMENTS = {
    "longitude": re.compile("longitud[e]?|long|lon|lng"),
    "latitude": re.compile("latitud[e]?|lat"),
    "x": re.compile("^x|x$"),
    "y": re.compile("^y|y$"),
}
_IDENTIFIERS = set(
    _plain(
        "id ids fid oid gid uid objectid geoid index idx row rank no nr num number numero nummer code codigo "
        "codice cod key ref unnamed zip zipcode postcode postal postalcode plz cp cap cep fips insee istat "
        "phone telephone tel fax year yr jahr année año anno month day date time timestamp ward district "
        "zone tract precinct type class category status level version sequence seq node"
    ).split()
)
_OTHER_MEASURES = set(
    _plain(
        "z alt altitude elev elevation ele height höhe depth bearing accuracy error precision boarding"
    ).split()
)
_AMOUNTS = set(
    _plain(
        "weight population pop demand mass count sales revenue amount quantity qty volume load "
        "total capacity "
        "staff employees customers orders visits visitors passengers students beds households units price "
        "cost income value einwohner umsatz menge anzahl habitants población habitantes abitanti inwoners"
    ).split()
)
_ANGLE_PARTS = _lookup(
    {
        "degrees": "d deg degree degrees grad grados graus gradi degrés g",
        "minutes": "m min mins minute minutes minuten minutos minuti primi",
        "seconds": "s sec secs second seconds sek sekunden secondes seg segundos secondi",
        "hemisphere": "ns ew we h hem hemi hemis hemisphere hemisferio dir direction ref",
    }
)
_LONGEST_HEADING = 100  # characters


@lru_cache(4096)
def read_heading(text: str) -> Heading:
    """Case, accents, punctuation and a unit in brackets do not matter: "X (km)" is x."""
    text = text[:_LONGEST_HEADING]
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    words = tuple(re.findall(r"[^\W\d_]+", _plain(spaced)))
    whole = _WHOLE.get(re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", _plain(text)))
    known = _WORDS | _GEOGRAPHIC_WORDS if _GEOGRAPHIC.search(" ".join(words)) else _WORDS
    found = {known[word] for word in words if word in known}
    if degrees := found & AXIS_LETTERS.keys():  # "X (longitude)" and "y_lat" are degrees
        found = degrees
    if whole in ("x", "y") and len(degrees) == 1:
        whole = next(iter(degrees))
    if whole:
        return Heading(whole, Match.WHOLE, words)
    if len(found) == 1:
        meaning = found.pop()
        rest = [word for word in words if known.get(word) not in (meaning, "x", "y")]
        return Heading(meaning, Match.WORD, words, "".join(rest))
    squashed = "".join(words)
    fragments = [meaning for meaning, pattern in _FRAGMENTS.items() if pattern.search(squashed)]
    if found or not fragments or fragments[:2] == ["longitude", "latitude"]:
        return Heading(None, Match.NONE, words)
    rest_text = _FRAGMENTS[fragments[0]].sub("", squashed, count=1)
    return Heading(fragments[0], Match.FRAGMENT, words, re.sub("^[xy]$", "", rest_text))


def coordinate_match(cells: Iterable[str]) -> Match:
    """How surely a row is a header that names both coordinates."""
    best: dict[str | None, Match] = {}
    for heading in map(read_heading, cells):
        best[heading.meaning] = max(heading.match, best.get(heading.meaning, Match.NONE))
    return max(
        min(best.get(axis, Match.NONE) for axis in axes) for axes in (("x", "y"), ("longitude", "latitude"))
    )


def is_identifier(heading: Heading) -> bool:
    """An id, a code, a date or a class: a number that is neither a coordinate nor an amount."""
    if is_amount(heading) or "of" in heading.words:  # "number of beds"
        return False
    last = heading.words[-1] if heading.words else ""
    return bool(_IDENTIFIERS.intersection(heading.words)) or (len(last) > 5 and last.endswith(("id", "code")))


def is_amount(heading: Heading) -> bool:
    return bool(_AMOUNTS.intersection(heading.words))


def is_other_measure(heading: Heading) -> bool:
    """A height or the like, which nobody weighs sites by."""
    return bool(_OTHER_MEASURES.intersection(heading.words))


def angle_part(heading: Heading) -> str | None:
    """Which of "degrees", "minutes", "seconds" and "hemisphere" the heading may name."""
    if heading.meaning not in AXIS_LETTERS:
        return _ANGLE_PARTS.get("".join(heading.words))
    words = (*reversed(heading.words), heading.rest)
    return next((_ANGLE_PARTS[word] for word in words if word in _ANGLE_PARTS), None)


def stated_hemisphere(heading: Heading, axis: str) -> str:
    """The one hemisphere that a heading such as "Longitude (°W)" names, or ""."""
    words = [word for word in heading.words if not (word == "s" and "m" in heading.words)]  # not "d m s"
    letters = {HEMISPHERES[word] for word in words if word in HEMISPHERES} & set(AXIS_LETTERS[axis])
    return letters.pop() if len(letters) == 1 else ""


def stated_length_unit(heading: Heading) -> str:
    return next((LENGTH_UNITS[word] for word in heading.words[1:] if word in LENGTH_UNITS), "")


def stated_order(heading: Heading) -> tuple[str, str] | None:
    """What the heading of a column of pairs, such as "lat/lon", says comes first and second."""
    squashed = "".join(heading.words)
    longitude, latitude = (_FRAGMENTS[axis].search(squashed) for axis in ("longitude", "latitude"))
    if longitude and latitude:
        return (
            ("longitude", "latitude") if longitude.start() < latitude.start() else ("latitude", "longitude")
        )
    return ("x", "y") if squashed.endswith("xy") or squashed.startswith("xy") else None
