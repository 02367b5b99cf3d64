"""Album images and everyday edits: tracks, ReplayGain, exports and channels."""
import hashlib
import math
import os
import re
import struct

import pytest
from mutagen.flac import FLAC

import audio_files as make
from running import (decode, encode, ffmpeg, info, infos, listing, needs, read, rfdec, rfenc, run,
                     write)

SAMPLES = make.tone(588 * 30)
ALBUM = make.wav(SAMPLES)
SHEET = """REM DATE 1999
PERFORMER "Кино"
TITLE "Альбом"
FILE "Range.ape" WAVE
  TRACK 01 AUDIO
    TITLE "Один"
    INDEX 00 00:00:00
    INDEX 01 00:00:02
  TRACK 02 AUDIO
    TITLE "../../AC/DC: why?"
    PERFORMER "Guest"
    INDEX 00 00:00:09
    INDEX 01 00:00:11
  TRACK 03 AUDIO
    INDEX 01 00:00:20
"""
EDGES = [0, 588 * 11, 588 * 20, 588 * 30]
PARTS = [SAMPLES[4 * first:4 * end] for first, end in zip(EDGES, EDGES[1:])]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_cue_sheet_gives_tracks(encoding):
    write("a.cue", SHEET.replace("\n", "\r\n").encode(encoding))
    encode(ALBUM, "--cue=a.cue", "--tag-charset=CP1251", piped=encoding == "utf-16")
    tracks = info()["tracks"]
    assert [track["start"] for track in tracks] == EDGES[:-1]
    assert tracks[1] == {"number": 2, "start": EDGES[1], "frames": 588 * 9, "pregap": 588 * 2,
                         "title": "../../AC/DC: why?", "performer": "Guest"}
    assert "01, 0:00.000 to 0:00.146, Кино: Один" in rfdec("--info", "a.rfa").stdout.decode()
    assert decode("--export-cue").decode().splitlines() == SHEET.splitlines()
    assert decode() == ALBUM


@pytest.mark.parametrize("piped", [False, True])
def test_sheet_that_does_not_fit_is_refused_with_its_line(piped):
    write("a.cue", SHEET.replace("00:00:20", "00:00:31").encode())
    source = "-" if piped else write("a.wav", ALBUM)
    assert "a.cue: line 15" in rfenc("--cue=a.cue", source, "a.rfa", data=ALBUM, code=1).said
    assert "a.rfa" not in listing()
    encode(ALBUM)
    assert "a.cue: line 15" in rfenc("--retag", "--cue=a.cue", "a.rfa", code=1).said
    assert "no tracks" in rfdec("--split", "a.rfa", code=1).said


@needs("flac")
def test_split_tracks_join_to_the_whole_and_have_their_own_tags():
    encode(ALBUM, "--md5", "--packet-frames=4000", "--picture", write("a.png", make.png()))
    rfenc("--retag", "--cue", write("a.cue", SHEET.encode()), "a.rfa")
    command = ["--split", "--format=flac", "--skip-existing", "a.rfa", "-o", "out"]
    rfdec(*command)
    names = [f"out/{name}" for name in sorted(os.listdir("out"))]
    assert listing() == ["a.cue", "a.png", "a.rfa", *names]
    assert (names[0], names[2]) == ("out/01 - Один.flac", "out/03.flac")
    run("flac", "-s", "-t", *names)
    for number, (name, part) in enumerate(zip(names, PARTS), 1):
        track = FLAC(name)
        assert f"{track.info.md5_signature:032x}" == hashlib.md5(part).hexdigest()
        assert (int(track["TRACKNUMBER"][0]), track["ALBUM"]) == (number, ["Альбом"])
        assert track["ARTIST"] == ["Guest" if number == 2 else "Кино"]
        assert len(track.pictures) == 1 and not track.cuesheet and "CUESHEET" not in track

    os.remove(names[1])
    assert rfdec(*command).said.count("skipped") == 2 and os.path.exists(names[1])
    assert rfdec("--track=2", "--raw", "-", data=read("a.rfa")).stdout == PARTS[1]
    assert "from 1 to 3" in rfdec("--track=4", "a.rfa", code=2).said
    rfdec("--track=3", "a.rfa")
    rfdec("--split", "--raw", "a.rfa")
    assert PARTS[2] in read("a.03.wav") and read("a/03.raw") == PARTS[2]


