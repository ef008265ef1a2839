"""Sets up `.venv` in the checkout. Needs only the standard library."""

import hashlib
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_VENV = ROOT / ".venv"
PYTHON = str(_VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
_OLDEST = (3, 11)
_NEWEST_ON_INTEL_MACS = (3, 13)


def _venv_works() -> bool:
    """After an upgrade of the system's Python, the venv's may be a dead link, or miss its packages."""
    probe = "import pip, sys; sys.exit(sys.prefix == sys.base_prefix)"
    try:
        return subprocess.run([PYTHON, "-I", "-c", probe], capture_output=True).returncode == 0
    except OSError:
        return False


def prepare(extra: str = "") -> None:
    """Install the project with an extra, unless that has been done since `pyproject.toml` last changed."""
    if sys.version_info < _OLDEST:
        sys.exit(f"Heron needs Python 3.11 or newer, but this is {sys.version.split()[0]}.")
    stamp = _VENV / f"installed-{extra or 'plain'}"
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    works = _venv_works()
    if works and stamp.exists() and stamp.read_text() == digest:
        return
    if (
        sys.platform == "darwin"
        and platform.machine() == "x86_64"
        and sys.version_info[:2] > _NEWEST_ON_INTEL_MACS
    ):
        sys.exit("On an Intel Mac, Heron needs Python 3.13 or older: numba has no later build for it.")
    if not works and _VENV.exists():
        print(f"The Python that {_VENV} was made with is gone, so it is made again.")
    print(f"Setting up {_VENV}. The first time takes a minute or two.", flush=True)
    if not works and subprocess.call([sys.executable, "-m", "venv", "--clear", str(_VENV)]):
        sys.exit("The venv could not be made. On Debian or Ubuntu: sudo apt-get install python3-venv")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*install, f".[{extra}]" if extra else "."], cwd=ROOT):
        sys.exit("The packages could not be installed; pip's message is above.")
    stamp.write_text(digest)


def run(*arguments: str, folder: Path | None = None) -> int:
    try:
        return subprocess.call([PYTHON, *arguments], cwd=folder)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    prepare(*sys.argv[1:2])
