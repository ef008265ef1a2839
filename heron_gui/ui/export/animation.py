"""A run as an animated GIF."""

import dataclasses
import io
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QImage, QPainter

from heron_gui.common.formatting import tabular
from heron_gui.common.progress import Progress
from heron_gui.solvers.iterative.base import kept_below
from heron_gui.ui.export.formats import Painting, as_image
from heron_gui.ui.render.primitives import Labels
from heron_gui.ui.view2d.snapshot import Snapshot
from heron_gui.ui.widgets.theme import LIGHT
from heron_gui.ui.workers.analysis import AnalysisResult, CheckLocation, analyse

_SLOW_FRAMES, _FAST_FRAMES = 10, 36
_SLOW, _FAST, _HOLD = 330, 90, 1800  # milliseconds
_WIDEST = 900


def _paint_frame(snapshot: Snapshot, analysis_result: AnalysisResult, painter: QPainter) -> None:
    snapshot.paint(analysis_result, painter)
    k, value = analysis_result.trail.k[-1], analysis_result.trail.best[-1]
    top = 40 if analysis_result.scene.projection else 16  # a map has its longitudes along the top
    Labels(painter, LIGHT, 14).beside(
        f"k = {k:,}    Vₖ = {tabular(value, value)}", (48, top), LIGHT.text, (1, 0)
    )


def animation(snapshot: Snapshot, analysis_result: AnalysisResult, progress: Progress) -> bytes:
    """The first steps one by one, and then evenly in log k."""
    from PIL import Image

    last = int(next(iter(analysis_result.request.histories.values())).k[-1])
    later = [kept_below(round(k)) for k in np.geomspace(_SLOW_FRAMES, last, _FAST_FRAMES)]
    steps = sorted({k for k in (*range(1, _SLOW_FRAMES), *later, last) if k <= last})
    frames: list[Any] = []
    for k in reversed(steps):  # the last frame has every colour, so it gives the palette
        at_step = analyse(
            dataclasses.replace(analysis_result.request, k=k, location=CheckLocation.ITERATE), analysis_result
        )
        painting = Painting(
            int(snapshot.view.width), int(snapshot.view.height), "", partial(_paint_frame, snapshot, at_step)
        )
        image = as_image(painting, min(1.0, _WIDEST / painting.width)).convertToFormat(
            QImage.Format.Format_RGB888
        )
        size = (image.width(), image.height())
        frame = Image.frombytes("RGB", size, bytes(image.constBits()), "raw", "RGB", image.bytesPerLine())
        palette = frames[-1] if frames else frame.quantize(255, Image.Quantize.MAXCOVERAGE)
        frames.insert(0, frame.quantize(palette=palette, dither=Image.Dither.NONE))
        progress(len(frames) / len(steps))
    waits = [_HOLD if k == last else _SLOW if k < _SLOW_FRAMES else _FAST for k in steps]
    written = io.BytesIO()
    frames[0].save(written, "GIF", save_all=True, append_images=frames[1:], duration=waits, loop=0)
    return written.getvalue()
