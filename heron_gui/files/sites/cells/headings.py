"""What a column's heading says that it holds."""

import re
import unicodedata
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from heron_gui.files.sites.cells.angles import AXIS_LETTERS, HEMISPHERES
from heron_gui.files.sites.cells.numerals import LENGTH_UNITS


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
    text: str = ""  # in lower case, without accents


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
        "долгота довгота 经度 經度 経度 경도",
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
        "longitude": "londeg longdeg länge laenge lengte lengde længde längd długość hosszúság dužina ilguma "
        "boylam bujur λ",
        "latitude": "latdeg breite breedte bredde bredd szerokość szélesség širina platuma enlem lintang φ",
        "x": "xpos posx pointx east ost øst est este oost utme gpse",
        "y": "ypos posy pointy north nord norte noord utmn gpsn",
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
        "longitude": "länge laenge lengte długość délka dĺžka μήκος hosszúság dužina dolžina lengde længde",
        "latitude": "breite breedte szerokość šířka πλάτος szélesség širina bredde",
    }
)
_GEOGRAPHIC = re.compile("geo|zemepis|foldrajz|wgs|γεωγρ|(nord|sud|ost|west)lich|grad|minuten|sekunden")
# So are the points of the compass x and y beside a word for "coordinate".
_GRID_WORDS = _lookup({"x": "east este est leste ost øst oost", "y": "north norte nord noord"})
_GRID = re.compile(r"coord|koord|\b(utm|gauss|sirgas|etrs)")
_AXIS_WORDS = {
    word: axis for word, axis in (_WHOLE | _GEOGRAPHIC_WORDS).items() if axis in (*AXIS_LETTERS, *"xy")
}
_HEMISPHERES = {_plain(word): letter for word, letter in HEMISPHERES.items() if word != "ö"}
_FRAGMENTS = {
    "longitude": re.compile("longitud[e]?|long|lon|lng"),
    "latitude": re.compile("latitud[e]?|lat"),
    "x": re.compile("^x|x$"),
    "y": re.compile("^y|y$"),
}
_IDENTIFIERS = set(
    _plain(
        "id ids fid oid gid uid objectid geoid index idx row rank no nr num number numero nummer code "
        "codigo postleitzahl postnummer postnr sn sr sno slno codice cod key ref unnamed zip zipcode "
        "postcode postal postalcode plz cp cap cep fips insee istat phone telephone tel fax year yr jahr "
        "année año anno month day date time timestamp ward district zone tract precinct type class "
        "category status level version sequence seq node wban usaf "
    ).split()
)
_OTHER_MEASURES = set(
    _plain(
        "z alt altitude elev elevation ele height höhe depth bearing accuracy error precision boarding "
        "opacity stroke"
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
# A column that says where a site is, without coordinates. Each word is a whole heading, or stands beside
# _QUALIFIERS.
_LOCALITIES = _lookup(
    {
        "town": "city cities town towns place placename locality municipality village settlement "
        "ort stadt gemeinde wohnort ville commune ciudad municipio localidad poblado città comune località "
        "cidade plaats woonplaats stad miasto město город",
        "state": "state st province prov provincia bundesland estado région region",
        "country": "country nation land pays país paese nazione kraj iso countrycode cc страна",
        "postcode": "zip zipcode postcode postal postalcode plz postleitzahl cp cap cep pin pincode",
        "street": "address street addr adresse straße strasse dirección indirizzo endereço rue",
    }
)
_QUALIFIERS = set(
    _plain(
        "name code id abbr ascii nom nombre de del ship shipping to billing customer store delivery "
        "destination home head office line iso postal"
    ).split()
)

_ANGLE_PARTS = _lookup(
    {
        "degrees": "d dd deg degree degrees grad grados graus gradi degrés g gr",
        "minutes": "m mm mn min mins minute minutes minuten minutos minuti primi",
        "seconds": "s ss sg sec secs second seconds sek sekunden secondes seg segundos secondi",
        "hemisphere": "ns ew we h hem hemi hemis hemisphere hemisferio dir direction ref",
    }
)
# Words that may stand beside a hemisphere in a heading such as "Longitude (decimal degrees W)".
_AROUND_HEMISPHERE = {*_plain("in of to positive dec decimal wgs geographische").split()} | {
    word for word, part in _ANGLE_PARTS.items() if part == "degrees"
}
_SITE_NOUNS = set(
    _plain("customer cust client cliente kunde klant account site store shop branch outlet location").split()
)

_COUNT = re.compile(r"\b(per|pro|par|por|of)\b|/ ?(day|month|year|yr)|^(num|nr|no|number)[\W_]+\w+(s|ed)$")
_LONGEST_HEADING = 100  # characters


@lru_cache(4096)
def read_heading(text: str) -> Heading:
    """Case, accents, punctuation and a unit in brackets do not matter: "X (km)" is x."""
    text = text[:_LONGEST_HEADING]
    heading = _read_words(text)._replace(text=_plain(text))
    if mark := re.search(r"""(?<![°'′])[ (]+(['′]|["″]|'')\)?$""", text):  # as in "Lat ′"
        return heading._replace(words=(*heading.words, "min" if mark[1] in "'′" else "sec"))
    if (
        heading.meaning in AXIS_LETTERS
        and stated_length_unit(heading)
        and re.search(r"\(k?m\)", heading.text)
    ):
        return heading._replace(meaning=None, match=Match.NONE)  # "Länge (m)" is a length
    return heading


def _read_words(text: str) -> Heading:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    words = tuple(re.findall(r"[^\W\d_]+", _plain(spaced)))
    whole = _WHOLE.get(re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", _plain(text)))
    known = _WORDS | _GEOGRAPHIC_WORDS if _GEOGRAPHIC.search(" ".join(words)) else _WORDS
    known = known | _GRID_WORDS if _GRID.search(" ".join(words)) else known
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


def locality(heading: Heading) -> str | None:
    """Which key of `_LOCALITIES` the heading names, as "Ship-to City" does "town"."""
    words = [word for word in heading.words if word not in _QUALIFIERS] or heading.words
    found = [_LOCALITIES.get(word) for word in words]
    if found and all(found):  # "City, State" and "Town/City" are towns
        return found[0]
    return _LOCALITIES.get("".join(words))


def is_identifier(heading: Heading) -> bool:
    """An id, a code, a date or a class: a number that is neither a coordinate nor an amount."""
    if is_amount(heading) or _COUNT.search(heading.text):  # "number of beds", "trips per day"
        return False
    last = heading.words[-1] if heading.words else ""
    run_together = len(last) > 5 and last.endswith(("id", "code")) and not last.endswith("paid")
    return run_together or bool(_IDENTIFIERS.intersection((*heading.words, "".join(heading.words))))


def is_site_noun(heading: Heading) -> bool:
    """Whether it is a word such as "customer", under which another table refers to the sites."""
    return not is_amount(heading) and bool(_SITE_NOUNS.intersection(heading.words))


def is_year(cell: str) -> bool:
    """As a heading it stands over that year's amounts."""
    return bool(re.fullmatch(r"(19[5-9]|20[0-4])\d", cell))


def is_amount(heading: Heading) -> bool:
    return bool(_AMOUNTS.intersection(heading.words)) or is_year(heading.text)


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
    """The one hemisphere that a heading such as "Longitude (°W)" names, or "".

    The letter must qualify the axis itself, which it does not in "s_lat", "LON_W84" or "Latitude (-S)".
    """
    bracketed = re.search(r"[(\[](.*)[)\]]", heading.text)
    if re.search(r"^[^\W\d_][_.]|\d\d$|[-−=] ?(s|w|south|west)\b(?<!\w-[sw])", heading.text) and not (
        bracketed and re.fullmatch(r"[° ]*[nsew]", bracketed[1])
    ):
        return ""
    for words in (re.findall(r"[^\W\d_]+", bracketed[1]) if bracketed else (), heading.words):
        left = [word for word in words if word not in _AROUND_HEMISPHERE and _AXIS_WORDS.get(word) != axis]
        if len(left) == 1 and (letter := _HEMISPHERES.get(left[0], "?")) in AXIS_LETTERS[axis]:
            return "" if re.search("['’]s", heading.text) else letter
    return ""


def stated_length_unit(heading: Heading) -> str:
    return next((LENGTH_UNITS[word] for word in heading.words[1:] if word in LENGTH_UNITS), "")


def stated_order(heading: Heading) -> tuple[str, str] | None:
    """What the heading of a column of pairs, such as "lat/lon", says comes first and second."""
    named = [axis for word in heading.words if (axis := _AXIS_WORDS.get(word))]
    if len(named) == 2 and {*named} in ({"longitude", "latitude"}, {"x", "y"}):
        return named[0], named[1]
    squashed = "".join(heading.words)
    if not re.search("(lon|long|lng|longitude)lat|lat(itude)?(lon|lng)|^xy|xy$", squashed):
        return None
    longitude, latitude = (_FRAGMENTS[axis].search(squashed) for axis in ("longitude", "latitude"))
    if longitude and latitude:
        return (
            ("longitude", "latitude") if longitude.start() < latitude.start() else ("latitude", "longitude")
        )
    return ("x", "y") if squashed.endswith("xy") or squashed.startswith("xy") else None
