"""The view that shows a scene. A planner's may leave out a few far sites, and then says so."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import counted
from heron_gui.common.numerics import Array
from heron_gui.scene import packed_problem
from heron_gui.ui.render.plane_view import Bounds, PlaneView, flatten_all
from heron_gui.ui.render.primitives import Labels
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.widgets.theme import Theme

_FEW_SHARE, _FEWEST_SITES = 0.02, 20  # of the sites may be left out; of fewer, none
_FAR = 0.3  # beyond the box of the others, as a share of its longer side
_PLAN_FILL = 0.9  # of the view, which the sites span
_MOST_SAMPLED = 50_000


def _is_far(points: Array) -> NDArray[np.bool_]:
    few = max(int(_FEW_SHARE * len(points)), 1)
    sample = points[:: 1 + len(points) // _MOST_SAMPLED]
    low, high = (np.quantile(sample, share, axis=0) for share in (few / len(points), 1 - few / len(points)))
    room = _FAR * (high - low).max()
    is_far = ((points < low - room) | (points > high + room)).any(axis=1)
    return is_far & (len(points) >= _FEWEST_SITES and is_far.sum() <= few and room > 0)


def _bounds_of_most(drawing: Drawing, landmarks: Sequence[Array]) -> Bounds | None:
    packed = packed_problem(drawing.scene)
    if not (drawing.scene.targets and packed.has_only_points):
        return None
    points = flatten_all(packed.target_anchors, drawing.axes)
    kept = np.vstack([points[~_is_far(points)], *(flatten_all(one, drawing.axes) for one in landmarks)])
    (left, bottom), (right, top) = kept.min(axis=0).tolist(), kept.max(axis=0).tolist()
    return left, bottom, right, top


def fitted_plane(
    drawing: Drawing, landmarks: Sequence[Array], width: float, height: float, all_sites: bool = False
) -> PlaneView:
    if drawing.scene.workspace != PLAN:
        return PlaneView.fitting(drawing.axes, drawing.bounds(landmarks), width, height)
    bounds = (not all_sites and _bounds_of_most(drawing, landmarks)) or drawing.bounds(landmarks)
    return PlaneView.fitting(drawing.axes, bounds, width, height, _PLAN_FILL)


def paint_far_sites_note(view: PlaneView, drawing: Drawing, theme: Theme, labels: Labels) -> None:
    """Only for a few: someone who has zoomed in knows that there are more."""
    if drawing.scene.workspace != PLAN or not drawing.scene.targets:
        return
    (left, bottom, right, top), (xs, ys) = view.bounds, drawing.site_coordinates
    count = len(xs) - np.count_nonzero((xs >= left) & (xs <= right) & (ys >= bottom) & (ys <= top))
    if 0 < count <= max(_FEW_SHARE * len(xs), 1):
        text = f"{counted(int(count), 'site')} beyond this view"
        labels.styled(11).beside(text, (view.width, view.height - 24), theme.text, (-1, 0), 4)
