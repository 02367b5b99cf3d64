"""FLAC and Ogg FLAC as flac and FFmpeg write them, whole and damaged."""
import functools
import re
import struct

import audio_files as make
import pytest
from flac_files import flac_contents
from imports import ID3V1, flip, imported, md5, noise, plain_wav, refusal, tags
from mutagen import apev2, flac, id3, ogg, wave
from running import decode, ffmpeg, info, needs, read, rfdec, rfenc, run, write

pytestmark = needs("flac", "ffmpeg")

BLOCK = 1024
SAMPLES = noise(4 * (20 * BLOCK + 100))
FRAMES = len(SAMPLES) // 4
OTHER = make.tone(3000)


@functools.cache
def by_flac(*options, samples=SAMPLES, **description):
    run("flac", "-sf", "--lax", "--no-padding", f"--blocksize={BLOCK}", *options, "-o", "made",
        plain_wav("made.wav", samples, **description))
    return read("made")


def in_ogg(serial, *options, **keywords):
    return by_flac("--ogg", f"--serial-number={serial}", *options, **keywords)


def without(data, length=False, sum=False):
    """Clears fields of STREAMINFO, as an encoder that writes to a pipe leaves them."""
    return (data[:22] + (bytes(4) if length else data[22:26]) + (bytes(16) if sum else data[26:42])
            + data[42:])


def bare(data):
    return without(data, True, True)


@functools.cache
def frame_offsets():
    run("flac", "-sfa", write("made.flac", by_flac()), "-o", "made.txt")
    return [int(at) for at in re.findall(rb"frame=\d+\s+offset=(\d+)", read("made.txt"))]


def pages(data):
    with open(write("pages", data), "rb") as file:
        found = []
        while file.tell() < len(data):
            found.append(ogg.OggPage(file).write())
    return found


def ape_tag(**items):
    tag = apev2.APEv2()
    tag.update(items)
    tag.save(write("tag", b""))
    return read("tag")


@pytest.mark.parametrize("stated", [(False, False), (True, False), (False, True), (True, True)],
                         ids=["all stated", "no length", "no sum", "neither"])
def test_damage_is_refused_with_its_position(stated):
    data = without(by_flac(), *stated)
    at = frame_offsets()
    fifth, sixth = data[at[5]:at[6]], data[at[6]:at[7]]
    for cause, block, broken in [
            ("missing", 5, data[:at[5]] + data[at[8]:]),
            ("repeated", 6, data[:at[6]] + fifth + data[at[6]:]),
            ("missing", 5, data[:at[5]] + sixth + fifth + data[at[7]:]),
            ("CRC", 5, flip(data, at[5] + 100)),
            ("broken", 5, flip(data, at[5])),
            ("broken", 20, flip(data, at[20])),
            ("broken", 5, data[:at[5]] + b"junk" + data[at[5]:]),
            ("cut short", 20, data[:-9])]:
        said = refusal(broken)
        assert cause in said and f"(frame {block * BLOCK})" in said
    if not all(stated):
        assert f"(frame {9 * BLOCK})" in refusal(data[:at[9]])
        refusal(data[:at[0]] + data[at[1]:])


def test_stream_that_lacks_its_start_gives_a_note():
    data, at = bare(by_flac()), frame_offsets()
    samples, said = imported(write("a.flac", data[:at[0]] + data[at[2]:]))
    assert samples == SAMPLES[8 * BLOCK:] and "start is missing" in said


def test_audio_after_the_stated_end_is_refused():
    data, at = by_flac(), frame_offsets()
    short = without(data[:22] + struct.pack(">I", 9 * BLOCK) + data[26:], sum=True)
    for broken in (short, data + b"junk" + data[at[3]:at[4]], data + make.wav(OTHER),
                   data + in_ogg(1)):
        assert "would be lost" in refusal(broken)
    assert "MD5" in refusal(flip(data, 30))


