from typing import Any, Callable

from numpy.typing import NDArray

class Error(RuntimeError): ...
class DamagedError(Error): ...
class NotRFAError(Error): ...

VERSION: str
CPU: str
MAX_CHANNELS: int
ENCODING_SIGNED: int
ENCODING_UNSIGNED: int
ENCODING_FLOAT: int
ENCODING_ALAW: int
ENCODING_ULAW: int
SAMPLES_STORED: int
SAMPLES_INT16: int
SAMPLES_INT32: int
SAMPLES_FLOAT: int
SAMPLES_DOUBLE: int
LEVEL_FAST: int
LEVEL_DEFAULT: int
LEVEL_BEST: int
LEVEL_MAX: int
SKIPPED_ID3V2_IN_FRONT: int
SKIPPED_ID3V1: int
SKIPPED_BYTES: int

_Tag = tuple[str, str]
_Picture = tuple[bytes, str, int, str, int, int, int, int]
_Write = Callable[[bytes], object]

# The capsule; frames, rate, channels, encoding, bytes and bits a sample, big-endian, packet frames
# and the bits of what was skipped. A buffer is read whole, whatever start and end are.
def reader_open(name: object, source: int | memoryview | Callable[[int, int], bytes], start: int,
                end: int, /) -> tuple[object, int, int, int, int, int, int, int, int, int]: ...
def reader_read(reader: object, start: int, sample_type: int, out: NDArray[Any], /) -> None: ...
def reader_tags(reader: object, /) -> list[_Tag]: ...
def reader_pictures(reader: object, /) -> list[_Picture]: ...
def reader_md5(reader: object, /) -> bytes: ...
def reader_retag(reader: object, tags: tuple[_Tag, ...], pictures: tuple[_Picture, ...],
                 write: _Write, /) -> None: ...

# frames is -1 if not known, and packet_frames 0 for the default.
def encoder_open(name: object, frames: int, rate: int, channels: int, encoding: int, width: int,
                 big_endian: bool, level: int, packet_frames: int, compatible: bool,
                 /) -> object: ...
def encoder_add(encoder: object, tags: tuple[_Tag, ...], pictures: tuple[_Picture, ...],
                write: _Write, /) -> None: ...
def encoder_write(encoder: object, pcm: NDArray[Any], write: _Write, /) -> None: ...
def encoder_finish(encoder: object, write: _Write, /) -> None: ...

def fft(re: NDArray[Any], im: NDArray[Any], size: int, twiddle_bits: int, unitary: bool,
        inverse: bool, /) -> bool: ...
def mdct(values: NDArray[Any], blocks: NDArray[Any], inverse: bool, /) -> bool: ...
