"""The canvas as a figure. A map, or a planner's scene, gets a title and a legend."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from heron_gui.common.choices import PLAN
from heron_gui.scene import Scene
from heron_gui.ui.export.formats import Painting
from heron_gui.ui.models.options import LAYERS
from heron_gui.ui.models.viewpoint import Axes
from heron_gui.ui.render import primitives
from heron_gui.ui.render.fitting import fitted_plane
from heron_gui.ui.render.overlays.legend import TITLE_HEIGHT, Legend, paint_title
from heron_gui.ui.render.overlays.overlay import Style
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.view2d.snapshot import Snapshot, plane_snapshot
from heron_gui.ui.widgets.theme import LIGHT
from heron_gui.ui.workers.analysis import AnalysisResult

USUAL_LAYERS = frozenset(layer for layer, shown_at_first in LAYERS.items() if shown_at_first)
STILL = Style(LIGHT, USUAL_LAYERS - {"magnifier"})  # since nothing could turn the magnifier off


def fitted_snapshot(
    scene: Scene,
    result: AnalysisResult | None,
    size: tuple[int, int],
    axes: Axes = (0, 1),
    style: Style = STILL,
) -> Snapshot:
    drawing = Drawing(scene, axes)
    return plane_snapshot(fitted_plane(drawing, result.landmarks if result else [], *size), drawing, style)


def _is_captioned(result: AnalysisResult) -> bool:
    return bool(result.scene.projection or result.scene.workspace == PLAN)


def caption_height(result: AnalysisResult | None, width: int) -> int:
    """What `canvas_figure` adds to the view's height."""
    return TITLE_HEIGHT + Legend(result, width).height if result and _is_captioned(result) else 0


def _paint_captioned(
    paint: Callable[[QPainter], None], box: QRectF, title: str, legend: Legend, painter: QPainter
) -> None:
    painter.save()
    painter.translate(box.topLeft())
    painter.setClipRect(QRectF(0, 0, box.width(), box.height()))
    paint(painter)
    painter.restore()
    for band in (QRectF(0, 0, box.width(), box.top()), QRectF(0, box.bottom(), box.width(), legend.height)):
        painter.fillRect(band, LIGHT.base)  # some readers of SVG do not clip
    painter.setPen(primitives.pen(LIGHT.border))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box.adjusted(0.5, 0.5, -0.5, -0.5))
    if title:
        paint_title(painter, title, box.width())
    painter.translate(0, box.bottom())
    legend.paint(painter)


def canvas_figure(
    scene: Scene, snapshot: Snapshot, result: AnalysisResult | None, titled: bool = True
) -> Painting:
    width, height = int(snapshot.view.width), int(snapshot.view.height)
    paint = partial(snapshot.paint, result)
    if not (result and _is_captioned(result)):
        return Painting(width, height, scene.title, paint)
    legend, box = Legend(result, width), QRectF(0, TITLE_HEIGHT * titled, width, height)
    title = ": ".join(filter(None, [scene.title, result.shown.label])) or "Sites and facilities"
    captioned = partial(_paint_captioned, paint, box, title * titled, legend)
    return Painting(width, int(box.bottom()) + legend.height, scene.title, captioned)
