"""Arrays, tags and pictures come back as they were, and what cannot be stored is refused."""
import io
import os

import numpy as np
import pytest
from signals import RATE, assert_same, encoded, noise, tone

import rfa

COVER = rfa.Picture(b"\x89PNG\0" * 100, "image/png", 4, "Rückseite", 3, 2, 24)


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8"])
@pytest.mark.parametrize("order", "<>")
def test_every_bit_is_kept_at_any_stride(dtype, order):
    whole = noise((600, 6), order + dtype)
    unaligned = np.frombuffer(b"\0" + whole.tobytes(), whole.dtype, offset=1)
    for samples in (whole, whole[::-3, ::2], np.asfortranarray(whole), whole[:, 1], whole[:0],
                    whole[:1], np.broadcast_to(whole[0], (50, 6)), unaligned):
        for endian in ("FILE", "BIG"):
            assert_same(rfa.read(encoded(samples, endian=endian), dtype=whole.dtype)[0], samples)


@pytest.mark.parametrize("dtype", ["<f8", ">f4", ">i2"])
def test_out_may_have_any_stride_and_byte_order(song, dtype):
    out = np.zeros((2, 40000), dtype).T[::2]
    assert rfa.read(song[0], out=out)[0] is out
    assert np.array_equal(out, song[1] / (1 if dtype == ">i2" else 32768))


def test_unsigned_subtypes_keep_silence_in_the_middle():
    samples = np.array([-1, 0, 0.5])
    for subtype in ("PCM_U8", "PCM_U16", "PCM_U24", "PCM_U32"):
        assert_same(rfa.read(encoded(samples, subtype))[0], samples)
    assert_same(rfa.read(encoded(np.array([0, 128, 192], "u1"), "PCM_24"))[0], samples)


@pytest.mark.parametrize("frames, channels", [(4500, 1024), (4_300_000, 1)])
def test_arrays_longer_than_one_call(frames, channels):
    samples = np.resize(tone(1001, channels, "int16"), (frames, channels))
    stream = encoded(samples, level="fast")
    assert_same(rfa.read(stream, start=3, dtype="int16", always_2d=True)[0], samples[3:])


def test_levels_are_those_of_rfenc(tool):
    samples = tone(30000, 2, "int16")
    streams = {level: encoded(samples, level=level) for level in ("fast", "default", "best", "max")}
    assert len(streams["fast"]) > len(streams["best"]) >= len(streams["max"])
    assert streams["default"] == encoded(samples) != streams["fast"]
    for level, stream in streams.items():
        with open(f"{level}.rfa", "wb") as file:
            file.write(stream)
        assert tool("rfdec", f"{level}.rfa", "-").endswith(samples.tobytes())


def test_a_file_is_written_in_pieces():
    samples = tone(5000, 2, "float32")
    with rfa.File("a.rfa", "w", RATE, 2, tags={"artist": ["A", "B"]}, pictures=[COVER]) as file:
        file.title = "Early"
        file.write(samples[:1234])
        with pytest.raises(ValueError, match="converted only if a subtype is given"):
            file.write(samples.astype(np.float64))
        with pytest.raises(ValueError, match=r"must be \(frames, 2\)"):
            file.write(samples[:, 0])
        with pytest.raises(rfa.Error, match="written already"):
            file.title = "Again"
        file.comment = "Late\n日本"
        file.write(samples[1234:])
        assert (file.tell(), file.subtype, os.listdir()[:1] != ["a.rfa"]) == (5000, "FLOAT", True)
    with rfa.File("a.rfa") as file:
        assert file.tags == {"ARTIST": ["A", "B"], "TITLE": ["Early"], "COMMENT": ["Late\n日本"]}
        assert (file.tags["Artist"], file.artist, file.pictures) == (["A", "B"], "A", [COVER])
        assert_same(file.read(dtype="float32"), samples)
    assert "TITLE=Early" in rfa.info("a.rfa", verbose=True).extra_info


def test_a_file_without_audio_or_without_close():
    rfa.File("empty.rfa", "w", RATE, 3).close()
    rfa.File("dropped.rfa", "w", RATE, 1).write([0.5])
    assert rfa.read("empty.rfa")[0].shape == (0, 3)
    assert rfa.read("dropped.rfa")[0].tolist() == [0.5]


@pytest.mark.parametrize("options, message", [
    ({"data": np.zeros((2, 5000))}, "1 to 1024 channels"),
    ({"data": np.zeros((5, 0))}, "shape"),
    ({"data": 1.0}, "shape"),
    ({"data": np.broadcast_to(np.int8(0), (2**50,))}, "limit"),
    *(({"data": np.zeros(5, dtype)}, "dtype") for dtype in ("f2", "c8", "?", "O", "U1", "M8[s]")),
    ({"data": [0.0, np.nan], "subtype": "PCM_16"}, "NaN"),
    ({"subtype": "ULAW"}, "subtype"),
    ({"samplerate": 0}, "samplerate"),
    ({"samplerate": 2**32 + 1}, "samplerate"),
    ({"level": 8}, "level"),
    ({"level": "max", "compatible": True}, "compatible"),
    ({"packet_frames": 0}, "packet_frames"),
    ({"packet_frames": 2**20}, "packet length"),
    ({"format": "FLAC"}, "format"),
    ({"file": "a.wav"}, "another format"),
    ({"file": io.StringIO()}, "text mode"),
    ({"file": "missing/a.rfa"}, "No such file.*missing/a.rfa"),
    ({"file": "."}, "directory"),
    ({"tags": {"A=B": "x"}}, "key"),
    ({"tags": {"A": "x\0y"}}, "NUL"),
    ({"tags": {"A": "\udc80"}}, "surrogate"),
    ({"tags": {"A": 1}}, "must be a str"),
    ({"tags": {"A": "x" * 2**24}}, "limit.*tags"),
    ({"pictures": [COVER._replace(width=-1)]}, "width"),
    ({"pictures": [b"JFIF"]}, "rfa.Picture"),
])
def test_refusals_name_the_cause_and_leave_nothing(options, message):
    with pytest.raises((ValueError, TypeError, OSError, rfa.Error), match=message):
        rfa.write(**{"file": "a.rfa", "data": np.zeros(5), "samplerate": RATE, **options})
    assert os.listdir() == []


def test_refusals_in_reading(song):
    with pytest.raises(ValueError, match="overlap"):
        next(rfa.blocks(song[0], 10, 10))
    with pytest.raises(ValueError, match="read-only"):
        rfa.read(song[0], out=np.broadcast_to(0.0, (5, 2)))
    with pytest.raises((ValueError, MemoryError)):
        rfa.read(song[0], 2**60, fill_value=0)
