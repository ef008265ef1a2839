"""Sets up `.venv` in the checkout. Needs only the standard library."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_VENV = ROOT / ".venv"
PYTHON = str(_VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
_OLDEST = (3, 11)


def prepare(extra: str = "") -> None:
    """Install the project with an extra, unless that has been done since `pyproject.toml` last changed."""
    if sys.version_info < _OLDEST:
        sys.exit(f"Heron needs Python 3.11 or newer, but this is {sys.version.split()[0]}.")
    stamp = _VENV / f"installed-{extra or 'plain'}"
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == digest and Path(PYTHON).exists():
        return
    print(f"Setting up {_VENV}. The first time takes a minute or two.", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", str(_VENV)]):
        sys.exit("The venv could not be made. On Debian or Ubuntu: sudo apt-get install python3-venv")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*install, f".[{extra}]" if extra else "."], cwd=ROOT):
        sys.exit("The packages could not be installed; pip's message is above.")
    stamp.write_text(digest)


def compile_solver() -> None:
    """Once for each version of the source. If it fails, the window compiles for itself."""
    sources = sorted((ROOT / "heron_gui").rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    stamp = _VENV / "compiled"
    if not (stamp.exists() and stamp.read_text() == digest) and run("-m", "heron_gui.warm_up") == 0:
        stamp.write_text(digest)


def run(*arguments: str, folder: Path | None = None) -> int:
    try:
        return subprocess.call([PYTHON, *arguments], cwd=folder)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    prepare(*sys.argv[1:2])
