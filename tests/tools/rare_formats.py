"""Writers for the formats and depths that neither SoX nor FFmpeg writes by itself. Each takes
signed little-endian samples, or G.711 codes."""
import functools
import struct

import audio_files as make


def values(samples, width):
    return [int.from_bytes(samples[at:at + width], "little", signed=True)
            for at in range(0, len(samples), width)]


def swapped(samples, width):
    return b"".join(samples[at:at + width][::-1] for at in range(0, len(samples), width))


def unsigned(samples):
    return bytes(byte ^ 0x80 for byte in samples)


def width_of(layout):
    return 1 if "law" in layout else int(layout[1:]) // 8


def ircam(samples, layout, channels):
    code = {"s16": 2, "s32": 0x40004, "f32": 4, "alaw": 0x10001, "ulaw": 0x20001}[layout]
    return struct.pack("<4sfII", b"\x64\xa3\1\0", 8000, channels, code).ljust(1024, b"\0") + samples


def nist(samples, layout, channels):
    width = width_of(layout)
    coding = layout if "law" in layout else "pcm"
    lines = ["NIST_1A", "   1024", f"sample_count -i {len(samples) // width // channels}",
             f"channel_count -i {channels}", "sample_rate -i 8000", f"sample_n_bytes -i {width}",
             f"sample_coding -s{len(coding)} {coding}", "end_head\n"]
    lines[-1:-1] = [f"sample_byte_format -s{width} 10"] * (width > 1)
    return "\n".join(lines).encode().ljust(1024) + swapped(samples, width)


def pvf(samples, layout, channels):
    return f"PVF1\n{channels} 8000 {layout[1:]}\n".encode() + swapped(samples, width_of(layout))


def paf(samples, layout, channels):
    """24-bit samples come in blocks of ten for each channel, padded to 32 bytes."""
    if layout == "s24":
        frames = [samples[at:at + 3] for at in range(0, len(samples), 3)]
        samples = b"".join(b"".join(frames[at + c:at + 10 * channels:channels]) + bytes(2)
                           for at in range(0, len(frames), 10 * channels) for c in range(channels))
    code = {"s16": 0, "s24": 1, "s8": 2}[layout]
    return struct.pack("<4s6I", b"fap ", 0, 1, 8000, code, channels, 0).ljust(2048, b"\0") + samples


def mat4(samples, layout, channels):
    code = {"f64": 0, "f32": 10, "s32": 20, "s16": 30}[layout]
    frames = len(samples) // width_of(layout) // channels
    return (struct.pack("<5I11sd", 0, 1, 1, 0, 11, b"samplerate", 8000)
            + struct.pack("<5I9s", code, channels, frames, 0, 9, b"wavedata") + samples)


def mat5(samples, layout, channels):
    def element(kind, body):
        return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)

    def matrix(name, rows, columns, data):
        return element(14, element(6, struct.pack("<II", 6, 0))
                       + element(5, struct.pack("<II", rows, columns)) + element(1, name) + data)

    code = {"u8": 2, "s16": 3, "s32": 5, "f32": 7, "f64": 9}[layout]
    frames = len(samples) // width_of(layout) // channels
    return (b"MATLAB 5.0 MAT-file\0".ljust(124) + b"\0\1IM"
            + matrix(b"samplerate", 1, 1, struct.pack("<HHI", 4, 2, 8000))
            + matrix(b"wavedata", channels, frames, element(code, samples)))


def voc(samples, layout, channels):
    code = {"u8": 0, "s16": 4, "alaw": 6, "ulaw": 7}[layout]
    body = struct.pack("<IBBHI", 8000, 8 * width_of(layout), channels, code, 0) + samples
    return (b"Creative Voice File\x1a" + struct.pack("<3H", 26, 0x114, 0x111F)
            + b"\x09" + len(body).to_bytes(3, "little") + body + b"\x05\3\0\0hi\0\0")


def svx(samples, layout, channels):
    width = width_of(layout)
    header = struct.pack(">3IHBBI", len(samples) // width, 0, 0, 8000, 1, 0, 0x10000)
    return make.chunk(b"FORM", (b"8SVX" if width == 1 else b"16SV")
                      + make.chunk(b"VHDR", header, ">")
                      + make.chunk(b"BODY", swapped(samples, width), ">")
                      + make.chunk(b"ANNO", b"no samples", ">"), ">")


def mpc(samples, layout, channels):
    frames = len(samples) // 2 // channels
    return struct.pack("<2s17s3B4I2BH", b"\1\4", b"name", 100, 0, channels - 1, 0, frames, frames,
                       frames, 0, 1, 8000) + samples


def xi(samples, layout, channels, sounds=1):
    width = width_of(layout)
    levels = values(samples, width)
    deltas = b"".join(((after - before) % 256 ** width).to_bytes(width, "little")
                      for before, after in zip([0] + levels, levels))
    header = b"Extended Instrument: " + bytes(22) + b"\x1a" + bytes(20) + b"\2\1"
    sound = struct.pack("<3I3B25x", len(samples), 0, 0, 64, 0, 16 * (width - 1))
    return header.ljust(296, b"\0") + struct.pack("<H", sounds) + sound * sounds + deltas * sounds


def sds(samples, bits):
    """Unsigned samples, left-justified in bytes of 7 bits."""
    def digits(number, count):
        return bytes(number >> 7 * i & 127 for i in range(count))

    width, size = (bits + 7) // 8, (bits + 6) // 7
    levels = values(samples, width)
    data = b"".join(digits((level >> 8 * width - bits) + 2 ** (bits - 1) << 7 * size - bits,
                           size)[::-1] for level in levels)
    out = (b"\xf0\x7e\0\1\0\0" + bytes([bits]) + digits(125000, 3) + digits(len(levels), 3)
           + bytes(6) + b"\x7f\xf7")
    for number, at in enumerate(range(0, len(data), 120)):
        body = bytes([0x7E, 0, 2, number % 128]) + data[at:at + 120].ljust(120, b"\0")
        out += b"\xf0" + body + bytes([functools.reduce(int.__xor__, body), 0xF7])
    return out


def dwvw(samples, bits):
    """Each difference is the change of its width in unary, its bits below the first, and a sign."""
    width = (bits + 7) // 8
    half, text, last, last_size = 2 ** (bits - 1), "", 0, 0
    levels = [level >> 8 * width - bits for level in values(samples, width)]
    for level in levels:
        delta = (level - last + half) % (2 * half) - half
        magnitude = min(abs(delta), half - 1)
        size = magnitude.bit_length()
        change = (size - last_size + bits // 2) % bits - bits // 2
        text += "0" * abs(change) + "1" * (abs(change) < bits // 2)
        text += str(int(change < 0)) * (change != 0)
        text += (f"{magnitude:b}"[1:] + str(int(delta < 0))) * (size > 0)
        text += str(abs(delta) - magnitude) * (magnitude == half - 1)
        last, last_size = level, size
    text += "1" * (-len(text) % 16 + 32)
    data = int(text, 2).to_bytes(len(text) // 8, "big")
    file = make.aiff(data, 1, bits, code=b"DWVW")
    at = file.index(b"COMM") + 10
    return file[:at] + struct.pack(">I", len(levels)) + file[at + 4:]
