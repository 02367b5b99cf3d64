"""The rounded DCT-IV, and the inverse DCT, unfolding and MDST that are built on it."""

from functools import cache

from arithmetic import wrap
from fft import cosine, fft, sine, unturn


def scale(v, s):
    return wrap(v << s) if s >= 0 else wrap(v + (1 << (-s - 1))) >> -s


@cache
def spin_factors(n):
    g = 2**31 if n % 2 else 1805811301
    angles = [(8 * k + 1) << (28 - n) for k in range(2**n // 2)]
    return [((cosine(a) * g) >> 31, (sine(a) * g) >> 31) for a in angles]


def spin(factor, re, im):
    c, s = factor
    return wrap((re * c + wrap(-im) * s) >> 31), wrap((re * s + im * c) >> 31)


def rounded_dct(x):
    """T(x)."""
    size = len(x)
    n = size.bit_length() - 1
    shift = 20 - ((size + sum(abs(v) >> 10 for v in x)) % 2**32).bit_length()
    factors = spin_factors(n)
    z = fft([spin(factor, scale(x[2 * k], shift), wrap(-scale(x[size - 1 - 2 * k], shift)))
             for k, factor in enumerate(factors)])
    result = [0] * size
    for k, factor in enumerate(factors):
        result[2 * k], result[size - 1 - 2 * k] = spin(factor, *z[k])
    return [scale(v, -shift - (n - 1) // 2) for v in result]


def unlift(a, b):
    a, b = [wrap(-v) for v in b], a
    b = [wrap(v - t) for v, t in zip(b, rounded_dct(a))]
    a = [wrap(v + t) for v, t in zip(a, rounded_dct(b))]
    b = [wrap(v - t) for v, t in zip(b, rounded_dct(a))]
    return a, b


def inverse_lone(x):
    n, half = len(x).bit_length() - 1, len(x) // 2
    a, b = x[:half], x[half:]
    for k in range(half):
        b[half - 1 - k], a[k] = unturn(b[half - 1 - k], a[k], (2 * k + 1) << (29 - n))
    a, b = unlift(a, b)
    return [v for k in range(half) for v in unturn(wrap(-b[k]) if k % 2 else b[k], a[k], 2**29)]


def unfold(blocks, overlaps):
    blocks = [list(block) for block in blocks]
    for before, after, overlap in zip(blocks, blocks[1:], overlaps):
        n = overlap.bit_length() - 1
        for i in range(overlap // 2):
            t = (overlap - 2 * i - 1) << (29 - n)
            angle = (3 * t + 2 * (sine(t)**2 >> 32)) // 5
            before[-1 - i], after[i] = unturn(before[-1 - i], after[i], angle)
    return blocks


def mdst(blocks, overlaps):
    blocks = unfold(unfold([rounded_dct(x) for x in blocks], overlaps), overlaps)
    return [[wrap(-v) if i % 2 else v for i, v in enumerate(rounded_dct(x[::-1]))] for x in blocks]
