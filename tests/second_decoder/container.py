"""The stream header and the chunks."""

import struct
import zlib

from bit_stream import inflate
from errors import FormatError, require
from payload import KINDS, decode_payload
from runs import Run
from sample_format import SampleFormat

MAGIC = b"\x89RFA"
SYNC = b"\xf5\x52\x9c"
HEADER_SIZE = 33
CHUNK_HEADER = struct.Struct("<3scIQIIII")
UNKNOWN_LENGTH = 2**64 - 1
PACKET, END, TAGS, PICTURE, EXTRA = b"P", b"E", b"t", b"i", b"x"
HEAD, TAIL = 0, 1


def decode(data, seen):
    """Returns head + samples + tail, and adds the features that it meets to the set `seen`."""
    return Stream(data, seen).decode()


def check_header(data):
    require(data and MAGIC.startswith(data[:4]), "no magic", "NOT_RFA")
    if len(data) > 4:
        require(data[4] <= 1, "a later version", "VERSION")
        require(data[4] == 1, "version 0")
    require(len(data) >= HEADER_SIZE, "the stream header is cut short", "TRUNCATED")
    require(zlib.crc32(data[:29]) == int.from_bytes(data[29:33], "little"), "stream header CRC")


def take_string(data):
    """Returns the string that `data` begins with, and what follows it."""
    text, zero, rest = data.partition(b"\0")
    require(zero, "a string lacks its zero byte")
    try:
        return text.decode("utf-8"), rest
    except UnicodeDecodeError as error:
        raise FormatError("DAMAGED", "a string is not UTF-8") from error


class Stream:
    def __init__(self, data, seen):
        check_header(data)
        self.data = data
        self.seen = seen
        self.format = SampleFormat(data[5:21])
        self.declared, self.link = struct.unpack_from("<QI", data, 21)
        require(self.declared <= 2**48 or self.declared == UNKNOWN_LENGTH, "too long", "LIMIT")
        self.offset = HEADER_SIZE
        self.frame = 0
        self.packets_are_over = False
        self.tags = self.tag_bytes = self.pictures = 0
        self.run = Run(self.format, seen)
        self.samples = bytearray()
        self.extras = {HEAD: bytearray(), TAIL: bytearray()}

    def decode(self):
        metadata = {TAGS: self.read_tags, PICTURE: self.read_picture, EXTRA: self.read_extra}
        while True:
            kind, body = self.next_chunk()
            if kind == END:
                require(self.declared in (self.frame, UNKNOWN_LENGTH), "not the declared length")
                return bytes(self.extras[HEAD] + self.samples + self.extras[TAIL])
            if kind == PACKET:
                self.read_packet(body)
            elif kind in metadata:
                metadata[kind](body)
                self.packets_are_over = self.frame > 0

    def largest_body(self, kind):
        packet = 24 + 1 + self.format.packet_frames * self.format.frame_size
        return {PACKET: packet, END: 16384, TAGS: 2**24, EXTRA: 65539}.get(kind, 2**26)

    def next_chunk(self):
        start = self.offset + CHUNK_HEADER.size
        header = self.data[self.offset:start]
        require(len(header) == CHUNK_HEADER.size, "a chunk header is cut short", "TRUNCATED")
        sync, kind, size, frame, offset, link, body_crc, crc = CHUNK_HEADER.unpack(header)
        require(sync == SYNC and crc == zlib.crc32(header[:28]), "chunk header CRC")
        require((frame, offset, link) == (self.frame, self.offset % 2**32, self.link),
                "a chunk is out of place")
        require(size <= self.largest_body(kind) and frame <= 2**48, "chunk too large", "LIMIT")
        require(kind in (PACKET, END) or kind[0] & 0x20, "unknown required chunk", "UNSUPPORTED")
        body = self.data[start:start + size]
        require(len(body) == size, "a chunk body is cut short", "TRUNCATED")
        require(zlib.crc32(body) == body_crc, "chunk body CRC")
        self.offset, self.link = start + size, crc
        return kind, body

    def read_packet(self, body):
        require(not self.packets_are_over, "a packet follows trailing metadata")
        require(len(body) >= 24 and body[:16] == self.data[5:21], "a packet's format differs")
        frames, crc = struct.unpack_from("<II", body, 16)
        require(0 < frames <= min(self.format.packet_frames, self.declared - self.frame),
                "a packet's frame count")
        samples = self.read_payload(body[24:], frames)
        require(zlib.crc32(samples) == crc, "sample CRC")
        self.samples += samples
        self.frame += frames

    def read_payload(self, payload, frames):
        require(payload, "an empty payload")
        kind, flags = payload[0] & 0x3F, payload[0] & 0xC0
        require(kind in KINDS, "unknown payload kind", "UNSUPPORTED")
        history = self.run.start_packet(flags, self.frame, frames)
        samples = decode_payload(kind, payload[1:], self.format, frames, history, self.seen)
        self.run.end_packet(flags, samples)
        return samples

    def read_tags(self, body):
        self.tag_bytes += len(body)
        while body:
            key, body = take_string(body)
            _, body = take_string(body)
            require(key and "=" not in key, "a tag's key")
            self.tags += 1
        require(self.tags <= 2**17 and self.tag_bytes <= 2**24, "too many tags", "LIMIT")

    def read_picture(self, body):
        require(len(body) >= 20, "a picture is too short")
        _, rest = take_string(body[20:])
        take_string(rest)
        self.pictures += 1
        require(self.pictures <= 1024, "too many pictures", "LIMIT")

    def read_extra(self, body):
        require(len(body) >= 3, "an extra is too short")
        kind, size, piece = body[0], int.from_bytes(body[1:3], "little") + 1, body[3:]
        require(len(piece) <= size, "an extra is longer than its piece")
        if len(piece) < size:
            piece = inflate(piece, size)
        self.seen.add(f"extra kind {kind}")
        if kind in self.extras:
            self.extras[kind] += piece
