"""Cycles are collected, but never on a worker thread."""

import threading
import weakref

from heron_gui.ui.widgets.progress_dialog import with_progress


class Cycle:
    def __init__(self):
        self.itself = self


def test_a_cycle_made_on_a_worker_is_freed_on_the_gui_thread(ui):
    freed_on = []

    def allocate():
        weakref.finalize(Cycle(), lambda: freed_on.append(threading.current_thread()))
        for _ in range(5000):
            Cycle()

    with_progress(ui.window, "Working…", lambda _: None)  # which must leave automatic collection off
    worker = threading.Thread(target=allocate)
    worker.start()
    worker.join()
    ui.wait(lambda: freed_on)
    assert freed_on == [threading.main_thread()]
