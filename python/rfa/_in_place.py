"""Gives an open file new contents, so that it keeps its identity, links and all its attributes.

Overwriting cannot be done in one step, so a whole copy of the new bytes is on disk meanwhile.
"""

import contextlib
import errno
import io
import os
import tempfile
from typing import IO, Callable

from ._outputs import Output

PIECE = 1 << 20
STEM_LENGTH = 48  # characters, which leaves room in a name of 255 bytes


def _flush(file: IO[bytes]) -> None:
    file.flush()
    with contextlib.suppress(AttributeError, io.UnsupportedOperation):
        os.fsync(file.fileno())


def _copy(source: IO[bytes], file: IO[bytes], start: int, end: int) -> None:
    source.seek(start)
    file.seek(start)
    for at in range(start, end, PIECE):
        Output(file).write(source.read(min(PIECE, end - at)))


def _grow(source: IO[bytes], file: IO[bytes], old_size: int, size: int) -> None:
    """Comes first, so that a full disk is met while the old bytes are still there."""
    try:
        _copy(source, file, old_size, size)
        _flush(file)
    except BaseException:
        file.truncate(old_size)
        raise


def _overwrite(source: IO[bytes], file: IO[bytes], old_size: int, size: int) -> None:
    _copy(source, file, 0, min(old_size, size))
    file.truncate(size)
    _flush(file)


def _create_rescue(path: str) -> IO[bytes]:
    """Beside the file, or else in the folder for temporary files."""
    folder, name = os.path.split(os.path.realpath(path))
    stem = f"{name[:STEM_LENGTH]}."
    try:
        return tempfile.NamedTemporaryFile(prefix=stem, suffix=".rescue", dir=folder, delete=False)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOENT):
            raise
    return tempfile.NamedTemporaryFile(prefix=stem, suffix=".rescue", delete=False)


def rewrite(file: IO[bytes], path: str | None, fill: Callable[[IO[bytes]], None]) -> None:
    """fill writes the new contents to the file that it is given, and may read the old ones."""
    if isinstance(file, io.BufferedRandom):
        file.flush()
        file = file.raw  # type: ignore[assignment]  # a buffer would retry a write that failed
    rescue = _create_rescue(path) if path else io.BytesIO()
    is_needed = False
    try:
        with rescue:
            fill(rescue)
            _flush(rescue)
            file.seek(0, os.SEEK_END)
            sizes = file.tell(), rescue.seek(0, os.SEEK_END)
            _grow(rescue, file, *sizes)
            is_needed = True
            try:
                _overwrite(rescue, file, *sizes)
            except BaseException:  # such as Ctrl-C, which must wait until the file is whole
                _overwrite(rescue, file, *sizes)
                is_needed = False
                raise
            is_needed = False
    except OSError as error:
        if is_needed and path:
            raise OSError(f"{error}; copy {rescue.name!r} over {path!r}: it is whole") from error
        raise
    finally:
        if path and not is_needed:
            os.unlink(rescue.name)
