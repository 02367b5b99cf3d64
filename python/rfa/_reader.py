"""A stream that is open for reading. It has no position: each read names its own."""

import warnings
from typing import Any, Callable, Iterable

import numpy as np

from . import _native
from ._checks import Array
from ._metadata import Picture, Tag
from ._sources import Input, name_of, open_source
from ._subtypes import BY_LAYOUT, FLOAT

# Python sees Ctrl-C between calls into the library, so each takes at most this much.
STEP_SAMPLES = 1 << 22
STEP_PACKETS = 1 << 12

SAMPLE_TYPES: dict[np.dtype[Any], int] = {
    np.dtype(np.float64): _native.SAMPLES_DOUBLE, np.dtype(np.float32): _native.SAMPLES_FLOAT,
    np.dtype(np.int32): _native.SAMPLES_INT32, np.dtype(np.int16): _native.SAMPLES_INT16}


def _rounded(floats: Array, dtype: np.dtype[Any]) -> Array:
    """Integers as soundfile reads them from floats: clipped, but not scaled. NaN gives 0."""
    limits = np.iinfo(dtype)
    values: Array = np.clip(np.nan_to_num(floats), limits.min, limits.max)
    rounded: Array = np.rint(values)
    if np.abs(values).max() <= 1 and (rounded != values).any():
        warnings.warn("as in soundfile, float samples are read as integers without scaling, so "
                      "these become -1, 0 or 1: read them as floats", RuntimeWarning)
    return rounded


class Reader:
    def __init__(self, file: Input, closefd: bool = True) -> None:
        self.name = name_of(file)
        (self._handle, self.frames, self.samplerate, self.channels, encoding, width,
         self.bits_per_sample, big_endian, self.packet_frames,
         self.skipped) = _native.reader_open(self.name, *open_source(file, closefd))
        self.subtype = BY_LAYOUT[encoding, width]
        self.big_endian = bool(big_endian)
        if self.skipped & _native.SKIPPED_BYTES:
            warnings.warn(f"{self.name!r}: the bytes behind the stream's end are not read, and "
                          f"may be more audio", RuntimeWarning)

    def close(self) -> None:
        """Frees the file now, even if a traceback keeps this object alive."""
        self._handle = None

    def _route(self, dtype: np.dtype[Any]) -> tuple[int, np.dtype[Any]]:
        """What to ask the library for on the way to a dtype, and the dtype of that."""
        native = dtype if dtype.isnative else dtype.newbyteorder("=")
        if native in SAMPLE_TYPES:
            if self.subtype.encoding == FLOAT and dtype.kind == "i":
                native = np.dtype(np.float64)
            return SAMPLE_TYPES[native], native
        if self.subtype.holds(dtype):
            return _native.SAMPLES_STORED, self.subtype.dtype(self.big_endian)
        raise ValueError(f"dtype must be float64, float32, int32, int16 or the one that the "
                         f"samples are stored in, not {dtype}")

    def read_into(self, out: Array, start: int) -> None:
        """Fills an array of frames, of any stride and byte order."""
        sample_type, given = self._route(out.dtype)
        is_direct = given == out.dtype and out.flags.c_contiguous
        packets = min(STEP_PACKETS, STEP_SAMPLES // (self.packet_frames * self.channels))
        step = self.packet_frames * packets
        for at in range(0, len(out), step):
            piece = out[at:at + step]
            samples = piece if is_direct else np.empty(piece.shape, given)
            _native.reader_read(self._handle, start + at, sample_type, samples)
            if not is_direct:
                piece[...] = samples if given.kind == out.dtype.kind else _rounded(samples,
                                                                                   out.dtype)

    def tags(self) -> list[Tag]:
        return _native.reader_tags(self._handle)

    def pictures(self) -> list[Picture]:
        return [Picture(*fields) for fields in _native.reader_pictures(self._handle)]

    def md5(self) -> bytes:
        return _native.reader_md5(self._handle)

    def retag(self, tags: Iterable[Tag], pictures: Iterable[Picture],
              write: Callable[[bytes], object]) -> None:
        """Copies the stream with other tags and pictures."""
        _native.reader_retag(self._handle, tuple(tags), tuple(pictures), write)
