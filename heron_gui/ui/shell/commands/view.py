"""The View menu's commands."""

from functools import partial

from heron_gui.common.choices import EXPLAIN, PLAN
from heron_gui.ui.kinds import kind_of
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.options import THEMES
from heron_gui.ui.models.viewpoint import PLANES
from heron_gui.ui.shell.commands.command import (
    Command,
    Key,
    has_targets,
    needs_plan_workspace,
    option_value,
    toggle,
)
from heron_gui.ui.shell.context import Context
from heron_gui.ui.workers.analysis import CheckLocation

_ZOOM_FACTOR = 1.4


def _is_3d(models: Models) -> bool:
    return models.document.scene.dimension == 3


def _is_map(models: Models) -> object:
    return models.document.scene.projection


def _can_orbit(models: Models) -> bool:
    return _is_3d(models) and not models.viewpoint.no_orbit


def _plane(name: str, key: str) -> Command:
    return Command(
        f"{name} Plane",
        f"Draw and edit in the {name} plane",
        lambda c: c.models.viewpoint.look_along(PLANES[name]),
        (key,),
        _is_3d,
        lambda m: _is_3d(m) and m.viewpoint.shows_plane and m.viewpoint.axes == PLANES[name],
        exclusive=True,
    )


def _workspace(name: str, text: str, tip: str, key: str) -> Command:
    return Command(
        text,
        tip,
        lambda c: c.models.document.apply("Change Workspace", partial(edits.change_problem, workspace=name)),
        (key,),
        checked=lambda m: m.document.scene.workspace == name,
        exclusive=True,
        unsupported=lambda m: (
            "This is for the plane and maps." * (name == PLAN and m.document.scene.dimension != 2)
        ),
    )


def _toggle_fit_most(context: Context) -> None:
    context.models.options.toggle("fit_most")
    context.models.viewpoint.fit_requested.emit()


COMMANDS: dict[str, Command] = {
    "fit": Command(
        "&Fit", "Show the whole scene", lambda c: c.models.viewpoint.fit_requested.emit(), ("F",), icon="fit"
    ),
    "fit most": Command(
        "Fit Leaves Out Far Sites",
        "A few sites far from the rest do not shrink the map",
        _toggle_fit_most,
        ("Shift+F",),
        checked=lambda m: m.options["fit_most"],
        unsupported=needs_plan_workspace,
    ),
    "workspace explain": _workspace(
        EXPLAIN, "E&xplain Workspace", "The run, the plot and the check", "Ctrl+1"
    ),
    "workspace plan": _workspace(
        PLAN, "Plan Wor&kspace", "The map, the sites and plans to compare", "Ctrl+2"
    ),
    "zoom in": Command(
        "Zoom &In",
        "The wheel zooms at the pointer",
        lambda c: c.models.viewpoint.zoom_requested.emit(_ZOOM_FACTOR),
        ("+", "=", Key.ZoomIn),
    ),
    "zoom out": Command(
        "Zoom &Out",
        "The wheel zooms at the pointer",
        lambda c: c.models.viewpoint.zoom_requested.emit(1 / _ZOOM_FACTOR),
        ("-", Key.ZoomOut),
    ),
    "orbit": Command(
        "Orbit View",
        "Look from any side",
        lambda c: c.models.viewpoint.look_around(),
        ("0",),
        _can_orbit,
        lambda m: not m.viewpoint.shows_plane,
        exclusive=True,
    ),
    **{f"plane {name}": _plane(name, str(key)) for key, name in enumerate(PLANES, 1)},
    "beside": Command(
        "Side by Side",
        "The orbit view beside the plane view",
        lambda c: c.models.viewpoint.set_beside(not c.models.viewpoint.beside),
        ("4",),
        _can_orbit,
        lambda m: m.viewpoint.beside,
    ),
    **toggle("grid", "&Grid", "The grid and its scales"),
    **toggle("labels", "La&bels", "Names and weights"),
    **toggle("trail", "T&rail", "The path of the iterates"),
    **toggle("spokes", "&Spokes", "Lines to each target's nearest point"),
    **toggle("arrows", "&Arrows", "The unit vectors aᵢ and their sum"),
    **toggle(
        "head_to_tail",
        "Arrows Head to Tail",
        "The chain closes, or ends on the normal, at an optimum",
        "Shift+H",
    ),
    **toggle(
        "magnifier", "&Magnifier", "Follows xₖ once it is within a few pixels of x*", "M", icon="magnifier"
    ),
    **toggle(
        "optimal_set",
        "Optimal Set",
        "Every optimal point, where there is more than one",
        enabled=lambda m: (
            m.document.scene.dimension == 2 and "optimal_set" in kind_of(m.document.scene).layers
        ),
    ),
    **toggle(
        "near_optimal",
        "Near-Optimal Region",
        "Shade where the cost is within a percentage of the best",
        "Shift+R",
    ),
    **toggle("base_map", "Base Map", "Coasts, borders and towns", enabled=_is_map),
    **toggle(
        "service_areas",
        "Service Areas",
        "The region nearest to each facility",
        enabled=lambda m: "service_areas" in kind_of(m.document.scene).layers,
    ),
    **toggle("levels", "&Level Curves", "Curves of equal D", "Shift+L"),
    "probe": Command(
        "&Probe",
        "A point to drag along Ω, with the check made there",
        lambda c: c.models.analysis.check_at(
            None if c.models.analysis.location is CheckLocation.PROBE else CheckLocation.PROBE
        ),
        ("Shift+P",),
        has_targets,
        lambda m: m.analysis.location is CheckLocation.PROBE,
    ),
    **toggle(
        "cone", "Tangent and &Normal Cone", "At the checked point, where it is on the edge of Ω", "Shift+N"
    ),
    **toggle(
        "angles", "The T&wo Angles", "Theorem 3.5: for two targets, at a point on the edge of Ω", "Shift+A"
    ),
    **toggle("timeline", "&Timeline", "The slider over k"),
    **{
        f"theme {name}": option_value("theme", name, text, "The window's colours")
        for name, text in THEMES.items()
    },
    "reset layout": Command("&Reset Layout", "Put every panel back", lambda c: c.window.reset_layout()),
}
