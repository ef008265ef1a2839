"""The names of the sets in a plane view."""

import numpy as np

from heron_gui.common.choices import PLAN
from heron_gui.common.formatting import one_line
from heron_gui.common.numerics import Array
from heron_gui.scene import Scene
from heron_gui.ui.models.edits import is_constraint, label_of, shape_of
from heron_gui.ui.render import primitives
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.render.primitives import MOST_LABELS
from heron_gui.ui.render.sets.cloud import Cloud, Colouring
from heron_gui.ui.render.sets.drawing import Drawing
from heron_gui.ui.render.sets.figures import DOT_RADIUS, Dot, Figure, pixel_box
from heron_gui.ui.render.sets.shapes import visible_targets
from heron_gui.ui.widgets.theme import Theme


def caption_of(scene: Scene, key: int) -> str:
    is_shown = scene.weighted and not is_constraint(key) and scene.workspace != PLAN  # its table has them
    weight = shape_of(scene, key).weight if is_shown else 1
    return one_line(label_of(scene, key), 24) + (f" ×{weight:.8g}" if weight != 1 else "")


def _named_keys(view: PlaneView, drawing: Drawing) -> list[int]:
    """Among many targets only the constraints are named."""
    targets = visible_targets(drawing, view).tolist() if len(drawing.boxes) <= MOST_LABELS else []
    return [*drawing.constraint_keys[:MOST_LABELS], *targets]


def keep_points_clear(view: PlaneView, drawing: Drawing, labels: primitives.Labels) -> None:
    for key in _named_keys(view, drawing):
        if isinstance(figure := drawing.item(key).figure, Dot):
            labels.keep_clear(view.at(*figure.point), DOT_RADIUS)


def paint_captions(
    view: PlaneView, drawing: Drawing, theme: Theme, colouring: Colouring | None, labels: primitives.Labels
) -> None:
    styled = labels.styled(12) if drawing.scene.workspace == PLAN else labels.styled(bold=True)
    anchors = [shape_of(drawing.scene, key).packed.anchor for key in drawing.constraint_keys[:MOST_LABELS]]
    # Each of several constraints is named on its side away from the others, where it is alone.
    outwards = view.to_pixels(anchors) - view.to_pixels(anchors).mean(axis=0) if anchors else np.empty((0, 2))
    sides = dict(zip(drawing.constraint_keys, outwards, strict=False))
    for key in _named_keys(view, drawing):
        colour = primitives.role_colour(theme, key)
        if colouring and not is_constraint(key):
            colour = colouring.palette[colouring.groups[drawing.first_rows[key]]]
        _paint_caption(
            styled, view, drawing.item(key).figure, caption_of(drawing.scene, key), colour, sides.get(key)
        )


def _paint_caption(
    labels: primitives.Labels, view: PlaneView, figure: Figure, text: str, colour: str, outwards: Array | None
) -> None:
    """`outwards` is None for a target."""
    if isinstance(figure, Cloud) or not len(corners := figure.outline(view)):
        return
    if figure.closed and outwards is not None:
        for towards in sorted(((-1, -1), (1, -1), (-1, 1), (1, 1)), key=lambda side: -(outwards @ side)):
            if labels.beside(text, corners[(corners @ towards).argmax()], colour, towards, 1, turns=0):
                return
        labels.beside(text, corners[corners.sum(axis=1).argmin()], colour, (-1, -1), 1)
    elif figure.closed:
        box, middle = pixel_box(figure.bounds, view), figure.middle(view)
        fits = box.width() > 1.4 * labels.width(text) + 6 and box.height() > 24
        if not (fits and labels.centre(text, middle, colour)):
            above, below = corners[:, 1].min(), corners[:, 1].max()
            if not labels.beside(text, (middle[0], above), colour, (0, -1), 3, turns=1):
                labels.beside(text, (middle[0], below), colour, (0, 1), 3)
    elif isinstance(figure, Dot) or len(corners) != 2:
        labels.beside(text, corners[0], colour, (0, -1))
    else:
        along = corners[1] - corners[0]
        for share in (0.14, 0.3, 0.7):
            if labels.beside(text, corners[1] - share * along, colour, np.array([along[1], -along[0]]), 4):
                return
