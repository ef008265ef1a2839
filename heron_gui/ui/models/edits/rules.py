"""Adding a plan's rules to a scene, each with a first value that suits the answer on show."""

import math
from typing import Any

from heron_gui.answer import Answer
from heron_gui.problem.rules import demands_of
from heron_gui.scene import Scene, stated_count
from heron_gui.ui.models.edits import Edit, change_problem

_SPARE_CAPACITY = 1.2


def _rounded_up(value: float) -> float:
    """To two digits."""
    unit = 10.0 ** (math.floor(math.log10(value or 1.0)) - 1)
    return float(f"{math.ceil((value or 1.0) / unit) * unit:.3g}")


def add_rule(scene: Scene, key: str, answer: Answer | None) -> Edit:
    """`key` is "capacity", "opening_cost", "max_distance" or "within"."""
    count = len(answer.positions) if answer else max(stated_count(scene) + len(scene.fixed), 1)
    demands = demands_of(scene)
    values: dict[str, Any] = {
        "capacity": max(_SPARE_CAPACITY * demands.sum() / count, demands.max(initial=0)),
        "opening_cost": scene.rate * answer.mean_distance * answer.total_weight / count / 2 if answer else 1,
        "max_distance": answer.greatest_distance if answer else 1,
        "within": answer.mean_distance if answer else 1,
    }
    objective = "coverage" if key == "within" else "sum" if scene.objective == "max" else scene.objective
    return change_problem(scene, objective=objective, **{key: _rounded_up(values[key])})
