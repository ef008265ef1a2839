"""The File menu's commands."""

from heron_gui.ui.export.products import PRODUCTS
from heron_gui.ui.shell.commands.command import Command, Key, has_answer

_EXPORT_KEYS = {"canvas": ("Ctrl+E",), "report": ("Ctrl+R",)}


def _export(what: str) -> Command:
    product = PRODUCTS[what]
    tip = "Export as " + " or ".join(product.formats.values())
    return Command(
        f"{product.title}…",
        tip,
        lambda c: c.exporter.export(what),
        _EXPORT_KEYS.get(what, ()),
        None if what == "canvas" else has_answer,
    )


COMMANDS: dict[str, Command] = {
    "new": Command("&New 2D Scene", "An empty plane", lambda c: c.files.new(2), (Key.New,)),
    "new 3d": Command("New &3D Scene", "An empty space", lambda c: c.files.new(3), ("Ctrl+Shift+N",)),
    "new map": Command("New &Map…", "An empty map to draw on", lambda c: c.files.new_map()),
    "open": Command(
        "&Open…", "Open a scene or a file of sites", lambda c: c.files.choose_and_open(), (Key.Open,)
    ),
    "import": Command(
        "&Import Sites…",
        "From a spreadsheet, a table or a map file",
        lambda c: c.files.choose_and_import(),
        ("Ctrl+I",),
    ),
    "load fixed": Command(
        "Load &Fixed Facilities…",
        "Facilities that exist already, from any file of sites",
        lambda c: c.files.choose_and_load_fixed(),
    ),
    "save": Command("&Save", "Save the scene", lambda c: c.files.save(), (Key.Save,)),
    "save as": Command("Save &As…", "Save under a new name", lambda c: c.files.save_as(), ("Ctrl+Shift+S",)),
    **{f"export {what}": _export(what) for what in PRODUCTS},
    "copy canvas": Command(
        "Copy Canvas as Picture",
        "On white, without handles",
        lambda c: c.exporter.copy_canvas(),
        ("Ctrl+Shift+C",),
    ),
    "copy plot": Command(
        "Copy Plot as Picture", "On white", lambda c: c.exporter.copy_plot(), (), has_answer
    ),
    "quit": Command("&Quit", "Close every window", lambda c: c.window.close_all_windows(), ("Ctrl+Q",)),
}
