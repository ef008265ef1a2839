"""Whole commands in a fresh process, with the kernels compiled, against the import of numpy and numba."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import Figure, median_seconds
from heron_gui.ui.widgets.assets import example_named


def _seconds(*arguments: object) -> float:
    command = [sys.executable, *map(str, arguments)]
    return median_seconds(lambda: subprocess.run(command, capture_output=True, check=True), 3)


def figures() -> Iterator[Figure]:
    floor, times = _seconds("-c", "import numpy, numba"), {}
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder) / "small.csv", Path(folder) / "large.csv"
        rows = np.random.default_rng(0).normal((17, 38), (5, 3), (100_000, 2))  # round the Ionian Sea
        for path, count in ((small, 1000), (large, len(rows))):
            np.savetxt(path, rows[:count], "%.5f", ",", header="lon,lat", comments="")
        for title, arguments in {
            "The paper's scene": [example_named("paper-squares").path],
            "1,000 sites on a map": [small],
            "5 facilities for them": [small, "--facilities", 5],
            "100,000 sites on a map": [large],
            "The same on land": [large, "--on-land"],
        }.items():
            times[title] = _seconds("-m", "heron_gui.cli", *arguments)
            yield Figure(f"heron-solve: {title}", times[title] / floor, "x", detail=f"{times[title]:.2f} s")
    yield Figure(
        "On land, against anywhere", times["The same on land"] / times["100,000 sites on a map"], "x", most=3
    )
