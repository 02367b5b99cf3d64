"""Writes first inputs for a fuzzer: write_seeds.py audio|tags FOLDER."""
import pathlib
import struct
import sys

sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "tools"))
import audio_files as make  # noqa: E402


def flac_block(kind, body):
    return bytes([kind]) + len(body).to_bytes(3, "big") + body


def flac_without_frames():
    stream = struct.pack(">HH6xQ16x", 4096, 4096, 44100 << 44 | 1 << 41 | 15 << 36)
    comments = struct.pack("<III", 0, 1, 7) + b"TITLE=T"
    picture = struct.pack(">II9s6I", 3, 9, b"image/png", 0, 1, 1, 24, 0, 2) + b"ab"
    return (b"fLaC" + flac_block(0, stream) + flac_block(4, comments) + flac_block(6, picture)
            + flac_block(0x82, b"testdata"))


def audio_seeds():
    comments = make.chunk(b"COMT", struct.pack(">HIHH", 1, 0, 0, 2) + b"hi", ">")
    return [data for data, _, _ in make.odd_files(5).values()] + [
        flac_without_frames(), make.aiff(bytes(8), before=comments)]


def tag_seeds():
    lines = "# note\nTITLE=Été\r\nartist = A\n"
    return ([make.tagged_id3(version, escaped) for version in (2, 3, 4) for escaped in (0, 1)]
            + [lines.encode(name) for name in ("utf-8-sig", "utf-16", "latin-1")]
            + [make.png(), b"GIF89a" + bytes(8), b"\xff\xd8\xff\xe0\0\2\xff\xc0" + bytes(9)])


if __name__ == "__main__":
    for number, seed in enumerate(audio_seeds() if sys.argv[1] == "audio" else tag_seeds()):
        (pathlib.Path(sys.argv[2]) / f"seed{number}").write_bytes(seed)
