"""The reversible integer FFT and MDCT, along the last axis of an array of integers.

Each returns new int32 arrays, and each inverse is exact. A complex array is a pair: re and im.
"""

from typing import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._checks import whole

__all__ = ["fft", "ifft", "imdct", "mdct", "unitary_fft", "unitary_ifft"]

Integers = NDArray[np.int32]
Pair = tuple[Integers, Integers]

_STEP_VALUES = 1 << 22  # Python sees Ctrl-C between calls into the library
_HEADROOM = 2**30


def _integers(values: ArrayLike) -> Integers:
    array = np.asarray(values)
    if array.dtype.kind not in "iu":
        raise TypeError(f"the transforms take integers, not dtype {array.dtype}")
    if array.ndim == 0 or array.shape[-1] == 0:
        raise ValueError(f"an array of shape {array.shape} has nothing to transform")
    if array.size and not -2**31 <= int(array.min()) <= int(array.max()) < 2**31:
        raise ValueError("the values must fit in int32")
    return np.array(array, np.int32, order="C")


def _batches(array: Integers) -> Iterator[Integers]:
    rows = array.reshape(-1, array.shape[-1])
    step = max(1, _STEP_VALUES // array.shape[-1])
    return (rows[at:at + step] for at in range(0, len(rows), step))


def _fourier(re: ArrayLike, im: ArrayLike | None, twiddle_bits: int, unitary: bool,
             inverse: bool) -> Pair:
    real = _integers(re)
    imaginary = np.zeros_like(real) if im is None else _integers(im)
    size = real.shape[-1]
    if real.shape != imaginary.shape:
        raise ValueError(f"re has the shape {real.shape}, but im {imaginary.shape}")
    if not 2 <= size <= 65536 or size & (size - 1):
        raise ValueError(f"the length must be a power of two from 2 to 65536, not {size}")
    twiddle_bits = whole("twiddle_bits", twiddle_bits, 1, 31)
    for rows in zip(_batches(real), _batches(imaginary)):
        if not _native.fft(*rows, size, twiddle_bits, unitary, inverse):
            raise ValueError("no input has this spectrum" if inverse else
                             f"a value is beyond the headroom: {_HEADROOM // size} at this length")
    return real, imaginary


def fft(re: ArrayLike, im: ArrayLike | None = None, twiddle_bits: int = 31) -> Pair:
    """The FFT of the report "Reversible Integer FFT": X[k] ~ sum of x[n] e^(+2 pi i k n / N).

    N is a power of two from 2 to 65536, and magnitudes are at most 2^30 / N. The sign is the
    report's, and the opposite of numpy.fft.fft. The report's twiddles have 16 bits.
    """
    return _fourier(re, im, twiddle_bits, unitary=False, inverse=False)


def ifft(re: ArrayLike, im: ArrayLike, twiddle_bits: int = 31) -> Pair:
    """Undoes fft. A spectrum that no input produces raises ValueError."""
    return _fourier(re, im, twiddle_bits, unitary=False, inverse=True)


def unitary_fft(re: ArrayLike, im: ArrayLike | None = None, twiddle_bits: int = 31) -> Pair:
    """The sum of fft over sqrt(N), as a bijection on all int32 values."""
    return _fourier(re, im, twiddle_bits, unitary=True, inverse=False)


def unitary_ifft(re: ArrayLike, im: ArrayLike, twiddle_bits: int = 31) -> Pair:
    """Undoes unitary_fft."""
    return _fourier(re, im, twiddle_bits, unitary=True, inverse=True)


def _blocks(length: int, size: int | Sequence[int], overlap: int | None) -> NDArray[np.uint32]:
    """Each block's size, and its overlap with the one before."""
    sizes = [whole("a block's size", each, 64, 16384) for each in np.ravel(size)]
    if np.ndim(size) == 0:
        sizes *= length // sizes[0]
    if sum(sizes) != length:
        raise ValueError(f"blocks of {size} do not add up to the length, {length}")
    blocks = np.zeros((len(sizes), 2), np.uint32)
    blocks[:, 0] = sizes
    widest = np.minimum(blocks[1:, 0], blocks[:-1, 0])
    blocks[1:, 1] = widest if overlap is None else np.minimum(widest,
                                                              whole("overlap", overlap, 0, 16384))
    return blocks


def _lapped(values: ArrayLike, size: int | Sequence[int], overlap: int | None,
            inverse: bool) -> Integers:
    result = _integers(values)
    blocks = _blocks(result.shape[-1], size, overlap)
    for rows in _batches(result):
        if not _native.mdct(rows, blocks, inverse):
            raise ValueError("each block's size must be a power of two, and the overlap 0 or a "
                             "power of two from 32")
    return result


def mdct(samples: ArrayLike, size: int | Sequence[int] = 1024,
         overlap: int | None = None) -> Integers:
    """Replaces each block of samples with its orthonormal spectrum: a bijection on int32 values.

    size is that of all blocks, or of each in turn: a power of two from 64 to 16384. Neighbours
    overlap as far as the smaller one and overlap allow. With 0, each block gets the DCT-IV.
    """
    return _lapped(samples, size, overlap, inverse=False)


def imdct(spectra: ArrayLike, size: int | Sequence[int] = 1024,
          overlap: int | None = None) -> Integers:
    """Undoes mdct, given the same size and overlap."""
    return _lapped(spectra, size, overlap, inverse=True)
