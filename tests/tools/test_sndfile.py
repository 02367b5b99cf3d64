"""Every format, depth and number of channels that we accept from libsndfile, against files that
it did not write. SoX is asked only for the formats that it writes without libsndfile."""
import struct

import audio_files as make
import pytest
import rare_formats as rare
from imports import ID3V1, flip, imported, noise, refusal, tags, without_library
from running import ffmpeg, needs, posix_only, read, run, write

FRAMES = 250
ANY = (1, 2, 5)
OWN = {rare.ircam: ("s16 s32 f32 ulaw alaw", ANY), rare.nist: ("s8 s16 s24 s32 ulaw alaw", ANY),
       rare.pvf: ("s8 s16 s32", ANY), rare.paf: ("s8 s16 s24", ANY),
       rare.mat4: ("s16 s32 f32 f64", ANY), rare.mat5: ("u8 s16 s32 f32 f64", ANY),
       rare.voc: ("u8 s16 ulaw alaw", ANY), rare.svx: ("s8 s16", (1,)),
       rare.mpc: ("s16", (1, 2)), rare.xi: ("s8 s16", (1,))}
BY_SOX = {"avr": ("s8 u8 s16", (1, 2)), "htk": ("s16", (1,)), "8svx": ("s8", (1,)),
          "sph": ("s16 ulaw", (1, 2)), "voc": ("u8 s16", (1, 2)), "sf": ("s16", (1, 2)),
          "wve": ("alaw", (1,))}
MONO = noise(2 * FRAMES)


def cases(layouts, counts):
    """The samples are any bits at all, but for the second zero of mu-law, which SoX changes."""
    for layout in layouts.split():
        for channels in counts:
            samples = noise(FRAMES * channels * rare.width_of(layout))
            yield (samples.replace(b"\x7f", b"\xff") if layout == "ulaw" else samples, layout,
                   channels)


def full_name(layout):
    return layout + "le" * (rare.width_of(layout) > 1)


def by_sox(kind, samples, layout, channels):
    raw = {"ulaw": "ul", "alaw": "al"}.get(layout, layout)
    run("sox", "-D", "-t", raw, "-L", "-r", 8000, "-c", channels, write("raw", samples),
        f"a.{kind}")
    return f"a.{kind}"


@pytest.mark.parametrize("writer", OWN, ids=lambda writer: writer.__name__)
def test_written_from_the_description(writer):
    for case in cases(*OWN[writer]):
        samples, said = imported(write("in", writer(*case)), full_name(case[1]))
        assert samples == case[0], case[1:]
        assert "only the audio and tags" in said and len(said.splitlines()) <= 2


@needs("ffmpeg")
def test_ffmpeg_reads_our_test_files_alike():
    unread = ((rare.paf, "s24"), (rare.nist, "s24"), (rare.nist, "s32"))
    files = [(writer, case) for writer in (rare.ircam, rare.nist, rare.pvf, rare.paf, rare.voc)
             for case in cases(OWN[writer][0], (2,))
             if (writer, case[1]) not in unread]
    inputs, outputs = [], []
    for number, (writer, case) in enumerate(files):
        inputs += ["-i", write(f"in{number}", writer(*case))]
        outputs += ["-map", number, "-f", full_name(case[1]).replace("ulaw", "mulaw"), number]
    ffmpeg(*inputs, *outputs)
    for number, (writer, case) in enumerate(files):
        assert read(str(number)) == case[0], (writer, case[1])


@needs("sox")
@pytest.mark.parametrize("kind", BY_SOX)
def test_written_by_sox(kind):
    for case in cases(*BY_SOX[kind]):
        samples, said = imported(by_sox(kind, *case), full_name(case[1]))
        assert samples == case[0] and "cut short" not in said, case[1:]


def test_sds_of_every_depth():
    for bits in range(8, 29):
        samples = make.tone(FRAMES + 1, 1, (bits + 7) // 8, bits=bits)
        if bits in (14, 21):
            assert "14 or 21 bits" in refusal(rare.sds(samples, bits))
        else:
            assert imported(write("in", rare.sds(samples, bits)))[0] == samples, bits


def test_sds_packets_are_checked():
    data = rare.sds(MONO, 16)
    second = 21 + 127
    assert "(frame 40): a packet fails" in refusal(flip(data, second + 9))
    assert "(frame 40): a packet is missing" in refusal(data[:second] + data[second + 127:])
    assert "cut short" in refusal(data[:-9])


@pytest.mark.parametrize("bits", [16, 24])
def test_dwvw(bits):
    samples = make.tone(FRAMES, 1, bits // 8) + noise(600)
    data = rare.dwvw(samples, bits)
    assert imported(write("in", data))[0] == samples
    assert "cut short" in refusal(data[:-99])


@pytest.mark.parametrize("writer", OWN, ids=lambda writer: writer.__name__)
def test_cut_gives_a_note(writer):
    samples, said = imported(write("in", writer(MONO, "s16", 1)[:-101]))
    assert len(samples) > 300 and MONO.startswith(samples) and "cut short" in said


@needs("sox")
@pytest.mark.parametrize("kind, layout", [("avr", "s16"), ("wve", "alaw")])
def test_cut_of_a_file_from_sox_gives_a_note(kind, layout):
    assert "cut short" in imported(write("in", read(by_sox(kind, MONO, layout, 1))[:-100]))[1]


@needs("sox")
def test_voc_of_six_channels_from_sox():
    samples = noise(12 * FRAMES)
    assert imported(by_sox("voc", samples, "s16", 6))[0] == samples


@needs("sox")
@pytest.mark.parametrize("kind", ["mat4", "mat5", "sds"])
def test_joined_files_are_refused(kind):
    assert "more audio follows" in refusal(2 * read(by_sox(kind, MONO, "s16", 1)))


def test_audio_behind_a_stale_length_is_audio():
    samples, said = imported(write("in", rare.nist(MONO, "s16", 1) + rare.swapped(MONO, 2) + ID3V1))
    assert samples == 2 * MONO and "taking all 500" in said and tags()["ARTIST"] == ["Someone"]
    data = rare.svx(MONO, "s8", 1)[:-18]
    at = data.index(b"BODY") + 4
    assert imported(write("in", data[:at] + struct.pack(">I", 0) + data[at + 4:]))[0] == MONO


@needs("sox")
def test_what_libsndfile_reads_wrongly_is_refused():
    for channels in (2, 4):
        assert "SVX" in refusal(read(by_sox("8svx", MONO, "s8", channels)))
    assert "several sounds" in refusal(rare.xi(MONO, "s16", 1, sounds=2))
    assert "several blocks" in refusal(make.voc(MONO, MONO))
    data = read(by_sox("voc", MONO, "u8", 1))
    assert "ADPCM" in refusal(data[:31] + b"\1" + data[32:])


@posix_only
def test_missing_library_is_named():
    said = refusal(rare.nist(MONO, "s16", 1), env=without_library("libsndfile"))
    assert "NIST SPHERE needs libsndfile" in said
