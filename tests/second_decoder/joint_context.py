"""One channel's features in joint prediction, with the names that "The network" uses."""

import numpy as np

from arithmetic import leak
from arrays import array, log, mag, zeros
from lanes import LANES, fit, mean
from models import network_shapes


def tap_guide(taps):
    """M or N, from taps that are indexed by row, tap and lane."""
    pair = mag(taps[:, :2] if taps.shape[1] else zeros(len(taps), 2, LANES))
    return pair.max(axis=1) + (pair.min(axis=1) >> 1)


def guide_inputs(X):
    """Returns X16, X4, X[r+2] + X[r+3] and X[r-1] + X[r+1], each by row and lane."""
    start = mean(list(X))
    X4, X16 = [4 * start], [16 * start]
    for row in X[:-1]:
        X4.append(leak(X4[-1], row, 2))
        X16.append(leak(X16[-1], row, 4))

    def shifted(by):
        return X.take(np.arange(len(X)) + by, axis=0, mode="clip")

    return [X16, X4, shifted(2) + shifted(3), shifted(-1) + shifted(1)]


class JointContext:
    """Each number has an entry for every lane."""

    def __init__(self, channel, level):
        self.channel, self.level, self.age = channel, level, 0
        self.H, self.P, self.G = [4 * level], [level], [4 * level]

    def start_block(self, present, lagged, first_sizes):
        """`first_sizes` is the guide O, or None in the first channel."""
        self.rows, self.n = len(present), present.shape[1] + lagged.shape[1]
        self.H, self.P, self.G = (array(fit(X, self.rows)) for X in (self.H, self.P, self.G))
        self.first_sizes, self.sizes = first_sizes, zeros(self.rows, LANES)
        self.a1 = self.a2 = level = self.level
        self.s4 = self.g4 = self.v4 = 4 * level
        self.s16, self.s64 = 16 * level, 64 * level
        guides = [(self.H, self.P), (tap_guide(present), tap_guide(lagged))]
        if first_sizes is not None:
            guides.append((first_sizes, self.G))
        inputs = [rows for X, Y in guides for rows in (*guide_inputs(X), *guide_inputs(Y), X, Y)]
        self.guide_features = log(array(inputs))

    def shapes(self, r, guess):
        """Returns the width and the tail of each lane's residual."""
        ones = np.ones(LANES, dtype=np.int64)
        own = log(array([self.s16, self.s4, self.s64, self.a1, self.a2, self.v4, self.g4,
                         mag(guess), ones * self.rows, ones * (r + 1),
                         np.arange(LANES) * self.rows + r + 1,
                         ones * (self.age + 1), ones * (self.n + 1)]))
        guides = self.guide_features[:, r]
        change = (own[1] - guides[1]).sum() >> 4  # log(s4) - log(H4).
        features = np.vstack((own, ones * change, guides))
        return network_shapes("joint ", self.channel, features, self.s16)

    def update(self, r, guess, residual, value):
        self.sizes[r] = m = mag(residual)
        self.a2, self.a1 = self.a1, m
        self.s4, self.s16 = leak(self.s4, m, 2), leak(self.s16, m, 4)
        self.s64 = leak(self.s64, m, 6)
        self.g4, self.v4 = leak(self.g4, mag(guess), 2), leak(self.v4, mag(value), 2)

    def end_block(self):
        """Returns the block's m."""
        self.H += (4 * self.sizes - self.H) >> self.age
        if self.first_sizes is not None:
            self.G += (4 * self.first_sizes - self.G) >> self.age
        self.P, self.level, self.age = self.sizes, mean(list(self.sizes)), min(self.age + 1, 2)
        return self.sizes