@needs("flac", "wavpack", "metaflac")
def test_sheets_inside_flac_and_wavpack_count():
    write("a.cue", SHEET.encode())
    run("flac", "-s", "--cuesheet=a.cue", write("a.wav", ALBUM))
    run("wavpack", "-q", "-w", "Cuesheet=@a.cue", "--no-utf8-convert", "a.wav", "-o", "b.wv")
    rfenc("a.flac", "b.wv")
    rfdec("--split", "--raw", "a.rfa", "b.rfa", "-o", "out")
    for folder in ("out/a", "out/b"):
        assert [read(f"{folder}/{name}") for name in listing(folder)] == PARTS

    assert b'FILE "a.wav"' in decode("--export-cue")
    run("metaflac", "--remove", "--block-type=CUESHEET", "a.flac")
    run("metaflac", "--import-cuesheet-from=-", "a.flac", data=decode("--export-cue"))
    offsets = [track.start_offset for track in FLAC("a.flac").cuesheet.tracks]
    assert offsets == [0, 588 * 9, *EDGES[2:]]

    write("new.cue", SHEET.replace("00:00:20", "00:00:25").encode())
    rfenc("--retag", "--cue=new.cue", "a.rfa")
    rfdec("a.rfa", "c.flac")
    assert info()["tracks"][2]["start"] == 588 * 25
    assert FLAC("c.flac").cuesheet.tracks[2].start_offset == 588 * 25


def sine(decibels, seconds=1, speakers=(1, 1), mask=0):
    """At 1 kHz in two channels, a peak of n dBFS is n LUFS."""
    period = b"".join(struct.pack("<h", round(32768 * 10 ** (decibels / 20) * used
                                              * math.sin(2 * math.pi * i / 48)))
                      for i in range(48) for used in speakers)
    return make.wav(period * round(1000 * seconds),
                    make.fmt(len(speakers), rate=48000, valid=16, mask=mask))


def gains(about):
    return {key[len("REPLAYGAIN_"):]: float(values[0].removesuffix(" dB"))
            for key, values in about["tags"].items() if key.startswith("REPLAYGAIN_")}


def test_replay_gain_by_folder_also_with_retag():
    files = {"x/loud": sine(-20), "x/soft": sine(-26), "x/silent": sine(-200),
             "x/y/side": sine(-20, speakers=(0, 0, 0, 1, 1, 1), mask=0x60F)}
    for name, data in files.items():
        write(f"in/{name}.wav", data)
    assert "silent.wav: note: it gets no track gain" in rfenc("--replay-gain", "-r", "in").said
    loud, soft, silent, side = measured = list(map(gains, infos([f"in/{n}.rfa" for n in files])))
    album = 2 - 10 * math.log10((1 + 10 ** -0.6) / 2)
    assert loud == pytest.approx({"TRACK_GAIN": 2, "TRACK_PEAK": 0.1, "ALBUM_GAIN": album,
                                  "ALBUM_PEAK": 0.1}, rel=0.01)
    assert soft == pytest.approx(loud | {"TRACK_GAIN": 8, "TRACK_PEAK": 0.05}, rel=0.01)
    assert silent == {key: loud[key] for key in ("ALBUM_GAIN", "ALBUM_PEAK")}
    assert side["TRACK_GAIN"] == side["ALBUM_GAIN"] == pytest.approx(0.5, abs=0.03)

    rfenc("--tag=REPLAYGAIN_TRACK_GAIN=-9 dB", "-r", "in", "-o", "later")
    rfenc("--retag", "--replay-gain", "-r", "later")
    assert list(map(gains, infos([f"later/{name}.rfa" for name in files]))) == measured
    encode(files["x/soft"], "--replay-gain", piped=True)
    assert gains(info())["ALBUM_GAIN"] == soft["TRACK_GAIN"]


def test_replay_gain_keeps_an_albums_sources_until_it_is_whole():
    for name, level in {"x/loud": -20, "x/soft": -26, "y/other": -23}.items():
        write(f"in/{name}.wav", sine(level))
    command = ["--replay-gain", "--delete-source", "--skip-existing", "-r", "in", "-o", "arc"]
    write("arc/x/soft.rfa", b"in the way")
    assert "loud.wav: note: the source is kept" in rfenc(*command, code=3).said
    assert listing("in") == ["x/loud.wav", "x/soft.wav"]
    os.remove("arc/x/soft.rfa")
    rfenc(*command)
    loud, soft = map(gains, infos(["arc/x/loud.rfa", "arc/x/soft.rfa"]))
    assert listing("in") == [] and soft["ALBUM_GAIN"] == loud["ALBUM_GAIN"] < soft["TRACK_GAIN"]


