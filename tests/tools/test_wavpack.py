"""WavPack as wavpack and FFmpeg write it."""
import functools
import os
import struct

import audio_files as make
import pytest
from imports import (ID3V1, channels_of, flip, imported, md5, noise, plain_wav, refusal, tags,
                     without_library)
from running import decode, ffmpeg, info, needs, posix_only, read, rfdec, rfenc, run, write

pytestmark = needs("wavpack", "ffmpeg")

BLOCK = 2048
SAMPLES = make.tone(5 * BLOCK + 7)
CUE = 'FILE "a" WAVE\n TRACK 01 AUDIO\n  INDEX 01 00:00:00\n TRACK 02 AUDIO\n  INDEX 01 00:00:02\n'


def wavpack(source, *options, name="a.wv"):
    run("wavpack", "-qy", f"--blocksize={BLOCK}", *options, source, "-o", name)
    return name


@functools.cache
def blocks(*options):
    data = read(wavpack(plain_wav("a.wav", SAMPLES), *options))
    found = []
    while data:
        size = 8 + struct.unpack_from("<I", data, 4)[0]
        found.append(data[:size])
        data = data[size:]
    return found


def caf_layout(tag):
    return make.caf_chunk(b"chan", struct.pack(">III", tag, 0, 0))


TAIL = make.chunk(b"tail", b"abc")
FLOATS = struct.pack("<6f", 0.5, -0.0, 1e-42, float("inf"), 3.25, -1e30) + noise(400)
# The file, its depth, and the bytes that FLAC would sum.
STORED = {
    "wav": (make.wav(SAMPLES, before=make.info_list(INAM=b"Name"), after=TAIL), 16, SAMPLES),
    "8.wav": (make.wav(make.tone(99, 1, 1, unsigned=True), make.fmt(1, 1), after=TAIL), 8,
              make.tone(99, 1, 1)),
    "20.wav": (make.wav(make.tone(99, 1, 3, bits=20), make.fmt(1, 3, valid=20, mask=4)), 20,
               b"".join((int.from_bytes(value, "little", signed=True) >> 4)
                        .to_bytes(3, "little", signed=True)
                        for (value,) in struct.iter_unpack("3s", make.tone(99, 1, 3, bits=20)))),
    "32.wav": (make.wav(noise(800), make.fmt(2, 4)), 32, noise(800)),
    "float.wav": (make.wav(FLOATS, make.fmt(2, 4, tag=3)), 32, FLOATS),
    "w64": (make.w64(SAMPLES), 16, SAMPLES),
    "aif": (make.aiff(make.tone(99, order="big")), 16, make.tone(99)),
    "caf": (make.caf(make.tone(99, 6, order="big"), 6, before=caf_layout(124 << 16 | 6)), 16,
            make.tone(99, 6))}


@pytest.mark.parametrize("kind", STORED)
def test_stored_file_comes_back_with_its_depth_and_sum(kind):
    original, bits, summed = STORED[kind]
    rfenc(wavpack(write(f"a.{kind}", original), "-m"))
    assert decode() == original
    assert info()["bits_per_sample"] == bits and info()["md5"] == md5(summed)
    rfdec("-t", "a.rfa")


@pytest.mark.parametrize("options", [["-f"], ["-hh", "-x"], ["-r"]])
def test_modes(options):
    assert imported(wavpack(plain_wav("a.wav", SAMPLES), *options), piped=True)[0] == SAMPLES


def test_from_ffmpeg():
    samples = make.tone(3000, 6, 3)
    piped = ffmpeg("-i", plain_wav("a.wav", samples, 6, 3, valid=24, mask=0x60F),
                   "-metadata", "title=Été", "a.wv", "-f", "wv", "-")
    for name in ("a.wv", write("piped.wv", piped)):
        got = imported(name)[0]
        width = len(got) // (3000 * 6)
        assert bytes(byte for i, byte in enumerate(got) if i % width >= width - 3) == samples
        assert info()["channel_mask"] == 0x60F
    imported("a.wv")
    assert tags()["TITLE"] == ["Été"]


