"""What a method yields and returns."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.formatting import point_text
from heron_gui.common.numerics import Array
from heron_gui.scene import Scene

Status: TypeAlias = Literal["optimal", "local", "stopped"]


@dataclass(frozen=True, eq=False)
class Result:
    """A feasible point `x`, its `value`, and a `lower_bound` on the least value.

    `status` is "optimal" only when the gap between the two is proved small; `reason` says why it is
    "stopped" otherwise. `last` is the final iterate, which for an iterative method may be worse than `x`.

    `facilities` has a row for each facility, the placed ones first, and `x` is its first row. `assignment`
    gives each target's or site's row in it. With several facilities `status` may be "local": no single
    move improves the answer, but nothing is proved globally.
    """

    x: Array
    value: float
    lower_bound: float
    status: Status
    method: str
    iterations: int
    last: Array
    reason: str = ""
    lonlat: tuple[float, float] | None = None
    facilities: Array = field(default_factory=lambda: np.empty((0, 0)))
    assignment: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))
    candidates: tuple[int, ...] = ()  # for each placed facility, if the scene has candidates

    @property
    def gap(self) -> float:
        return self.value - self.lower_bound

    def sites(self) -> list[dict[str, Any]]:
        """A row for each site, as the CSV export has it. The `DataFrame` of pandas or polars takes it."""
        from heron_gui.console.notebook import site_rows

        return site_rows(self)

    def __repr__(self) -> str:
        place = (
            f"{len(self.facilities)} facilities"
            if len(self.facilities) > 1
            else f"x={point_text(self.x, 0, 7, 4)}"
        )
        place = (
            "lonlat=({:.5f}, {:.5f})".format(*self.lonlat)
            if self.lonlat and len(self.facilities) == 1
            else place
        )
        return f"<Result: {self.status}, {place}, value={self.value:.10g}, gap={self.gap:.2g}>"

    def _repr_html_(self) -> str | None:
        from heron_gui.console.notebook import result_html

        return result_html(self)

    def _repr_png_(self) -> bytes | None:
        from heron_gui.console.notebook import picture

        return picture(scene, self).png if (scene := scene_of(self)) else None


def of_scene(result: Result, scene: Scene) -> Result:
    """The scene is no field, so that `dataclasses.asdict` gives only the answer."""
    vars(result)["_scene"] = scene
    return result


def scene_of(result: Result) -> Scene | None:
    return vars(result).get("_scene")


class Batch(NamedTuple):
    """Iterates in order: k, x_k and V_k."""

    k: NDArray[np.int64]
    x: Array
    best: Array
