"""The cache of compiled kernels: whatever is wrong with it is a miss."""

import pytest

from tests.driver import python

PROGRAM = """
from heron_gui import Point
from heron_gui.packed.problem import PackedProblem
print(PackedProblem([Point((3, 4))], None, 2).projections((0, 0)).distances[0])
"""
FULL_DISK = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
"""


def assert_runs(folder, before=""):
    done = python(before + PROGRAM, NUMBA_CACHE_DIR=str(folder))
    assert (done.returncode, done.stdout, done.stderr) == (0, "5.0\n", "")


def test_truncated_files_are_replaced_and_those_of_other_versions_removed(tmp_path):
    assert_runs(tmp_path)
    for suffix in ("nbc", "nbi"):
        files = list(tmp_path.rglob(f"evaluation.*.{suffix}"))
        stale = files[0].with_name(f"evaluation.projections_000000000000-1.py311.{suffix}")
        stale.write_bytes(b"old")
        for file in files:
            file.write_bytes(file.read_bytes()[:50])
        assert_runs(tmp_path)
        assert all(file.stat().st_size > 50 for file in files)
        assert not stale.exists()


def test_a_full_disk_is_no_error(tmp_path):
    pytest.importorskip("resource")
    assert_runs(tmp_path, FULL_DISK)
    assert not list(tmp_path.rglob("*.nbc"))


EVERYTHING = """
import numpy as np, heron_gui as heron
from heron_gui.kernels.compiler import on_compiling
from heron_gui.warm_up import compile_kernels

compiled = []
with on_compiling(lambda: compiled.append(1)):
    compile_kernels()
    at = np.random.default_rng(0).normal(size=(300, 3))
    heron.solve(heron.Scene([heron.Box(x, 0.1) for x in at]))
    heron.solve(heron.Scene([heron.Polygon([x, 2 * x, x + 1]) for x in at[:, :2]]))
    heron.solve(heron.Scene([heron.Points(np.eye(60))]))
    heron.solve(heron.Scene([heron.Point((0, 1)), heron.Ball((0, -1e15), 1e15), heron.Box((1e15, 9), 1e15)]))
    heron.solve(heron.Scene([heron.Line([(0, 0, z), (1, 0, z)]) for z in (0, 1, 3)]))
print(len(compiled))
"""
UNUSED = """
import importlib, pkgutil, re, sys
for module in pkgutil.walk_packages(heron.__path__, "heron_gui."):
    if ".ui" not in module.name:
        for name, value in vars(importlib.import_module(module.name)).items():
            if getattr(getattr(value, "stats", None), "cache_path", None) and not value.signatures:
                print(module.name, name)
"""


def test_a_second_run_compiles_nothing_and_that_run_uses_every_kernel():
    first = python(EVERYTHING)
    assert first.returncode == 0, first.stderr
    assert python(EVERYTHING + UNUSED).stdout == "0\n"


def test_compiling_is_noticed(tmp_path):
    watch = "import heron_gui.kernels.compiler as c; w = c.on_compiling(lambda: exit(7)); w.__enter__()"
    assert python(watch + PROGRAM, NUMBA_CACHE_DIR=str(tmp_path)).returncode == 7
