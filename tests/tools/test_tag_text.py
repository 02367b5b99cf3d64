"""Text keeps its meaning: character sets, files of tags, and tags behind the audio."""
import struct

import pytest

import audio_files as make
from running import encode, info, needs, rfenc, run, write

SAMPLES = make.tone(50)
WAV = make.wav(SAMPLES)
NOTES = "Transfer notes\n#2 is the best take\n\n  EQ = flat \nhttps://a.example/?b=c"


def titled(title, before=b""):
    return make.wav(SAMPLES, before=before + make.info_list(INAM=title))


@pytest.mark.parametrize("name, title", [("CP1251", "Кино"), ("SHIFT_JIS", "表ソ"),
                                         ("iso-8859-2", "Łódź"), ("GBK", "月亮")])
def test_named_charset_reaches_all_unstated_text(name, title):
    raw = title.encode(name)
    tag = make.id3([(b"TPE1", b"\0" + raw), (b"TALB", b"\1" + "Été".encode("utf-16"))])
    data = make.wav(SAMPLES, before=make.info_list(INAM=raw, ICMT="Été".encode()),
                    after=make.chunk(b"id3 ", tag))
    said = encode(data, "--tags-from", write("tags", b"A=" + raw), "--tag-from-file",
                  "B=" + write("value", raw), "--tag-charset", name)
    assert "Latin-1" not in said
    assert info()["tags"] == {"TITLE": [title], "ARTIST": [title], "A": [title], "B": [title],
                              "ALBUM": ["Été"], "COMMENT": ["Été"]}


@pytest.mark.parametrize("page, codec, title", [(1251, "cp1251", "Кино"), (932, "cp932", "表"),
                                                (28597, "iso-8859-7", "Ωμέγα")])
def test_stated_code_page_wins(page, codec, title):
    stated = make.chunk(b"CSET", struct.pack("<4H", page, 0, 0, 0))
    encode(titled(title.encode(codec), stated), "--tag-charset=KOI8-R")
    assert info()["tags"] == {"TITLE": [title]}


def test_odd_info_entries_are_read_or_named():
    said = encode(make.wav(SAMPLES, before=make.info_list(INAM=b"T\0\0", itrk=b"3", IART=b"A")))
    assert info()["tags"] == {"TITLE": ["T"], "TRACKNUMBER": ["3"], "ARTIST": ["A"]}
    assert "note" not in said
    broken = make.chunk(b"LIST", b"INFO\1\2" + make.chunk(b"IART", b"A\0"))
    assert "damaged part of the INFO list" in encode(make.wav(SAMPLES, before=broken))


def test_text_behind_a_zero_is_named():
    assert "after the text of TITLE" in encode(titled("Song".encode("utf-16-le")))
    name = make.chunk(b"NAME", b"One\0Two", ">")
    assert "after the text of TITLE" in encode(make.aiff(SAMPLES, before=name))


def test_doubtful_text_is_kept_whole_and_noted():
    raw = b"ab\xe9\x20cd"
    for options in [], ["--tag-charset=SHIFT_JIS"]:
        assert "--tag-charset" in encode(titled(raw), *options)
        assert info()["tags"] == {"TITLE": [raw.decode("cp1252")]}
    for body, note in (b"\0Bj\xf6rk", ""), (b"\0\xca\xe8\xed\xee", "--tag-charset"), (
            b"\2\0a\xd8\0", "U+FFFD"):
        said = encode(make.wav(SAMPLES, after=make.chunk(b"id3 ", make.id3([(b"TIT2", body)]))))
        assert [word for word in ("--tag-charset", "U+FFFD") if word in said] == note.split()
    assert "Latin-1" in encode(WAV, "--tags-from", write("tags", b"A=\xc3\xa9\nB=\xe9\n"))
    assert info()["tags"] == {"A": ["é"], "B": ["é"]}
    for name in "NO-SUCH-SET", "ASCII//IGNORE":
        assert name in rfenc("--tag-charset", name, write("b.wav", WAV), code=2).said


