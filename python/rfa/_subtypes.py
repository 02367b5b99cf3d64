"""How samples are stored, under soundfile's names, and how arrays are brought to that."""

from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._checks import Array

SIGNED, UNSIGNED, FLOAT = _native.ENCODING_SIGNED, _native.ENCODING_UNSIGNED, _native.ENCODING_FLOAT
KINDS = {SIGNED: "i", UNSIGNED: "u", FLOAT: "f"}


class Subtype(NamedTuple):
    name: str
    encoding: int
    width: int  # bytes a sample
    description: str

    def holds(self, dtype: np.dtype[Any]) -> bool:
        """Whether an array's items are such samples, in either byte order."""
        return dtype.kind == KINDS.get(self.encoding) and dtype.itemsize == self.width

    def dtype(self, big_endian: bool) -> np.dtype[Any]:
        """The type that holds it, which for 24 bits is wider."""
        width = 4 if self.width == 3 else self.width
        return np.dtype(f"{'>' if big_endian else '<'}{KINDS[self.encoding]}{width}")


SUBTYPES = [
    Subtype("PCM_S8", SIGNED, 1, "Signed 8 bit PCM"),
    Subtype("PCM_16", SIGNED, 2, "Signed 16 bit PCM"),
    Subtype("PCM_24", SIGNED, 3, "Signed 24 bit PCM"),
    Subtype("PCM_32", SIGNED, 4, "Signed 32 bit PCM"),
    Subtype("PCM_U8", UNSIGNED, 1, "Unsigned 8 bit PCM"),
    Subtype("PCM_U16", UNSIGNED, 2, "Unsigned 16 bit PCM"),
    Subtype("PCM_U24", UNSIGNED, 3, "Unsigned 24 bit PCM"),
    Subtype("PCM_U32", UNSIGNED, 4, "Unsigned 32 bit PCM"),
    Subtype("FLOAT", FLOAT, 4, "32 bit float"),
    Subtype("DOUBLE", FLOAT, 8, "64 bit float"),
    Subtype("ALAW", _native.ENCODING_ALAW, 1, "A-Law"),
    Subtype("ULAW", _native.ENCODING_ULAW, 1, "U-Law"),
]
BY_LAYOUT = {(subtype.encoding, subtype.width): subtype for subtype in SUBTYPES}
WRITABLE = {subtype.name: subtype for subtype in SUBTYPES if subtype.encoding in KINDS}


def subtype_of(dtype: np.dtype[Any]) -> Subtype:
    for subtype in SUBTYPES:
        if subtype.holds(dtype):
            return subtype
    raise ValueError(f"dtype {dtype} is not supported: samples must be float32, float64, or "
                     f"integers of 8, 16 or 32 bits")


def _signed_values(samples: Array, bits: int) -> Array:
    """The samples at a full scale of 2^(bits - 1). Floats are rounded, and integers shifted."""
    scale = 2 ** (bits - 1)
    if samples.dtype.kind == "f":
        if np.isnan(samples).any():
            raise ValueError("the samples hold NaN, which an integer subtype cannot store")
        scaled = np.clip(samples, -1, 1).astype(np.float64) * scale
        return np.array(np.minimum(np.rint(scaled), scale - 1), np.int64)
    own_bits = 8 * samples.itemsize
    values = samples.astype(np.int64) - (2 ** (own_bits - 1) if samples.dtype.kind == "u" else 0)
    shifted: Array = values << max(bits - own_bits, 0) >> max(own_bits - bits, 0)
    return shifted


def stored_copy(samples: Array, subtype: Subtype, big_endian: bool) -> Array:
    """The samples in the stored layout. As in soundfile, integers become floats unscaled."""
    if subtype.encoding != FLOAT and not subtype.holds(samples.dtype):
        bits = 8 * subtype.width
        silence = 2 ** (bits - 1) if subtype.encoding == UNSIGNED else 0
        samples = _signed_values(samples, bits) + silence
    stored = np.array(samples, subtype.dtype(big_endian), order="C")
    if subtype.width == 3:
        words = stored.reshape(-1, 1).view(np.uint8)
        return np.ascontiguousarray(words[:, 1:] if big_endian else words[:, :3])
    return stored
