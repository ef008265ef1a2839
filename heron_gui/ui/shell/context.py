"""What a command may act on. It never gets the main window itself."""

from typing import NamedTuple, Protocol

from PySide6.QtWidgets import QWidget

from heron_gui.ui.export.exporter import Exporter
from heron_gui.ui.models import Models
from heron_gui.ui.shell.saving.clipboard import ClipboardActions
from heron_gui.ui.shell.saving.file_actions import FileActions


class WindowRequests(Protocol):
    """The few things that only the window can do."""

    def focus_view(self) -> None: ...
    def edit_properties(self) -> None: ...
    def show_iterates(self) -> None: ...
    def show_facility_counts(self) -> None: ...
    def keep_plan(self) -> None: ...
    def find_site(self) -> None: ...
    def show_shortcuts(self) -> None: ...
    def reset_layout(self) -> None: ...
    def close_all_windows(self) -> None: ...


class Context(NamedTuple):
    models: Models
    files: FileActions
    clipboard: ClipboardActions
    exporter: Exporter
    window: WindowRequests
    dialog_parent: QWidget
