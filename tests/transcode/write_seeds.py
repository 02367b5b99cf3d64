"""Writes first inputs for fuzz_export into a folder."""
import pathlib
import struct
import sys

sys.path.insert(0, str(pathlib.Path(__file__).parents[1] / "tools"))
import audio_files as make  # noqa: E402

SIZE = 4 * 300
SHEET = b'TITLE "A"\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:09'
NOTES = make.chunk(b"bext", struct.pack("<338sQH254x", b"take", 48000, 1))
FILES = [b"", make.wav(bytes(SIZE), make.fmt(rate=750), before=NOTES), make.aiff(bytes(SIZE)),
         make.caf(bytes(SIZE)), make.w64(bytes(SIZE))]

for number, file in enumerate(FILES):
    parts = [file[:-SIZE], make.chunk(b"id3 ", make.tagged_id3()), b"", b"", b"\2\0", b"WAV", SHEET,
             b"2,1-1"]
    for options in range(0, 160, 3):
        seed = bytes([options % 10, options // 10, 7, 200]) + b"\n--\n".join(parts)
        pathlib.Path(sys.argv[1], f"{number}-{options}").write_bytes(seed)
