"""ID3v2 against mutagen in both directions, and in the forms that other taggers give it."""
import struct
import zlib

import pytest

import audio_files as make
from running import encode, info, infos, read, rfdec, rfenc, write

id3 = pytest.importorskip("mutagen.id3")
aiff = pytest.importorskip("mutagen.aiff")

SAMPLES = make.tone(50)
LONG = "la " * 100 + "\nla"


def frames_and_tags():
    """Each frame with the tags that Picard's mapping gives it."""
    def text(name, *values, **fields):
        return getattr(id3, name)(encoding=3, text=list(values), **fields)
    plain = {"TIT2": "TITLE", "TIT1": "GROUPING", "TIT3": "SUBTITLE", "TALB": "ALBUM",
             "TPE2": "ALBUMARTIST", "TPE3": "CONDUCTOR", "TPE4": "REMIXER", "TEXT": "LYRICIST",
             "TCOM": "COMPOSER", "TENC": "ENCODEDBY", "TSSE": "ENCODERSETTINGS", "TPUB": "LABEL",
             "TSST": "DISCSUBTITLE", "TMOO": "MOOD", "TMED": "MEDIA", "TKEY": "KEY",
             "TSO2": "ALBUMARTISTSORT", "TSOC": "COMPOSERSORT", "TSOP": "ARTISTSORT",
             "TOAL": "ORIGINALALBUM", "TOPE": "ORIGINALARTIST", "TOFN": "ORIGINALFILENAME",
             "MVNM": "MOVEMENTNAME", "TOWN": "TOWN"}
    return [(text(name, f"Ω {name}"), {key: [f"Ω {name}"]}) for name, key in plain.items()] + [
        (text("TPE1", "AC/DC", "Björk 🎵"), {"ARTIST": ["AC/DC", "Björk 🎵"]}),
        (text("TCON", "Rock", "Zydeco"), {"GENRE": ["Rock", "Zydeco"]}),
        (text("TDRC", "2021-03-05T14:30"), {"DATE": ["2021-03-05T14:30"]}),
        (text("TDOR", "1969"), {"ORIGINALDATE": ["1969"]}),
        (text("TRCK", "03/12"), {"TRACKNUMBER": ["03"], "TRACKTOTAL": ["12"]}),
        (text("TPOS", "1/2"), {"DISCNUMBER": ["1"], "DISCTOTAL": ["2"]}),
        (text("MVIN", "2/4"), {"MOVEMENT": ["2"], "MOVEMENTTOTAL": ["4"]}),
        (text("TXXX", "a", "b", desc="MusicBrainz Artist Id"),
         {"MUSICBRAINZ_ARTISTID": ["a", "b"]}),
        (text("TXXX", "t", desc="MusicBrainz Release Track Id"),
         {"MUSICBRAINZ_RELEASETRACKID": ["t"]}),
        (text("TXXX", "GB", desc="MusicBrainz Album Release Country"), {"RELEASECOUNTRY": ["GB"]}),
        (text("TXXX", "-1 dB", desc="REPLAYGAIN_TRACK_GAIN"), {"REPLAYGAIN_TRACK_GAIN": ["-1 dB"]}),
        (text("COMM", "one", "two", lang="XXX", desc=""), {"COMMENT": ["one", "two"]}),
        (text("COMM", " 0001", lang="eng", desc="iTunNORM"), {"ITUNNORM": [" 0001"]}),
        (id3.USLT(encoding=3, lang="XXX", desc="", text=LONG), {"LYRICS": [LONG]}),
        (id3.TIPL(encoding=3, people=[["producer", "P"], ["DJ-mix", "D"]]),
         {"PRODUCER": ["P"], "DJMIXER": ["D"]}),
        (id3.TMCL(encoding=3, people=[["horn (alto)", "H"], ["performer", "Q"]]),
         {"PERFORMER": ["H (horn (alto))", "Q"]}),
        (id3.POPM(email="Me@example.org", rating=196, count=7),
         {"RATING:Me@example.org": ["0.769"], "PLAYCOUNT:Me@example.org": ["7"]}),
        (id3.PCNT(count=300), {"PLAYCOUNT": ["300"]}),
        (id3.UFID(owner="http://musicbrainz.org", data=b"r-1"), {"MUSICBRAINZ_TRACKID": ["r-1"]}),
        (id3.WOAR(url="https://a.example"), {"WEBSITE": ["https://a.example"]}),
        (id3.WCOP(url="https://l.example"), {"LICENSE": ["https://l.example"]}),
        (id3.WPUB(url="https://p.example"), {"WPUB": ["https://p.example"]}),
        (id3.WXXX(encoding=3, desc="shop", url="https://s.example"),
         {"URL:shop": ["https://s.example"]}),
        (id3.APIC(encoding=3, mime="image/png", type=4, desc="Rückseite", data=make.png()), {})]


