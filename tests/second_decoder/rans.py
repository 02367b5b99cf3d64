"""Rows of rANS codes, and their tables."""

from bisect import bisect_right
from functools import cache
from itertools import accumulate

from arithmetic import clamp, unzig, wrap
from lanes import LANES

ESCAPE = 63


@cache
def table(width, tail):
    """Returns the start and the count of each symbol."""
    spread = (4467, 5312, 6317, 7512)[width % 4] << (width // 4 + tail)
    weights = [0] * 64
    for u in range(193):
        density = (spread << 30) // (spread + (unzig(u)**2 << 14))
        for _ in range(tail + 1):
            density = (density * density) >> 30
        weights[min(u, ESCAPE)] += density
    counts = [1 + weight * 32704 // sum(weights) for weight in weights]
    counts[0] = 32768 - sum(counts[1:])
    return list(accumulate(counts, initial=0)), counts


class Rans:
    def __init__(self, raw, symbols, seen):
        self.raw, self.symbols, self.seen = raw, symbols, seen
        self.states = [2**23 + symbols.bits(23) for _ in range(LANES)]

    def read_symbol(self, lane, starts, counts):
        high, slot = divmod(self.states[lane], 2**15)
        z = bisect_right(starts, slot) - 1
        state = counts[z] * high + slot - starts[z]
        n = 24 - state.bit_length()
        self.states[lane] = (state << n) + self.symbols.bits(n)
        return z

    def read_row(self, shapes):
        """Returns each lane's value, given each lane's width and tail."""
        codes = []
        for lane, (width, tail) in enumerate(shapes):
            width = clamp(width, 0, 227)
            k = max((width - 28) >> 3, 0)
            z = self.read_symbol(lane, *table(width - 8 * k, tail))
            codes.append((k, z, self.raw.bits(k)))
        values = []
        for k, q, low in codes:
            if q == ESCAPE:
                self.seen.add("rANS escape")
                q = (q + self.raw.number()) % 2**32
            values.append(wrap((unzig(q) << k) + low - ((1 << k) >> 1)))
        return values

    def finish(self):
        self.symbols.finish()
