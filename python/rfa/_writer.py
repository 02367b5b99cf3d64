"""A stream that is being written. After an error in the midst of it, nothing is kept."""

import contextlib
import os
import sys
from typing import Any, Iterable, Iterator, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._checks import UINT32_MAX, Array, check_shape, choose, whole
from ._metadata import Picture, Tag, TagValues, checked_picture, checked_tag, checked_tags
from ._outputs import Destination, open_output
from ._sources import is_path, name_of
from ._subtypes import WRITABLE, stored_copy, subtype_of

Level = Literal["fast", "default", "best", "max"]
LEVELS = {"fast": _native.LEVEL_FAST, "default": _native.LEVEL_DEFAULT,
          "best": _native.LEVEL_BEST, "max": _native.LEVEL_MAX}
IS_BIG_ENDIAN = {"FILE": False, "LITTLE": False, "BIG": True, "CPU": sys.byteorder == "big"}
OTHER_FORMATS = {".aif", ".aiff", ".au", ".caf", ".flac", ".m4a", ".mp3", ".ogg", ".opus", ".w64",
                 ".wav", ".wv"}

# Python sees Ctrl-C between calls into the library, so each takes at most this much.
STEP_SAMPLES = 1 << 18


def _check_format(file: Any, format: str | None) -> None:
    if format is not None:
        choose("format", format, {"RFA": None})
    elif is_path(file) and os.path.splitext(os.fsdecode(file))[1].lower() in OTHER_FORMATS:
        raise ValueError(f"{name_of(file)!r} has the extension of another format, and only RFA "
                         f"can be written")


class Writer:
    """Without a subtype, the encoder opens once the first array has shown its type."""

    def __init__(self, file: Destination, samplerate: int | None, channels: int | None,
                 subtype: str | None = None, endian: str | None = None, format: str | None = None,
                 closefd: bool = True, *, level: str = "default", packet_frames: int | None = None,
                 compatible: bool = False, tags: TagValues | None = None,
                 pictures: Iterable[Picture] = (), exclusive: bool = False,
                 length: int = -1) -> None:
        _check_format(file, format)
        self.name = name_of(file)
        self.samplerate = whole("samplerate", samplerate, 1, UINT32_MAX)
        self.channels = whole("channels", channels, 1, _native.MAX_CHANNELS)
        self.frames = 0
        self.subtype = WRITABLE["PCM_16"] if subtype is None else choose("subtype", subtype,
                                                                         WRITABLE)
        self.big_endian = choose("endian", "FILE" if endian is None else endian, IS_BIG_ENDIAN)
        self._converts = subtype is not None
        self._length = length
        self._options = (choose("level", level, LEVELS),
                         0 if packet_frames is None else whole("packet_frames", packet_frames, 1,
                                                               UINT32_MAX),
                         bool(compatible))
        if compatible and self._options[0] == _native.LEVEL_MAX:
            raise ValueError("level 'max' cannot be compatible, since release 1.0 cannot read it")
        self._tags = checked_tags({} if tags is None else tags)
        self._written_tags: list[Tag] = []
        self._pictures = [checked_picture(picture) for picture in pictures]
        self._encoder: object = None
        self._process = os.getpid()
        self._output = open_output(file, exclusive, closefd)
        self.is_over = False

    def tags(self) -> list[Tag]:
        return self._written_tags + self._tags

    def pictures(self) -> list[Picture]:
        return list(self._pictures)

    def set_tag(self, key: str, value: str) -> None:
        tag = checked_tag(key, value)
        if any(old.upper() == key for old, _ in self._written_tags):
            raise _native.Error(f"{self.name!r}: the tag {key} has been written already")
        self._tags = [old for old in self._tags if old[0].upper() != key] + [tag]

    @contextlib.contextmanager
    def _all_or_nothing(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.discard()
            raise

    def _add_metadata(self, pictures: Iterable[Picture]) -> None:
        _native.encoder_add(self._encoder, tuple(self._tags), tuple(pictures), self._output.write)
        self._written_tags, self._tags = self.tags(), []

    def _start(self) -> None:
        if self._encoder is None:
            self._encoder = _native.encoder_open(
                self.name, self._length, self.samplerate, self.channels, self.subtype.encoding,
                self.subtype.width, self.big_endian, *self._options)
            self._add_metadata(self._pictures)

    def _admit(self, samples: Array) -> None:
        if self._process != os.getpid():
            raise _native.Error(f"{self.name!r}: only the process that opened it can write to it")
        check_shape(samples, self.channels)
        own = subtype_of(samples.dtype)
        if not self._converts and own != self.subtype:
            if self._encoder is not None:
                raise ValueError(f"{self.name!r} holds {self.subtype.name}, and dtype "
                                 f"{samples.dtype} is converted only if a subtype is given")
            self.subtype = own

    def write(self, data: ArrayLike) -> None:
        samples = np.asarray(data)
        self._admit(samples)
        step = STEP_SAMPLES // self.channels
        with self._all_or_nothing():
            self._start()
            for at in range(0, len(samples), step):
                # Always a copy, so that no other thread can change what is being coded.
                pcm = stored_copy(samples[at:at + step], self.subtype, self.big_endian)
                _native.encoder_write(self._encoder, pcm, self._output.write)
            self.frames += len(samples)

    def write_whole(self, data: ArrayLike) -> None:
        with self._all_or_nothing():
            self.write(data)
            self.close()

    def close(self) -> None:
        """Completes the stream. A forked process leaves that to its parent."""
        if self.is_over or self._process != os.getpid():
            return
        with self._all_or_nothing():
            self._start()
            self._add_metadata(())
            _native.encoder_finish(self._encoder, self._output.write)
            self._output.commit()
        self.is_over, self._encoder = True, None

    def discard(self) -> None:
        if not self.is_over and self._process == os.getpid():
            self.is_over, self._encoder = True, None
            self._output.discard()
