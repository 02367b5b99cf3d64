"""bext, iXML, markers and loops through cuts and changes of container."""
import re
import struct

import pytest

import annotated_files as files
import audio_files as make
from running import decode, encode, ffmpeg, info, needs, read, rfdec, run, write

KINDS = ["wav", "rf64", "w64", "aiff", "caf", "flac"]
CUT = ["--skip", "200", "--until", "800"]


def as_wav(*options):
    """The chunks of a.rfa under a header of our own, and the notes."""
    result = rfdec("--format", "rf64", *options, "a.rfa", "-")
    return make.chunks_of(result.stdout), result.said


def by_way_of(kind, *options):
    said = rfdec(*options, "a.rfa", f"b.{kind}").said
    encode(read(f"b.{kind}"))
    return as_wav()[0], said


def markers(chunks):
    """(frame, length, label), in the order of time."""
    entries = make.chunks_of(b"RIFF" + bytes(4) + chunks.get("adtl", b"adtl"))
    assert set(entries) <= {"labl", "ltxt"}
    text = chunks.get("adtl", b"")
    labels = dict(re.findall(rb"labl.{4}(.{4})([^\0]*)", text, re.S))
    lengths = dict(re.findall(rb"ltxt.{4}(.{4})(.{4})", text, re.S))
    return sorted((frame, int.from_bytes(lengths.get(name, b""), "little"), labels.get(name, b""))
                  for name, frame in struct.iter_unpack("<4s16xI", chunks["cue "][4:]))


def loops(chunks):
    """(mode, first frame, last frame)"""
    return list(struct.iter_unpack("<4x3I8x", chunks["smpl"][36:]))


@pytest.mark.parametrize("kind", KINDS)
def test_cut_moves_the_times_of_a_take(kind):
    encode(files.take())
    chunks, said = by_way_of(kind, *CUT)
    assert chunks["bext"] == files.bext(files.TIME + 200)
    assert chunks["iXML"] == files.ixml(files.TIME + 200, [("RELATIVE", 200), ("ABSOLUTE", 7)])
    assert chunks["chna"] == files.chna((1, b"ATU_1"), (2, b"ATU_2"))
    assert chunks["axml"] == b"<ISRC>X</ISRC>" and "note" not in said


@pytest.mark.parametrize("points", [[(1, 0), (2, 300)], [(0, 0), (300, 0)]])
def test_marker_is_at_its_frame_unless_only_places_are_given(points):
    body = b"".join(struct.pack("<II4s8xI", number, place, b"data", frame)
                    for number, (place, frame) in enumerate(points))
    encode(files.wav([(b"cue ", struct.pack("<I", 2) + body)]))
    assert markers(as_wav()[0]) == [(0, 0, b""), (300, 0, b"")]


def test_selection_renumbers_the_tracks():
    encode(files.take())
    chunks, _ = as_wav("--channels", "2")
    assert chunks["iXML"] == files.ixml(tracks=[(1, "Lav&#xe9;")])
    assert chunks["chna"] == files.chna((1, b"ATU_2"))
    assert as_wav("--channels", "2,1")[0]["iXML"] == files.ixml(tracks=[(2, "Boom"),
                                                                        (1, "Lav&#xe9;")])


def test_scene_take_and_track_names():
    encode(files.take())
    said = rfdec("--info", "a.rfa").stdout.decode()
    assert all(word in said for word in ("12A & B", "Boom", "Lavé", str(files.TIME)))
    encode(files.wav([(b"bext", files.bext(description=b"sSPEED=25\r\nsSCENE=77x\r\n"))]))
    assert b"77x" in rfdec("--info", "a.rfa").stdout


def test_stamp_that_counts_at_another_rate():
    text = ("<TIMESTAMP_SAMPLE_RATE>1500</TIMESTAMP_SAMPLE_RATE>"
            "<TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>{}</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>")
    encode(files.wav([(b"iXML", text.format(5).encode())]))
    assert as_wav(*CUT)[0]["iXML"] == text.format(305).encode()


@needs("ffmpeg")
def test_ffmpeg_finds_the_time_reference_and_the_markers():
    encode(files.take())
    encode(files.sample(), name="b.rfa")
    names = ["a.wav", "a.rf64", "a.aiff", "a.caf", "a.flac", "b.wav"]
    for name in names:
        rfdec(*CUT, name[0] + ".rfa", name)
    said = run("ffmpeg", *[word for name in names for word in ("-i", name)], code=None).said
    assert re.findall(r"(?i)time_reference *: (\d+)", said) == [str(files.TIME + 200)] * 5
    assert re.findall(r"Chapter.*start ([\d.]+),.*\n.*\n *title *: (.*)", said) == [
        ("0.000000", "verse"), ("0.300000", "hit")]


@needs("ffmpeg")
def test_time_reference_that_ffmpeg_made_a_tag():
    ffmpeg("-i", write("in.wav", files.take()), "in.flac")
    encode(read("in.flac"))
    assert struct.unpack_from("<Q", as_wav(*CUT)[0]["bext"], 338) == (files.TIME + 200,)
    rfdec(*CUT, "a.rfa", "b.flac")
    assert b"time_reference=%d" % (files.TIME + 200) in read("b.flac")


@needs("flac")
def test_flac_restores_the_chunks_that_we_store():
    encode(files.take())
    rfdec(*CUT, "a.rfa", "b.flac")
    run("flac", "-s", "-d", "--keep-foreign-metadata", "b.flac")
    chunks = make.chunks_of(read("b.wav"))
    assert chunks["bext"] == files.bext(files.TIME + 200)
    assert chunks["data"] == make.tone(files.FRAMES)[800:3200]


