"""Files that must not be overwritten, old headers, and bytes around a stream."""
import io
import struct
import wave

import pytest
from mutagen.apev2 import APEv2
from mutagen.id3 import ID3, TIT2

import audio_files as make
from running import decode, encode, ffmpeg, info, listing, needs, read, rfdec, rfenc, write

SAMPLES = make.tone(2000)
SONG = make.wav(SAMPLES)
OTHER = make.wav(make.tone(700))
LOG = b"Exact Audio Copy V1.6\r\n\r\nNo errors occurred\r\n"
OTHERS = {"cover.jpg": b"\xff\xd8\xff\xe0picture", "COVER.PNG": b"?", "folder": make.png(),
          "album.cue": b"", "rip.log": LOG.decode().encode("utf-16"), "README": LOG,
          "wide": LOG.decode().encode("utf-16"), "booklet": b"%PDF-1.4\0",
          "b.mp3": b"\xff\xfb\x90\0", "picture.wav": make.png(), "picture.rfa": make.png(),
          "packed": b"wvpk" + bytes(40)}


@pytest.mark.parametrize("name", OTHERS)
def test_something_else_is_never_overwritten(name):
    rfenc(write("a.wav", SONG))
    write(name, OTHERS[name])
    for tool, arguments in [(rfdec, ["-f", "a.rfa"]), (rfdec, ["--raw", "-f", "a.rfa", "-o"]),
                            (rfenc, ["-f", "a.wav", "-o"]), (rfdec, ["a.rfa", "-o"]),
                            (rfenc, ["--retag", "-f", "a.rfa", "-o"])]:
        result = tool(*arguments, name, code=None)
        assert result.returncode in (1, 2) and "-f" not in result.said.split()
        assert read(name) == OTHERS[name]


def test_neither_tool_overwrites_the_other_kind():
    rfenc(write("a.wav", SONG), write("b.wav", OTHER))
    packed = read("b.rfa")
    assert "b.wav is an audio file" in rfenc("-f", "a.wav", "-o", "b.wav", code=2).said
    assert "b.rfa is an RFA file" in rfdec("-f", "a.rfa", "-o", "b.rfa", code=2).said
    assert (read("b.wav"), read("b.rfa")) == (OTHER, packed)


@pytest.mark.parametrize("start", [b"\xff\xfb\x90\0", b"BM\0\0", b"\x0b\x77\0\0", b"UUUU"])
def test_earlier_outputs_are_overwritten(start):
    """PCM may start like an MP3 or BMP file, or like text."""
    encode(make.wav(start * 50), name="old.rfa")
    encode(SONG)
    for name in ("out.raw", "out.s16", "out"):
        rfdec("--raw", "old.rfa", name)
        rfdec("--raw", "-f", "a.rfa", name)
        assert read(name) == SAMPLES
    rfdec("-f", "a.rfa", "out")
    rfdec("-f", "old.rfa", "out")
    assert read("out") == make.wav(start * 50)


def test_wildcard_of_two_gets_no_advice_to_force():
    rfenc(write("01.wav", SONG), write("02.wav", OTHER))
    said = rfenc("--best", "01.rfa", "02.rfa", code=3).said
    assert "--recompress" in said and "-f" not in said.split()
    assert "-f" not in rfdec("01.rfa", "02.wav", code=3).said.split()
    assert "-f" not in rfenc("01.wav", "02.rfa", code=3).said.split()
    assert decode(name="02.rfa") == OTHER == read("02.wav")


@needs("ffmpeg")
def test_old_tags_and_placeholders_are_noted_and_can_be_replaced():
    piped = ffmpeg("-i", write("a.wav", SONG), "-metadata", "title=Mistake", "-f", "wav", "-")
    encode(piped, piped=True)
    said = rfdec("a.rfa", "b.wav").said
    assert "true length; --fresh-header" in said and "tags" not in said and read("b.wav") == piped

    for options in (["--tag=TITLE=Mended"], ["--no-tags"]):
        rfenc("-f", "--retag", *options, "a.rfa", "-o", "c.rfa")
        assert "tags that it had" in rfdec("c.rfa", "-").said
        fresh = rfdec("--fresh-header", "c.rfa", "-")
        assert "note" not in fresh.said and b"Mistake" not in fresh.stdout
        assert (b"Mended" in fresh.stdout) == (options != ["--no-tags"])
        with wave.open(io.BytesIO(fresh.stdout)) as opened:
            assert opened.getnframes() == 2000 and opened.readframes(2000) == SAMPLES


def test_untouched_source_is_restored_without_a_note():
    tags = make.info_list(IPRD=b"A") + make.chunk(b"id3 ", make.tagged_id3())
    encode(make.wav(SAMPLES, after=tags))
    assert "note" not in rfdec("a.rfa").said
    encode(make.aiff(SAMPLES), name="b.rfa")
    rfdec("--fresh-header", "b.rfa")
    assert read("b.aiff")[8:12] == b"AIFF"


def add_id3(name):
    tag = ID3()
    tag.add(TIT2(encoding=3, text="Foreign"))
    tag.save(name, v1=0)


def add_ape(name):
    tag = APEv2()
    tag["Title"] = "Foreign"
    tag.save(name)


@pytest.mark.parametrize("add, kind", [(add_id3, "ID3v2"), (add_ape, "APEv2")], ids=["id3", "ape"])
def test_foreign_tags_are_passed_over_and_kept(add, kind):
    encode(SONG, "--fast")
    add("a.rfa")
    tagged = read("a.rfa")
    for result in (rfdec("a.rfa", "-"), rfdec("-", data=tagged)):
        assert kind in result.said and result.stdout == SONG
    assert kind in rfdec("-t", "a.rfa").said and info()["frames"] == 2000
    assert decode("--raw", "--skip=1999") == SAMPLES[-4:]

    assert "left as it is" in rfenc("--recompress", "--best", "a.rfa").said
    assert "source is kept" in rfenc("--delete-source", "a.rfa", "b.rfa").said
    assert read("a.rfa") == tagged and decode(name="b.rfa") == SONG
    assert kind in rfenc("--retag", "--tag=A=1", "a.rfa").said
    assert b"Foreign" in read("a.rfa") and info()["tags"] == {"A": ["1"]}


def test_bytes_after_the_stream_survive_changes_in_place():
    encode(OTHER, name="b.rfa")
    encode(SONG, "--fast")
    both = read(write("a.rfa", read("a.rfa") + read("b.rfa")))
    assert "follow the end" in rfenc("--recompress", "a.rfa", code=1).said
    assert "follow the end" in rfdec("-t", "-", data=both, code=1).said
    assert read("a.rfa") == both
    assert "note: unknown bytes" in rfenc("--retag", "--tag=A=1", "a.rfa").said
    assert read("a.rfa").endswith(read("b.rfa")) and listing() == ["a.rfa", "b.rfa"]


def test_speakers_in_any_order_survive_recoding():
    labels = b"".join(struct.pack(">II3f", label, 0, 0, 0, 0) for label in (3, 1, 2))
    layout = make.caf_chunk(b"chan", struct.pack(">III", 0, 0, 3) + labels)
    encode(make.caf(make.tone(90, 3), channels=3, before=layout))
    rfenc("--best", "a.rfa", "b.rfa")
    assert info()["speakers"] == info("b.rfa")["speakers"] == "FC FL FR"
