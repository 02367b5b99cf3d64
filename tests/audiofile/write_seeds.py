"""Writes first inputs for a fuzzer: write_seeds.py audio|origin FOLDER."""
import pathlib
import struct
import sys

sys.path.insert(0, str(pathlib.Path(__file__).parent.parent / "tools"))
import annotated_files  # noqa: E402
import audio_files as make  # noqa: E402


def audio_seeds():
    comments = make.chunk(b"COMT", struct.pack(">HIHH", 1, 0, 0, 2) + b"hi", ">")
    return [data for data, _, _ in make.odd_files(5).values()] + [
        make.au(make.tone(5)), make.au(make.tone(5), size=4, end="<"),
        make.aiff(bytes(8), before=comments)]


def origin_seeds():
    """Files without their samples, and four bytes that choose an output."""
    samples = make.tone(annotated_files.FRAMES)
    labels = struct.pack(">III", 0, 0, 3) + struct.pack(">I16xI16xI16x", 33, 200, 5)
    files = [annotated_files.take(), annotated_files.sample(), annotated_files.aiff_sample(),
             annotated_files.caf_sample(), annotated_files.mix(),
             annotated_files.wav([(b"CSET", struct.pack("<4H", 1251, 0, 0, 0))]),
             make.wav(samples, make.fmt(4, valid=16, guid=make.B_FORMAT_TAIL)),
             make.caf(samples, 3, before=make.caf_chunk(b"chan", labels)),
             make.caf(samples, 8, before=make.caf_chunk(b"chan", struct.pack(">HH8x", 127, 8)))]
    return [data.replace(samples, b"") + bytes([kind, 50 * (kind % 3), 150, 43 * kind % 256])
            for data in files for kind in range(8)]


if __name__ == "__main__":
    for number, seed in enumerate(audio_seeds() if sys.argv[1] == "audio" else origin_seeds()):
        (pathlib.Path(sys.argv[2]) / f"seed{number}").write_bytes(seed)
