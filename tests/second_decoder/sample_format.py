"""The 16-byte format of the stream header."""

import struct

from errors import require

ENCODINGS = ("signed", "unsigned", "float", "A-law", "mu-law")
SIZES = {"signed": (1, 2, 3, 4), "unsigned": (1, 2, 3, 4), "float": (4, 8),
         "A-law": (1,), "mu-law": (1,)}


class SampleFormat:
    def __init__(self, data):
        rate, _, packet_frames, self.channels, encoding, size, bits = struct.unpack(
            "<II3sHBBB", data)
        require(encoding < len(ENCODINGS), "unknown encoding", "UNSUPPORTED")
        self.packet_frames = int.from_bytes(packet_frames, "little")
        self.encoding = ENCODINGS[encoding]
        self.size = size & 0x7F
        self.byte_order = "big" if size & 0x80 else "little"
        self.frame_size = self.channels * self.size
        require(rate and self.packet_frames and self.channels, "a format field is 0")
        require(self.size in SIZES[self.encoding] and 0 < bits <= 8 * self.size, "sample size")
        require(self.channels <= 1024 and self.packet_frames <= 2**18
                and self.channels * self.packet_frames <= 2**21, "packets too large", "LIMIT")
