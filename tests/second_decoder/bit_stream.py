"""The fields of "Bit streams", and deflate."""

import zlib

from errors import FormatError, require


class BitStream:
    def __init__(self, data):
        self.data = data
        self.position = 0

    def bits(self, n):
        start = self.position
        self.position += n
        require(self.position <= 8 * len(self.data), "read past the end of a bit stream")
        window = int.from_bytes(self.data[start // 8:(self.position + 7) // 8], "little")
        return (window >> (start % 8)) & ((1 << n) - 1)

    def signed(self, n):
        value = self.bits(n)
        return value - ((value >> (n - 1)) << n)

    def zeros(self, most):
        """Reads zero bits and a one bit, and returns how many were zero."""
        z = 0
        while not self.bits(1):
            z += 1
            require(z <= most, "too many zero bits")
        return z

    def number(self, most=2**32 - 1):
        z = self.zeros(32)
        value = (1 << z) + self.bits(z) - 1
        require(value <= most, f"a number is above {most}")
        return value

    def bytes(self):
        n = self.number()
        start = (self.position + 7) // 8
        require(start + n <= len(self.data), "bytes past the end of a bit stream")
        self.position = 8 * (start + n)
        return self.data[start:start + n]

    def finish(self):
        """Checks that the stream is used up, and returns the bits left in its last byte."""
        left = 8 * len(self.data) - self.position
        require(left < 8, "a bit stream is not used up")
        return self.bits(left)


def inflate(data, size):
    inflater = zlib.decompressobj(-15)
    try:
        result = inflater.decompress(data, size + 1)
    except zlib.error as error:
        raise FormatError("DAMAGED", str(error)) from error
    require(len(result) == size, "a deflate stream gives the wrong size")
    require(inflater.eof and not inflater.unused_data, "a deflate stream ends in the wrong place")
    return result
