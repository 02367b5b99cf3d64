"""Writes small audio files byte by byte, odd ones included."""
import math
import random
import struct
import zlib

GUID_TAIL = bytes.fromhex("00001000800000aa00389b71")
B_FORMAT_TAIL = bytes.fromhex("2107d3118644c8c1ca000000")
W64_TAIL = bytes.fromhex("f3acd3118cd100c04f8edb8a")
W64_RIFF = b"riff" + bytes.fromhex("2e91cf11a5d628db04c10000")


def tone(frames, channels=2, width=2, order="little", bits=None, unsigned=False):
    """A sine with a little noise, left-justified in width bytes."""
    bits = bits or 8 * width
    noise = random.Random(frames)
    out = bytearray()
    for i in range(frames * channels):
        level = 0.7 * math.sin(i // channels * 0.03 + i % channels) + 0.001 * noise.random()
        value = int(level * 2 ** (bits - 1)) << 8 * width - bits
        value += 1 << 8 * width - 1 if unsigned else 0
        out += value.to_bytes(width, order, signed=not unsigned)
    return bytes(out)


def chunk(name, body, end="<", size=None, pad=True):
    stated = len(body) if size is None else size
    return name + struct.pack(end + "I", stated) + body + b"\0" * (pad and len(body) % 2)


def fmt(channels=2, width=2, rate=44100, tag=1, bits=None, valid=None, mask=0, end="<", extra=b"",
        guid=GUID_TAIL):
    """The body of a 'fmt ' chunk; extensible if valid is given."""
    body = struct.pack(end + "HHIIHH", tag if valid is None else 0xFFFE, channels, rate,
                       rate * channels * width % 2 ** 32, channels * width,
                       8 * width if bits is None else bits)
    if valid is not None:
        body += struct.pack(end + "HHII", 22, valid, mask, tag) + guid
    return body + extra


def wav(data, description=None, before=b"", after=b"", size=None, outer=None, end="<", pad=True):
    body = (b"WAVE" + chunk(b"fmt ", description or fmt(end=end), end) + before
            + chunk(b"data", data, end, size, pad) + after)
    return chunk(b"RIFF" if end == "<" else b"RIFX", body, end, outer, pad=False)


def rf64(data, magic=b"RF64", after=b"", size=None):
    size = len(data) if size is None else size
    rest = chunk(b"fmt ", fmt()) + chunk(b"data", data, size=0xFFFFFFFF) + after
    sizes = struct.pack("<QQQI", size and 40 + len(rest), size, size // 4, 0)
    return chunk(magic, b"WAVE" + chunk(b"ds64", sizes) + rest, size=0xFFFFFFFF)


def w64(data, after=b"", size=None):
    def part(name, body, stated=None):
        header = name + W64_TAIL + struct.pack("<Q", stated or len(body) + 24)
        return header + body + bytes(0 if stated else -len(body) % 8)
    body = b"wave" + W64_TAIL + part(b"fmt ", fmt(extra=b"\0\0")) + part(b"data", data, size)
    body += part(b"levl", after) if after else b""
    return W64_RIFF + struct.pack("<Q", len(body) + 24) + body


def aiff(data, channels=2, bits=16, code=None, before=b"", after=b"", size=None, offset=0,
         samples_first=False):
    frames = len(data) // channels // ((bits + 7) // 8)
    common = struct.pack(">HIHHQ", channels, frames, bits, 16383 + 15, 44100 << 48)
    parts = [chunk(b"COMM", common + (code + b"\0\0" if code else b""), ">"), before,
             chunk(b"SSND", struct.pack(">II", offset, 0) + b"x" * offset + data, ">", size)]
    body = b"".join(parts[::-1] if samples_first else parts) + after
    return chunk(b"FORM", (b"AIFC" if code else b"AIFF") + body, ">")


def caf_chunk(name, body, size=None):
    return name + struct.pack(">q", len(body) if size is None else size) + body


def caf(data, channels=2, width=2, flags=0, code=b"lpcm", before=b"", after=b"", size=None):
    description = struct.pack(">d4sIIIII", 44100, code, flags, channels * width, 1, channels,
                              8 * width)
    return (b"caff\0\1\0\0" + caf_chunk(b"desc", description) + before
            + caf_chunk(b"data", bytes(4) + data, size) + after)


def au(data, encoding=3, channels=2, size=None, end=">"):
    numbers = (0x2E736E64, 28, len(data) if size is None else size, encoding, 44100, channels)
    return struct.pack(end + "6I4x", *numbers) + data


def chunks_of(data):
    """id -> body, for a file of the WAV family, AIFF or CAF. A list goes by its type."""
    start, id_size, size, counted, alignment = {
        b"RIFF": (12, 4, "<I", 0, 2), b"RF64": (12, 4, "<I", 0, 2), b"riff": (40, 16, "<Q", 24, 8),
        b"FORM": (12, 4, ">I", 0, 2), b"caff": (8, 4, ">Q", 0, 1)}[data[:4]]
    found = {}
    while start < len(data):
        name = data[start:start + 4]
        length = struct.unpack_from(size, data, start + id_size)[0] - counted
        start += id_size + struct.calcsize(size)
        body = data[start:start + length]
        found[(body[:4] if name == b"LIST" else name).decode()] = body
        start += length + -length % alignment
    return found


def voc(first, *more):
    blocks = [(9, struct.pack("<IBBH4x", 44100, 16, 2, 4) + first)] + [(2, data) for data in more]
    body = b"".join(bytes([kind]) + len(data).to_bytes(3, "little") + data for kind, data in blocks)
    return b"Creative Voice File\x1a" + struct.pack("<HHH", 26, 0x114, 0x111F) + body + b"\0"


def info_list(**values):
    entries = b"".join(chunk(name.encode(), value + b"\0") for name, value in values.items())
    return chunk(b"LIST", b"INFO" + entries)


def syncsafe(size):
    return bytes(size >> shift & 0x7F for shift in (21, 14, 7, 0))


def id3(frames, version=3, unsynchronised=False):
    """frames is a list of (id, body)."""
    def escape(data):
        return data.replace(b"\xff", b"\xff\0") if unsynchronised else data
    body = b""
    for name, data in frames:
        if version == 4:
            body += name + syncsafe(len(escape(data))) + bytes(2) + escape(data)
        else:
            flags = bytes(2 * (version - 2))
            body += escape(name + len(data).to_bytes(version + 1, "big") + flags + data)
    return b"ID3" + bytes([version, 0, 0x80 * unsynchronised]) + syncsafe(len(body)) + body


def png(width=3, height=2, filler=b""):
    def part(name, body):
        return struct.pack(">I", len(body)) + name + body + struct.pack(">I",
                                                                        zlib.crc32(name + body))
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    pixels = zlib.compress(bytes((3 * width + 1) * height))
    return (b"\x89PNG\r\n\x1a\n" + part(b"IHDR", header) + part(b"fiLl", filler)
            + part(b"IDAT", pixels) + part(b"IEND", b""))


def cover_frame(image):
    return b"APIC", b"\0image/png\0\3front\0" + image


def tagged_id3(version=3, unsynchronised=False):
    title = b"\1" + "Ωmega 🎵".encode("utf-16")
    if version == 2:
        return id3([(b"TT2", title), (b"TP1", b"\0Bj\xf6rk\xff"), (b"COM", b"\0eng\0note"),
                    (b"TXX", b"\0Mood\0calm"), (b"PIC", b"\0PNG\3front\0" + png())], 2,
                   unsynchronised)
    return id3([(b"TIT2", title), (b"TPE1", b"\0Bj\xf6rk\xff"), (b"COMM", b"\0eng\0note"),
                (b"TXXX", b"\0Mood\0calm"), cover_frame(png())], version, unsynchronised)


def odd_files(frames=101):
    """name -> (file, frames, words of the expected warning)."""
    pcm = tone(frames)
    mono = tone(frames, 1, 1, unsigned=True)
    wide = tone(frames, 2, 4, bits=24)
    tags = info_list(INAM=b"Title")
    odd = chunk(b"note", b"abc")
    layout = struct.pack(">III", 0, 0, 2) + struct.pack(">I16xI16x", 1, 2)
    plain = {
        "wav": wav(pcm),
        "rifx": wav(pcm, end=">"),
        "rf64": rf64(pcm, after=tags),
        "bw64": rf64(pcm, b"BW64", chunk(b"axml", b"<a/>")),
        "rf64 from a pipe": rf64(pcm, size=0),
        "w64": w64(pcm, b"after"),
        "w64 from a pipe": w64(pcm, size=2 ** 63 - 1),
        "aiff": aiff(pcm, before=chunk(b"NAME", b"odd", ">"), after=chunk(b"CHAN", layout, ">")),
        "aiff offset": aiff(pcm, offset=5),
        "aiff samples first": aiff(pcm, samples_first=True, after=chunk(b"ANNO", b"hi", ">")),
        "aiff from ffmpeg": aiff(pcm, size=0),
        "aiff from sox": aiff(pcm, size=0x7F000008),
        "aiff 12 bits": aiff(tone(frames, 2, 2, "big", 12), bits=12),
        "aiff 1 bit": aiff(mono, 1, 1),
        "aifc sowt": aiff(pcm, code=b"sowt"),
        "aifc float": aiff(wide, bits=32, code=b"fl32"),
        "aifc ulaw": aiff(mono, 1, 16, b"ulaw"),
        "caf": caf(pcm, before=caf_chunk(b"chan", layout),
                   after=caf_chunk(b"info", b"\0\0\0\1title\0T\0")),
        "caf from a pipe": caf(pcm, size=-1),
        "caf float": caf(wide, width=4, flags=3),
        "caf alaw": caf(mono, 1, 1, code=b"alaw"),
        "wav from ffmpeg": wav(pcm, size=0xFFFFFFFF, outer=0xFFFFFFFF),
        "wav from sox": wav(pcm, size=0x7FFFF000, outer=0x7FFFF024),
        "odd chunk": wav(pcm, before=odd),
        "odd chunk without pad": wav(pcm, before=odd[:-1]),
        "odd chunk with a letter as pad": wav(pcm, before=odd[:-1] + b"x" + odd[:-1] + b" "),
        "odd data": wav(mono, fmt(1, 1), after=tags),
        "odd data without pad": wav(mono, fmt(1, 1), after=tags, pad=False),
        "outer size too small": wav(pcm, outer=12),
        "outer size too large": wav(pcm, outer=10 ** 6),
        "fmt of 18": wav(pcm, fmt(extra=bytes(2))),
        "fmt of 40": wav(pcm, fmt(valid=16)),
        "fmt of 101": wav(pcm, fmt(valid=16, extra=bytes(61))),
        "valid bits 0": wav(pcm, fmt(valid=0)),
        "valid bits untrue": wav(pcm, fmt(valid=12)),
        "24 valid in 4 bytes": wav(wide, fmt(width=4, valid=24)),
        "24 bits in 4 bytes": wav(wide, fmt(width=4, bits=24)),
        "alaw": wav(mono, fmt(1, 1, tag=6)),
        "ulaw": wav(mono, fmt(1, 1, tag=7)),
        "short PEAK": wav(pcm, before=chunk(b"PEAK", b"\1\0")),
        "zeroed LIST": wav(pcm, before=chunk(b"LIST", bytes(26))),
        "zeroed chunk header": wav(pcm, before=bytes(34)),
        "chunk size too small": wav(pcm, before=chunk(b"PEAK", b"\xff" * 24, size=6)),
        "chunk size too large": wav(pcm, before=chunk(b"LIST", b"INFO", size=10 ** 6)),
        "chunk size leads into the samples": wav(b"loud" + pcm[4:],
                                                 before=chunk(b"PEAK", bytes(4), size=12)),
        "ID3 before": tagged_id3() + wav(pcm),
        "ID3 after": wav(pcm) + tagged_id3(4),
        "ID3v1 after": wav(pcm) + b"TAG" + bytes(125),
        "broadcast chunks": wav(pcm, before=chunk(b"bext", bytes(602)) + chunk(b"iXML", b"<x/>"),
                                after=chunk(b"cue ", bytes(28)) + chunk(b"smpl", bytes(36))),
    }
    files = {name: (data, frames, None) for name, data in plain.items()}
    return files | {
        "data size 0": (wav(pcm, size=0, outer=36), frames, "data size of 0"),
        "cut short": (wav(pcm)[:-7], frames - 2, "7 bytes shorter"),
        "aiff cut short": (aiff(pcm)[:-8], frames - 2, "8 bytes shorter"),
        "caf cut short": (caf(pcm)[:-8], frames - 2, "8 bytes shorter"),
        "rf64 cut short": (rf64(pcm)[:-8], frames - 2, "8 bytes shorter"),
        "w64 cut short": (w64(pcm, size=len(pcm) + 32), frames, "8 bytes shorter"),
        "cut short in a chunk": (wav(pcm, after=tags)[:-4], frames, "cut short inside"),
        "aiff counts more frames": (aiff(pcm + bytes(8), size=len(pcm) + 8)[:-8], frames,
                                    f"counts {frames + 2} frames"),
        "aiff rate of 44100.5": (aiff(pcm).replace(b"\xac\x44\0", b"\xac\x44\x80", 1), frames,
                                 "44100.5 Hz"),
        "stale": (wav(pcm, size=8, outer=44), frames, "data size of 8"),
        "stale by a frame": (wav(mono[1:] + b"\xf0\xf1", fmt(1, 1), size=frames - 1, outer=12,
                                 pad=False), frames + 1, "data size of"),
        "stale under a true outer size": (wav(pcm, size=8), frames, "data size of 8"),
        "stale, then tags": (wav(pcm, size=8, outer=44, after=tags), frames, "data size of 8"),
        "stale, then ID3v2": (wav(pcm, size=8, outer=44) + tagged_id3(), frames, "data size of 8"),
        "stale, then ID3v1": (wav(pcm, size=8) + b"TAG" + bytes(125), frames, "data size of 8"),
        "stale rf64": (rf64(pcm, size=8), frames, "data size of 8"),
        "stale w64": (w64(pcm, size=32), frames, "data size of 8"),
        "stale aiff": (aiff(pcm, size=16), frames, "data size of 8"),
        "stale caf": (caf(pcm, size=12), frames, "data size of 8"),
        "zeros after": (wav(pcm) + bytes(5000), frames, "taken for padding"),
        "two files joined": (wav(pcm) + wav(pcm), frames, "second audio file"),
        "two rf64 joined": (rf64(pcm) + rf64(pcm), frames, "second audio file"),
        "two w64 joined": (w64(pcm) + w64(pcm), frames, "second audio file"),
        "two caf joined": (caf(pcm) + caf(pcm), frames, "second audio file"),
        "joined after tags": (wav(pcm, after=tags) + caf(pcm), frames, "second audio file"),
        "flac joined on": (aiff(pcm) + b"fLaC\0\0\0\x22" + pcm, frames, "second audio file"),
        "unknown chunk beyond the outer size": (wav(pcm) + chunk(b"what", pcm), frames, None),
        "caf with an unknown chunk": (caf(pcm, after=caf_chunk(b"uuid", pcm) * 2), frames, None),
        "ends inside a frame": (wav(pcm + b"\1\2\3", after=tags), frames, "inside a frame"),
        "placeholder, inside a frame": (caf(pcm + b"\1", size=-1), frames, "inside a frame"),
        "no frames": (wav(b""), 0, None),
        "no frames, then tags": (wav(b"", after=tags), 0, None),
        "no frames, then an unknown chunk": (wav(b"", after=odd), 0, None),
        "aiff without SSND": (aiff(b"")[:-16], 0, None),
        "one frame": (wav(pcm[:4]), 1, None),
    }
