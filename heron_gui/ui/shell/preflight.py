"""What Qt needs of a Linux system. Without it Qt aborts, and does not say what to install."""

import ctypes
import os
import socket
import sys
from collections.abc import Mapping, MutableMapping

# Each library, with the Debian and Ubuntu package that holds it.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_ON_X11 = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_CONNECT_SECONDS = 1.0


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _wayland_is_running(environment: Mapping[str, str]) -> bool:
    if environment.get("WAYLAND_SOCKET"):  # a connection that is already open
        return True
    path = os.path.join(
        environment.get("XDG_RUNTIME_DIR", ""), environment.get("WAYLAND_DISPLAY") or "wayland-0"
    )
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(_CONNECT_SECONDS)
        try:
            connection.connect(path)
        except OSError:
            return False
    return True


def avoid_stale_wayland(environment: MutableMapping[str, str] = os.environ) -> None:
    """Choose X11 if the Wayland session has ended, as it has for a shell that tmux kept alive."""
    chosen = environment.get("QT_QPA_PLATFORM", "")
    wants_wayland = chosen.startswith("wayland") if chosen else environment.get("WAYLAND_DISPLAY")
    if sys.platform.startswith("linux") and wants_wayland and not _wayland_is_running(environment):
        environment["QT_QPA_PLATFORM"] = "xcb"


def obstacle(environment: Mapping[str, str] = os.environ) -> str:
    """Why Qt could not start, or nothing."""
    if not sys.platform.startswith("linux"):
        return ""
    platform = environment.get("QT_QPA_PLATFORM") or (
        "wayland" if environment.get("WAYLAND_DISPLAY") else "xcb"
    )
    if platform == "xcb" and not environment.get("DISPLAY"):
        return "there is no display to open a window on. heron-solve and heron-gui --export need none."
    needed = _ALWAYS | (_ON_X11 if platform == "xcb" else {})
    if missing := {library: package for library, package in needed.items() if not _loads(library)}:
        return (
            f"these system libraries are missing: {', '.join(missing)}. "
            f"On Debian or Ubuntu: sudo apt-get install {' '.join(missing.values())}"
        )
    return ""
