"""The Help menu's commands."""

from heron_gui.ui.dialogs import help_pages
from heron_gui.ui.shell.commands.command import Command

COMMANDS: dict[str, Command] = {
    "mathematics": Command(
        "The &Mathematics",
        "The problem and the check, on one page",
        lambda c: help_pages.show_mathematics(c.dialog_parent),
        ("F1",),
    ),
    "shortcuts": Command(
        "&Shortcuts",
        "Every key and gesture",
        lambda c: c.window.show_shortcuts(),
        ("?",),
    ),
    "about": Command(
        "&About Heron",
        "The version, and where its files are",
        lambda c: help_pages.show_about(c.dialog_parent),
    ),
}
