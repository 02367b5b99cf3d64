"""Solving for the gains of the taps. The last axis of every array is the lane."""

import numpy as np

from arithmetic import wrap
from arrays import clamp, length, log, zeros


def weight(a):
    j = log(a)
    return ((256 - j % 128) << 22) >> (j // 128)


def divide(a, d):
    e = length(d) - 1
    f = d << (30 - e)
    v = (47700 << 15) - (f >> 1)
    for _ in range(3):
        v = (v * (2**30 - ((f * v) >> 31))) >> 29
    return wrap((wrap(a << np.maximum(21 - e, 0)) * (v >> np.maximum(e - 21, 0))) >> 31)


def factor(S):
    """Returns t and F for every j, a column at a time. The last row of S is the value's.

    Row j of t ends in d, before its clamp. The last rows of t and F are b and divide(b[i], i).
    """
    t, F = np.zeros_like(S), np.zeros_like(S)
    for i in range(len(S) - 1):
        t[i:, i] = wrap(S[i:, i] - ((t[i:, :i] * F[i, :i]).sum(axis=1) >> 20))
        d = clamp(t[i, i], 0, 2**30) + (S[i, i] >> 18) + 256
        F[i + 1:, i] = divide(t[i + 1:, i], d)
    return t, F


def solve(S, energy):
    """Returns gain[1] to gain[n], given the symmetric matrix S[0 to n][0 to n]."""
    n = len(S) - 1
    t, F = factor(np.roll(S, -1, axis=(0, 1)))
    b, g = t[n, :n], F[n, :n]
    doubt = (energy >> 5) + 1
    q = np.minimum(((g * b) >> 20) % 2**32, 2**29)
    g = (g * np.maximum(2**30 - weight(q + doubt) * doubt, 0)) >> 30
    gains = zeros(*g.shape)
    for i in reversed(range(n)):
        gains[i] = wrap(g[i] - ((gains[i + 1:] * F[i + 1:n, i]).sum(axis=0) >> 20))
    return gains
