"""The Plan workspace's table with a million named sites on a map. It needs a display."""

from collections.abc import Callable, Iterator

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure
from benchmarks.driving import driven_window, open_fitted
from benchmarks.freezes import longest_freeze
from heron_gui.geo.projection import MapProjection

_SITES = 1_000_000


def _study() -> heron.Scene:
    rng = np.random.default_rng(0)
    names = [f"Shop {number}" for number in rng.permutation(_SITES).tolist()]
    columns = {"zone": [f"Z{row % 37}" for row in range(_SITES)]}
    sites = heron.Points(
        rng.normal(0, 250, (_SITES, 2)), rng.integers(1, 999, _SITES), names, columns=columns
    )
    return heron.Scene([sites], projection=MapProjection(15, 50), workspace="plan")


def figures() -> Iterator[Figure]:
    with driven_window() as (ui, _):
        open_fitted(ui, _study())
        sites = ui.tab("Sites")
        table, header = sites.table, sites.table.horizontalHeader()
        steps: dict[str, Callable[[], object]] = {
            "Scrolling to the end": table.scrollToBottom,
            "Sorting by name": lambda: header.sectionClicked.emit(0),
            "Searching": lambda: sites.search.setText("shop 4321"),
            "Selecting a site": lambda: table.selectRow(0),
            "Changing its weight": lambda: sites.cells.take_text(0, 2, "5000"),
            "Deleting it": lambda: ui.document.remove_selection("Delete"),
        }
        for title, step in steps.items():

            def work(step: Callable[[], object] = step) -> None:
                step()
                ui.wait(lambda: not sites.cells.busy)

            yield longest_freeze(ui, f"{title}, of a million", work)
