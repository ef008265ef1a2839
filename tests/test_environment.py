"""The script that sets up `.venv`."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.driver import ROOT

PROGRAM = """
import environment, subprocess
call = subprocess.call
subprocess.call = lambda command, **keys: 0 if "install" in command else call(command, **keys)
environment.prepare()
print(environment.run("-c", "pass"))
"""


@pytest.mark.skipif(os.name == "nt", reason="a venv's Python is no link there")
def test_a_venv_whose_python_is_gone_is_made_again(tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    for name in ("python", "python3"):
        (tmp_path / ".venv" / "bin" / name).symlink_to(tmp_path / "gone")
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=tmp_path / "scripts", capture_output=True, text=True
    )
    assert "is gone" in done.stdout
    assert done.stdout.endswith("\n0\n")
