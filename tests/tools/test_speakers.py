"""Each channel stays with its speaker, from every container into every other."""
import re
import struct

import pytest

import audio_files as make
from running import encode, ffmpeg, infos, needs, read, rfdec, rfenc, run, write

OUTPUTS = ["wav", "rf64", "w64", "aiff", "caf", "flac"]


def numbered(*channels, end="<"):
    """Two frames in which each sample is the number of its channel."""
    return struct.pack(f"{end}{len(channels)}h", *channels) * 2


def chan(tag, channels=0, bitmap=0, labels=()):
    return (struct.pack(">HHII", tag, channels, bitmap, len(labels))
            + b"".join(struct.pack(">I16x", label) for label in labels))


def caf(channels, layout):
    return make.caf(numbered(*range(channels), end=">"), channels,
                    before=make.caf_chunk(b"chan", layout))


def converted(kind, *options):
    """The chunks of a.rfa as another kind of file, and the notes."""
    result = rfdec("--format", kind, *options, "a.rfa", "-")
    return make.chunks_of(result.stdout), result.said


def mask_of(chunks):
    tag, mask = struct.unpack_from("<H18xI", chunks["fmt "])
    assert tag == 0xFFFE
    return mask


def as_ffmpeg_reads(names):
    """name -> (speakers, samples), from one process."""
    inputs = [word for name in names for word in ("-guess_layout_max", 0, "-i", name)]
    outputs = [word for number in range(len(names))
               for word in ("-map", number, "-f", "s32le", f"{number}.out")]
    said = run("ffmpeg", *inputs, *outputs).said.split("Stream mapping")[0]
    layouts = re.findall(r"Audio: .* Hz, ([^,]*),", said)
    return {name: (layout, read(f"{number}.out"))
            for number, (name, layout) in enumerate(zip(names, layouts, strict=True))}


@needs("ffmpeg")
def test_every_container_into_every_other_agrees_with_ffmpeg():
    layouts = {"3.1": 4, "quad": 4, "5.1": 6, "6.1": 7, "7.1": 8, "7.1(wide-side)": 8}
    codecs = {"wav": "pcm_s24le", "rf64": "pcm_s16le", "w64": "pcm_s24le", "aiff": "pcm_s24be",
              "caf": "pcm_s16le", "flac": "flac"}
    inputs, outputs, sources = [], [], []
    for number, (layout, channels) in enumerate(layouts.items()):
        inputs += ["-f", "s24le", "-ac", channels, "-channel_layout", layout, "-i",
                   write(f"{number}.pcm", make.tone(48, channels, 3))]
        for kind, codec in codecs.items():
            sources.append(f"{number}-{kind}.{kind}")
            muxer = ["-f", "wav", "-rf64", "always"] if kind == "rf64" else []
            outputs += ["-map", number, "-c:a", codec, *muxer, sources[-1]]
    ffmpeg(*inputs, *outputs)
    rfenc("--fast", *sources)
    stems = [name.split(".")[0] for name in sources]
    for kind in OUTPUTS:
        rfdec("--format", kind, "-o", "out", *[f"{stem}.rfa" for stem in stems])
    heard = as_ffmpeg_reads(sources + [f"out/{stem}.{kind}" for stem in stems for kind in OUTPUTS])
    for source, stem in zip(sources, stems):
        assert "channels" not in heard[source][0] and heard[source][1], source
        for kind in OUTPUTS:
            assert heard[f"out/{stem}.{kind}"] == heard[source], (source, kind)


@pytest.mark.parametrize("layout, mask, order", [
    (chan(124, 6), 0x60F, [1, 2, 0, 5, 3, 4]),
    (chan(123, 6), 0x60F, [0, 2, 1, 5, 3, 4]),
    (chan(128, 8), 0x63F, [0, 1, 2, 3, 6, 7, 4, 5]),
    (chan(127, 8), 0x6CF, [3, 4, 0, 7, 1, 2, 5, 6]),
    (chan(1, bitmap=0x103), 0x103, [0, 1, 2]),
    (chan(0, labels=[4, 2, 1]), 0xB, [2, 1, 0]),
    (chan(0, labels=[33, 34, 5, 6]), 0x630, [0, 1, 2, 3]),
    (chan(0, labels=[1 << 16, 2, 1]), 0x3, [2, 1, 0]),
    (chan(147, 3), 0, [0, 1, 2])], ids=range(9))
