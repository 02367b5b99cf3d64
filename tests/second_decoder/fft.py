"""Integer sines, turns and the FFT."""

from functools import cache

from arithmetic import wrap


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


def unturn(re, im, a):
    t, s = tangent(a), sine(a)
    re = wrap(re + ((im * t + 2**30) >> 31))
    im = wrap(im - ((re * s + 2**30) >> 31))
    return wrap(re + ((im * t + 2**30) >> 31)), im


def twiddle(k, h):
    """Returns the sign that y takes, t and s."""
    if 2 * k < h:
        a = (k << 31) // h
        return 1, tangent(a), sine(a)
    if 2 * k == h:
        return -1, -2**31, -2**31
    a = ((h - k) << 31) // h
    return -1, -tangent(a), -sine(a)


def fft(points):
    """Transforms a list of (re, im)."""
    order = [0]
    while len(order) < len(points):
        order = [2 * i for i in order] + [2 * i + 1 for i in order]
    z = [points[i] for i in order]
    h = 1
    while h < len(z):
        for k in range(h):
            sign, t, s = twiddle(k, h)
            for i in range(k, len(z), 2 * h):
                (x_re, x_im), (re, im) = z[i], z[i + h]
                if sign < 0:
                    re, im = wrap(-re), wrap(-im)
                re = wrap(re - ((im * t) >> 31))
                im = wrap(im + ((re * s) >> 31))
                re = wrap(re - ((im * t) >> 31))
                z[i] = wrap(x_re + re), wrap(x_im + im)
                z[i + h] = wrap(x_re - re), wrap(x_im - im)
        h *= 2
    return z
