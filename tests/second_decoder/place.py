"""Where a span lies, and the samples around it that joint prediction may use."""

from typing import NamedTuple, Sequence

from arithmetic import clamp, wrap
from arrays import array
from sample_format import SampleFormat
from samples import FRACTION_BITS_AND_BIAS, LAW_MASKS


class Place(NamedTuple):
    fmt: SampleFormat
    is_joint: bool
    history: bytes  # In the stored layout.
    earlier: Sequence = ()  # The bit patterns of each channel of the earlier groups, as read.
    channels: Sequence = ()  # The group's channels, or the span's coded ones.
    start: int = 0  # Counted from the packet's first frame.

    def after(self, frames):
        return self._replace(start=self.start + frames)

    def stored_other(self, number, length, exponent):
        patterns = self.earlier[-1 - number][self.start:self.start + length]
        return array([stored(pattern, self.fmt, exponent) for pattern in patterns])

    def stored_history(self, channel, exponent):
        fmt = self.fmt
        patterns = (int.from_bytes(self.history[i:i + fmt.size], fmt.byte_order)
                    for i in range(channel * fmt.size, len(self.history), fmt.frame_size))
        return array([stored(pattern, fmt, exponent) for pattern in patterns])


def stored(pattern, fmt, exponent):
    if fmt.encoding == "float":
        v, p = split_float(pattern, fmt.size)
    else:
        v, p = integer_value(pattern, fmt), 0
    s = clamp(p + exponent, -31, 31)
    return wrap(v << s) if s >= 0 else v >> -s


def integer_value(pattern, fmt):
    top = 1 << (8 * fmt.size - 1)
    if fmt.encoding == "unsigned":
        pattern ^= top
    elif fmt.encoding in LAW_MASKS:
        pattern ^= LAW_MASKS[fmt.encoding]
        pattern ^= 0x7F if pattern & top else 0
    return pattern - 2 * (pattern & top)


def split_float(pattern, size):
    """Returns v and p."""
    fraction_bits, bias = FRACTION_BITS_AND_BIAS[size]
    negative, magnitude = divmod(pattern, 1 << (8 * size - 1))
    field, fraction = divmod(magnitude, 1 << fraction_bits)
    v = 2**23 + (fraction >> (fraction_bits - 23)) if 1 <= field <= 2 * bias else 0
    return -v if negative else v, field - bias - 23
