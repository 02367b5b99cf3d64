"""Files that come back byte for byte, and files that are refused."""
import os
import struct

import pytest

import audio_files as make
from running import (decode, encode, ffmpeg, info, infos, listing, needs, read, rfdec, rfenc, run,
                     write)

ODD_FILES = make.odd_files()


@pytest.mark.parametrize("piped", [False, True])
def test_odd_files(piped):
    """One process for all where it can be, since starting one is slow under sanitizers."""
    said = {}
    for name, (data, _, _) in ODD_FILES.items():
        if piped:
            said[name] = rfenc("-", "-o", f"{name}.rfa", data=data).said
        else:
            write(name, data)
    if not piped:
        lines = rfenc(*ODD_FILES).said.splitlines()
        said = {name: "".join(line for line in lines if line.startswith(f"rfenc: {name}: "))
                for name in ODD_FILES}
    packed = [f"{name}.rfa" for name in ODD_FILES]
    rfdec(*packed, "-o", "out")
    restored = {os.path.splitext(name)[0]: read(f"out/{name}") for name in listing("out")}
    for (name, (data, frames, warning)), about in zip(ODD_FILES.items(), infos(packed)):
        assert restored[name] == data, name
        assert about["frames"] == frames, name
        assert (warning in said[name]) if warning else ("note:" not in said[name]), name


@pytest.mark.parametrize("width", [4, 8])
def test_special_floats(width):
    top = 8 * width - 1
    infinity = (0xFF << 23) if width == 4 else (0x7FF << 52)
    patterns = [0, 1, infinity, infinity + 1, infinity + 0x12345, (1 << top) - 1, infinity - 1]
    values = b"".join((bits | sign << top).to_bytes(width, "little")
                      for bits in patterns for sign in (0, 1))
    values += struct.pack("<2f" if width == 4 else "<2d", 1.5, -1000.25)
    data = make.wav(values * 40, make.fmt(width=width, tag=3))
    encode(data, "-V")
    assert decode() == data


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_opposite_full_scale_channels(width):
    high, low = b"\xff" * (width - 1) + b"\x7f", bytes(width - 1) + b"\x80"
    data = make.wav((high + low) * 300 + (high + low + low + high) * 300, make.fmt(width=width))
    encode(data, "-V")
    assert decode() == data


@pytest.mark.parametrize("channels, mask, rate",
                         [(1, 4, 1), (6, 0x60F, 48000), (17, 0, 11289600), (1024, 0, 2 ** 32 - 1)])
def test_channels_mask_and_rate_are_kept(channels, mask, rate):
    data = make.wav(make.tone(9, channels), make.fmt(channels, rate=rate, valid=16, mask=mask))
    encode(data)
    about = info()
    assert (about["channels"], about["channel_mask"]) == (channels, mask)
    assert about["sample_rate"] == rate
    assert decode() == data


@pytest.mark.parametrize("piped", [False, True])
def test_large_picture_is_restored(piped):
    image = make.png(filler=bytes(20_000_000))
    data = make.wav(make.tone(99), after=make.chunk(b"id3 ", make.id3([make.cover_frame(image)])))
    encode(data, piped=piped)
    assert decode() == data
    assert [picture["size"] for picture in info()["pictures"]] == [len(image)]


@pytest.mark.parametrize("piped", [False, True])
def test_audio_far_beyond_a_stale_size_is_audio(piped):
    data = make.wav(bytes(13 << 20), size=400, outer=436, after=make.info_list(INAM=b"Title"))
    assert "data size of 400" in encode(data, "--fast", piped=piped)
    assert info()["frames"] == (13 << 20) // 4
    assert decode() == data


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("size", [0, 0x7FFF0000, 0xFFFFFFFF])
def test_tags_that_end_a_file_without_a_size_are_no_audio(size, piped):
    """GStreamer's wavenc writes such a file to a pipe."""
    data = make.wav(make.tone(1000), size=size, outer=size, after=make.info_list(INAM=b"Title"))
    encode(data, piped=piped)
    assert (info()["frames"], info()["tags"]) == (1000, {"TITLE": ["Title"]})
    assert decode() == data


