"""heron-gui FILE --export OUT: the export with no window."""

import re
from collections.abc import Sequence
from pathlib import Path

from heron_gui.common.choices import PLAN
from heron_gui.errors import SceneError, shown
from heron_gui.files.export.site_export import require_exportable
from heron_gui.files.text import write_atomically
from heron_gui.scene import Scene, require_targets
from heron_gui.solvers.problem import problem_of
from heron_gui.ui.export.figures import STILL, USUAL_LAYERS, caption_height, fitted_snapshot
from heron_gui.ui.export.products import PRODUCTS, ExportContext, product_for, whole_run
from heron_gui.ui.export.study import study_of
from heron_gui.ui.models.viewpoint import PLANES, Axes
from heron_gui.ui.view2d.snapshot import Snapshot
from heron_gui.ui.view3d.model import SpaceModel
from heron_gui.ui.view3d.widget import fitted_view, orbit_snapshot
from heron_gui.ui.workers.analysis import AnalysisResult
from heron_gui.ui.workers.start import played_scene

_SIZE = (800, 600)


def _axes(view: str | None, dimension: int) -> Axes | None:
    """None is the orbit view."""
    if view is None or (view.lower() == "orbit" and dimension == 3):
        return None if dimension == 3 else (0, 1)
    numbers = re.fullmatch(r"(\d{1,4}),(\d{1,4})", view)
    axes = (int(numbers[1]) - 1, int(numbers[2]) - 1) if numbers else PLANES.get(view.upper())
    if axes is None or axes[0] == axes[1] or not all(0 <= axis < dimension for axis in axes):
        raise SceneError(f"{shown(view)} is no view of a scene in {dimension} dimensions", "--view")
    return axes if dimension > 2 else (0, 1)


def still_snapshot(
    scene: Scene,
    result: AnalysisResult | None,
    axes: Axes | None,
    size: tuple[int, int],
    animated: bool = False,
) -> Snapshot:
    """`size` is that of the whole figure, with any title and legend."""
    style = STILL._replace(layers=USUAL_LAYERS) if animated else STILL
    style = style._replace(shows_start=bool(scene.start or (result and result.trails)))
    if axes is None:
        model = SpaceModel(scene, result.landmarks if result else [])
        return orbit_snapshot(fitted_view(model, *size), model, style)
    height = size[1] - (0 if animated else caption_height(result, size[0]))
    return fitted_snapshot(scene, result, (size[0], height), axes, style)


def export(scene: Scene, out: Path, what: str | None, methods: Sequence[str], view: str | None) -> None:
    suffix, gap_only = out.suffix.lower(), what == "gap-plot"
    product, axes = product_for(suffix, "plot" if gap_only else what), _axes(view, scene.dimension)
    if product is not PRODUCTS["canvas"]:
        require_targets(scene)
    if product is PRODUCTS["sites"]:
        require_exportable(scene, suffix)
    if product.needs_run or (product is PRODUCTS["canvas"] and (methods or scene.workspace != PLAN)):
        methods = methods or [problem_of(scene).default_method]
    else:
        methods = ()
    animated = product is PRODUCTS["animation"]
    analysis_result = (
        whole_run(played_scene(scene) if animated else scene, methods, _ignore_progress)
        if scene.targets
        else None
    )
    context = ExportContext(
        scene, still_snapshot(scene, analysis_result, axes, _SIZE, animated), analysis_result, gap_only
    )
    if product.needs_study:
        context = context._replace(study=study_of(context.answered.answer, {}, {}, _ignore_progress))
    write_atomically(out, product.make(context, suffix, _ignore_progress))


def _ignore_progress(_share: float) -> None:
    """Nobody sees the progress."""
