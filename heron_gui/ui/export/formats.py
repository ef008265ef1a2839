"""One painting as PNG, SVG or PDF."""

import re
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import (
    QFont,
    QFontInfo,
    QGuiApplication,
    QImage,
    QPageSize,
    QPaintDevice,
    QPainter,
    QPdfWriter,
)
from PySide6.QtSvg import QSvgGenerator

from heron_gui.common.formatting import one_line

_PNG_DENSITY = 2
_SVG_FONT_FAMILY = re.compile(rb'(<[^<>]*\sfont-family=")([^"]*)')  # in a tag, never in the user's text


class Painting(NamedTuple):
    width: int
    height: int
    title: str
    paint: Callable[[QPainter], None]

    def paint_on(self, device: QPaintDevice) -> None:
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint(painter)


def screen_dpi() -> int:
    """pyqtgraph records its axes for the screen, and they are misplaced on a device of another density."""
    return round(QGuiApplication.primaryScreen().logicalDotsPerInch())


def as_image(painting: Painting, density: float = _PNG_DENSITY) -> QImage:
    image = QImage(QSize(painting.width, painting.height) * density, QImage.Format.Format_RGB32)
    image.fill("white")
    image.setDevicePixelRatio(density)
    painting.paint_on(image)
    image.setDevicePixelRatio(1)
    return image


def _write_png(painting: Painting, buffer: QBuffer) -> None:
    as_image(painting).save(buffer, "PNG")  # type: ignore[call-overload]


def _write_svg(painting: Painting, buffer: QBuffer) -> None:
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(screen_dpi())
    generator.setSize(QSize(painting.width, painting.height))
    generator.setViewBox(QRect(0, 0, painting.width, painting.height))
    generator.setTitle(one_line(painting.title) or "Heron problem")
    generator.setDescription("Made with heron-gui")
    painting.paint_on(generator)


def _with_generic_family(attribute: re.Match[bytes]) -> bytes:
    """Qt writes one family, often its own alias "Sans Serif", for which a browser falls back to a serif."""
    family = QFontInfo(QFont(attribute[2].decode())).family()
    named = f"'{family}', " if re.fullmatch(r"\w[\w -]*", family) else ""
    return attribute[1] + f"{named}sans-serif".encode()


def _write_pdf(painting: Painting, buffer: QBuffer) -> None:
    writer, dpi = QPdfWriter(buffer), screen_dpi()
    writer.setResolution(dpi)
    inches = QSizeF(painting.width, painting.height) / dpi
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(one_line(painting.title))
    writer.setCreator("heron-gui")
    painting.paint_on(writer)


_WRITERS = {".png": _write_png, ".svg": _write_svg, ".pdf": _write_pdf}


def encoded(painting: Painting, suffix: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    _WRITERS[suffix](painting, buffer)
    content = bytes(buffer.data().data())
    return _SVG_FONT_FAMILY.sub(_with_generic_family, content) if suffix == ".svg" else content