def save_with_mutagen(frames, version=4):
    file = aiff.AIFF(write("a.aiff", make.aiff(SAMPLES)))
    file.add_tags()
    for frame in frames:
        file.tags.add(frame)
    if version == 3:
        file.tags.update_to_v23()
    file.save(v2_version=version, v23_sep=None)


@pytest.mark.parametrize("version", [3, 4])
def test_from_mutagen(version):
    pairs = frames_and_tags()
    save_with_mutagen([frame for frame, _ in pairs], version)
    assert rfenc("-q", "a.aiff").said == ""
    expected = {key.upper(): values for _, tags in pairs for key, values in tags.items()}
    if version == 3:  # which has no frames for these
        expected = {key: values for key, values in expected.items()
                    if key not in ("DISCSUBTITLE", "MOOD", "ARTISTSORT")}
    about = info()
    assert about["tags"] == expected
    assert [(p["type"], p["description"]) for p in about["pictures"]] == [(4, "Rückseite")]


def test_back_to_mutagen():
    save_with_mutagen([frame for frame, _ in frames_and_tags()])
    rfenc("a.aiff")
    rfdec("--skip=0", "a.rfa", "b.aiff")
    assert read("a.aiff") != read("b.aiff")
    assert dict(aiff.AIFF("b.aiff").tags) == dict(aiff.AIFF("a.aiff").tags)


def test_values_that_do_not_fit_their_frame_are_kept():
    tags = {"DATE": ["about 1970"], "RATING": ["80"], "LYRICS": ["a", "b"], "TRACKNUMBER": ["A1"],
            "TRACKTOTAL": ["4"], "LICENSE": ["CC0"], "WEBSITE": ["https://ü.example"]}
    encode(make.w64(SAMPLES), *(f"--tag={key}={v}" for key in tags for v in tags[key]))
    rfdec("a.rfa", "b.aiff")
    found = {key: frame.text for key, frame in aiff.AIFF("b.aiff").tags.items()}
    assert found == {"TRCK" if key == "TRACKNUMBER" else f"TXXX:{key}": tags[key] for key in tags}


def plain(name, body, flags=0):
    return name + struct.pack(">IH", len(body), flags) + body


def safe(name, body, flags=0):
    return name + make.syncsafe(len(body)) + struct.pack(">H", flags) + body


def tag(version, *parts, flags=0):
    body = b"".join(parts)
    header = bytes([version, 0, flags]) + make.syncsafe(len(body))
    return b"ID3" + header + body + (b"3DI" + header if flags & 0x10 else b"")


def in_wav(data):
    return make.wav(SAMPLES, after=make.chunk(b"id3 ", data))


