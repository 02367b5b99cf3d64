"""Whole files in one call, with the arguments of soundfile's functions."""

from dataclasses import dataclass, field
from typing import Any, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._checks import Array
from ._file import File
from ._metadata import Picture, TagValues
from ._native import MAX_CHANNELS
from ._outputs import Destination
from ._sources import Input
from ._subtypes import WRITABLE
from ._writer import Level, Writer


def _select(file: File, frames: int, start: int, stop: int | None) -> int:
    """Moves to the start of a slice, and returns its length."""
    if frames >= 0 and stop is not None:
        raise TypeError("only one of frames and stop may be given")
    start, stop, _ = slice(start, stop).indices(file.frames)
    file.seek(start)
    return frames if frames >= 0 else max(stop - start, 0)


def read(file: Input, frames: int = -1, start: int = 0, stop: int | None = None,
         dtype: DTypeLike = "float64", always_2d: bool = False, fill_value: float | None = None,
         out: Array | None = None, *, closefd: bool = True) -> tuple[Array, int]:
    """Returns the samples, as frames by channels, and the sample rate.

    file        a path, a stream in bytes, a binary file object or a descriptor
    frames      how many to read; all if negative. Give this or stop
    start, stop as in a slice, so negative ones count from the end
    dtype       float64 or float32 with a full scale of 1; int32 or int16 with their own
    always_2d   give mono a second dimension too
    fill_value  pads the result to the length asked for
    out         the array to fill, which then sets the type and the shape
    """
    with File(file, closefd=closefd) as opened:
        frames = _select(opened, frames, start, stop)
        return opened.read(frames, dtype, always_2d, fill_value, out), opened.samplerate


def blocks(file: Input, blocksize: int | None = None, overlap: int = 0, frames: int = -1,
           start: int = 0, stop: int | None = None, dtype: DTypeLike = "float64",
           always_2d: bool = False, fill_value: float | None = None, out: Array | None = None, *,
           closefd: bool = True) -> Iterator[Array]:
    """Yields arrays of blocksize frames, each of which repeats overlap frames of the one before.

    The last is shorter unless fill_value is given. With out in place of blocksize, that array is
    filled each time. The other arguments are those of read.
    """
    with File(file, closefd=closefd) as opened:
        frames = _select(opened, frames, start, stop)
        yield from opened.blocks(blocksize, overlap, frames, dtype, always_2d, fill_value, out)


def write(file: Destination, data: ArrayLike, samplerate: int, subtype: str | None = None,
          endian: str | None = None, format: str | None = None, closefd: bool = True, *,
          level: Level = "default", packet_frames: int | None = None, compatible: bool = False,
          tags: TagValues | None = None, pictures: Iterable[Picture] = ()) -> None:
    """Writes frames by channels, or mono in one dimension. A path is replaced only on success.

    file           a path, a binary file object or a descriptor
    subtype        one of available_subtypes(); by default the array's own type, bit for bit
    level          "fast", "default", "best" or "max"
    packet_frames  the unit of decoding: short packets suit short random reads, and cost size
    compatible     write only what release 1.0 of the library reads
    tags           a string, or a list of them, for each key such as TITLE
    """
    samples = np.asarray(data)
    channels = samples.shape[1] if samples.ndim == 2 else 1
    if samples.ndim not in (1, 2) or not 1 <= channels <= MAX_CHANNELS:
        raise ValueError(f"the array's shape is {samples.shape}, but must be (frames,) or "
                         f"(frames, channels), with 1 to {MAX_CHANNELS} channels")
    Writer(file, samplerate, channels, subtype, endian, format, closefd, level=level,
           packet_frames=packet_frames, compatible=compatible, tags=tags, pictures=pictures,
           length=len(samples)).write_whole(samples)


@dataclass(frozen=True)
class Info:
    """What soundfile.info gives, then the bits that carry audio and the length of a packet."""

    name: Any
    samplerate: int
    channels: int
    frames: int
    duration: float
    format: str
    subtype: str
    endian: str
    format_info: str = field(repr=False)
    subtype_info: str = field(repr=False)
    sections: int = field(repr=False)
    extra_info: str
    bits_per_sample: int
    packet_frames: int


def info(file: Input, verbose: bool = False) -> Info:
    """Describes a stream without decoding it. With verbose, extra_info lists the tags."""
    with File(file) as opened:
        reader = opened._reader()
        tags = "".join(f"{key}={value}\n" for key, value in reader.tags()) if verbose else ""
        return Info(opened.name, opened.samplerate, opened.channels, opened.frames,
                    opened.frames / opened.samplerate, opened.format, opened.subtype,
                    opened.endian, opened.format_info, opened.subtype_info, opened.sections, tags,
                    reader.bits_per_sample, reader.packet_frames)


def available_subtypes() -> dict[str, str]:
    """The subtypes that can be written, with their descriptions. ALAW and ULAW are only read."""
    return {name: subtype.description for name, subtype in WRITABLE.items()}
