"""Turns whatever names a stream into something that the library can read at any offset."""

import errno
import functools
import io
import mmap
import os
import stat
from typing import Any, Callable, NamedTuple, Protocol, Union

PATH_MAX = 4096
PIECE = 1 << 20


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Input = Path | int | bytearray | memoryview | Readable


class Source(NamedTuple):
    origin: int | memoryview | Callable[[int, int], bytes]  # a descriptor is the reader's to close
    start: int = 0
    end: int = 0


def is_path(file: object) -> bool:
    """Bytes may be either, but every stream holds a NUL and no path does."""
    if isinstance(file, bytes):
        return 0 < len(file) < PATH_MAX and b"\0" not in file
    return isinstance(file, (str, os.PathLike))


def name_of(file: Any) -> Any:
    if is_path(file):
        return os.fspath(file)
    if isinstance(file, int):
        return file
    name = getattr(file, "name", None)
    return name if isinstance(name, (str, bytes, int)) else f"<{type(file).__name__}>"


def check_binary(file: object, *methods: str) -> None:
    if isinstance(file, io.TextIOBase):
        raise TypeError(f"{name_of(file)!r} is open in text mode, not in binary mode")
    if not any(hasattr(file, method) for method in methods):
        raise TypeError(f"{type(file).__name__} is neither a path nor a file with {methods[0]}()")


def _read_some(file: Any, size: int) -> bytes:
    if hasattr(file, "read"):
        data = file.read(size)
        count = None if data is None else memoryview(data).nbytes
    else:
        data = bytearray(size)
        count = file.readinto(data)
    if count is None:
        raise BlockingIOError(errno.EAGAIN, "the file has no data ready", name_of(file))
    if not 0 <= count <= size:
        raise OSError(f"{name_of(file)!r} gave {count} bytes when asked for {size}")
    return bytes(data)[:count]


def _read_at(file: Any, home: int, offset: int, size: int) -> bytes:
    """Leaves the file where its owner had it."""
    file.seek(offset, os.SEEK_SET)
    pieces = []
    while size and (piece := _read_some(file, size)):
        pieces.append(piece)
        size -= len(piece)
    file.seek(home, os.SEEK_SET)
    return b"".join(pieces)


def _to_the_end(read: Callable[[int], bytes]) -> Source:
    data = bytearray()
    while piece := read(PIECE):
        data += piece
    return Source(memoryview(data))


def _from_descriptor(fd: int, name: Any, start: int | None = None) -> Source:
    """Takes over the descriptor. Without a start, the stream begins at its offset."""
    try:
        status = os.fstat(fd)
        if stat.S_ISREG(status.st_mode):
            start = os.lseek(fd, 0, os.SEEK_CUR) if start is None else start
            return Source(fd, start, status.st_size)
        if stat.S_ISDIR(status.st_mode):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), name)
        if not stat.S_ISFIFO(status.st_mode) and not stat.S_ISSOCK(status.st_mode):
            raise OSError(f"{name!r} is neither a file nor a pipe")
        source = _to_the_end(functools.partial(os.read, fd))
    except BaseException:
        os.close(fd)
        raise
    os.close(fd)
    return source


def _is_plain_file(file: Any) -> bool:
    """Whether its bytes are its descriptor's, unlike those of a GzipFile or a subclass."""
    raw = file.raw if type(file) in (io.BufferedReader, io.BufferedRandom) else file
    return type(raw) is io.FileIO and raw.readable()


def _from_object(file: Any) -> Source:
    check_binary(file, "read", "readinto")
    if not (file.seekable() if hasattr(file, "seekable")
            else hasattr(file, "seek") and hasattr(file, "tell")):
        return _to_the_end(functools.partial(_read_some, file))
    start = file.tell()
    file.seek(0, os.SEEK_END)  # which also flushes what was written
    end = file.tell()
    file.seek(start, os.SEEK_SET)
    if not 0 <= start < 2**63 or not 0 <= end < 2**63:
        raise OSError(f"{name_of(file)!r} says that it is at byte {start} of {end}")
    if start >= end > 0:
        raise ValueError(f"{name_of(file)!r} is at its end: seek to the stream's start first")
    if type(file) is io.BytesIO:
        return Source(memoryview(file.getvalue())[start:])
    if _is_plain_file(file):
        file.flush()
        return _from_descriptor(os.dup(file.fileno()), name_of(file), start)
    return Source(functools.partial(_read_at, file, start), start, end)


def open_source(file: Any, closefd: bool) -> Source:
    if is_path(file):
        return _from_descriptor(os.open(file, os.O_RDONLY), name_of(file), 0)
    if isinstance(file, int):
        return _from_descriptor(file if closefd else os.dup(file), file)
    if isinstance(file, (bytes, bytearray, memoryview, mmap.mmap)) or hasattr(file, "__array__"):
        view = memoryview(file)
        return Source(view if view.c_contiguous else memoryview(view.tobytes()))
    return _from_object(file)
