"""Writes small files of other codecs for their fuzzer: write_decoder_seeds.py FOLDER."""
import os
import pathlib
import subprocess
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parent.parent / "tools"))
import audio_files as make  # noqa: E402
import rare_formats as rare  # noqa: E402

MONO = make.tone(40, 1)
CHAPTER = "[CHAPTER]\nTIMEBASE=1/1000\nSTART={0}\nEND={0}\ntitle=T\n"
COMMANDS = """flac -sf --no-padding -b16 --keep-foreign-metadata -TA=1 --picture=a.png a.wav
flac -sf --no-padding -b16 --ogg a.wav
wavpack -qy -m -w A=1 a.wav
wavpack -qy -r six.caf
jmac c1 a.wav a.ape
ffmpeg -v error -y -i a.wav -i a.txt -i a.png -map 0 -map 2 -c:a alac -c:v copy \
-disposition:v attached_pic -metadata track=1/2 a.m4a -map 0 -c alac a.caf -map 0 a.tta"""


def write_seeds():
    layout = make.caf_chunk(b"chan", bytes([0, 124, 0, 6]) + bytes(8))
    files = {"a.wav": make.wav(make.tone(40), after=make.chunk(b"tail", b"ab")),
             "six.caf": make.caf(make.tone(9, 6), 6, before=layout), "a.png": make.png(),
             "a.txt": (";FFMETADATA1\n" + CHAPTER.format(0) + CHAPTER.format(1)).encode(),
             "sds": rare.sds(MONO, 16), "dwvw": rare.dwvw(MONO, 16)}
    for writer in (rare.nist, rare.mat4, rare.mat5, rare.voc, rare.svx, rare.mpc, rare.xi):
        files[writer.__name__] = writer(MONO, "s16", 1)
    for name, data in files.items():
        pathlib.Path(name).write_bytes(data)
    for command in COMMANDS.splitlines():
        subprocess.run(command.split(), check=True)
    for name in ("a.flac", "a.oga"):
        pathlib.Path(f"two_{name}").write_bytes(2 * pathlib.Path(name).read_bytes())


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    write_seeds()