@needs("flac", "metaflac")
def test_values_of_several_lines_from_metaflac():
    tags = {"COMMENT": NOTES, "TITLE": "Side A\nand its coda", "LYRICS": "one\r\n\r\ntwo",
            "CUESHEET": 'FILE "a.wav" WAVE\n  TRACK 01 AUDIO\n    INDEX 01 00:00:00',
            "ALBUM ARTIST": "A"}
    run("flac", "-s", "--no-utf8-convert", write("b.wav", WAV),
        *(f"--tag={key}={value}" for key, value in tags.items()))
    run("metaflac", "--no-utf8-convert", "--export-tags-to=tags", "b.flac")
    assert "lines 1 to 5" in encode(WAV, "--tags-from", "tags")
    assert info()["tags"] == {key: [value] for key, value in tags.items()}


@pytest.mark.parametrize("text, tags, note", [
    ("COMMENT=a\r\nb\r\n\r\nTITLE=c\r\n", {"COMMENT": ["a\nb"], "TITLE": ["c"]}, "lines 1 to 2"),
    ("COMMENT=a\n# remark\nartist = b\n", {"COMMENT": ["a"], "ARTIST": ["b"]}, "line 2 is skip"),
    ("# mine\nCOMMENT=a\n#old\nEQ = b\n", {"COMMENT": ["a"], "EQ": ["b"]}, "")])
def test_typed_files_keep_their_meaning(text, tags, note):
    said = encode(WAV, "--tags-from", write("tags", text.encode()))
    assert info()["tags"] == tags
    assert note in said and ("line" in said) == bool(note)


def test_a_slip_is_not_taken_for_a_second_line():
    write("tags", b"TITLE=a\nArtist: b c\n")
    assert "line 2" in rfenc("--tags-from", "tags", write("a.wav", WAV), code=2).said


def test_value_from_a_file():
    encode(WAV, "--tag-from-file", "lyrics=" + write("a=b", (NOTES + "é\n").encode("utf-16")))
    assert info()["tags"] == {"LYRICS": [NOTES + "é\n"]}
    assert "zero byte" in rfenc("--tag-from-file", "A=b.wav", write("b.wav", WAV), code=2).said


@needs("flac")
def test_tags_behind_a_flac():
    apev2 = pytest.importorskip("mutagen.apev2")
    run("flac", "-s", write("a.wav", WAV), "-T", "TITLE=A title of more than thirty letters",
        "-T", "COMPOSER=B")
    tag = apev2.APEv2()
    tag.update({"Artist": ["Ä", "B"], "Track": "3/12", "Year": "2001", "Album Artist": "V",
                "Composer": "C", "Cover Art (Back)": b"back.png\0" + make.png(), "Blob": b"\xff"})
    tag.save("a.flac")
    lyrics = b"LYRICSBEGININD0000210LYR00002la"
    with open("a.flac", "ab") as file:
        file.write(lyrics + b"%06dLYRICS200" % len(lyrics))
        file.write(struct.pack("3s30s30s30s4s29sBB", b"TAG", b"A title of more than thirty letters",
                               b"", b"Caf\xe9  ", b"2001", b"note", 3, 137))
    said = rfenc("a.flac").said
    assert "BLOB" in said and "another COMPOSER" in said and "TITLE" not in said
    about = info()
    assert about["tags"] == {
        "TITLE": ["A title of more than thirty letters"], "COMPOSER": ["B"], "ARTIST": ["Ä", "B"],
        "TRACKNUMBER": ["3"], "TRACKTOTAL": ["12"], "DATE": ["2001"], "ALBUMARTIST": ["V"],
        "LYRICS": ["la"], "ALBUM": ["Café"], "COMMENT": ["note"], "GENRE": ["Heavy Metal"]}
    assert [(p["type"], p["description"], p["size"]) for p in about["pictures"]] == [
        (4, "back.png", len(make.png()))]