def test_channels_stay_with_their_speakers():
    """The source is C L R Ls Rs LFE, and WavPack's own header is left out."""
    samples = make.tone(99, 6)
    imported(wavpack(write("a.caf", STORED["caf"][0]), "-r", "-m"))
    rfdec("a.rfa", "b.wav")
    centre, left, right, left_back, right_back, bass = channels_of(samples, 6)
    assert channels_of(ffmpeg("-i", "b.wav", "-f", "s16le", "-"), 6) == [
        left, right, centre, bass, left_back, right_back]


def test_tags_pictures_and_cue_sheet():
    wavpack(plain_wav("a.wav", SAMPLES), "-w", "Title=Été", "-w", "Track=3/12",
            "-w", "Cuesheet=@" + write("a.cue", CUE.encode()),
            "--write-binary-tag", "Cover Art (Front)=@" + write("a.png", make.png()))
    assert imported(write("a.wv", read("a.wv") + ID3V1))[0] == SAMPLES
    assert tags() == {"TITLE": ["Été"], "TRACKNUMBER": ["3"], "TRACKTOTAL": ["12"],
                      "CUESHEET": [CUE], "ARTIST": ["Someone"], "DATE": ["2001"]}
    assert [picture["width"] for picture in info()["pictures"]] == [3]


def test_hybrid_needs_its_own_correction_file():
    wavpack(plain_wav("b.wav", noise(len(SAMPLES))), "-b2", "-c", name="b.wv")
    assert imported(wavpack(plain_wav("a.wav", SAMPLES), "-b2", "-c", "-m"))[0] == SAMPLES
    data, correction = read("a.wv"), read("a.wvc")
    write("A2.WVC", correction)
    assert imported(write("A2.WV", data))[0] == SAMPLES
    for wrong in (flip(correction, len(correction) // 2), correction[:len(correction) // 2], b"",
                  read("b.wvc")):
        write("a.wvc", wrong)
        refusal(data, "a.wv")
    os.remove("a.wvc")
    said = refusal(data, "a.wv")
    assert "lossy" in said and ".wvc" in said


def test_dsd_is_refused():
    body = struct.pack("<4sQ6IQII", b"fmt ", 52, 1, 0, 1, 1, 2822400, 1, 8 * 4096, 4096, 0)
    body += struct.pack("<4sQ", b"data", 12 + 4096) + noise(4096)
    write("a.dsf", struct.pack("<4s3Q", b"DSD ", 28, 28 + len(body), 0) + body)
    assert "DSD" in refusal(read(wavpack("a.dsf")))


@pytest.mark.parametrize("options", [[], ["-m"]])
def test_damage_is_refused_with_its_position(options):
    parts = blocks(*options)
    for cause, frame, broken in [
            ("missing", 2 * BLOCK, parts[:2] + parts[3:]), ("missing", 0, parts[1:]),
            ("repeated", 3 * BLOCK, parts[:3] + parts[2:]),
            ("CRC", 2 * BLOCK, parts[:2] + [flip(parts[2], 200)] + parts[3:]),
            ("broken", 2 * BLOCK, parts[:2] + [flip(parts[2], 0)] + parts[3:]),
            ("cut short", 2 * BLOCK, parts[:2]),
            ("cut short", 2 * BLOCK, parts[:2] + [parts[2][:99]]),
            ("second file", len(SAMPLES) // 4, parts + parts)]:
        said = refusal(b"".join(broken))
        assert cause in said and f"(frame {frame})" in said


def test_sum_is_checked():
    *audio, last = blocks("-m")
    other = read(wavpack(plain_wav("b.wav", noise(len(SAMPLES))), "-m"))[-len(last):]
    assert "MD5" in refusal(b"".join(audio) + other)
    assert "MD5" in refusal(b"".join(audio))
    assert "checksum" in refusal(b"".join(audio) + flip(last, 40))


@posix_only
def test_missing_library_is_named():
    said = refusal(b"".join(blocks()), env=without_library("libwavpack"))
    assert "WavPack needs libwavpack" in said
