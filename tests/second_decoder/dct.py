"""The rounded DCT-IV, and the inverse DCT that is built on it."""

from functools import cache

import numpy as np

from arithmetic import wrap
from arrays import array
from fft import cosine, fft, sine, turns, unturn


def scale(v, s):
    return wrap(v << s) if s >= 0 else wrap(v + (1 << (-s - 1))) >> -s


@cache
def spin_factors(n):
    g = 2**31 if n % 2 else 1805811301
    angles = [(8 * k + 1) << (28 - n) for k in range(2**n // 2)]
    return array([((cosine(a) * g) >> 31, (sine(a) * g) >> 31) for a in angles]).T


def spin(n, re, im):
    c, s = spin_factors(n)
    return wrap(array([re * c + wrap(-im) * s, re * s + im * c]) >> 31)


def interleave(even, odd):
    return np.column_stack((even, odd)).ravel()


def negate_odd(x):
    return interleave(x[::2], wrap(-x[1::2]))


def rounded_dct(x):
    """T(x)."""
    n = len(x).bit_length() - 1
    shift = 20 - ((len(x) + int((abs(x) >> 10).sum())) % 2**32).bit_length()
    x = scale(x, shift)
    re, im = spin(n, *fft(spin(n, x[::2], wrap(-x[::-2]))))
    return scale(interleave(re, im[::-1]), -shift - (n - 1) // 2)


def unlift(a, b):
    a, b = wrap(-b), a
    b = wrap(b - rounded_dct(a))
    a = wrap(a + rounded_dct(b))
    return a, wrap(b - rounded_dct(a))


@cache
def lone_turns(n):
    return turns((2 * k + 1) << (29 - n) for k in range(2**n // 2))


def inverse_lone(x):
    half = len(x) // 2
    b, a = unturn(x[::-1][:half], x[:half], lone_turns(len(x).bit_length() - 1))
    a, b = unlift(a, b[::-1])
    return interleave(*unturn(negate_odd(b), a, turns([2**29])))


def inverse_dct(spectra):
    """Takes and returns one block of each coded channel."""
    return unlift(*spectra) if len(spectra) == 2 else [inverse_lone(*spectra)]
