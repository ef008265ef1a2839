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
