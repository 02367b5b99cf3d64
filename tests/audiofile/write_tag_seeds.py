"""Writes first inputs for the fuzzer of tags: write_tag_seeds.py FOLDER."""
import base64
import pathlib
import struct
import sys
import zlib

sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "tools"))
import audio_files as make  # noqa: E402

LINES = ("# note\nTITLE=Été\r\nartist = A\nCOMMENT=a\nb c\nCHAPTER001=00:00:01.5\n"
         "CHAPTER001NAME=n\n"
         "RATING:me=0.5\nPLAYCOUNT:me=3\nPERFORMER=A (b)\nCUE_TRACK02_A=b\nTRACKNUMBER=1\n")
SHEET = ('CATALOG 123\nFILE "a" WAVE\nTRACK 01 AUDIO\nTITLE "a"\nINDEX 01 00:00:00\n'
         "TRACK 02 AUDIO\nFLAGS PRE\nISRC ABCDE1234567\nINDEX 00 02:00:01\nINDEX 01 02:02:00\n"
         "INDEX 02 03:00:00\nTRACK 03 AUDIO\nINDEX 01 07:00:74\nTRACK 04 MODE1/2352\n")


def id3_seeds():
    frames = [(b"TCON", b"\0(17)(RX)x"), (b"TYER", b"\x002021"), (b"TDAT", b"\x000503"),
              (b"TIME", b"\x001430"), (b"POPM", b"me\0\xc4\0\0\0\1"), (b"UFID", b"o\0id"),
              (b"WXXX", b"\0d\0u"), (b"WOAR", b"u"), (b"TIPL", b"\0mix\0M\0"),
              (b"TRCK", b"\x001/2")]
    packed = b"\0\0\0\2" + zlib.compress(b"\0T")
    frame = b"TIT2" + make.syncsafe(len(packed)) + b"\0\x09" + packed
    header = b"\4\0\x10" + make.syncsafe(len(frame))
    return ([make.tagged_id3(version, escaped) for version in (2, 3, 4) for escaped in (0, 1)]
            + [make.id3(frames, 3), b"ID3" + header + frame + b"3DI" + header])


def trailers():
    items = b"".join(struct.pack("<II", len(value), flags) + key + b"\0" + value
                     for key, flags, value in [(b"Title", 0, b"a\0b"),
                                               (b"Cover Art (Front)", 2, b"a\0" + make.png())])
    return (items + b"APETAGEX" + struct.pack("<4I8x", 2000, len(items) + 32, 2, 0)
            + b"LYRICSBEGINLYR00002la000021LYRICS200" + b"TAGTitle".ljust(128, b"\0"))


def cue_block():
    tracks = b"".join(struct.pack(">QB26xBQB3x", 5000 * i, i + 1, 1, 0, 1) for i in range(3))
    body = bytes(395) + b"\3" + tracks
    return b"\5" + len(body).to_bytes(3, "big") + body


def seeds():
    picture = struct.pack(">II9s6I", 3, 9, b"image/png", 0, 1, 1, 24, 0, 2) + b"ab"
    return (id3_seeds() + [LINES.encode(name) for name in ("utf-8-sig", "utf-16", "latin-1")]
            + [trailers(), SHEET.encode(), cue_block(), picture,
               b"METADATA_BLOCK_PICTURE=" + base64.b64encode(picture), make.png(),
               b"GIF89a" + bytes(8), b"\xff\xd8\xff\xe0\0\2\xff\xc0" + bytes(9)])


if __name__ == "__main__":
    for number, seed in enumerate(seeds()):
        (pathlib.Path(sys.argv[1]) / f"seed{number}").write_bytes(seed)
