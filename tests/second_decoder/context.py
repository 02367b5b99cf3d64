"""The context of one lane of one channel, with the names that "Context" uses."""

from arithmetic import leak
from lanes import fit, four_rows, mean


def mag(v):
    return 4 * min(abs(v), 2**23 - 1) + 2


def opening(values):
    return mean([mag(v) for v in values[:4]])


class Context:
    def __init__(self, model, lane, level, first_channel):
        """`first_channel` is this lane of each of the first channel's blocks, or else None."""
        self.model, self.lane, self.level, self.first_channel = model, lane, level, first_channel
        self.has_tracks = model in ("history", "network")
        self.H, self.G, self.P = [4 * level], [4 * level], [level]

    def start_block(self, index, rows):
        self.age, self.rows = min(index, 2), rows
        self.a1 = self.a2 = level = self.level
        self.s4, self.s16, self.s64 = 4 * level, 16 * level, 64 * level
        if self.has_tracks:
            self.H, self.P, self.G = fit(self.H, rows), fit(self.P, rows), fit(self.G, rows)
            self.h1 = mean(self.H)
            self.h4, self.h16 = 4 * self.h1, 16 * self.h1
            self.p1, self.p8, self.g8 = level, 8 * level, 8 * mean(self.G)
        if self.first_channel:
            self.other = [mag(v) for v in self.first_channel[index]]  # The track O.
            self.o1 = opening(self.first_channel[max(index - 1, 0)])
            self.o4, self.o16 = 4 * self.o1, 16 * self.o1

    def end_block(self, values):
        self.level = opening(values)

    def inputs(self, r):
        """The numbers whose logarithms are the features."""
        inputs = [self.s4, self.s16]
        if self.model != "history":
            inputs.append(self.s64)
        if self.has_tracks:
            h = four_rows(self.H, r)
            inputs += [h[0], self.h1 + h[1], self.h16]
        if self.first_channel:
            o = four_rows(self.other, r)
            inputs += [o[0], self.o1 + o[1], self.o16]
        if self.model == "network":
            p = four_rows(self.P, r)
            inputs += [self.a1, self.a2, h[1], h[2] + h[3], self.h4,
                       p[0], self.p1 + p[1], p[2] + p[3], self.p8,
                       self.lane * self.rows + r + 1, self.rows, r + 1]
            if self.first_channel:
                inputs += [o[1], o[2] + o[3], self.o4, self.G[r], self.g8]
        return inputs

    def update(self, r, m):
        self.a2, self.a1 = self.a1, m
        self.s4 = leak(self.s4, m, 2)
        self.s16 = leak(self.s16, m, 4)
        self.s64 = leak(self.s64, m, 6)
        if self.has_tracks:
            self.h1 = self.H[r]
            self.h4, self.h16 = leak(self.h4, self.h1, 2), leak(self.h16, self.h1, 4)
            self.H[r] += (4 * m - self.H[r]) >> self.age
            self.p1 = self.P[r]
            self.p8 = leak(self.p8, self.p1, 3)
            self.P[r] = m
        if self.has_tracks and self.first_channel:
            self.g8 = leak(self.g8, self.G[r], 3)
            self.G[r] += (4 * self.other[r] - self.G[r]) >> self.age
        if self.first_channel:
            self.o1 = self.other[r]
            self.o4, self.o16 = leak(self.o4, self.o1, 2), leak(self.o16, self.o1, 4)
