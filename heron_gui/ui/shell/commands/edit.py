"""The Edit menu's commands."""

from functools import partial

from PySide6.QtWidgets import QApplication, QLabel

from heron_gui.sets import Points
from heron_gui.ui.gestures.tools import TOOLS, is_usable
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.edits import Role
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.shell.commands.command import Command, Key, needs_plan_workspace, toggle
from heron_gui.ui.shell.context import Context

_TOOL_ICONS = {"square": "box", "disk": "ball", "half-plane": "halfspace"}


def _has_selection(models: Models) -> object:
    return models.document.selection


def _can_swap_role(models: Models) -> bool:
    keys = models.document.selection
    return len(keys) == 1 and not isinstance(edits.shape_of(models.document.scene, keys[0]), Points)


def _use_as(role: Role, context: Context) -> None:
    """Or as a target again, if the selected shape has that role already."""
    document = context.models.document
    document.cancel()
    if _can_swap_role(context.models):
        role = Role.TARGET if _selection_is(role, context.models) else role
        document.apply("Change Role", lambda scene: edits.change_role(scene, document.selection[0], role))


def _draw_as(role: Role, context: Context) -> None:
    context.models.toolbox.draw_as(Role.TARGET if context.models.toolbox.role is role else role)


def _selection_is(role: Role, models: Models) -> bool:
    keys = models.document.selection
    return len(keys) == 1 and edits.role_of(keys[0]) is role


def _can_replace_constraints(models: Models) -> bool:
    others = len(edits.drawn_constraints(models.document.scene)) - _selection_is(Role.CONSTRAINT, models)
    return others > 0 and _can_swap_role(models)


def _replace_constraints(context: Context) -> None:
    document = context.models.document
    document.cancel()
    if _can_replace_constraints(context.models):
        key = document.selection[0]
        document.apply("Replace Constraints", lambda scene: edits.replace_constraints(scene, key))


def _escape(context: Context) -> None:
    models = context.models
    context.window.focus_view()
    if models.document.in_gesture:
        models.document.cancel()
    elif models.toolbox.tool != SELECT:
        models.toolbox.take(SELECT)
    else:
        models.document.cancel()
        models.document.select([])
        models.comparison.choose("")


def _copy(context: Context) -> None:
    if isinstance(label := QApplication.focusWidget(), QLabel) and label.hasSelectedText():
        QApplication.clipboard().setText(label.selectedText())
    elif context.models.document.selection:
        context.clipboard.copy()


def _tool(name: str) -> Command:
    tool = TOOLS[name]
    return Command(
        tool.title, tool.hint, lambda c: c.models.toolbox.take(name), (tool.key,),
        lambda m: is_usable(name, m.document.scene.dimension), lambda m: m.toolbox.tool == name,
        _TOOL_ICONS.get(name, name), exclusive=True,
    )  # fmt: skip


COMMANDS: dict[str, Command] = {
    "undo": Command(
        "&Undo",
        "Take back the last edit",
        lambda c: c.models.document.undo(),
        (Key.Undo,),
        lambda m: m.document.history.canUndo() or m.document.in_gesture,
        icon="undo",
    ),
    "redo": Command(
        "&Redo",
        "Make it again",
        lambda c: c.models.document.redo(),
        (Key.Redo, "Ctrl+Shift+Z", "Ctrl+Y"),
        lambda m: m.document.history.canRedo(),
        icon="redo",
    ),
    "cut": Command(
        "Cu&t",
        "Move the selection to the clipboard",
        lambda c: c.clipboard.cut(),
        (Key.Cut,),
        _has_selection,
    ),
    "copy": Command("&Copy", "Copy the selection as scene JSON", _copy, (Key.Copy,)),
    "paste": Command(
        "&Paste", "Paste shapes, or cells from a spreadsheet", lambda c: c.clipboard.paste(), (Key.Paste,)
    ),
    "duplicate": Command(
        "D&uplicate",
        "Add a copy of the selection",
        lambda c: c.clipboard.duplicate(),
        ("Ctrl+D",),
        _has_selection,
    ),
    "delete": Command(
        "&Delete",
        "Remove the selection",
        lambda c: c.models.document.remove_selection("Delete"),
        ("Del", "Backspace"),
        _has_selection,
    ),
    "select all": Command(
        "Select &All",
        "Select every object",
        lambda c: c.models.document.select(edits.all_keys(c.models.document.scene)),
        (Key.SelectAll,),
    ),
    "select clouds": Command(
        "Select All Sites of the List",
        "Then a drag moves them all, and Delete removes them all",
        lambda c: c.models.document.select(c.models.document.selection),
        enabled=lambda m: m.document.sites,
    ),
    "find": Command(
        "&Find a Site",
        "Search the table of sites",
        lambda c: c.window.find_site(),
        (Key.Find,),
        unsupported=needs_plan_workspace,
    ),
    "escape": Command(
        "Cancel or Deselect", "End the gesture, put the tool away, or select nothing", _escape, ("Esc",)
    ),
    "swap role": Command(
        "Use as Constraint",
        "Turn the selected shape into one more constraint, or back into a target",
        partial(_use_as, Role.CONSTRAINT),
        ("Shift+C",),
        _can_swap_role,
        partial(_selection_is, Role.CONSTRAINT),
    ),
    "avoid": Command(
        "Avoid",
        "Turn the selected shape into a zone to keep out of, or back into a target",
        partial(_use_as, Role.AVOID),
        ("Shift+K",),
        lambda m: _can_swap_role(m) and m.document.scene.dimension == 2,
        partial(_selection_is, Role.AVOID),
    ),
    "replace constraints": Command(
        "Use as the Only Constraint",
        "The other constraints become targets",
        _replace_constraints,
        enabled=_can_replace_constraints,
    ),
    "properties": Command(
        "Edit P&roperties",
        "Type the selection's numbers, or with none the scene's title and notes",
        lambda c: c.window.edit_properties(),
        ("F2",),
    ),
    **{f"tool {name}": _tool(name) for name in TOOLS},
    "draw as": Command(
        "Draw as &Constraint",
        "The next shape drawn is one more constraint",
        partial(_draw_as, Role.CONSTRAINT),
        ("C",),
        checked=lambda m: m.toolbox.role is Role.CONSTRAINT,
    ),
    "draw avoided": Command(
        "Draw as a Zone to Avoid",
        "The answer keeps out of the next shape drawn",
        partial(_draw_as, Role.AVOID),
        ("K",),
        lambda m: m.document.scene.dimension == 2,
        lambda m: m.toolbox.role is Role.AVOID,
    ),
    **toggle("snap", "Snap to &Grid", "Keep what is drawn and moved on the grid", "Shift+G", icon="snap"),
}