def test_format_that_changes_is_refused():
    data = by_flac("--no-seektable", samples=SAMPLES[:8 * BLOCK])
    other = by_flac(rate=48000)
    said = refusal(bare(data) + other[frame_offsets()[2]:])
    assert "changes its rate" in said and f"(frame {2 * BLOCK})" in said


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("strip", [lambda data: data, bare], ids=["stated", "bare"])
def test_tags_behind_the_audio_are_read(strip, piped):
    data = by_flac("-TTITLE=Own") + ape_tag(Title="Ape", Album="Record") + ID3V1
    samples, said = imported(write("a.flac", strip(data)), piped=piped)
    assert samples == SAMPLES and "not kept" not in said
    assert tags() == {"TITLE": ["Own"], "ALBUM": ["Record"], "ARTIST": ["Someone"],
                      "DATE": ["2001"]}


def test_other_bytes_behind_the_audio_give_a_note():
    samples, said = imported(write("a.flac", by_flac() + b"a signature"))
    assert samples == SAMPLES and "11 unknown bytes" in said
    assert "unknown" not in imported(write("a.flac", by_flac() + bytes(99)))[1]


def test_joined_files_are_encoded_whole():
    second = by_flac("-TTITLE=Second", samples=OTHER)
    for first in (by_flac(), bare(by_flac()), by_flac() + ID3V1):
        samples, said = imported(write("a.flac", first + second))
        assert samples == SAMPLES + OTHER and "tags are not kept" in said
        assert info().get("md5") in (None, md5(samples))
    assert "MD5" in refusal(by_flac() + flip(second, 30))
    assert "would be lost" in rfenc("-", "b.rfa", data=by_flac() + second, code=1).said


@pytest.mark.parametrize("piped", [False, True])
def test_ogg_chain_is_encoded_whole(piped):
    chain = in_ogg(1, "-TTITLE=First") + in_ogg(2, samples=OTHER) + in_ogg(2, samples=OTHER)
    assert imported(write("a.oga", chain + ID3V1), piped=piped)[0] == SAMPLES + 2 * OTHER
    assert tags()["TITLE"] == ["First"] and tags()["ARTIST"] == ["Someone"]


def test_links_that_disagree_are_refused():
    for other in ({"rate": 48000}, {"channels": 1}, {"width": 3, "valid": 24, "mask": 3},
                  {"valid": 16, "mask": 0x30}):
        said = refusal(in_ogg(1) + in_ogg(2, "--channel-map=none", samples=OTHER, **other))
        assert "split the file" in said and f"(frame {FRAMES})" in said


def test_ogg_damage_is_refused():
    parts = pages(in_ogg(1))
    second = pages(in_ogg(2))
    for cause, broken in [("missing", parts[:5] + parts[6:]), ("repeated", parts[:6] + parts[5:]),
                          ("out of order", parts[:5] + [parts[6], parts[5]] + parts[7:]),
                          ("CRC", parts[:5] + [flip(parts[5], 99)] + parts[6:]),
                          ("damaged", parts[:5] + [flip(parts[5], 0)] + parts[6:]),
                          ("cut short", parts[:-1]), ("cut short", parts[:5] + [parts[5][:99]]),
                          ("cut short", parts[:-1] + second), ("first page", parts + second[1:])]:
        said = refusal(b"".join(broken))
        assert cause in said and "(frame " in said


def test_ogg_from_ffmpeg_alone_and_among_other_streams():
    audio = ["-c:a", "flac", "-page_duration", "50000"]
    ffmpeg("-i", plain_wav("in.wav", SAMPLES), "-f", "lavfi", "-i", "color=s=16x16:d=0.2",
           "-map", "0", *audio, "alone.oga", "-map", "1", "-map", "0", *audio, "video.ogv",
           "-map", "0", "-map", "0", *audio, "two.oga", "-map", "0", "vorbis.ogg")
    assert imported("alone.oga")[0] == SAMPLES
    samples, said = imported("video.ogv")
    assert samples == SAMPLES and "video" in said
    assert "two FLAC streams" in refusal(read("two.oga"))
    assert "Ogg Vorbis" in refusal(read("alone.oga") + read("vorbis.ogg"))
    samples, said = imported(write("cut.oga", b"".join(pages(read("alone.oga"))[:-2])))
    assert SAMPLES.startswith(samples) and "cut short" in said


