"""Integer sines, turns and the FFT."""

from functools import cache

import numpy as np

from arithmetic import wrap
from arrays import array


@cache
def sine(a):
    x = (a * 3373259426) >> 30
    q = (x * x) >> 31
    y = 2**31
    for n in range(14, 0, -2):
        y = 2**31 - ((q * y) >> 31) // (n * (n + 1))
    return min((x * y) >> 31, 2**31 - 1)


def cosine(a):
    return sine(2**30 - a)


@cache
def tangent(a):
    return (sine(a) << 31) // (2**31 + cosine(a))


def turns(angles):
    """Returns t and s for each angle."""
    return array([(tangent(a), sine(a)) for a in angles]).T


def unturn(re, im, factors, sign=1):
    """`factors` come from `turns`. A sign of -1 exchanges additions and subtractions."""
    t, s = factors
    re = wrap(re + sign * ((im * t + 2**30) >> 31))
    im = wrap(im - sign * ((re * s + 2**30) >> 31))
    return wrap(re + sign * ((im * t + 2**30) >> 31)), im


def twiddle(k, h):
    """Returns the sign that y takes, t and s."""
    if 2 * k < h:
        a = (k << 31) // h
        return 1, tangent(a), sine(a)
    if 2 * k == h:
        return -1, -2**31, -2**31
    a = ((h - k) << 31) // h
    return -1, -tangent(a), -sine(a)


@cache
def twiddles(h):
    return array([twiddle(k, h) for k in range(h)]).T


@cache
def reversed_indices(count):
    order = [0]
    while len(order) < count:
        order = [2 * i for i in order] + [2 * i + 1 for i in order]
    return array(order)


def fft(points):
    """Transforms two rows: the real parts and the imaginary ones."""
    z = points[:, reversed_indices(points.shape[1])]
    h = 1
    while h < points.shape[1]:
        sign, t, s = twiddles(h)
        runs = z.reshape(2, -1, 2 * h)
        x, y = runs[:, :, :h], wrap(sign * runs[:, :, h:])
        y[0] = wrap(y[0] - ((y[1] * t) >> 31))
        y[1] = wrap(y[1] + ((y[0] * s) >> 31))
        y[0] = wrap(y[0] - ((y[1] * t) >> 31))
        z = wrap(np.concatenate((x + y, x - y), axis=2))
        h *= 2
    return z.reshape(2, -1)
