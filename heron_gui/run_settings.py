"""The settings of an iterative run, which a scene carries."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from heron_gui.common import fields, limits


def _step_scale(value: Any) -> float | None:
    return None if value is None else fields.positive(value)


@dataclass(frozen=True)
class RunSettings:
    """How an iterative method runs. The step is α_k = step_scale / k^step_power."""

    iterations: int = fields.declare(lambda value: fields.whole_number(value, limits.ITERATIONS), 100_000)
    step_scale: float | None = fields.declare(_step_scale, None)  # None: fitted to the scene
    step_power: float = fields.declare(fields.size, 1.0)
    onto_boundary: bool = fields.declare(fields.switch, False)

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            self.__dict__[field.name] = fields.read(
                field.metadata["reader"], getattr(self, field.name), field.name
            )

    def changed(self, changes: Any) -> "RunSettings":
        return dataclasses.replace(self, **fields.known_keys(changes, vars(self)))
