"""The same calls on the same audio, to rfa and to soundfile."""
import inspect
import io
import itertools

import numpy as np
import pytest
from signals import RATE, assert_same, encoded, tone

import rfa

soundfile = pytest.importorskip("soundfile")

DTYPES = ["float64", "float32", "int32", "int16"]
LENGTH = 1000


def theirs(samples, subtype, format="WAV"):
    stream = io.BytesIO()
    soundfile.write(stream, samples, RATE, subtype, format=format)
    return stream.getvalue()


@pytest.fixture(params=[1, 3], ids=["mono", "three"])
def pair(request):
    """Each module with a file of its own."""
    samples = tone(LENGTH, request.param, "int16")
    rfa.write("a.rfa", samples, RATE, packet_frames=256)
    soundfile.write("a.wav", samples, RATE)
    return (rfa, "a.rfa"), (soundfile, "a.wav")


@pytest.mark.parametrize("name", ["read", "write", "blocks", "info", "SoundFile", "SoundFile.read",
                                  "SoundFile.blocks", "SoundFile.seek"])
def test_arguments_have_the_same_order_and_defaults(name):
    ours, reference = ([(each.name, each.default)
                        for each in inspect.signature(eval(f"{module}.{name}")).parameters.values()
                        if each.kind != each.KEYWORD_ONLY] for module in ("rfa", "soundfile"))
    assert ours == reference[:len(ours)]
    assert [each for each, _ in reference[len(ours):]][:1] in ([], ["samplerate"])  # for RAW files


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE",
                                     "ULAW", "ALAW"])
@pytest.mark.parametrize("container", ["WAV", "AIFF"])
def test_scaling_of_files_from_rfenc(tool, subtype, container):
    """The floats fit float32, since libsndfile passes doubles through that on the way to int32."""
    samples = tone(LENGTH, 2, "float32") * (50000 if subtype in ("FLOAT", "DOUBLE") else 1)
    samples[:3] = [[1, -1], [0.5, 2.5], [1e10, -1e10]] if samples.max() > 1 else [0.99, -0.99]
    soundfile.write("source", samples, RATE, subtype, format=container)
    tool("rfenc", "source", "a.rfa")
    for dtype in DTYPES:
        assert_same(rfa.read("a.rfa", dtype=dtype)[0], soundfile.read("source", dtype=dtype)[0])
    for name in ("samplerate", "channels", "frames", "duration", "subtype", "subtype_info"):
        assert getattr(rfa.info("a.rfa"), name) == getattr(soundfile.info("source"), name)


def test_floats_that_vanish_as_integers_give_a_warning():
    samples = tone(LENGTH, 2, "float32")
    with pytest.warns(RuntimeWarning, match="without scaling"):
        ours, _ = rfa.read(encoded(samples), dtype="int16")
    assert_same(ours, soundfile.read(io.BytesIO(theirs(samples, "FLOAT")), dtype="int16")[0])


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("subtype, container", [
    ("PCM_S8", "FLAC"), ("PCM_16", "FLAC"), ("PCM_24", "FLAC"), ("PCM_32", "WAV"),
    ("FLOAT", "WAV"), ("DOUBLE", "WAV")])
def test_subtypes_convert_alike(dtype, subtype, container):
    """libsndfile rounds floats for FLAC, as we do. For narrow WAV it rounds them down."""
    samples = tone(LENGTH, 2, dtype)
    if dtype.startswith("float"):
        samples[:2] = [[1, -1], [3, -3]]
    expected, _ = soundfile.read(io.BytesIO(theirs(samples, subtype, container)))
    for endian in ("LITTLE", "BIG"):
        stream = encoded(samples, subtype.lower(), endian)
        assert rfa.info(stream).subtype == subtype
        assert_same(rfa.read(stream)[0], expected)


def test_slices(pair):
    ends = [{}, *({"stop": stop} for stop in (0, 1, 600, -1, -300, 5000, -5000)),
            *({"frames": frames} for frames in (0, 1, 600, 5000, -7))]
    for start, end, always_2d, fill_value in itertools.product(
            (0, 1, 256, 999, LENGTH, 5000, -1, -600, -5000), ends, (False, True), (None, 0.25)):
        (ours, rate), (expected, _) = (
            module.read(path, start=start, always_2d=always_2d, fill_value=fill_value, **end)
            for module, path in pair)
        assert rate == RATE
        assert_same(ours, expected)


