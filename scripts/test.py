"""Set up the venv and run the tests, with no display. Arguments go to pytest."""

import sys

from environment import ROOT, prepare, run

_IN_PARALLEL = ("--numprocesses=auto", "--maxprocesses=4")

_PREFLIGHT = (
    "import sys; from heron_gui.ui.shell.preflight import obstacle; "
    "sys.exit(obstacle({'QT_QPA_PLATFORM': 'offscreen'}) or 0)"
)

if __name__ == "__main__":
    prepare("test")
    sys.exit(run("-c", _PREFLIGHT) or run("-m", "pytest", *(sys.argv[1:] or _IN_PARALLEL), folder=ROOT))