def test_forms_of_other_taggers():
    title, lyrics = plain(b"TIT2", b"\0T"), b"\3eng\0" + b"a" * 251
    packed = zlib.compress(b"\0T")
    only_title = {"TITLE": ["T"]}
    with_lyrics = {"LYRICS": ["a" * 251], "TITLE": ["T"]}
    cases = [
        (tag(3, b"\0\0\0\6" + bytes(6), title, flags=0x40), only_title),
        (tag(4, b"\0\0\0\6\1\0", title, flags=0x50), only_title),
        (tag(3, title, bytes(30), flags=0x40), only_title),
        (tag(3, plain(b"TIT2", b"\0\0\0\2G" + packed, 0xA0)), only_title),
        (tag(4, safe(b"TIT2", b"G\0\0\0\2" + packed, 0x49)), only_title),
        (tag(4, safe(b"TIT2", packed, 0x08)), only_title),
        (tag(4, safe(b"TIT2", b"\0\0\0\5\1\xff\0\xfeT\0", 0x03)), only_title),
        (tag(4, safe(b"TIT2", b"\1\xff\xfeT\0"), flags=0x80), only_title),
        (tag(3, plain(b"TT2\0", b"\0T")), only_title),
        (tag(3, plain(b"TIT2", b"\0T\0junk\0"), plain(b"TALB", b"")), only_title),
        (tag(4, plain(b"USLT", lyrics), title, bytes(9)), with_lyrics),
        (tag(4, safe(b"USLT", lyrics), title, bytes(300)), with_lyrics),
        (tag(3, safe(b"USLT", lyrics), title, bytes(300)), with_lyrics),
        (tag(4, safe(b"TPE1", b"\1\xfe\xff\0a\0\0\0b")), {"ARTIST": ["a", "b"]}),
        (tag(3, plain(b"TPE1", b"\0a\0b\0")), {"ARTIST": ["a", "b"]}),
        (tag(3, plain(b"TCON", b"\0(17)Rock")), {"GENRE": ["Rock"]}),
        (tag(3, plain(b"TCON", b"\0(4)(RX)((Euro)")), {"GENRE": ["Disco", "Remix", "(Euro)"]}),
        (tag(4, safe(b"TCON", b"\x00137\x00191\x00192")),
         {"GENRE": ["Heavy Metal", "Psybient", "192"]}),
        (tag(3, plain(b"TDAT", b"\x000503"), plain(b"TYER", b"\x002021")),
         {"DATE": ["2021-03-05"]}),
        (tag(3, plain(b"TYER", b"\x002021"), plain(b"TDAT", b"\x000513")),
         {"DATE": ["2021"], "TDAT": ["0513"]}),
        (tag(4, safe(b"TYER", b"\x002021"), safe(b"TDRC", b"\x002021-03")), {"DATE": ["2021-03"]}),
        (tag(3, plain(b"COMM", b"\0engVenue\0Paris")), {"COMMENT": ["Paris (Venue)"]}),
        (make.id3([(b"TYE", b"\x001999"), (b"TRK", b"\x002/9"), (b"IPL", b"\0mix\0M\0"),
                   (b"WAR", b"a.example")], 2),
         {"DATE": ["1999"], "TRACKNUMBER": ["2"], "TRACKTOTAL": ["9"], "MIXER": ["M"],
          "WEBSITE": ["a.example"]})]
    rfenc(*(write(f"{i}.wav", in_wav(data)) for i, (data, _) in enumerate(cases)))
    found = infos([f"{i}.rfa" for i in range(len(cases))])
    assert [about["tags"] for about in found] == [tags for _, tags in cases]


def test_frames_without_a_tag_are_named():
    data = tag(3, plain(b"PRIV", b"x\0y"), plain(b"TALB", b"\1secret", 0x40),
               plain(b"TPE1", b"\0\0\0\2bad", 0x80), plain(b"TIT2", b"\0T"), b"\1\2\3")
    for said in encode(in_wav(data)), rfdec("a.rfa", "a.flac").said:
        assert all(word in said for word in ("PRIV", "TALB", "TPE1", "damaged part"))
    assert info()["tags"] == {"TITLE": ["T"]}
