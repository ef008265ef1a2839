"""Names the files of the kernel cache after their source, and removes those of other versions.

numba's own check misses an edit to a callee in another file, and it never deletes a file.
"""

import contextlib
import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_CONSTANTS = _PACKAGE / "common" / "numerics.py"  # compiled into kernels as literals
_IMPORT = re.compile(r"^from heron_gui([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_KERNEL_SIGNS = ("heron_gui.kernels.compiler", "from numba")


@cache
def _source(path: Path) -> str:
    try:
        return path.read_text("utf-8")
    except (OSError, UnicodeError):
        return ""


def _imported_files(path: Path) -> Iterator[Path]:
    for module, names in _IMPORT.findall(_source(path)):
        base = _PACKAGE.joinpath(*module.split("."))
        if not base.is_dir():
            yield base.with_suffix(".py")
            continue
        for name in re.findall(r"\w+", names):
            yield base / f"{name}.py" if _source(base / f"{name}.py") else base / "__init__.py"


@cache
def _imported_kernel_files(path: Path) -> set[Path]:
    """A package's `__init__` counts too, since it may pass a kernel on."""
    return {
        file
        for file in _imported_files(path)
        if file.name == "__init__.py" or any(sign in _source(file) for sign in _KERNEL_SIGNS)
    }


@cache
def fingerprint(path: Path) -> str:
    """A digest of a source file and of the files with kernels that it imports, directly or not."""
    found, pending = {_CONSTANTS}, {path}
    while pending:
        found |= pending
        pending = set().union(*map(_imported_kernel_files, pending)) - found
    sources = sorted(_source(file) for file in found if file.name != "__init__.py" or file == path)
    return hashlib.sha256("".join(sources).encode()).hexdigest()[:12]


@cache
def remove_stale_files(cache_folder: Path, source_folder: Path) -> None:
    """Delete what was compiled from other versions of a folder's modules. Once in a process is enough."""
    with contextlib.suppress(OSError):
        for file in cache_folder.glob("*.nb[ic]"):
            module = file.name.partition(".")[0]
            if fingerprint(source_folder / f"{module}.py") not in file.name:
                file.unlink(missing_ok=True)