@needs("flac")
def test_an_embedded_sheet_that_does_not_fit_gets_a_note():
    sheet = 'FILE "a.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 59:00:00\n'
    run("flac", "-s", "-T", "CUESHEET=" + sheet, write("a.wav", ALBUM))
    assert "gives no tracks: line 3" in rfenc("a.flac").said
    assert "gives no tracks: line 3" in rfenc("--retag", "--tag=A=1", "a.rfa").said
    assert info()["tags"]["CUESHEET"] == [sheet] and info()["tracks"] == []


@needs("ffmpeg")
def test_replay_gain_agrees_with_ffmpeg_in_every_encoding():
    codecs = ["u8", "s24be", "f32le", "f64be", "alaw"]
    outputs = [word for codec in codecs for word in ("-c:a", f"pcm_{codec}", f"{codec}.caf")]
    outputs[1:3] = ["pcm_u8", "u8.wav"]
    ffmpeg("-f", "lavfi", "-i", "anoisesrc=d=2:c=pink:seed=1:r=16000", *outputs)
    said = run("ffmpeg", "-i", "s24be.caf", "-af", "ebur128", "-f", "null", "-").said
    expected = -18 - float(re.findall(r"I: +(\S+) LUFS", said)[-1])
    rfenc("--replay-gain", *listing())
    for about in infos([f"{codec}.rfa" for codec in codecs]):
        assert gains(about)["TRACK_GAIN"] == pytest.approx(expected, abs=0.25), about["file"]


def test_tag_from_file_and_exported_pictures():
    front, back = make.png(5, 7), b"\xff\xd8\xff\xe0" + bytes(20)
    encode(ALBUM, "--tag-from-file", "LYRICS=" + write("words", "ä\n\nb=c".encode("utf-16")),
           "--picture", "4:" + write("back", back), "--picture", write("front", front))
    assert info()["tags"] == {"LYRICS": ["ä\n\nb=c"]}
    rfdec("--export-picture", "a.rfa")
    rfdec("--export-picture=4", "a.rfa")
    assert (read("a.png"), read("a.jpg")) == (front, back)
    rfdec("--export-picture", "a.rfa", "-o", "a.jpg", code=3)
    rfdec("--export-picture", "-f", "a.jpg", "a.rfa")
    assert read("a.jpg") == front
    rfdec("--export-picture", "-f", "a.rfa", write("a.wav", ALBUM), code=2)
    assert "no picture of type 5" in rfdec("--export-picture=5", "a.rfa", code=1).said
    rfdec("--export-cue", "a.rfa", code=1)
    assert read("a.wav") == ALBUM and "a.cue" not in listing()


@needs("ffmpeg")
def test_channels_of_a_broadcast_recording():
    names = ["Mix", "Boom", "Lav & Co", "Room"]
    tracks = "".join(f"<TRACK><INTERLEAVE_INDEX>{number}</INTERLEAVE_INDEX><NAME>"
                     f"{name.replace('&', '&amp;')}</NAME></TRACK>"
                     for number, name in enumerate(names, 1))
    xml = f"<BWFXML><SCENE>12A</SCENE><TAKE>3</TAKE><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>"
    samples = bytes(range(256)) * 30
    ffmpeg("-f", "s16le", "-ac", "4", "-ar", "48000", "-i", "-", "-write_bext", "1", "-metadata",
           "time_reference=1728000000", "take.wav", data=samples)
    data = read("take.wav")[8:] + make.chunk(b"iXML", xml.encode())
    encode(make.chunk(b"RIFF", data), "--md5")
    keys = ["time_reference", "scene", "take", "track_names"]
    assert [info()[key] for key in keys] == [1728000000, "12A", "3", names]
    shown = rfdec("--info", "a.rfa").stdout.decode()
    assert all(words in shown for words in ("10:00:00.000", "12A", "3: Lav & Co"))

    expected = b"".join(samples[at + 2:at + 6] for at in range(0, len(samples), 8))
    rfdec("--channels=2-3", "a.rfa")
    assert ffmpeg("-i", "a.cut.wav", "-f", "s16le", "-") == expected
    assert rfdec("--channels", "2, 3", "--raw", "-", data=read("a.rfa")).stdout == expected
    assert decode("--channels=4,1", "--raw", "--until=1") == samples[6:8] + samples[:2]
    rfdec("--channels=2,3", "a.rfa", "b.flac")
    assert f"{FLAC('b.flac').info.md5_signature:032x}" == hashlib.md5(expected).hexdigest()
    rfenc("a.cut.wav", "c.rfa")
    assert [info("c.rfa")[key] for key in keys] == [1728000000, "12A", "3", names[1:3]]
    assert "no channel 5" in rfdec("--channels=5", "a.rfa", "-", code=2).said
