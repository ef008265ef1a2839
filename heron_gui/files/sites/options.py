"""The user's choices about a file of sites. The argument parsers import this, so it imports nothing slow."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from heron_gui.errors import SceneError, shown

ROLES: tuple[str, ...] = ("x", "y", "z", "weight", "name")
NO_COLUMN = "none"


@dataclass(frozen=True)
class TableOptions:
    """What the user has settled about a file of sites. `None` leaves the choice to the reader.

    A column is a heading, a number from 1, or "none". A sheet, or a layer, is a name or a number from 1.
    """

    x: str | int | None = None
    y: str | int | None = None
    z: str | int | None = None
    weight: str | int | None = None
    name: str | int | None = None
    lonlat: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    crs: str | int | None = None
    skip_bad_rows: bool = False
    swap_xy: bool = False
    demand: str | int | None = None
    as_written: bool = False
    town: str | int | None = None
    country: str | None = None
    places: Mapping[str, str] | None = None  # by a name in the file, the town or the position that it means
    largest_town: bool = False
    join: Any = None  # a sheet, a path or a data frame
    join_on: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise SceneError(f"must be '.' or ',', got {shown(self.decimal)}", "decimal")
        if self.lonlat not in (None, True, False):
            raise SceneError(f"must be True or False, got {shown(self.lonlat)}", "lonlat")
        for key in ("skip_bad_rows", "swap_xy", "as_written", "largest_town"):
            if getattr(self, key) not in (True, False):
                raise SceneError(f"must be True or False, got {shown(getattr(self, key))}", key)
        if not isinstance(self.places, Mapping | None):
            raise SceneError(f"must map names to towns or positions, got {shown(self.places)}", "places")
        if not (isinstance(self.join, str | int | os.PathLike | None) or hasattr(self.join, "columns")):
            raise SceneError(f"must be a sheet, a path or a data frame, got {shown(self.join)}", "join")
        for key in ("sheet", "crs", "town", "country", "join_on"):
            if not isinstance(getattr(self, key), str | int | None):
                raise SceneError(f"must be text or a whole number, got {shown(getattr(self, key))}", key)

    def wanted_columns(self) -> dict[str, str | int]:
        """The columns that the user has chosen, by role."""
        return {role: getattr(self, role) for role in ROLES if getattr(self, role) is not None}
