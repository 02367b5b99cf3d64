"""The models, which turn a span's two streams into blocks of values."""

from arithmetic import unzig, wrap
from arrays import array, clamp, log
from context import Context, mag
from errors import require
from lanes import LANES, lane_of
from rans import Rans
from rice import Rice
from weights import weigh


class Model:
    def __init__(self, name, raw, symbols, seen):
        self.name, self.raw = name, raw
        self.coder = (Rans if name in ("network", "steady") else Rice)(raw, symbols, seen)

    def read(self, count, sizes):
        """Returns, for each of `count` channels, its blocks of the given sizes."""
        channels = []
        for _ in range(count):
            if self.name == "steady":
                channels.append([self.read_steady_block(sizes[0])])
            else:
                channels.append(self.read_channel(sizes, channels[0] if channels else None))
        self.coder.finish()
        return channels

    def read_steady_block(self, size):
        shapes = [(self.raw.bits(8), 4)] * LANES
        rows = [self.coder.read_row(shapes) for _ in range(size // LANES)]
        return [v for lane in zip(*rows) for v in lane]

    def read_channel(self, sizes, first_channel):
        contexts = []
        for lane, level in enumerate(read_levels(self.raw)):
            first = [lane_of(block, lane) for block in first_channel] if first_channel else None
            contexts.append(Context(self.name, lane, level, first))
        channel = 2 if first_channel else 1
        return [self.read_block(contexts, channel, index, size // LANES)
                for index, size in enumerate(sizes)]

    def read_block(self, contexts, channel, index, row_count):
        for context in contexts:
            context.start_block(index, row_count)
        rows = []
        for r in range(row_count):
            values, sizes = self.read_row(contexts, channel, r)
            rows.append(values)
            for context, m in zip(contexts, sizes):
                context.update(r, m)
        block = []
        for context, lane in zip(contexts, zip(*rows)):
            context.end_block(lane)
            block += lane
        return block

    def read_row(self, contexts, channel, r):
        """Returns each lane's value and each lane's size m."""
        features = log(array([context.inputs(r) for context in contexts]).T)
        if self.name == "network":
            s16 = array([context.s16 for context in contexts])
            values = self.coder.read_row(network_shapes("", channel, features, s16))
            return values, [mag(v) for v in values]
        [parameters] = clamp(weigh(self.name, channel, features) >> 17, 0, 26)
        return self.coder.read_row(parameters.tolist())


def read_levels(raw):
    levels, code = [], 0
    for _ in range(LANES):
        code += unzig(raw.number())
        require(0 <= code <= 23, "a lane's level")
        levels.append(3 << code)
    return levels


def network_shapes(prefix, channel, features, s16):
    """Returns the width and the tail of each lane's next value. `prefix` picks the lines."""
    hidden = clamp(weigh(prefix + "hidden", channel, features) >> 10, 0, 32767)
    [widths] = ((wrap(weigh(prefix + "scale", channel, hidden)) >> 10) + log(s16)) >> 4
    [tails] = clamp(wrap(weigh(prefix + "tail", channel, hidden)) >> 17, 0, 4)
    return zip(widths.tolist(), tails.tolist())