def test_sum_is_handed_over():
    imported(write("a.flac", by_flac()))
    assert info()["md5"] == md5(SAMPLES)


@pytest.mark.parametrize("channels, mask", [(1, 0x8), (2, 0x30), (4, 0xF), (4, 0), (6, 0x3F),
                                            (6, 0x60F)])
def test_speakers_go_in_and_out(channels, mask):
    data = by_flac("--channel-map=none", samples=make.tone(99, channels), channels=channels,
                   valid=16, mask=mask)
    file = flac.FLAC(write("a.flac", data))
    file["WAVEFORMATEXTENSIBLE_CHANNEL_MASK"] = f"0x{mask:04X}"
    file.save()
    imported("a.flac")
    assert struct.unpack_from("<I", decode(), decode().index(b"fmt ") + 28)[0] == mask
    rfenc("-f", plain_wav("b.wav", make.tone(99, channels), channels, valid=16, mask=mask))
    rfdec("b.rfa", "b.flac")
    stated = flac.FLAC("b.flac").get("WAVEFORMATEXTENSIBLE_CHANNEL_MASK", ["0x60F"])
    assert [int(text, 16) for text in stated] == [mask]


def test_comments_that_are_not_utf8_keep_their_meaning():
    data = by_flac("-TTITLE=123456", samples=OTHER).replace(b"123456", "Привет".encode("cp1251"))
    assert "--tag-charset" in rfenc(write("a.flac", data)).said
    rfenc("-f", "--tag-charset=CP1251", "a.flac")
    assert tags() == {"TITLE": ["Привет"]}


def test_broken_comments_do_not_block_the_audio():
    data = by_flac("-TA=1", "-TB=2", samples=OTHER).replace(b"\3\0\0\0B=2", b"\7\0\0\0B=2")
    samples, said = imported(write("a.flac", data))
    assert samples == OTHER and "broken comments" in said and tags() == {"A": ["1"]}


def test_what_flac_cannot_hold_gives_a_note():
    file = wave.WAVE(plain_wav("a.wav", OTHER))
    file.add_tags()
    file.tags.add(id3.TXXX(desc="Año", text="2001"))
    file.tags.add(id3.APIC(mime="image/png", type=1, desc="icon", data=make.png()))
    file.tags.add(id3.APIC(mime="imagé", type=4, desc="back", data=b"data"))
    file.save()
    write("long.txt", b"x" * (2 ** 24 - 99))
    rfenc("a.wav", "--tag-from-file=LONG=long.txt")
    said = rfdec("a.rfa", "a.flac").said
    assert all(words in said for words in ("LONG is left out", "ASCII", "icon", "MIME"))
    assert flac_contents("a.flac")["md5"].hex() == md5(OTHER)
    assert [picture.data for picture in flac.FLAC("a.flac").pictures] == [make.png()]


STORED = {
    "wav": make.wav(OTHER, before=make.info_list(INAM=b"Name"), after=make.chunk(b"odd ", b"abc")),
    "8.wav": make.wav(noise(999), make.fmt(1, 1), after=make.chunk(b"tail", b"ab")),
    "aiff": make.aiff(make.tone(99, order="big"), after=make.chunk(b"ANNO", b"hi", ">")),
    "w64": make.w64(OTHER)}


@pytest.mark.parametrize("kind", STORED)
def test_stored_header_comes_back(kind):
    run("flac", "-s", "--keep-foreign-metadata", "-o", "a.flac", write(f"a.{kind}", STORED[kind]))
    rfenc("a.flac")
    assert decode() == STORED[kind]
    rfdec("a.rfa", "b.flac")
    assert flac_contents("b.flac")["blocks"] == flac_contents("a.flac")["blocks"]
