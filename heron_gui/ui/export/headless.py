"""heron-gui FILE --export OUT: the export with no window."""

import re
from collections.abc import Sequence
from pathlib import Path

from heron_gui.errors import SceneError, shown
from heron_gui.files.export.site_export import require_exportable
from heron_gui.files.text import write_atomically
from heron_gui.scene import Scene, require_targets
from heron_gui.solvers.problem import problem_of
from heron_gui.ui.export.products import PRODUCTS, ExportContext, product_for, whole_run
from heron_gui.ui.models.options import LAYERS
from heron_gui.ui.models.viewpoint import PLANES, Axes
from heron_gui.ui.render.overlays.overlay import Style
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.view2d.snapshot import Snapshot, plane_snapshot
from heron_gui.ui.view3d.model import SpaceModel
from heron_gui.ui.view3d.widget import fitted_view, orbit_snapshot
from heron_gui.ui.widgets.theme import LIGHT
from heron_gui.ui.workers.analysis import AnalysisResult
from heron_gui.ui.workers.start import played_scene

_SIZE = (800, 600)
_LAYERS = frozenset(layer for layer, shown_at_first in LAYERS.items() if shown_at_first)


def _axes(view: str | None, dimension: int) -> Axes | None:
    """None is the orbit view."""
    if view is None or (view.lower() == "orbit" and dimension == 3):
        return None if dimension == 3 else (0, 1)
    numbers = re.fullmatch(r"(\d{1,4}),(\d{1,4})", view)
    axes = (int(numbers[1]) - 1, int(numbers[2]) - 1) if numbers else PLANES.get(view.upper())
    if axes is None or axes[0] == axes[1] or not all(0 <= axis < dimension for axis in axes):
        raise SceneError(f"{shown(view)} is no view of a scene in {dimension} dimensions", "--view")
    return axes if dimension > 2 else (0, 1)


def _snapshot(
    scene: Scene, analysis_result: AnalysisResult | None, axes: Axes | None, animated: bool
) -> Snapshot:
    """A still figure has no magnifier, since no flag could turn it off."""
    style = Style(LIGHT, _LAYERS if animated else _LAYERS - {"magnifier"})
    marked = analysis_result.landmarks if analysis_result else []
    if axes is None:
        model = SpaceModel(scene, marked)
        return orbit_snapshot(fitted_view(model, *_SIZE), model, style)
    drawing = Drawing(scene, axes)
    return plane_snapshot(PlaneView.fitting(axes, drawing.bounds(marked), *_SIZE), drawing, style)


def export(scene: Scene, out: Path, what: str | None, methods: Sequence[str], view: str | None) -> None:
    suffix, gap_only = out.suffix.lower(), what == "gap-plot"
    product, axes = product_for(suffix, "plot" if gap_only else what), _axes(view, scene.dimension)
    if product is not PRODUCTS["canvas"]:
        require_targets(scene)
    if product is PRODUCTS["sites"]:
        require_exportable(scene, suffix)
    if product in (PRODUCTS["cosines"], PRODUCTS["sites"]):
        methods = ()
    else:
        methods = methods or [problem_of(scene).default_method]
    animated = product is PRODUCTS["animation"]
    analysis_result = (
        whole_run(played_scene(scene) if animated else scene, methods, _ignore_progress)
        if scene.targets
        else None
    )
    context = ExportContext(
        scene, _snapshot(scene, analysis_result, axes, animated), analysis_result, gap_only
    )
    write_atomically(out, product.make(context, suffix, _ignore_progress))


def _ignore_progress(_share: float) -> None:
    """Nobody sees the progress."""
