"""Every command, as one table. Menus, the toolbar and the list of shortcuts are made from it."""

from heron_gui.ui.shell.commands import edit, file, help, rules, solve, view
from heron_gui.ui.shell.commands.command import Command

COMMANDS: dict[str, Command] = (
    file.COMMANDS | edit.COMMANDS | view.COMMANDS | solve.COMMANDS | rules.COMMANDS | help.COMMANDS
)


def names_with_prefix(prefix: str) -> list[str]:
    return [name for name in COMMANDS if name.startswith(prefix + " ")]