def test_core_audio_orders_become_a_mask(layout, mask, order):
    encode(caf(len(order), layout))
    chunks, said = converted("wav")
    assert (mask_of(chunks), chunks["data"]) == (mask, numbered(*order))
    assert "note" not in said
    assert rfdec("--raw", "a.rfa", "-").stdout == numbered(*range(len(order)), end=">")


def test_layout_that_a_pipe_brings_after_the_samples():
    after = make.chunk(b"CHAN", chan(114, 3), ">")
    encode(make.aiff(numbered(0, 1, 2, end=">"), 3, after=after), piped=True)
    chunks, _ = converted("wav")
    assert (mask_of(chunks), chunks["data"]) == (7, numbered(1, 2, 0))


def test_aiff_without_a_layout():
    rfenc(*[write(f"{count}.aiff", make.aiff(bytes(24), count)) for count in (3, 4, 6)])
    assert [about["channel_mask"] for about in infos(["3.rfa", "4.rfa", "6.rfa"])] == [7, 0, 0]


@pytest.mark.parametrize("kind", ["caf", "aiff", "w64", "flac"])
def test_b_format_stays_b_format(kind):
    encode(make.wav(numbered(0, 1, 2, 3), make.fmt(4, valid=16, guid=make.B_FORMAT_TAIL)))
    rfdec("a.rfa", f"b.{kind}")
    assert (chan(107, 4) in read(f"b.{kind}")) == (kind in ("caf", "aiff"))
    assert (b"CHANNEL_MASK=0x0000" in read(f"b.{kind}")) == (kind == "flac")
    encode(read(f"b.{kind}"))
    chunks, _ = converted("rf64")
    assert chunks["fmt "].endswith(make.B_FORMAT_TAIL) and mask_of(chunks) == 0
    assert chunks["data"] == numbered(0, 1, 2, 3)


def test_ambix_is_kept_or_noted():
    encode(caf(9, chan(190, 9)))
    assert converted("aiff")[0]["CHAN"] == chan(190, 9)
    chunks, said = converted("wav")
    assert chunks["fmt "].endswith(make.GUID_TAIL) and mask_of(chunks) == 0
    assert "ambisonic (ACN, SN3D)" in said
    assert converted("caf", "--channels", "1,2,3,4")[0]["chan"] == chan(190, 4)
    chunks, said = converted("caf", "--channels", "1,2,4")
    assert chunks["chan"] == chan(147, 3) and "not a whole set" in said


def test_selected_channels_keep_their_speakers_and_the_order_given():
    encode(make.wav(numbered(*range(6)), make.fmt(6, valid=16, mask=0x3F)))
    chunks, said = converted("wav", "--channels", "3,5")
    assert (mask_of(chunks), chunks["data"]) == (0x14, numbered(2, 4)) and "note" not in said
    chunks, said = converted("caf", "--channels", "5,3,1")
    assert chunks["chan"] == chan(0, labels=[5, 3, 1]) and "note" not in said
    chunks, said = converted("wav", "--channels", "5,3,1")
    assert (mask_of(chunks), chunks["data"]) == (0, numbered(4, 2, 0)) and "BL FC FL" in said


@pytest.mark.parametrize("layout, kind, words", [
    (chan(1, bitmap=0xC), "au", "FC LFE"), (chan(104, 2), "wav", "layout says more"),
    (chan(0, labels=[1, 35]), "flac", "layout says more"),
    (chan(0, labels=[1, 1]), "wav", "FL FL")], ids=range(4))
def test_speakers_that_an_output_cannot_state_are_noted(layout, kind, words):
    encode(caf(2, layout))
    assert words in rfdec("a.rfa", f"a.{kind}").said


@pytest.mark.parametrize("channels, name, tag, mask", [
    (2, "s16le", 1, None), (1, "u8", 1, None), (2, "f32le", 3, None), (1, "s24le", 0xFFFE, 4),
    (2, "s32le", 0xFFFE, 3), (3, "s16le", 0xFFFE, 0)])
def test_header_is_extensible_where_it_must_be(channels, name, tag, mask):
    encode(bytes(48), "--raw", "--rate=8000", f"--channels={channels}", f"--sample-format={name}")
    for kind in ("wav", "rf64", "w64"):
        chunks, _ = converted(kind)
        assert struct.unpack_from("<H", chunks["fmt "]) == (tag,)
        assert mask is None or mask_of(chunks) == mask
