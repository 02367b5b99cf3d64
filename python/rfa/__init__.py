"""Lossless audio in RFA files, read and written as the soundfile package does it.

rfa.fft has the reversible transforms, rfa.numcodecs a Zarr compressor, and rfa.mutagen a file type
for taggers. Each is imported when it is first used.
"""

import importlib
from os import SEEK_CUR, SEEK_END, SEEK_SET
from types import ModuleType
from typing import TYPE_CHECKING

from . import _native
from ._file import File
from ._functions import Info, available_subtypes, blocks, info, read, write
from ._metadata import Picture, Tags
from ._native import DamagedError, Error, NotRFAError

__all__ = ["DamagedError", "Error", "File", "Info", "NotRFAError", "Picture", "SEEK_CUR",
           "SEEK_END", "SEEK_SET", "SoundFile", "Tags", "available_subtypes", "blocks", "cpu",
           "info", "read", "write"]
__version__ = _native.VERSION

SoundFile = File
cpu = _native.CPU
"""The CPU path in use, such as "avx2". All give the same bytes."""

if TYPE_CHECKING:
    from . import fft as fft, mutagen as mutagen, numcodecs as numcodecs  # noqa: F401
else:
    def __getattr__(name: str) -> ModuleType:
        if name in ("fft", "mutagen", "numcodecs"):
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
