"""Python's cyclic garbage collector, run on the GUI thread alone.

Left to itself it runs on whichever thread allocates. A QObject that it destroys there holds one of Qt's
mutexes while it waits for the GIL, and the GUI thread may hold the GIL while it waits for that mutex.
"""

import contextlib
import gc
from collections.abc import Iterator
from functools import cache

from pyqtgraph.util.garbage_collector import GarbageCollector

_MANY_OBJECTS = 100_000  # the garbage collector takes about 10 ms to walk this many


@cache
def collect_on_gui_thread() -> GarbageCollector:
    """Turns automatic collection off, and collects from a timer. Needs the application to exist."""
    return GarbageCollector()


@contextlib.contextmanager
def without_garbage_collection() -> Iterator[None]:
    """A full collection stops every thread, for most of a second once 200,000 sets have been read."""
    timer = collect_on_gui_thread().timer
    was_blocked = timer.blockSignals(True)
    try:
        yield
    finally:
        if gc.get_count()[0] > _MANY_OBJECTS:
            gc.freeze()  # later collections skip them; reference counts still free them
        timer.blockSignals(was_blocked)
