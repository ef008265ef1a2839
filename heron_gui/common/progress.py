"""How long work reports, and how it is stopped."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[float], object]  # called with the share done, from 0 to 1
Cancel: TypeAlias = Callable[[], bool]


class Cancelled(Exception):
    """Raised by a progress callback to end work that has no partial result."""


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """The progress of one stage, which takes the whole from `start` to `end`."""
    return (lambda share: progress(start + share * (end - start))) if progress else None
