"""Every command, as one table. Menus, the toolbar and the list of shortcuts are made from it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QLabel

from heron_gui.sets import Points
from heron_gui.solvers import ITERATIVE_SOLVERS
from heron_gui.ui.dialogs import help_pages
from heron_gui.ui.export.products import PRODUCTS
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.options import THEMES
from heron_gui.ui.models.speeds import SPEEDS
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.models.viewpoint import PLANES
from heron_gui.ui.panels.answer import copy_answer
from heron_gui.ui.view2d.tools import TOOLS, is_usable
from heron_gui.ui.workers.analysis import CheckLocation

if TYPE_CHECKING:
    from heron_gui.ui.shell.main_window import MainWindow

Key = QKeySequence.StandardKey
Test = Callable[[Models], object]
_TOOL_ICONS = {"square": "box", "disk": "ball", "half-plane": "halfspace"}


class Command(NamedTuple):
    text: str
    tip: str
    run: Callable[["MainWindow"], object]
    keys: tuple[str | Key, ...] = ()
    enabled: Test | None = None
    checked: Test | None = None
    icon: str = ""
    exclusive: bool = False  # one of a set of alternatives


def _has_selection(models: Models) -> object:
    return models.document.selection


def _has_targets(models: Models) -> object:
    return models.document.scene.targets


def _has_answer(models: Models) -> object:
    return models.analysis.result


def _is_3d(models: Models) -> bool:
    return models.document.scene.dimension == 3


def _can_orbit(models: Models) -> bool:
    return _is_3d(models) and not models.viewpoint.no_orbit


def _can_swap_role(models: Models) -> bool:
    keys = models.document.selection
    return len(keys) == 1 and not isinstance(edits.shape_of(models.document.scene, keys[0]), Points)


def _swap_role(window: "MainWindow") -> None:
    document = window.models.document
    document.cancel()
    if _can_swap_role(window.models):
        document.apply("Change Role", lambda scene: edits.swap_role(scene, document.selection[0]))


def _escape(window: "MainWindow") -> None:
    models = window.models
    window.stage.focus_view()
    if models.document.in_gesture:
        models.document.cancel()
    elif models.toolbox.tool != SELECT:
        models.toolbox.take(SELECT)
    else:
        models.document.cancel()
        models.document.select([])


def _quit(window: "MainWindow") -> None:
    for other in QApplication.topLevelWidgets():
        if isinstance(other, type(window)) and other.isVisible() and not other.close():
            return


def _copy(window: "MainWindow") -> None:
    if isinstance(label := window.focusWidget(), QLabel) and label.hasSelectedText():
        QApplication.clipboard().setText(label.selectedText())
    elif window.models.document.selection:
        window.file_actions.copy()


def _play_or_pause(window: "MainWindow") -> None:
    playback = window.models.playback
    (playback.pause if playback.playing else playback.play)()


def _toggle(option: str, text: str, tip: str, *keys: str, icon: str = "") -> dict[str, Command]:
    return {
        option: Command(
            text,
            tip,
            lambda w: w.models.options.toggle(option),
            keys,
            None,
            lambda m: m.options[option],
            icon,
        )
    }


def _option(option: str, value: str, text: str, tip: str) -> Command:
    def choose(window: "MainWindow") -> None:
        window.models.options[option] = value

    return Command(text, tip, choose, checked=lambda m: m.options[option] == value, exclusive=True)


def _tool(name: str) -> Command:
    tool = TOOLS[name]
    return Command(
        tool.title, tool.hint, lambda w: w.models.toolbox.take(name), (tool.key,),
        lambda m: is_usable(name, m.document.scene.dimension), lambda m: m.toolbox.tool == name,
        _TOOL_ICONS.get(name, name), exclusive=True,
    )  # fmt: skip


def _plane(name: str, key: str) -> Command:
    return Command(
        f"{name} Plane",
        f"Draw and edit in the {name} plane",
        lambda w: w.models.viewpoint.look_along(PLANES[name]),
        (key,),
        _is_3d,
        lambda m: _is_3d(m) and m.viewpoint.shows_plane and m.viewpoint.axes == PLANES[name],
        exclusive=True,
    )


def _method(name: str) -> Command:
    return Command(
        ITERATIVE_SOLVERS[name].title, "Tick several methods to race them from the same start",
        lambda w: w.models.playback.set_methods({name}.symmetric_difference(w.models.playback.methods)),
        checked=lambda m: name in m.playback.methods,
    )  # fmt: skip


def _spot(spot: CheckLocation, text: str, tip: str) -> Command:
    return Command(
        text,
        tip,
        lambda w: w.models.analysis.check_at(spot),
        (),
        _has_targets,
        lambda m: m.analysis.spot is spot,
        exclusive=True,
    )


def _export(what: str) -> Command:
    product = PRODUCTS[what]
    tip = "Export as " + " or ".join(product.formats.values())
    return Command(
        f"{product.title}…",
        tip,
        lambda w: w.exporter.export(what),
        ("Ctrl+E",) * (what == "canvas"),
        None if what == "canvas" else _has_answer,
    )


COMMANDS: dict[str, Command] = {
    "new": Command("&New 2D Scene", "An empty plane", lambda w: w.file_actions.new(2), (Key.New,)),
    "new 3d": Command("New &3D Scene", "An empty space", lambda w: w.file_actions.new(3), ("Ctrl+Shift+N",)),
    "open": Command(
        "&Open…", "Open a scene or a table", lambda w: w.file_actions.choose_and_open(), (Key.Open,)
    ),
    "import": Command(
        "&Import Sites…", "From CSV or TSV", lambda w: w.file_actions.choose_and_import(), ("Ctrl+I",)
    ),
    "save": Command("&Save", "Save the scene", lambda w: w.file_actions.save(), (Key.Save,)),
    "save as": Command(
        "Save &As…", "Save under a new name", lambda w: w.file_actions.save_as(), ("Ctrl+Shift+S",)
    ),
    **{f"export {what}": _export(what) for what in PRODUCTS},
    "copy canvas": Command(
        "Copy Canvas as Picture",
        "On white, without handles",
        lambda w: w.exporter.copy_canvas(),
        ("Ctrl+Shift+C",),
    ),
    "copy plot": Command(
        "Copy Plot as Picture", "On white", lambda w: w.exporter.copy_plot(), (), _has_answer
    ),
    "quit": Command("&Quit", "Close every window", _quit, ("Ctrl+Q",)),
    "undo": Command(
        "&Undo",
        "Take back the last edit",
        lambda w: w.models.document.undo(),
        (Key.Undo,),
        lambda m: m.document.history.canUndo() or m.document.in_gesture,
        icon="undo",
    ),
    "redo": Command(
        "&Redo",
        "Make it again",
        lambda w: w.models.document.redo(),
        (Key.Redo, "Ctrl+Shift+Z", "Ctrl+Y"),
        lambda m: m.document.history.canRedo(),
        icon="redo",
    ),
    "cut": Command(
        "Cu&t",
        "Move the selection to the clipboard",
        lambda w: w.file_actions.cut(),
        (Key.Cut,),
        _has_selection,
    ),
    "copy": Command("&Copy", "Copy the selection as scene JSON", _copy, (Key.Copy,)),
    "paste": Command(
        "&Paste", "Paste shapes, or cells from a spreadsheet", lambda w: w.file_actions.paste(), (Key.Paste,)
    ),
    "duplicate": Command(
        "D&uplicate",
        "Add a copy of the selection",
        lambda w: w.file_actions.duplicate(),
        ("Ctrl+D",),
        _has_selection,
    ),
    "delete": Command(
        "&Delete",
        "Remove the selection",
        lambda w: w.file_actions.delete(),
        ("Del", "Backspace"),
        _has_selection,
    ),
    "select all": Command(
        "Select &All",
        "Select every object",
        lambda w: w.models.document.select(edits.all_keys(w.models.document.scene)),
        (Key.SelectAll,),
    ),
    "escape": Command(
        "Cancel or Deselect", "End the gesture, put the tool away, or select nothing", _escape, ("Esc",)
    ),
    "swap role": Command(
        "Use as Constraint",
        "Turn the selected shape into the constraint, or back into a target",
        _swap_role,
        ("Shift+C",),
        _can_swap_role,
        lambda m: m.document.selection == (edits.CONSTRAINT,),
    ),
    "properties": Command(
        "Edit P&roperties",
        "Type the selection's numbers, or with none the scene's title and notes",
        lambda w: w.edit_properties(),
        ("F2",),
    ),
    **{f"tool {name}": _tool(name) for name in TOOLS},
    "draw as": Command(
        "Draw as &Constraint",
        "The next shape becomes the constraint Ω",
        lambda w: w.models.toolbox.draw_as_constraint(not w.models.toolbox.draws_constraint),
        ("C",),
        checked=lambda m: m.toolbox.draws_constraint,
    ),
    **_toggle("snap", "Snap to &Grid", "Keep what is drawn and moved on the grid", "Shift+G", icon="snap"),
    "fit": Command(
        "&Fit", "Show the whole scene", lambda w: w.models.viewpoint.fit_requested.emit(), ("F",), icon="fit"
    ),
    "zoom in": Command(
        "Zoom &In",
        "The wheel zooms at the pointer",
        lambda w: w.models.viewpoint.zoom_requested.emit(1.4),
        ("+", "=", Key.ZoomIn),
    ),
    "zoom out": Command(
        "Zoom &Out",
        "The wheel zooms at the pointer",
        lambda w: w.models.viewpoint.zoom_requested.emit(1 / 1.4),
        ("-", Key.ZoomOut),
    ),
    "orbit": Command(
        "Orbit View",
        "Look from any side",
        lambda w: w.models.viewpoint.look_around(),
        ("0",),
        _can_orbit,
        lambda m: not m.viewpoint.shows_plane,
        exclusive=True,
    ),
    **{f"plane {name}": _plane(name, str(key)) for key, name in enumerate(PLANES, 1)},
    "beside": Command(
        "Side by Side",
        "The orbit view beside the plane view",
        lambda w: w.models.viewpoint.set_beside(not w.models.viewpoint.beside),
        ("4",),
        _can_orbit,
        lambda m: m.viewpoint.beside,
    ),
    **_toggle("grid", "&Grid", "The grid and its scales"),
    **_toggle("labels", "La&bels", "Names and weights"),
    **_toggle("trail", "T&rail", "The path of the iterates"),
    **_toggle("spokes", "&Spokes", "Lines to each target's nearest point"),
    **_toggle("arrows", "&Arrows", "The unit vectors aᵢ and their sum"),
    **_toggle("levels", "&Level Curves", "Curves of equal D", "Shift+L"),
    "probe": Command(
        "&Probe",
        "A point to drag along Ω, with the check made there",
        lambda w: w.models.analysis.check_at(
            None if w.models.analysis.spot is CheckLocation.PROBE else CheckLocation.PROBE
        ),
        ("Shift+P",),
        _has_targets,
        lambda m: m.analysis.spot is CheckLocation.PROBE,
    ),
    **_toggle(
        "cone", "Tangent and &Normal Cone", "At the checked point, where it is on the edge of Ω", "Shift+N"
    ),
    **_toggle(
        "angles", "The T&wo Angles", "Theorem 3.5: for two targets, at a point on the edge of Ω", "Shift+A"
    ),
    **_toggle("timeline", "&Timeline", "The slider over k"),
    **_toggle("gap_plot", "Plot Vₖ − &D*", "On a log scale"),
    **{
        f"theme {name}": _option("theme", name, text, "The window's colours") for name, text in THEMES.items()
    },
    "reset layout": Command("&Reset Layout", "Put every panel back", lambda w: w.reset_layout()),
    "play": Command(
        "&Play", "Run the method, or pause it", _play_or_pause, ("Space",), _has_targets, icon="play"
    ),
    "step": Command(
        "&Step", "One iterate on", lambda w: w.models.playback.step(), (".",), _has_targets, icon="step"
    ),
    "step back": Command(
        "Step &Back",
        "One iterate back",
        lambda w: w.models.playback.step(False),
        (",",),
        lambda m: m.playback.k > 1,
    ),
    "to end": Command(
        "Run to the &End",
        "As fast as it can go",
        lambda w: w.models.playback.seek(w.models.playback.last),
        ("End",),
        _has_targets,
    ),
    "reset": Command(
        "&Reset",
        "Clear the run",
        lambda w: w.models.playback.reset(),
        ("Home",),
        lambda m: m.playback.started,
        icon="reset",
    ),
    **{
        f"speed {name}": _option("speed", name, speed.title, "How fast Play goes")
        for name, speed in SPEEDS.items()
    },
    **{f"method {name}": _method(name) for name in ITERATIVE_SOLVERS},
    "check iterate": _spot(
        CheckLocation.ITERATE, "Check at xₖ", "Make the cosine check at the run's iterate"
    ),
    "check optimum": _spot(CheckLocation.OPTIMUM, "Check at x*", "Make the cosine check at the answer"),
    "table": Command(
        "&Table of Iterates…",
        "k, xₖ and Vₖ as in the paper",
        lambda w: w.show_iterates(),
        ("T",),
        _has_targets,
    ),
    "copy answer": Command(
        "&Copy Answer",
        "x*, D* and the gap, with every digit",
        lambda w: copy_answer(w, w.models),
        (),
        _has_answer,
    ),
    "mathematics": Command(
        "The &Mathematics", "The problem and the check, on one page", help_pages.show_mathematics, ("F1",)
    ),
    "shortcuts": Command(
        "&Shortcuts",
        "Every key and gesture",
        lambda w: help_pages.show_shortcuts(w, w.actions_by_menu()),
        ("?",),
    ),
    "about": Command("&About Heron", "The version, and where its files are", help_pages.show_about),
}
