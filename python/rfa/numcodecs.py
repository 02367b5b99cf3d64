"""A Zarr compressor for chunks of frames by channels.

A chunk becomes an ordinary RFA stream, whose samples are the bytes of the array in memory. If the
stream has the tag TRANSPOSED, they are first read as a matrix of that many rows and transposed.
"""

import io
from typing import Any

import numpy as np
from numcodecs import register_codec  # type: ignore[import]
from numcodecs.abc import Codec  # type: ignore[import]

from ._checks import Array, choose
from ._native import MAX_CHANNELS, Error
from ._reader import Reader
from ._subtypes import KINDS, SUBTYPES
from ._writer import LEVELS, Level, Writer

__all__ = ["RFA"]

_TRANSPOSED = "TRANSPOSED"
_SAMPLE_RATE = 1  # a chunk has none


def _as_array(buffer: Any) -> Array:
    array = np.asarray(buffer if isinstance(buffer, np.ndarray) else memoryview(buffer))
    if array.dtype.hasobject:
        raise TypeError("an array of Python objects needs an object codec first")
    return array


def _memory(array: Array) -> Array:
    """The bytes of an array in C or Fortran order. Any other is copied to C order."""
    if array.nbytes == 0:
        return np.empty(0, np.uint8)
    return array.ravel("A").view(np.uint8)


def _sample_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The dtype itself if the library has it, and otherwise one that an item splits into."""
    if any(subtype.holds(dtype) for subtype in SUBTYPES):
        return dtype
    if dtype.kind == "c" and dtype.itemsize <= 16:
        return np.dtype(f"{dtype.str[0]}f{dtype.itemsize // 2}")
    if dtype.kind in "iufmM":
        return np.dtype(f"{dtype.str[0]}i{min(dtype.itemsize, 4)}")
    return np.dtype(np.uint8)


def _matrix(array: Array) -> Array:
    """A view of the memory with time down its rows, or along them if no side fits the channels."""
    samples = _memory(array).view(_sample_type(array.dtype))
    if samples.size == 0:
        return samples.reshape(0, 1)
    frames = next((length for length in array.shape if length > 1), 1)
    if not np.isfortran(array):
        matrix = samples.reshape(frames, -1)
    elif samples.size == array.size:
        matrix = samples.reshape(frames, -1, order="F")
    else:
        matrix = samples.reshape(array.size, -1)
    return matrix.T if matrix.shape[1] > MAX_CHANNELS else matrix


def _rows(reader: Reader, samples: int) -> int:
    """The rows of the matrix that the samples must be transposed from, or 0."""
    text = dict(reader.tags()).get(_TRANSPOSED)
    if text is None:
        return 0
    if not (text.isdecimal() and len(text) < 20 and 0 < int(text) <= samples
            and samples % int(text) == 0):
        raise Error(f"the chunk's tag {_TRANSPOSED} does not fit its {samples} samples")
    return int(text)


class RFA(Codec):  # type: ignore[misc]
    """Takes the first axis as time and the others as channels. Any array comes back exactly."""

    codec_id = "rfa"

    def __init__(self, level: Level = "default") -> None:
        choose("level", level, LEVELS)
        self.level = level

    def encode(self, buf: Any) -> bytes:
        matrix = _matrix(_as_array(buf))
        tags = {} if matrix.flags.c_contiguous else {_TRANSPOSED: str(len(matrix))}
        if matrix.shape[1] > MAX_CHANNELS:
            matrix = matrix.reshape(-1, 1)
        stream = io.BytesIO()
        Writer(stream, _SAMPLE_RATE, matrix.shape[1],
               endian="BIG" if matrix.dtype.str[0] == ">" else "LITTLE", level=self.level,
               tags=tags, length=len(matrix)).write_whole(matrix)
        return stream.getvalue()

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Returns the array's bytes, as an array of them or in out."""
        reader = Reader(_memory(_as_array(buf)).data)
        if reader.subtype.encoding not in KINDS or reader.subtype.width == 3:
            raise Error(f"a stream of {reader.subtype.name} is not a chunk")
        dtype = reader.subtype.dtype(reader.big_endian)
        shape = reader.frames, reader.channels
        size = reader.frames * reader.channels * dtype.itemsize
        target = np.empty(size, np.uint8) if out is None else _as_array(out)
        if target.nbytes != size or not (target.flags.forc and target.flags.writeable):
            raise ValueError(f"out must be {size} contiguous and writable bytes")
        samples = _memory(target).view(dtype)
        if rows := _rows(reader, samples.size):
            matrix = np.empty(shape, dtype)
            reader.read_into(matrix, 0)
            samples.reshape(-1, rows)[...] = matrix.reshape(rows, -1).T
        else:
            reader.read_into(samples.reshape(shape), 0)
        return target if out is None else out


register_codec(RFA)
