"""Set up the venv and open the window. Arguments go to heron-gui."""

import sys

from environment import prepare, run

if __name__ == "__main__":
    prepare()
    sys.exit(run("-m", "heron_gui.ui.app", *sys.argv[1:]))
