"""The user's choices about a file of sites. The argument parsers import this, so it imports nothing slow."""

from dataclasses import dataclass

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

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise SceneError(f"must be '.' or ',', got {shown(self.decimal)}", "decimal")
        if self.lonlat not in (None, True, False):
            raise SceneError(f"must be True or False, got {shown(self.lonlat)}", "lonlat")
        for key in ("skip_bad_rows", "swap_xy"):
            if getattr(self, key) not in (True, False):
                raise SceneError(f"must be True or False, got {shown(getattr(self, key))}", key)
        for key in ("sheet", "crs"):
            if not isinstance(getattr(self, key), str | int | None):
                raise SceneError(f"must be text or a whole number, got {shown(getattr(self, key))}", key)

    def wanted_columns(self) -> dict[str, str | int]:
        """The columns that the user has chosen, by role."""
        return {role: getattr(self, role) for role in ROLES if getattr(self, role) is not None}
