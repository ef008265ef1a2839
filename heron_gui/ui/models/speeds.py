"""How fast a run is played."""

import math
from typing import NamedTuple

_SLOW_STEPS = 8  # these are shown one by one
_SLOW_RATE = 3.0
_ACCELERATED_SECONDS = 6.0


class Speed(NamedTuple):
    title: str
    rate: float | None  # steps a second; None accelerates

    def after(self, position: float, seconds: float, last: int) -> float:
        """The k, with its fraction, that playing on from `position` reaches."""
        if self.rate is not None:
            return min(position + self.rate * seconds, last)
        growth = math.log(max(last, 10)) / _ACCELERATED_SECONDS
        accelerated = (position - _SLOW_STEPS + 1) * math.expm1(growth * seconds)
        return min(position + max(_SLOW_RATE * seconds, accelerated), last)


ONE_BY_ONE = Speed("One by one", _SLOW_RATE)
SPEEDS = {
    "accelerating": Speed("Accelerating", None),
    "1": Speed("1 step/s", 1.0),
    "5": Speed("5 steps/s", 5.0),
    "50": Speed("50 steps/s", 50.0),
    "5000": Speed("5,000 steps/s", 5000.0),
    "unthrottled": Speed("Unthrottled", 1e30),
}
