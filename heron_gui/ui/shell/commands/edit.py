"""The Edit menu's commands."""

from PySide6.QtWidgets import QApplication, QLabel

from heron_gui.scene import constraints_of
from heron_gui.sets import Points
from heron_gui.ui.gestures.tools import TOOLS, is_usable
from heron_gui.ui.models import Models, edits
from heron_gui.ui.models.toolbox import SELECT
from heron_gui.ui.shell.commands.command import Command, Key, toggle
from heron_gui.ui.shell.context import Context

_TOOL_ICONS = {"square": "box", "disk": "ball", "half-plane": "halfspace"}


def _has_selection(models: Models) -> object:
    return models.document.selection


def _can_swap_role(models: Models) -> bool:
    keys = models.document.selection
    return len(keys) == 1 and not isinstance(edits.shape_of(models.document.scene, keys[0]), Points)


def _swap_role(context: Context) -> None:
    document = context.models.document
    document.cancel()
    if _can_swap_role(context.models):
        document.apply("Change Role", lambda scene: edits.swap_role(scene, document.selection[0]))


def _is_constraint_selected(models: Models) -> bool:
    keys = models.document.selection
    return len(keys) == 1 and edits.is_constraint(keys[0])


def _can_replace_constraints(models: Models) -> bool:
    others = len(constraints_of(models.document.scene)) - _is_constraint_selected(models)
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
    "escape": Command(
        "Cancel or Deselect", "End the gesture, put the tool away, or select nothing", _escape, ("Esc",)
    ),
    "swap role": Command(
        "Use as Constraint",
        "Turn the selected shape into one more constraint, or back into a target",
        _swap_role,
        ("Shift+C",),
        _can_swap_role,
        _is_constraint_selected,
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
        "The next shape drawn is one more constraint, and Ω is their common part",
        lambda c: c.models.toolbox.draw_as_constraint(not c.models.toolbox.draws_constraint),
        ("C",),
        checked=lambda m: m.toolbox.draws_constraint,
    ),
    **toggle("snap", "Snap to &Grid", "Keep what is drawn and moved on the grid", "Shift+G", icon="snap"),
}