ID3V1 = b"TAG" + b"Title".ljust(124, b"\0") + b"\xff"
ENDINGS = {"LIST": make.info_list(INAM=b"Title"), "ID3v1": ID3V1,
           "ID3v2": make.id3([(b"TIT2", b"\0Title")]),
           "LIST and ID3v1": make.info_list(INAM=b"Title") + ID3V1}


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("channels, width", [(2, 2), (1, 3), (3, 4)])
def test_a_pipe_without_a_size_ends_where_the_same_file_does(channels, width, ending):
    names = b"LIST\4\0\0\0INFOTAG ID3 APETriffdata" * 9 + bytes(range(120))
    samples = names * channels * width * 100 + make.tone(101, channels, width)
    data = make.wav(samples, make.fmt(channels, width), after=ENDINGS[ending], size=0xFFFFFFFF,
                    outer=0xFFFFFFFF)
    encode(data, "--fast", name="file.rfa")
    encode(data, "--fast", name="pipe.rfa", piped=True)
    for about in infos(["file.rfa", "pipe.rfa"]):
        assert about["frames"] == len(samples) // channels // width
        assert about["tags"] == {"TITLE": ["Title"]}
    assert decode(name="pipe.rfa") == data


@pytest.mark.parametrize("piped", [False, True])
def test_joined_files_without_a_size_are_all_audio(piped):
    clip = make.wav(make.tone(1000), size=0xFFFFFFFF, outer=0xFFFFFFFF)
    encode(3 * clip + ENDINGS["LIST"], "--fast", piped=piped)
    assert decode("--raw") == (3 * clip)[-len(clip) * 2 - 4000:]
    assert info()["tags"] == {"TITLE": ["Title"]}


def test_a_pipe_that_was_read_far_ahead_still_ends():
    overlong = b"LIST\0\xff\xff\x7fINFO"
    samples = bytes(60 << 20) + b"JUNK\0\0\0\0" + bytes(20 << 20)
    encode(make.wav(samples, before=overlong, size=0xFFFFFFFF, outer=0xFFFFFFFF), "--fast",
           piped=True)
    assert info()["frames"] == len(samples) // 4


@pytest.mark.parametrize("name, packed", [("LOUD.WAV", "LOUD.rfa"), ("bare", "bare.rfa"),
                                          ("é 音 x.wav", "é 音 x.rfa"), ("v1.2", "v1.2.rfa"),
                                          ("wrong.flac", "wrong.rfa")])
def test_any_name_works(name, packed):
    data = make.wav(make.tone(9))
    rfenc(write(name, data))
    assert decode(name=packed) == data


