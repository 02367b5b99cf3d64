"""rfa.File, the counterpart of soundfile.SoundFile."""

import operator
import os
import threading
from typing import Any, ContextManager, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._checks import Array, check_shape, whole
from ._metadata import Picture, Tags, TagValues
from ._native import Error
from ._outputs import Destination
from ._reader import Reader
from ._sources import Input
from ._writer import Level, Writer


class _Text:
    """One of soundfile's text attributes: a tag's first value, or an empty string."""

    def __init__(self, key: str) -> None:
        self._key = key

    def __get__(self, file: "File", owner: type | None = None) -> str:
        return self if file is None else file.tags.get(self._key, [""])[0]

    def __set__(self, file: "File", value: str) -> None:
        with file._lock():
            file._writer().set_tag(self._key, value)


def _access(mode: str) -> str:
    letter = mode.replace("b", "", 1) if isinstance(mode, str) else mode
    if letter not in ("r", "w", "x"):
        raise ValueError(f"mode must be 'r', 'w' or 'x', not {mode!r}: audio cannot be changed in "
                         f"place, but rfa.mutagen changes tags")
    return letter


class File:
    """An RFA stream, open for reading (mode "r") or writing ("w", or "x" for a new file).

    The arguments are those of rfa.read and rfa.write. Threads may share a File and take turns,
    and a forked process may read on by itself. A path that is written appears when the file is
    closed, and not at all if a `with` block ends in an exception.
    """

    format = "RFA"
    format_info = "RFA (reversible integer FFT audio)"
    sections = 1
    _closed = True
    _last_write_failed = False

    title = _Text("TITLE")
    artist = _Text("ARTIST")
    album = _Text("ALBUM")
    date = _Text("DATE")
    genre = _Text("GENRE")
    comment = _Text("COMMENT")
    tracknumber = _Text("TRACKNUMBER")
    copyright = _Text("COPYRIGHT")
    license = _Text("LICENSE")
    software = _Text("ENCODER")

    def __init__(self, file: Input | Destination, mode: str = "r", samplerate: int | None = None,
                 channels: int | None = None, subtype: str | None = None,
                 endian: str | None = None, format: str | None = None, closefd: bool = True, *,
                 level: Level = "default", packet_frames: int | None = None,
                 compatible: bool = False, tags: TagValues | None = None,
                 pictures: Iterable[Picture] = ()) -> None:
        access = _access(mode)
        either: Any = file
        self._stream: Reader | Writer
        if access != "r":
            self._stream = Writer(either, samplerate, channels, subtype, endian, format, closefd,
                                  level=level, packet_frames=packet_frames, compatible=compatible,
                                  tags=tags, pictures=pictures, exclusive=access == "x")
        elif samplerate or channels or subtype or endian or format or tags or pictures:
            raise TypeError("samplerate, channels, subtype, endian, format, tags and pictures are "
                            "for writing: a file that is read has its own")
        else:
            self._stream = Reader(either, closefd)
        self.mode = mode
        self._position = 0
        self._locks: dict[int, ContextManager[bool]] = {}
        self._closed = False

    def _lock(self) -> ContextManager[bool]:
        """One for each process, since a fork may copy a lock while another thread holds it."""
        return self._locks.setdefault(os.getpid(), threading.RLock())

    def _open_stream(self) -> Reader | Writer:
        if self.closed:
            raise Error(f"{self.name!r}: I/O operation on closed file")
        return self._stream

    def _reader(self) -> Reader:
        if isinstance(stream := self._open_stream(), Reader):
            return stream
        raise Error(f"{self.name!r} is open for writing, not for reading or seeking")

    def _writer(self) -> Writer:
        if isinstance(stream := self._open_stream(), Writer):
            return stream
        raise Error(f"{self.name!r} is open for reading, not for writing")

    @property
    def name(self) -> Any:
        return self._stream.name

    @property
    def samplerate(self) -> int:
        return self._stream.samplerate

    @property
    def channels(self) -> int:
        return self._stream.channels

    @property
    def frames(self) -> int:
        return self._stream.frames

    @property
    def subtype(self) -> str:
        return self._stream.subtype.name

    @property
    def subtype_info(self) -> str:
        return self._stream.subtype.description

    @property
    def endian(self) -> str:
        return "BIG" if self._stream.big_endian else "FILE"

    @property
    def closed(self) -> bool:
        return self._closed or (isinstance(self._stream, Writer) and self._stream.is_over)

    @property
    def tags(self) -> Tags:
        with self._lock():
            return Tags(self._open_stream().tags())

    @property
    def pictures(self) -> list[Picture]:
        with self._lock():
            return self._open_stream().pictures()

    def seekable(self) -> bool:
        return isinstance(self._stream, Reader)

    def tell(self) -> int:
        """The position, in frames."""
        return self._position if isinstance(self._open_stream(), Reader) else self.frames

    def seek(self, frames: int, whence: int = os.SEEK_SET) -> int:
        """Moves by frames from the start, the position or the end, and returns the position."""
        with self._lock():
            length = self._reader().frames
            origin = (0, self._position, length)[whole("whence", whence, 0, os.SEEK_END)]
            position = origin + operator.index(frames)
            if not 0 <= position <= length:
                raise Error(f"{self.name!r}: cannot seek to frame {position} of {length}")
            self._position = position
            return position

    def _count(self, frames: int, fill_value: float | None) -> int:
        """How many frames a request gives."""
        left = self._reader().frames - self._position
        frames = operator.index(frames)
        return left if frames < 0 or (frames > left and fill_value is None) else frames

    def _empty(self, frames: int, dtype: DTypeLike, always_2d: bool) -> Array:
        shape = (frames, self.channels) if always_2d or self.channels > 1 else (frames,)
        return np.empty(shape, dtype)

    def _check_out(self, out: Array) -> None:
        if not isinstance(out, np.ndarray):
            raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
        if not out.flags.writeable:
            raise ValueError("out is read-only")
        check_shape(out, self.channels)

    def read(self, frames: int = -1, dtype: DTypeLike = "float64", always_2d: bool = False,
             fill_value: float | None = None, out: Array | None = None) -> Array:
        """Reads from the position on, as rfa.read does. An error leaves the position alone."""
        with self._lock():
            if out is None:
                out = self._empty(self._count(frames, fill_value), dtype, always_2d)
            else:
                self._check_out(out)
            count = min(self._count(frames, None), len(out))
            self._reader().read_into(out[:count], self._position)
            if fill_value is not None:
                out[count:] = fill_value
            self._position += count
        return out[:count] if count < len(out) and fill_value is None else out

    def blocks(self, blocksize: int | None = None, overlap: int = 0, frames: int = -1,
               dtype: DTypeLike = "float64", always_2d: bool = False,
               fill_value: float | None = None, out: Array | None = None) -> Iterator[Array]:
        """Yields blocks from the position on, as rfa.blocks does."""
        if (blocksize is None) == (out is None):
            raise TypeError("exactly one of blocksize and out must be given")
        if out is not None:
            self._check_out(out)
        size = whole("blocksize", blocksize if out is None else len(out), 1)
        overlap = whole("overlap", overlap, 0, size - 1)
        left = self._count(frames, fill_value)
        kept, tail = 0, self._empty(0, dtype, always_2d)
        while left > 0:
            fresh = min(size - kept, left)
            length = kept + fresh if fill_value is None else size
            block = (self._empty(length, dtype, always_2d) if out is None
                     else out if length == size else out[:length])
            if kept:
                block[:kept] = tail
            got = len(self.read(fresh, fill_value=fill_value, out=block[kept:]))
            if got < fresh:  # the position was moved between blocks
                yield block[:kept + got]
                return
            kept, tail = overlap, block[size - overlap:].copy()
            left -= fresh
            yield block

    def write(self, data: ArrayLike) -> None:
        """Appends frames. Without a subtype, the first array's type becomes the file's."""
        with self._lock():
            self._last_write_failed = True
            self._writer().write(data)
            self._last_write_failed = False

    def close(self) -> None:
        if not self._closed:
            with self._lock():
                self._closed = True
                self._stream.close()

    def __enter__(self) -> "File":
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if error_type and isinstance(self._stream, Writer):
            with self._lock():
                self._stream.discard()
        self.close()

    def __del__(self) -> None:
        """A file that is dropped after a refused array has failed, and must not replace another."""
        if self._last_write_failed and isinstance(self._stream, Writer):
            self._stream.discard()
        self.close()

    def __len__(self) -> int:
        return self.frames

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return (f"rfa.File({self.name!r}, mode={self.mode!r}, samplerate={self.samplerate}, "
                f"channels={self.channels}, subtype={self.subtype!r})")
