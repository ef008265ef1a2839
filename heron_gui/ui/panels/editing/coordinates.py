"""How the numbers of a field are named, shown and read: as they are, or on a map as degrees."""

from collections.abc import Sequence
from typing import Protocol

from heron_gui.common.formatting import axis_names, exact, rounded, typed_number
from heron_gui.files.sites.cells.places import typed_angle
from heron_gui.geo.degrees import latitude_text, longitude_text
from heron_gui.geo.projection import MapProjection

Numbers = Sequence[float]


class Notation(Protocol):
    """It works on one vector at a time, so that a table of a million costs only the rows in view."""

    hint: str

    def names(self, length: int) -> list[str]: ...

    def text(self, vector: Numbers, axis: int) -> str:
        """For a field that is edited."""

    def short_text(self, vector: Numbers, axis: int) -> str:
        """For a cell of a table."""

    def with_typed(self, vector: Numbers, axis: int, text: str) -> Numbers:
        """Raises `SceneError` if the text cannot be read."""


class PlainNumbers:
    hint = "a number such as 1.5, 1,5 or 2e-3"

    def names(self, length: int) -> list[str]:
        return axis_names(length)

    def text(self, vector: Numbers, axis: int) -> str:
        return exact(vector[axis])

    def short_text(self, vector: Numbers, axis: int) -> str:
        return rounded(vector[axis], digits=6)

    def with_typed(self, vector: Numbers, axis: int, text: str) -> Numbers:
        return [*vector[:axis], typed_number(text), *vector[axis + 1 :]]


class Degrees:
    """A point of a map's plane as its latitude and then its longitude."""

    hint = "degrees, such as -6.96, 6.96 W or 50°56′ N"

    def __init__(self, projection: MapProjection) -> None:
        self._projection = projection

    def names(self, length: int) -> list[str]:
        return ["latitude", "longitude"]

    def text(self, vector: Numbers, axis: int) -> str:
        longitude, latitude = self._projection.to_degrees(vector)
        return longitude_text(longitude) if axis else latitude_text(latitude)

    def short_text(self, vector: Numbers, axis: int) -> str:
        return f"{self._projection.to_degrees(vector)[1 - axis]:z.5f}"

    def with_typed(self, vector: Numbers, axis: int, text: str) -> Numbers:
        lonlat = list(self._projection.to_degrees(vector))
        lonlat[1 - axis] = typed_angle(text, "longitude" if axis else "latitude")
        return self._projection.to_plane(lonlat)[0].tolist()
