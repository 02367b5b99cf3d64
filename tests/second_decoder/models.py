"""The models, which turn a span's two streams into blocks of values."""

from arithmetic import clamp, log, unzig, wrap
from context import Context, mag
from errors import require
from lanes import LANES, lane_of
from rans import Rans
from rice import Rice
from weights import lines, weigh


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
        contexts, code = [], 0
        for lane in range(LANES):
            code += unzig(self.raw.number())
            require(0 <= code <= 23, "a lane's level")
            first = [lane_of(block, lane) for block in first_channel] if first_channel else None
            contexts.append(Context(self.name, lane, 3 << code, first))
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
        if self.name == "network":
            values = self.coder.read_row([network_shape(c, channel, r) for c in contexts])
            return values, [mag(v) for v in values]
        [line] = lines(self.name, channel)
        return self.coder.read_row([clamp(weigh(line, c.features(r)) >> 17, 0, 26)
                                    for c in contexts])


def network_shape(context, channel, r):
    """Returns the width and the tail of a lane's next value."""
    features = context.features(r)
    hidden = [clamp(weigh(line, features) >> 10, 0, 32767) for line in lines("hidden", channel)]
    [scale], [tail] = lines("scale", channel), lines("tail", channel)
    width = ((wrap(weigh(scale, hidden)) >> 10) + log(context.s16)) >> 4
    return width, clamp(wrap(weigh(tail, hidden)) >> 17, 0, 4)
