"""The notation of "Arithmetic" on NumPy arrays. `wrap` and `leak` work on them as they are.

Entries have 64 bits. A sum of products of values may overflow them, but it is then shifted by at
most 31 and wrapped, so the lost bits never count.
"""

import numpy as np


def array(values):
    return np.array(values, dtype=np.int64)


def zeros(*shape):
    return np.zeros(shape, dtype=np.int64)


def length(a):
    """len(a), for a below 2^53."""
    return np.frexp(a)[1].astype(np.int64)


def log(a):
    e = length(a) - 1
    return 128 * (e - 1) + ((a << 7) >> e)


def clamp(a, low, high):
    return np.minimum(np.maximum(a, low), high)


def mag(v):
    return 4 * np.minimum(abs(v), 2**23 - 1) + 2


def excerpt(values, first, count):
    """`count` values from index `first` on, with 0 for those outside the array."""
    result = zeros(count)
    low, high = max(first, 0), min(first + count, len(values))
    if low < high:
        result[low - first:high - first] = values[low:high]
    return result
