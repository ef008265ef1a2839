"""Measure the solver against its peers, and the window against the clock.

Run it with the dev extra installed. Arguments choose parts, by their file names in `benchmarks/`.
"""

import importlib
import os
import platform
import sys
from pathlib import Path

_FOLDER = Path(__file__).resolve().parent / "benchmarks"
PARTS = sorted(path.stem for path in _FOLDER.glob("*.py") if "\ndef figures(" in path.read_text("utf-8"))


def main(parts: list[str]) -> int:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"No such part: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    sys.path.append(str(Path(__file__).resolve().parent.parent))  # the window is driven as the tests drive it
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    missed = 0
    for part in parts or PARTS:
        for figure in importlib.import_module(f"benchmarks.{part}").figures():
            print(figure, flush=True)
            missed += not figure.met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