@needs("flac")
@pytest.mark.parametrize("name, data", [
    ("a.wav", files.take()), ("a.aiff", files.aiff_sample()), ("a.w64", make.w64(bytes(12), b"x")),
    ("a.rf64", make.rf64(make.tone(9), after=make.info_list(INAM=b"T"))),
    ("a.wav", make.wav(make.tone(9, 1, 1), make.fmt(1, 1), after=make.info_list(INAM=b"T"))),
    ("a.wav", make.wav(make.tone(9, 2, 4, bits=24), make.fmt(2, 4, valid=24, mask=3)))],
    ids=range(6))
def test_header_that_flac_stored_comes_back(name, data):
    run("flac", "-s", "--keep-foreign-metadata", write(name, data))
    encode(read("a.flac"))
    assert decode() == data
    rfdec("-t", "a.rfa")


@pytest.mark.parametrize("kind", KINDS)
def test_cut_moves_markers_and_loops(kind):
    encode(files.sample())
    chunks, said = by_way_of(kind, *CUT)
    if kind == "aiff":
        assert markers(chunks) == [(0, 0, b"verse"), (100, 0, b"loop start"),
                                   (200, 0, b"region end"), (300, 0, b"hit"), (400, 0, b"loop end")]
    else:
        assert markers(chunks) == [(0, 200, b"verse"), (300, 0, b"hit")]
    assert loops(chunks) == [(1, 100, 399)]
    assert struct.unpack_from("<12xII", chunks["smpl"]) == (57, 2 ** 30)
    assert chunks["inst"] == bytes([57, 231, 253, 40, 80, 1, 100])
    assert "a loop is left out" in said and ("no regions" in said) == (kind == "aiff")


def test_marker_at_the_very_end_goes_with_the_last_part():
    encode(files.sample())
    assert markers(as_wav("--skip", "500")[0]) == [(0, 0, b"hit"), (500, 0, b"end")]
    assert markers(as_wav("--until", "500")[0]) == [(10, 0, b"early"), (100, 300, b"verse")]


@pytest.mark.parametrize("data, expected", [
    (files.aiff_sample(), [(100, 0, b"in"), (400, 0, b"out!")]),
    (files.caf_sample(), [(0, 200, b"verse"), (300, 0, b"hit")])], ids=["aiff", "caf"])
def test_apple_markers_and_loops(data, expected):
    encode(data)
    chunks, said = as_wav(*CUT)
    assert markers(chunks) == expected and loops(chunks) == [(1, 100, 399)]
    assert chunks["inst"] == bytes([57, 231, 253, 40, 80, 1, 100]) and "note" not in said


@needs("sndfile-info")
def test_libsndfile_finds_the_loops():
    encode(files.sample())
    for name in ("a.wav", "a.aiff"):
        rfdec(*CUT, "a.rfa", name)
        said = run("sndfile-info", "--instrument", name).stdout.decode()
        assert re.search(r"Base note *: 57\b", said), name
        assert re.findall(r"Start : +(\d+) +End : +(\d+)", said) == [("100", "400")], name


def test_labels_in_a_code_page():
    encode(files.wav([(b"cue ", files.cue((1, 5))),
                      (b"LIST", files.adtl([(1, "Жук".encode("cp1251"))]))],
                     [(b"CSET", struct.pack("<4H", 1251, 7, 25, 0))]))
    chunks, _ = as_wav()
    assert markers(chunks) == [(5, 0, "Жук".encode())]
    assert chunks["CSET"] == struct.pack("<4H", 65001, 7, 25, 0)


def test_cut_moves_objects_and_counts_beats():
    encode(files.mix())
    chunks, said = as_wav("--skip", "300", "--until", "800")
    assert chunks["axml"] == files.axml([("00:00:00.00000", "00:00:00.20000"),
                                         ("00:00:00.20000", "00:00:00.30000")], "00:00:00.50000")
    assert chunks["acid"] == files.acid(2) and "note" not in said
    chunks, said = as_wav("--skip", "400")
    assert chunks["acid"] == files.acid(2, flags=1) and "ACID" in said

    encode(files.wav([(b"axml", files.axml([], start="00:00:00.10000"))]))
    chunks, said = as_wav(*CUT)
    assert "axml" not in chunks and "'axml'" in said


def test_other_chunks_carry_over_or_are_named():
    encode(files.wav([(b"JUNK", bytes(8)), (b"PEAK", b"12345")], [(b"_PMX", b"<x/>")]) + b"stray")
    chunks, said = as_wav()
    assert (chunks["PEAK"], chunks["_PMX"]) == (b"12345", b"<x/>") and "5 bytes after" in said
    for words in (CUT + ["a.rfa", "b.wav"], ["a.rfa", "b.aiff"], ["a.rfa", "b.au"]):
        assert "chunks 'PEAK', '_PMX' are left out" in rfdec(*words).said


def test_output_without_chunks_names_them():
    encode(files.take())
    said = rfdec("a.rfa", "a.au").said
    assert "'bext'" in said and "'iXML'" in said
    encode(files.sample())
    assert "markers" in rfdec("a.rfa", "b.au").said


def test_chunks_that_a_pipe_brings_too_late_are_noted():
    encode(files.take())
    result = rfdec("--format", "aiff", "-", "-", data=read("a.rfa"))
    assert "iXML" in make.chunks_of(result.stdout) or "follow the audio" in result.said


def test_rate_that_is_not_whole_is_noted():
    encode(make.aiff(bytes(8)).replace(b"\xac\x44\0", b"\xac\x44\x40"))
    assert info()["sample_rate"] == 44100
    assert "44100.25 Hz becomes 44100 Hz" in as_wav()[1]