def test_out(pair):
    channels = rfa.info("a.rfa").channels
    for length, dtype, options, fill_value in itertools.product(
            (0, 300, 1500), DTYPES, ({}, {"frames": 100}, {"start": -200}, {"stop": 400}),
            (None, 7)):
        outs = [np.ones((length, channels), dtype) for _ in pair]
        ours, expected = (module.read(path, out=out, fill_value=fill_value, **options)[0]
                          for (module, path), out in zip(pair, outs))
        assert_same(ours, expected)
        assert_same(*outs)
        assert (ours is outs[0]) == (expected is outs[1])


def test_blocks(pair):
    channels = rfa.info("a.rfa").channels
    for size, overlap, options, fill_value, use_out in itertools.product(
            (100, 333), (0, 1, 70), ({}, {"start": 50, "stop": -50}, {"frames": 1200},
                                     {"frames": 0}, {"dtype": "int16", "always_2d": True}),
            (None, 0), (False, True)):
        ours, expected = (
            [block.copy() for block in module.blocks(
                path, None if use_out else size, overlap, fill_value=fill_value,
                out=np.empty((size, channels)) if use_out else None, **options)]
            for module, path in pair)
        assert len(ours) == len(expected)
        for both in zip(ours, expected):
            assert_same(*both)


def test_a_short_first_block_holds_only_audio(song):
    """soundfile 0.12 pads it with as many uninitialised frames as the overlap has."""
    path, samples = song
    (block,) = rfa.blocks(path, 500, 100, frames=50, dtype="int16")
    assert_same(block, samples[:50])


def test_seeking(pair):
    def walk(module, path):
        with module.SoundFile(path) as file:
            steps = [len(file), file.seek(300), file.read(10).tolist(), file.tell(),
                     file.seek(-20, module.SEEK_CUR), file.seek(-5, module.SEEK_END),
                     file.read(9, fill_value=2).tolist(), file.tell(), file.read().shape,
                     file.seekable(), file.mode, file.title, file.closed]
        return steps, file.closed

    assert walk(*pair[0]) == walk(*pair[1])


def on_closed(module, path):
    with module.SoundFile(path) as file:
        pass
    file.read()


@pytest.mark.parametrize("error, call", [
    (TypeError, lambda m, path: m.read(path, frames=1, stop=2)),
    (ValueError, lambda m, path: m.read(path, dtype="int8")),
    (ValueError, lambda m, path: m.read(path, 0, dtype="complex64")),
    (ValueError, lambda m, path: m.read(path, out=np.empty((5, 2)))),
    (TypeError, lambda m, path: m.read(None)),
    (TypeError, lambda m, path: list(m.blocks(path))),
    (TypeError, lambda m, path: list(m.blocks(path, 5, out=np.empty((5, 3))))),
    (RuntimeError, lambda m, path: m.SoundFile(path).seek(LENGTH + 1)),
    (RuntimeError, lambda m, path: m.SoundFile(path).seek(-1)),
    (RuntimeError, lambda m, path: m.read(__file__)),
    (RuntimeError, on_closed),
    (TypeError, lambda m, path: m.SoundFile(path, samplerate=RATE)),
    (TypeError, lambda m, path: m.SoundFile(path, "w", channels=1)),
    (ValueError, lambda m, path: m.SoundFile(path, "a")),
    (OSError, lambda m, path: m.SoundFile(path, "x", RATE, 1)),
    (ValueError, lambda m, path: m.write(path, np.zeros(5, np.int64), RATE)),
    (ValueError, lambda m, path: m.write(path, np.zeros((5, 2, 2)), RATE)),
    (ValueError, lambda m, path: m.write(path, np.zeros(5), RATE, "PCM_17")),
    (TypeError, lambda m, path: m.write(path, np.zeros(5), 8000.5)),
])
def test_errors_are_of_the_same_kind(pair, error, call):
    for module, path in pair:
        with pytest.raises(error):
            call(module, path)
