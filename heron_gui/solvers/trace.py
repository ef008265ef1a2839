"""What an iterative method's kernel notes as it goes."""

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
def note(trace: Trace, dim: int, recorded: int, k: int, x: Pointer, value: float) -> int:
    """Take in D(x_k), and return how many marks are now recorded."""
    if value < trace.best[0]:
        trace.best[0] = value
        copy(dim, x, pointer_offset(trace.best, 1))
    if k != trace.marks[recorded]:
        return recorded
    copy(dim, x, pointer_offset(trace.points, recorded * dim))
    trace.values[recorded] = trace.best[0]
    return recorded + 1
