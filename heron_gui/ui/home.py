"""Where the program keeps its own files."""

import os
from pathlib import Path

from PySide6.QtCore import QStandardPaths


def home_folder() -> Path:
    """Holds the settings, the log and unsaved work. HERON_HOME overrides it."""
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("HERON_HOME") or Path(shared) / "heron-gui")
