"""Where the program keeps its own files."""

import contextlib
import logging
import os
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QStandardPaths


def home_folder() -> Path:
    """Holds the settings, the log and unsaved work. HERON_HOME overrides it."""
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("HERON_HOME") or Path(shared) / "heron-gui")


def start_log() -> None:
    """A Windows GUI script has no console to complain to."""
    with contextlib.suppress(OSError):
        home_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            home_folder() / "heron.log", maxBytes=2**20, backupCount=1, encoding="utf-8"
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logging.getLogger("heron").addHandler(handler)