REFUSED = {
    "MP3": make.tagged_id3() + b"\xff\xfb\x90\0" + bytes(400),
    "MP3 is": make.wav(bytes(40), make.fmt(tag=0x55)),
    "Ogg Vorbis": b"OggS" + bytes(24) + b"\1vorbis" + bytes(40),
    "Ogg Vorbis is": make.wav(bytes(40), make.fmt(tag=0x674F)),
    "Microsoft ADPCM": make.wav(bytes(40), make.fmt(tag=2, valid=4)),
    "IMA ADPCM": make.aiff(bytes(68), code=b"ima4"),
    "AAC": make.caf(bytes(40), code=b"aac "),
    "ADPCM": make.au(bytes(400), 23, 1),
    "several blocks": make.voc(bytes(40), bytes(40)),
    "40-bit integer": make.wav(bytes(40), make.fmt(width=5)),
    "16-bit float": make.wav(bytes(40), make.fmt(tag=3)),
    "1025 channels": make.wav(b"", make.fmt(1025)),
    "0 channels": make.wav(b"", make.fmt(0)),
    "sample rate": make.wav(b"", make.fmt(rate=0)),
    "no 'data' chunk": make.wav(b"")[:-8],
    "empty": b"",
    "--raw": b"plain text, " * 20,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusal_names_file_and_cause(cause):
    said = rfenc(write("in.wav", REFUSED[cause]), code=1).said
    assert "in.wav" in said and cause in said
    assert listing() == ["in.wav"]


@pytest.mark.parametrize("encoding, width, name", [(1, 1, "ulaw"), (27, 1, "alaw"), (2, 1, "s8"),
                                                   (4, 3, "s24be"), (6, 4, "f32be"),
                                                   (7, 8, "f64be")])
def test_au_keeps_its_samples(encoding, width, name):
    samples = bytes(range(256)) * 2 * width + (b"\x7f\x80\0\1\0\0\0\1"[:width] * 2)
    assert "only the audio and tags" in encode(make.au(samples, encoding), piped=width == 3)
    assert decode("--raw", "--sample-format", name) == samples


@pytest.mark.parametrize("piped", [False, True])
def test_odd_au_files(piped):
    samples = make.tone(99)
    for data, kept, words in [(make.au(samples, size=8, end="<"), samples, "data size of 8"),
                              (make.au(samples, end="<")[:-6], samples[:-8], "6 bytes shorter"),
                              (make.au(samples, end="<") + b"junk", samples, "4 bytes after")]:
        assert words in encode(data, piped=piped)
        assert decode("--raw") == kept


@needs("ffmpeg")
def test_au_tags_from_ffmpeg():
    encode(ffmpeg("-i", write("a.wav", make.wav(make.tone(9))), "-metadata", "title=A = B",
                  "-metadata", "track=7", "-f", "au", "-"))
    assert info()["tags"] == {"TITLE": ["A = B"], "TRACKNUMBER": ["7"]}


@pytest.mark.parametrize("first", [False, True])
def test_code_page_before_or_after_the_text(first):
    parts = [make.info_list(INAM="Жук".encode("cp1251")),
             make.chunk(b"CSET", struct.pack("<4H", 1251, 7, 25, 0))]
    encode(make.wav(make.tone(9), before=b"".join(parts[::-1] if first else parts)))
    assert info()["tags"] == {"TITLE": ["Жук"]}


@needs("ffmpeg")
def test_pipes_from_and_to_ffmpeg():
    samples = make.tone(999)
    raw = ["-f", "s16le", "-ar", "44100", "-ac", "2", "-i", "-"]
    encode(ffmpeg(*raw, "-f", "wav", "-", data=samples), piped=True)
    assert info()["frames"] == 999
    assert ffmpeg("-i", "-", "-f", "s16le", "-", data=decode()) == samples


@pytest.mark.parametrize("name, extra", [("s24be", b""), ("u16le", b"\1"), ("f32le", b"\1\2\3")])
def test_raw_in_and_out(name, extra):
    samples = make.tone(120, 3, 4) + extra
    encode(samples, "--raw", "--rate", "8000", "--channels", "3", "--sample-format", name)
    assert info()["sample_format"] == name
    assert decode("--raw") == samples


@pytest.mark.parametrize("kind", [make.wav, make.w64, make.caf], ids=lambda kind: kind.__name__)
def test_conversion_names_a_joined_file_that_it_leaves_out(kind):
    rfenc(write("in", 2 * kind(bytes(range(200)))), "a.rfa")
    assert "second audio file" in rfdec("a.rfa", "a.aiff").said
    assert "second audio file" in rfdec("--raw", "a.rfa", "a.raw").said
    assert "second audio file" in rfdec("--raw", "-", "-", data=read("a.rfa")).said


@needs("sox")
@needs("sndfile-convert")
def test_little_endian_aifc_of_24_bits_from_libsndfile():
    samples = bytes(range(240))
    run("sox", "-t", "s24", "-L", "-r", 8000, "-c", 2, write("raw", samples), "a.wav")
    run("sndfile-convert", "-endian=little", "-pcm24", "a.wav", "b.aiff")
    rfenc("b.aiff", "b.rfa")
    rfdec("--raw", "b.rfa", "b.raw")
    assert read("b.raw") == samples


@needs("sox")
@pytest.mark.parametrize("kind, bits, channels", [("w64", 16, 2), ("caf", 16, 2), ("caf", 24, 1)])
def test_headers_that_sox_repeats_on_a_pipe_are_not_audio(kind, bits, channels):
    samples = make.tone(541, channels, bits // 8)
    data = run("sox", "-t", f"s{bits}", "-L", "-r", 8000, "-c", channels, write("raw", samples),
               "-t", kind, "-").stdout
    assert "second" not in rfenc(write("in", data), "file.rfa").said
    rfenc("-", "pipe.rfa", data=data)
    for name in ("file", "pipe"):
        rfdec(f"{name}.rfa", "-o", f"{name}.{kind}")
        assert read(f"{name}.{kind}") == data
        rfdec("--raw", "--sample-format", f"s{bits}le", f"{name}.rfa", f"{name}.raw")
    assert read("file.raw") == read("pipe.raw") == samples
    assert "left out" not in rfdec("file.rfa", "file.aiff").said
