"""One channel's joint predictor, with the names that "Prediction" uses, for all lanes at once."""

import numpy as np

from arithmetic import leak, wrap
from arrays import clamp, zeros
from gains import solve, weight
from lanes import LANES


def normalize(a, w):
    return (a * w + 2**22) >> 23


def near(a, w):
    return clamp(normalize(a, w), -256, 256)


def pooled(a):
    return 8 * a + a.sum()


def fit_cells(cells, count):
    while len(cells) > count:
        cells = (cells[::2] + cells[1::2]) >> 1
    times = count // len(cells)
    return np.repeat(cells >> (times.bit_length() - 1), times, axis=0)


class Predictor:
    def __init__(self, most_taps):
        self.C = zeros(1, most_taps + 1, most_taps + 1, LANES)  # The other sums would stay 0.

    def start_block(self, present, lagged, level):
        """The taps are indexed by row, tap and lane."""
        self.taps = np.concatenate((present, lagged), axis=1)
        rows, n, _ = self.taps.shape
        self.C = leak(fit_cells(self.C, rows // 4), 0, 2)
        self.cells = self.C[:, :n + 1, :n + 1]  # A view of the sums that this block uses.
        self.A, self.u = zeros(n + 1, n + 1, LANES), zeros(4, n + 1, LANES)
        self.past1 = self.past2 = self.sum1 = self.sum2 = self.power = zeros(LANES)
        self.noise, self.energy = level, zeros(LANES) + 2**14

    def solve_gains(self, c):
        C = self.cells
        neighbours = C[max(c - 1, 0)] + C[min(c + 1, len(C) - 1)]
        self.gains = solve(self.A + C[c] + (neighbours >> 1), self.energy)
        w = weight(pooled(self.power) + 2**18)
        self.gain1, self.gain2 = (pooled(self.sum1) * w) >> 16, (pooled(self.sum2) * w) >> 16

    def guess(self, r):
        if r % 4 == 0:
            self.solve_gains(r // 4)
        self.fit = wrap((2**19 + (self.taps[r] * self.gains).sum(axis=0)) >> 20)
        return wrap(self.fit + ((2**13 + self.past1 * self.gain1 + self.past2 * self.gain2) >> 14))

    def correct(self, r, total):
        """Learns from the guess plus the residual, and returns that as a value."""
        x = np.vstack((wrap(total), self.taps[r]))
        left = wrap(x[0] - self.fit)
        self.noise = leak(self.noise, np.minimum(abs(left), 2**24), 2)
        w = weight(self.noise + 2 + (np.bitwise_or.reduce(abs(x)) >> 4))
        self.u[r % 4] = normalize(x, w)
        self.energy = leak(self.energy, near(left, w)**2, 4)
        self.follow(left)
        if r % 4 == 3:
            s = (self.u[:, :, None] * self.u[:, None]).sum(axis=0)
            self.A = leak(self.A, s, 3)
            self.cells[r // 4] += s
        return x[0]

    def follow(self, left):
        """Learns how what the taps leave goes on from row to row."""
        w = weight(self.noise + 2)
        z = near(left, w)
        self.power = leak(self.power, z * z, 6)
        self.sum1 = leak(self.sum1, z * near(self.past1, w), 6)
        self.sum2 = leak(self.sum2, z * near(self.past2, w), 6)
        self.past2, self.past1 = self.past1, left
