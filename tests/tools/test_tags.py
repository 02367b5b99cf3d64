"""Tags and pictures: from the source, from options, and changed later."""
import json
import os

import pytest

import audio_files as make
from running import decode, encode, ffmpeg, info, needs, read, rfdec, rfenc, run, write

SAMPLES = make.tone(50)
ID3_TAGS = {"TITLE": ["Ωmega 🎵"], "ARTIST": ["Björkÿ"], "COMMENT": ["note"], "MOOD": ["calm"]}


@pytest.mark.parametrize("version", [2, 3, 4])
@pytest.mark.parametrize("unsynchronised", [False, True])
def test_id3(version, unsynchronised):
    tag = make.chunk(b"id3 ", make.tagged_id3(version, unsynchronised))
    data = make.wav(SAMPLES, after=make.info_list(INAM=b"?mega", IPRD=b"\x93Caf\xe9\x94") + tag)
    encode(data, piped=unsynchronised)
    about = info()
    assert about["tags"] == ID3_TAGS | {"ALBUM": ["“Café”"]}
    assert about["pictures"] == [{"type": 3, "mime_type": "image/png", "description": "front",
                                  "width": 3, "height": 2, "size": len(make.png())}]
    assert decode() == data


@pytest.mark.parametrize("data, tags", [
    (make.aiff(SAMPLES, before=make.chunk(b"NAME", b"\xc9t\xe9", ">"),
               after=make.chunk(b"AUTH", "Żo".encode(), ">")),
     {"TITLE": ["Été"], "ARTIST": ["Żo"]}),
    (make.caf(SAMPLES, before=make.caf_chunk(b"info", b"\0\0\0\2track number\x003\0mood\0calm\0")),
     {"TRACKNUMBER": ["3"], "MOOD": ["calm"]}),
    (make.tagged_id3() + make.wav(SAMPLES), ID3_TAGS),
    (make.wav(SAMPLES) + make.id3([(b"TPE1", b"\3b\0a"), (b"TCON", b"\0(17)")], 4),
     {"ARTIST": ["b", "a"], "GENRE": ["Rock"]})], ids=["aiff", "caf", "before", "after"])
def test_tags_of_the_source(data, tags):
    encode(data)
    assert info()["tags"] == tags


def test_options_replace_add_and_remove():
    data = make.wav(SAMPLES, after=make.chunk(b"id3 ", make.tagged_id3()))
    for piped in (False, True):
        encode(data, "--tag", "artist=A", "--tag=ARTIST=B=C", "--tag", "MOOD=", "--picture",
               write("front", make.png(5, 7)), "--picture", "4:front", piped=piped)
        about = info()
        assert about["tags"] == {"TITLE": ID3_TAGS["TITLE"], "COMMENT": ["note"],
                                 "ARTIST": ["A", "B=C"]}
        assert [(p["type"], p["width"], p["height"]) for p in about["pictures"]] == [(3, 5, 7),
                                                                                     (4, 5, 7)]
        assert decode() == data


@pytest.mark.parametrize("encoding, newline", [("utf-8", "\n"), ("utf-8-sig", "\r\n"),
                                               ("utf-16", "\r\n"), ("utf-16-be", "\r"),
                                               ("cp1252", "\n")])
def test_tags_from_a_file(encoding, newline):
    text = newline.join(["TITLE=Été – 1 ", "", "# comment", "  artist = A", "ARTIST=B"])
    said = encode(make.wav(SAMPLES), "--tags-from", write("tags", text.encode(encoding)))
    assert info()["tags"] == {"TITLE": ["Été – 1"], "ARTIST": ["A", "B"]}
    assert ("Latin-1" in said) == (encoding == "cp1252")


def test_bad_tag_options():
    write("a.wav", make.wav(SAMPLES))
    assert "tags: line 2" in rfenc("--tags-from", write("tags", b"A=1\nB\n"), "a.wav", code=2).said
    assert "empty: it holds no tags" in rfenc("--tags-from", write("empty", b""), "a.wav", "-").said
    assert "KEY=value" in rfenc("--tag", "=x", "a.wav", code=2).said
    assert "not a JPEG" in rfenc("--picture", "tags", "a.wav", code=1).said
    assert "gone.png" in rfenc("--picture", "gone.png", "a.wav", code=3).said


def test_retag_in_place_and_to_a_new_file():
    data = make.wav(make.tone(3000), after=make.chunk(b"id3 ", make.tagged_id3()))
    encode(data, "--best")
    os.chmod("a.rfa", 0o640)
    before = read("a.rfa")
    rfenc("--retag", "--no-tags", "--tag", "A=1", "a.rfa", "b.rfa")
    assert read("a.rfa") == before
    assert (info("b.rfa")["tags"], info("b.rfa")["pictures"]) == ({"A": ["1"]}, [])

    rfenc("--retag", "--tag", "TITLE=New", "a.rfa", "b.rfa")
    assert info()["tags"] == ID3_TAGS | {"TITLE": ["New"]} and len(info()["pictures"]) == 1
    assert info("b.rfa")["tags"] == {"A": ["1"], "TITLE": ["New"]}
    assert os.stat("a.rfa").st_mode & 0o777 == 0o640
    assert before[len(before) // 2:][:200] in read("a.rfa")
    assert decode() == data == decode(name="b.rfa")


def test_retag_leaves_other_files_alone():
    data = make.wav(SAMPLES)
    assert "it is WAV" in rfenc("--retag", "--tag", "A=1", write("a.wav", data), code=1).said
    assert read("a.wav") == data


@pytest.mark.parametrize("kind", ["wav", "aiff", "caf", "flac"])
def test_conversion_carries_tags(kind):
    encode(make.w64(SAMPLES), "--tag=TITLE=Été", "--tag=ARTIST=b", "--tag=ARTIST=a", "--tag=X Y=1",
           "--tag=COMMENT=c", "--picture", write("a.png", make.png()))
    said = rfdec("a.rfa", f"b.{kind}").said
    rfenc(f"b.{kind}")
    assert info("b.rfa")["tags"] == info()["tags"]
    assert len(info("b.rfa")["pictures"]) == (kind != "caf") == ("left out" not in said)


@needs("ffmpeg", "ffprobe")
def test_tags_to_and_from_ffmpeg():
    ffmpeg("-i", write("a.wav", make.wav(SAMPLES)), "-metadata", "album=Été", "-metadata",
           "track=3", "-write_id3v2", "1", "-bitexact", "a.aiff")
    rfenc("--tag", "MOOD=calm", "a.aiff")
    assert info()["tags"] == {"ALBUM": ["Été"], "TRACKNUMBER": ["3"], "MOOD": ["calm"]}
    rfdec("--skip=0", "a.rfa", "b.aiff")
    probed = json.loads(run("ffprobe", "-show_format", "-of", "json", "b.aiff").stdout)
    assert probed["format"]["tags"] == {"album": "Été", "track": "3", "TMOO": "calm"}


def test_text_stays_text():
    nasty = 'a"\\\x1b[2J\n\x9b\u202e'
    said = encode(make.wav(SAMPLES), "--tag", f"TITLE={nasty}", name=f"{nasty}.rfa")
    about = info(f"{nasty}.rfa")
    assert (about["file"], about["tags"]) == (f"{nasty}.rfa", {"TITLE": [nasty]})
    shown = said + "".join(rfdec(mode, f"{nasty}.rfa").stdout.decode()
                           for mode in ("--info", "--json"))
    assert r'TITLE=a"\\x1B[2J\n\u009B\u202E' in shown
    assert not set(shown) & set("\x1b\x9b\u202e")
