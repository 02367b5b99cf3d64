"""From a group's planes to the bit patterns of its samples."""

from fractions import Fraction

from bit_stream import BitStream, inflate
from errors import require

FRACTION_BITS_AND_BIAS = {4: (23, 127), 8: (52, 1023)}
LAW_MASKS = {"A-law": 0xD5, "mu-law": 0xFF}


def read_samples(stream, planes, fmt, seen):
    if fmt.encoding == "float":
        return [read_floats(stream, plane, fmt.size, seen) for plane in planes]
    low = stream.bits(4) if fmt.size == 4 else 0
    if low:
        seen.add("integer low bits")
        planes = [append_low_bits(stream, plane, low, seen) for plane in planes]
    return [[integer_pattern(v, fmt) for v in plane] for plane in planes]


def read_remainder(stream, frames, size, seen):
    n = stream.number(frames * size + (frames + 7) // 8)
    seen.add("deflated remainder" if n else "stored remainder")
    data = stream.bytes()
    return BitStream(inflate(data, n) if n else data)


def append_low_bits(stream, plane, low, seen):
    remainder = read_remainder(stream, len(plane), 4, seen)
    values = [(v << low) + remainder.bits(low) for v in plane]
    remainder.finish()
    return values


def integer_pattern(v, fmt):
    top = 1 << (8 * fmt.size - 1)
    pattern = v % (2 * top)
    if fmt.encoding == "signed":
        return pattern
    if fmt.encoding == "unsigned":
        return pattern ^ top
    return pattern ^ (0x7F if pattern & top else 0) ^ LAW_MASKS[fmt.encoding]


def read_floats(stream, plane, size, seen):
    fraction_bits, bias = FRACTION_BITS_AND_BIAS[size]
    exponent, precision, strays = stream.signed(12), stream.bits(6), stream.bits(1)
    gain = stream.bits(40) if stream.bits(1) else 0
    require(precision <= fraction_bits + 1, "a float's precision")
    remainder = BitStream(b"")
    if precision or strays:
        remainder = read_remainder(stream, len(plane), size, seen)

    def pattern(v):
        if v == 0:
            if strays and remainder.bits(1):
                seen.add("float stray")
                return remainder.bits(8 * size)
            return 0
        require(abs(v) < 2**24, "a float's value")
        if gain > 1:
            seen.add("float gain")
        m = abs(v) * max(gain, 1)
        n = m.bit_length()
        field = n - 1 - exponent + bias
        require(1 - fraction_bits <= field <= 2 * bias, "a float's exponent")
        if n < precision:
            seen.add("float precision")
            m = (m << (precision - n)) + remainder.bits(precision - n)
            n = precision
        if field < 1:
            seen.add("subnormal float")
            n, field = n + 1 - field, 1
        m = round(Fraction(m << (fraction_bits + 1), 1 << n))  # Ties go to the even one.
        sign = 1 << (8 * size - 1) if v < 0 else 0
        return (((field - 1) << fraction_bits) + m) | sign

    patterns = [pattern(v) for v in plane]
    remainder.finish()
    return patterns
