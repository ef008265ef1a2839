"""The choices that are remembered from one launch to the next."""

import json
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtGui import QGuiApplication

from heron_gui.ui.models.home import home_folder
from heron_gui.ui.models.speeds import SPEEDS
from heron_gui.ui.widgets.theme import DARK, LIGHT, Theme

THEMES = {"system": "Follow the &System", "light": "&Light", "dark": "&Dark"}
LAYERS = {
    "grid": True,
    "labels": True,
    "trail": True,
    "spokes": True,
    "arrows": True,
    "levels": False,
    "cone": False,
    "angles": False,
    "magnifier": True,
    "head_to_tail": False,
    "optimal_set": True,
    "near_optimal": False,
    "base_map": True,
    "service_areas": True,
}
_DEFAULTS: dict[str, Any] = {
    **LAYERS,
    "timeline": True,
    "fit_most": True,
    "snap": False,
    "theme": "system",
    "speed": "accelerating",
    "recent": [],
    "layout": {},
}
_CHOICES: dict[str, Any] = {"theme": THEMES, "speed": SPEEDS}
_MOST_RECENT = 8


class Options(QObject):
    changed = Signal(str)
    theme_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._store = QSettings(str(home_folder() / "settings.ini"), QSettings.Format.IniFormat)
        self._values = {key: self._stored(key) for key in _DEFAULTS}
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.theme_changed)

    def _stored(self, key: str) -> Any:
        """A damaged entry gives way to its default."""
        default = _DEFAULTS[key]
        try:
            value = json.loads(str(self._store.value(key)))
        except ValueError:
            return default
        return value if type(value) is type(default) and value in _CHOICES.get(key, [value]) else default

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __setitem__(self, key: str, value: Any) -> None:
        if value != self._values[key]:
            self._values[key] = value
            self._store.setValue(key, json.dumps(value))
            self._store.sync()
            self.changed.emit(key)
            if key == "theme":
                self.theme_changed.emit()

    def toggle(self, key: str) -> None:
        self[key] = not self[key]

    @property
    def theme(self) -> Theme:
        if self["theme"] == "system":
            return DARK if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT
        return DARK if self["theme"] == "dark" else LIGHT

    @property
    def layers(self) -> frozenset[str]:
        return frozenset(layer for layer in LAYERS if self[layer])

    def recent_files(self) -> list[Path]:
        self._store.sync()  # another window may have added some
        self._values["recent"] = self._stored("recent")
        return [Path(str(path)) for path in self["recent"]]

    def note_recent(self, path: Path) -> None:
        others = [other for other in self.recent_files() if other != path]
        self["recent"] = [str(one) for one in [path, *others][:_MOST_RECENT]]
