"""Loading a clean CSV, against numpy.loadtxt."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import heron_gui as heron
from benchmarks.common import Figure, median_seconds

# Linux's own count, since getrusage would also count the process that started this one.
_PEAK_MEMORY = """
import re, sys, heron_gui
heron_gui.load(sys.argv[1])
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def _write_table(path: Path, millions: int) -> None:
    rng = np.random.default_rng(0)
    rows = np.column_stack([rng.uniform(0, 1000, (10**6, 2)), rng.integers(1, 1000, 10**6)]).tolist()
    path.write_text("x,y,weight\n" + millions * "".join(f"{x:.6f},{y:.6f},{w:.0f}\n" for x, y, w in rows))


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sites.csv"
        _write_table(path, 1)
        ours = median_seconds(lambda: heron.load(path), 5)
        theirs = median_seconds(lambda: np.loadtxt(path, delimiter=",", skiprows=1), 5)
        detail = f"{ours:.2f} s against {theirs:.2f}"
        yield Figure("A million rows, in times numpy.loadtxt", ours / theirs, "x", most=2, detail=detail)
        if sys.platform == "linux":
            _write_table(path, 5)
            kilobytes = int(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY, path]))
            yield Figure("Five million rows: peak memory", kilobytes * 1024 / 1e6, "MB", most=1000)
