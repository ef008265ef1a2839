"""Where an iterative method's kernel records its iterates."""

from typing import Any, NamedTuple

from heron_gui.kernels.compiler import Pointer, inlined, pointer, pointer_offset
from heron_gui.kernels.vectors import copy


class Trace(NamedTuple):
    marks: Pointer  # the k to record, rising
    points: Pointer
    values: Pointer
    best: Pointer  # V_k, then the point that gave it


@inlined
def open_trace(arrays: tuple[Any, ...]) -> Trace:
    marks, points, values, best = arrays
    return Trace(pointer(marks), pointer(points), pointer(values), pointer(best))


@inlined
def record_iterate(trace: Trace, dim: int, recorded: int, k: int, x: Pointer, value: float) -> int:
    """Update V_k with D(x_k), record x_k if k is the next mark, and return the number recorded."""
    if value < trace.best[0]:
        trace.best[0] = value
        copy(dim, x, pointer_offset(trace.best, 1))
    if k != trace.marks[recorded]:
        return recorded
    copy(dim, x, pointer_offset(trace.points, recorded * dim))
    trace.values[recorded] = trace.best[0]
    return recorded + 1
