"""Where a stream is written. A path gets its new contents whole or not at all."""

import contextlib
import errno
import io
import os
import stat
from typing import Any, Protocol

from ._sources import Path, check_binary, is_path, name_of

DESCRIPTORS = "/proc/self/fd"


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Destination = Path | int | Writable


class Output:
    """A file object, which may take less than it is given."""

    def __init__(self, file: Any, owned: bool = False) -> None:
        self._file = file
        self._owned = owned

    def write(self, data: bytes) -> None:
        while data:
            count = self._file.write(data)
            if count is None and not isinstance(self._file, io.RawIOBase):
                return
            if count is None:
                raise BlockingIOError(errno.EAGAIN, "the file has no room", name_of(self._file))
            if not 0 < count <= len(data):
                raise OSError(f"{name_of(self._file)!r} took {count} of {len(data)} bytes")
            data = data[count:]

    def commit(self) -> None:
        if self._owned:
            self._file.close()
        elif hasattr(self._file, "flush"):
            self._file.flush()

    def discard(self) -> None:
        if self._owned:
            self._file.close()


def _error(code: int, name: Any) -> OSError:
    return OSError(code, os.strerror(code), name)


class Replacement(Output):
    """A new file beside the target. On Linux it has no name until it is whole, so that not even
    a process that is killed leaves anything behind."""

    def __init__(self, path: Any, old: os.stat_result | None, exclusive: bool) -> None:
        if old and not os.access(path, os.W_OK):
            raise _error(errno.EACCES, path)
        if not os.path.basename(path):
            raise _error(errno.EISDIR if path else errno.ENOENT, path)
        self._name = path
        self._target = os.path.realpath(os.fsdecode(path))
        self._exclusive = exclusive
        folder = os.path.dirname(self._target)
        self._temporary = os.path.join(folder, f".rfa-{os.urandom(8).hex()}.part")
        fd = self._create_nameless(folder)
        self._is_nameless = fd >= 0
        try:
            fd = fd if fd >= 0 else os.open(self._temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL,
                                            0o666)
        except OSError as error:
            raise _error(error.errno, path) from None
        super().__init__(io.FileIO(fd, "w"), owned=True)
        if old:
            self._inherit(fd, old)

    @staticmethod
    def _create_nameless(folder: str) -> int:
        if hasattr(os, "O_TMPFILE") and os.path.isdir(DESCRIPTORS):
            with contextlib.suppress(OSError):
                return os.open(folder, os.O_WRONLY | os.O_TMPFILE, 0o666)
        return -1

    @staticmethod
    def _inherit(fd: int, old: os.stat_result) -> None:
        """As far as the user and the file system may."""
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with contextlib.suppress(OSError):
                os.fchown(fd, owner, group)
        with contextlib.suppress(OSError):
            os.fchmod(fd, old.st_mode & 0o777)

    def write(self, data: bytes) -> None:
        try:
            super().write(data)
        except OSError as error:
            error.filename = self._name
            raise

    def commit(self) -> None:
        fd = self._file.fileno()
        if os.path.lexists(self._target):
            if self._exclusive:
                raise _error(errno.EEXIST, self._name)
            os.fsync(fd)  # or a power cut could lose both the old and the new
        if self._is_nameless:
            # Python follows the link only if given a folder, which an absolute path then ignores.
            os.link(f"{DESCRIPTORS}/{fd}", self._temporary, src_dir_fd=fd)
        self._file.close()
        os.replace(self._temporary, self._target)

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            os.unlink(self._temporary)
        super().discard()


def open_output(file: Any, exclusive: bool, closefd: bool) -> Output:
    if isinstance(file, int):
        return Output(io.FileIO(file, "w", closefd), owned=True)
    if not is_path(file):
        check_binary(file, "write")
        return Output(file)
    path = os.fspath(file)
    try:
        old = os.stat(path)
    except FileNotFoundError:
        return Replacement(path, None, exclusive)
    if exclusive:
        raise _error(errno.EEXIST, path)
    if stat.S_ISREG(old.st_mode):
        return Replacement(path, old, exclusive)
    return Output(io.FileIO(path, "w"), owned=True)
