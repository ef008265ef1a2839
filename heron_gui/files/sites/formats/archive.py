"""Zip and gzip files, unpacked in memory and within the stated limits."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any

from heron_gui.common import limits
from heron_gui.common.progress import Progress
from heron_gui.errors import SceneError, shown

_CHUNK_BYTES = 2**22
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    NotImplementedError,
    UnicodeError,
    ValueError,
)


def _too_large(limit: int) -> SceneError:
    return SceneError(f"the archive unpacks to more than the limit of {limit / 2**20:,.0f} MiB")


def _unpack(open_stream: Callable[[], IO[bytes] | Any], limit: int, progress: Progress | None) -> bytes:
    chunks, size = [], 0
    try:
        with open_stream() as stream:
            while size <= limit and (chunk := stream.read(_CHUNK_BYTES)):
                chunks.append(chunk)
                size += len(chunk)
                if progress:
                    progress(0)
    except _DAMAGE as error:
        raise SceneError(f"the archive is damaged or of an unknown kind: {error}") from None
    if size > limit:
        raise _too_large(limit)
    return b"".join(chunks)


def gunzip(data: bytes, progress: Progress | None) -> bytes:
    return _unpack(lambda: gzip.GzipFile(fileobj=io.BytesIO(data)), limits.FILE_BYTES, progress)


class Archive:
    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise SceneError(f"the archive or workbook is damaged: {error}") from None
        members = self._zip.infolist()
        if len(members) > limits.ARCHIVE_MEMBERS:
            raise SceneError(f"the archive has more than the limit of {limits.ARCHIVE_MEMBERS:,} files")
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            raise _too_large(limits.UNPACKED_BYTES)
        # macOS adds a hidden twin of each file.
        self.names = [
            member.filename
            for member in members
            if not (member.is_dir() or member.filename.rpartition("/")[2].startswith("._"))
        ]

    def read(self, name: str, progress: Progress | None = None, limit: int | None = None) -> bytes:
        """A member, which may be as large as a file unless `limit` says otherwise."""
        member, limit = self._zip.getinfo(name), limit or limits.FILE_BYTES
        if member.flag_bits & 1:
            raise SceneError(f"{shown(name)} is protected by a password")
        if member.file_size > limit:
            raise _too_large(limit)
        return _unpack(lambda: self._zip.open(member), limit, progress)
