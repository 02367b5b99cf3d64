"""Rows of Rice codes."""

from arithmetic import unzig
from errors import require

ESCAPE = 13


class Rice:
    def __init__(self, raw, symbols, seen):
        self.raw, self.symbols, self.seen = raw, symbols, seen

    def read_row(self, parameters):
        """Returns each lane's value and each lane's size m."""
        zeros = [self.symbols.zeros(ESCAPE) for _ in parameters]
        lows = [self.raw.bits(k) for k in parameters]
        values, sizes = [], []
        for k, z, low in zip(parameters, zeros, lows):
            q = z
            if z == ESCAPE:
                self.seen.add("Rice escape")
                q += self.raw.number()
            values.append(unzig(((q << k) + low) % 2**32))
            sizes.append(min((2 * z + 1) << k, 2**25 - 2))
        return values, sizes

    def finish(self):
        require(self.symbols.finish() == 0, "a one bit follows the last Rice code")
