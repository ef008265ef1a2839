"""The files under `resources/`: examples, icons and help."""

import json
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from heron_gui.common.resource_folder import RESOURCES

ICON_SIZE = 20
FIRST_EXAMPLE = "paper-squares"

_OPACITIES = {QIcon.Mode.Normal: 1.0, QIcon.Mode.Disabled: 0.3}


class Example(NamedTuple):
    name: str
    title: str
    notice: str
    methods: tuple[str, ...]  # those that make its point

    @property
    def path(self) -> Path:
        return RESOURCES / "examples" / f"{self.name}.json"


@cache
def example_groups() -> list[list[Example]]:
    def example(name: str, methods: list[str]) -> Example:
        scene = json.loads((RESOURCES / "examples" / f"{name}.json").read_bytes())
        return Example(name, scene["title"], scene["notes"], tuple(methods))

    groups = json.loads((RESOURCES / "examples.json").read_bytes())
    return [[example(*entry) for entry in group.items()] for group in groups]


def example_named(name: str) -> Example:
    return next(example for group in example_groups() for example in group if example.name == name)


@cache
def icon(name: str, colour: str = "", size: int = ICON_SIZE) -> QIcon:
    """An SVG in one colour, drawn afresh for each usual screen density."""
    source = (RESOURCES / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    renderer, drawn = QSvgRenderer(source.replace("currentColor", colour).encode()), QIcon()
    for density, (mode, opacity) in product((1, 1.5, 2, 3), _OPACITIES.items()):
        pixmap = QPixmap(int(size * density), int(size * density))
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setOpacity(opacity)
            renderer.render(painter)
        pixmap.setDevicePixelRatio(density)
        drawn.addPixmap(pixmap, mode)
    return drawn
