"""Other containers, FLAC in both directions, and cuts."""
import pytest

import audio_files as make
from flac_files import flac_contents
from running import (decode, encode, ffmpeg, info, infos, listing, needs, read, rfdec, rfenc, run,
                     write)

KINDS = ["rf64", "w64", "aiff", "aifc", "caf", "au", "flac"]
SOURCES = {
    "u8": make.wav(make.tone(33, 1, 1, unsigned=True), make.fmt(1, 1)),
    "s24le": make.wav(make.tone(33, 6, 3), make.fmt(6, 3, valid=24, mask=0x3F)),
    "f32le": make.wav(make.tone(33, 2, 4), make.fmt(2, 4, tag=3)),
    "alaw": make.wav(bytes(range(256)), make.fmt(1, 1, tag=6)),
}


@pytest.mark.parametrize("layout", SOURCES)
def test_conversions_keep_the_samples(layout):
    encode(SOURCES[layout])
    original, samples = info(), decode("--raw")
    kinds = KINDS if layout[0] in "su" else KINDS[:-1]
    for kind in kinds:
        rfdec("a.rfa", f"{kind}.{kind}")
    rfenc(*[f"{kind}.{kind}" for kind in kinds])
    packed = [f"{kind}.rfa" for kind in kinds]
    rfdec("--raw", "--sample-format", layout, *packed)
    for kind, about in zip(kinds, infos(packed)):
        assert read(f"{kind}.raw") == samples, kind
        assert (about["source"] or kind).lower() in (kind, "aifc"), kind
        for key in ["sample_rate", "channels"] + ["channel_mask"] * (kind != "au"):
            assert about[key] == original[key], kind


@needs("ffmpeg")
def test_ffmpeg_reads_what_we_write():
    arguments = []
    for layout, data in SOURCES.items():
        encode(data)
        write(f"{layout}.wav", data)
        for kind in KINDS if layout[0] in "su" else KINDS[:-1]:
            rfdec("a.rfa", f"{layout}.{kind}")
    names = [name for name in listing() if name != "a.rfa"]
    for number, name in enumerate(names):
        arguments = ["-i", name] + arguments + ["-map", len(names) - 1 - number, "-f", "f64le",
                                                f"{name}.out"]
    ffmpeg(*arguments)
    for name in names:
        assert read(f"{name}.out") == read(name.split(".")[0] + ".wav.out") != b"", name


@pytest.mark.parametrize("data, output, words", [
    (SOURCES["f32le"], "a.flac", "would change"), (SOURCES["alaw"], "a.flac", "would change"),
    (SOURCES["u8"], "a.mp3", "would change"), (SOURCES["u8"], "a.ape", "cannot write .ape"),
    (make.wav(bytes(18), make.fmt(9)), "a.flac", "9 channels")], ids=range(5))
def test_conversions_that_would_lose_something_are_refused(data, output, words):
    encode(data)
    assert words in rfdec("a.rfa", output, code=1).said
    assert listing() == ["a.rfa"]


def test_raw_changes_order_and_sign_only():
    encode(make.aiff(b"\x80\1\x7f\2"))
    assert decode("--raw") == b"\x80\1\x7f\2"
    assert decode("--raw", "--sample-format", "u16le") == b"\1\0\2\xff"
    assert "would change" in rfdec("--raw", "--sample-format", "s8", "a.rfa", "-", code=1).said


def test_default_name_follows_the_source():
    encode(make.aiff(bytes(8)))
    encode(make.rf64(bytes(8)), name="b.rfa")
    rfdec("a.rfa", "b.rfa")
    assert read("a.aiff") == make.aiff(bytes(8)) and read("b.wav") == make.rf64(bytes(8))


