"""The columns chosen so far as coordinates, and what the others are."""

from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.files.sites.columns.profile import Profile
from heron_gui.files.sites.table import Pair, Table

DEGREES, PLANE_AXES = ("longitude", "latitude"), ("x", "y")


def ambiguous(table: Table, doubt: str, roles: str, flags: str) -> SceneError:
    return SceneError(f"the columns are ambiguous: {doubt}. Choose {roles} ({flags}) from {table.labels()}")


class CoordinateChoice:
    def __init__(
        self,
        table: Table,
        profiles: list[Profile],
        chosen: dict[str, int],
        settled: set[str],
        lonlat: bool | None,
    ) -> None:
        self.table, self.profiles, self.chosen, self.settled = table, profiles, chosen, settled
        self.lonlat = lonlat  # None until the user, the file or the headings settle it
        self.notices: list[str] = []
        self.by_position = False

    @property
    def pair(self) -> Pair | None:
        """The pair that x and y are the halves of."""
        columns = {self.chosen.get("x"), self.chosen.get("y")}
        return next((pair for pair in self.table.pairs if {pair.first, pair.second} == columns), None)

    def is_open(self, role: str) -> bool:
        return role not in self.settled and role not in self.chosen

    def free(self) -> list[int]:
        taken = {*self.chosen.values(), *(column for pair in self.table.pairs for column in pair[:2])}
        return [column for column in range(len(self.profiles)) if column not in taken]

    def take(self, x: int, y: int) -> None:
        self.chosen |= {"x": x, "y": y}

    def values(self, first: int, second: int) -> tuple[Array, Array]:
        x, y = self.profiles[first].values, self.profiles[second].values
        return x[: len(y)], y[: len(x)]

    def lettered_axis(self, column: int) -> str | None:
        """By its cells' letters, or in a table with no header by a column of letters after it."""
        profile, following = self.profiles[column], self.profiles[column + 1 : column + 2]
        if following and not self.table.has_header and profile.is_numeric and not profile.is_whole:
            return following[0].hemisphere_axis
        return profile.lettered_axis

    def axis(self, column: int) -> str | None:
        profile = self.profiles[column]
        named = profile.heading.meaning if profile.heading.meaning in DEGREES else None
        if any(column in pair[:2] for pair in self.table.pairs):
            named = None  # the heading is that of the whole pair
        return self.lettered_axis(column) or named
