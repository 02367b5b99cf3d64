"""The maps from a channel's ranks to its values."""

from fractions import Fraction

from arithmetic import unzig, wrap
from errors import require

IDENTITY, LIST, COMB, BETWEEN_TEETH, MOVED_TEETH = range(5)


def read_map(stream, ranks, seen):
    """Reads a map, and returns the values that it gives these ranks."""
    kind = stream.number(MOVED_TEETH)
    seen.add(f"map {kind}")
    if kind == IDENTITY:
        return ranks
    if kind == LIST:
        return look_up(read_list(stream, len(ranks)), ranks)
    comb = Comb(stream, seen)
    teeth = {k: comb.tooth(k) for k in set(ranks)}
    if kind == MOVED_TEETH:
        teeth.update(read_moved_teeth(stream, comb, len(ranks), seen))
    values = [teeth[k] for k in ranks]
    for i in read_exception_places(stream, len(values)):
        seen.add(f"exception in map {kind}")
        if kind == BETWEEN_TEETH:
            change = stream.bits(max(comb.gap(ranks[i]) - 2, 0).bit_length()) + 1
        else:
            change = read_change(stream)
            seen.add("negative exception" if change < 0 else "positive exception")
        values[i] = wrap(values[i] + change)
    return values


def read_list(stream, most):
    count = stream.number(most - 1) + 1
    entries, step = [unzig(stream.number())], 0
    while len(entries) < count:
        step += unzig(stream.number())
        entries.append(wrap(entries[-1] + step))
    return entries


def look_up(entries, ranks):
    z = sum(entry < 0 for entry in entries)
    require(0 <= min(ranks) + z and max(ranks) + z < len(entries), "a rank is not in the list")
    return [entries[k + z] for k in ranks]


class Comb:
    def __init__(self, stream, seen):
        self.gain = (stream.number() << 32) + stream.bits(32)
        self.single, self.even = stream.bits(1), stream.bits(1)
        self.above, self.below, self.low, self.high = (unzig(stream.number()) for _ in range(4))
        self.seen = seen

    def tooth(self, k):
        m = exact = abs(k) * self.gain % 2**64
        if self.single and m.bit_length() > 24:
            unit = 1 << (m.bit_length() - 24)
            m = round(Fraction(m, unit)) * unit  # Ties go to the even one.
        t = self.offset(k, m)
        v = wrap(t >> 32)
        if t >> 32 != self.offset(k, exact) >> 32:
            self.seen.add("tooth changed by single")
        if self.even and t % 2**32 == 0 and v % 2:
            self.seen.add("tooth changed by even")
            v -= 1
        if not self.low <= v <= self.high:
            self.seen.add("tooth clipped low" if v < self.low else "tooth clipped high")
        return min(max(v, self.low), self.high)

    def offset(self, k, m):
        return m + (self.above << 22) if k >= 0 else (self.below << 22) - m

    def gap(self, k):
        return wrap(self.tooth(wrap(k + 1)) - self.tooth(k))


def read_exception_places(stream, length):
    """Yields the index of each exception, once the change of the one before has been read."""
    count, p = stream.number(), stream.bits(4)
    index = -1
    for _ in range(count):
        index += (stream.zeros(length) << p) + stream.bits(p) + 1
        require(index < length, "an exception lies past the end")
        yield index


def read_change(stream):
    sign = -1 if stream.bits(1) else 1
    return sign * (stream.number() + 1)


def read_moved_teeth(stream, comb, most, seen):
    """Returns the value of each rank whose tooth is moved."""
    count, first = stream.number(most), unzig(stream.number())
    moved = {}
    for i in read_exception_places(stream, count):
        seen.add("moved tooth")
        k = wrap(first + i)
        moved[k] = wrap(comb.tooth(k) + read_change(stream))
    return moved