@pytest.mark.parametrize("kind", ["wav", "w64", "aiff", "caf"])
def test_unknown_length_from_pipe_to_pipe_and_to_file(kind):
    samples = make.tone(77, 1, 1)
    encode(samples, "--raw", "--rate=8000", "--channels=1", "--sample-format=s8", piped=True)
    streamed = rfdec("--format", kind, "-", "-", data=read("a.rfa")).stdout
    rfdec("-", f"out.{kind}", data=read("a.rfa"))
    for data in (streamed, read(f"out.{kind}") + b"stray bytes"):
        assert "note" not in encode(data, name="b.rfa")
        assert decode("--raw", "--sample-format=s8", name="b.rfa") == samples


def make_flac(samples, *options, bits=16):
    description = make.fmt(2, (bits + 7) // 8, valid=bits, mask=3)
    run("flac", "-s", "--lax", *options, "-o", "in.flac", write("in.wav", make.wav(samples,
                                                                                   description)))
    return read("in.flac")


@needs("flac")
@pytest.mark.parametrize("bits", [4, 8, 12, 16, 20, 24, 31, 32])
def test_flac_of_every_depth(bits):
    samples = make.tone(500, 2, (bits + 7) // 8, bits=bits, unsigned=bits <= 8)
    encode(make_flac(samples, bits=bits))
    assert info()["bits_per_sample"] == bits
    assert decode().endswith(samples)
    rfdec("a.rfa", "out.flac")
    assert flac_contents("out.flac") == flac_contents("in.flac")


@needs("flac")
@pytest.mark.parametrize("piped", [False, True])
def test_flac_keeps_tags_pictures_and_cue_sheet(piped):
    write("a.cue", b'FILE "a" WAVE\n TRACK 01 AUDIO\n  INDEX 01 00:00:00\n'
                   b" TRACK 02 AUDIO\n  INDEX 01 00:00:02\n")
    data = make_flac(make.tone(588 * 4), "--cuesheet=a.cue", "--no-utf8-convert", "-TTitle=Été",
                     "-TARTIST=b", "-TARTIST=a", "-TEMPTY=", "-TLYRICS=one\ntwo",
                     "--picture=4||back||" + write("a.png", make.png()))
    encode(data, piped=piped)
    rfdec("-", "out.flac", data=read("a.rfa"))
    contents = flac_contents("out.flac")
    assert contents == flac_contents("in.flac")
    assert [kind for kind, _ in contents["blocks"]] == [5, 6] and len(contents["comments"]) == 5

    packed = read("a.rfa")
    rfdec("--salvage", write("b.rfa", packed[:6] + b"\xff" + packed[7:]), "saved.flac", code=1)
    assert flac_contents("saved.flac") == contents


def test_flac_takes_full_depth_when_the_header_understates_it():
    samples = make.tone(99)
    encode(make.wav(samples, make.fmt(valid=12)))
    rfdec("a.rfa", "b.flac")
    rfenc("b.flac")
    assert decode("--raw", name="b.rfa") == samples


@pytest.mark.parametrize("options, first, end", [
    (["--skip", "999", "--until", "2001"], 999, 2001), (["--skip", "4999"], 4999, 5000),
    (["--until", "0"], 0, 0), (["--skip", "5000"], 5000, 5000),
    (["--skip", "0:01.25", "--until", "1:30.07"], 63, 4504), (["--until=0:1:2"], 0, 3100)])
def test_cut(options, first, end):
    samples = make.tone(5000)
    encode(make.wav(samples, make.fmt(rate=50)), "--packet-frames", "1000")
    expected = make.wav(samples[4 * first:4 * end], make.fmt(rate=50))
    assert decode(*options) == expected
    assert rfdec(*options, "-", "-", data=read("a.rfa")).stdout == expected


@pytest.mark.parametrize("options", [["--skip", "10"], ["--until", "0:01"], ["--skip", "1:60"],
                                     ["--skip", "5", "--until", "4"], ["--skip", "-1"]])
def test_cut_out_of_range(options):
    encode(make.wav(make.tone(9)), piped=True)
    rfdec(*options, "a.rfa", code=2)
    rfdec(*options, "-", "out.wav", data=read("a.rfa"), code=2)
    assert listing() == ["a.rfa"]
