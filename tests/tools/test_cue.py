"""What becomes of a cue sheet's text, positions and tags."""
import re

import pytest

import audio_files as make
from running import encode, info, infos, listing, needs, read, rfdec, rfenc, run, write

TICK = 588
WAV = make.wav(make.tone(TICK) * 40)
SHEET = """REM GENRE Rock
REM DATE 1988
CATALOG 1234567890123
PERFORMER "Кино"
TITLE "Альбом"
FILE "other name.ape" WAVE
  TRACK 01 AUDIO
    TITLE "One"
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    TITLE "Two"
    PERFORMER "Guest"
    FLAGS DCP PRE
    ISRC ABCDE1234567
    REM REPLAYGAIN_TRACK_GAIN -2.00 dB
    INDEX 00 00:00:08
    INDEX 01 00:00:10
    INDEX 02 00:00:14
    INDEX 03 00:00:18
  TRACK 03 AUDIO
    TITLE "Three"
    INDEX 01 00:00:30
"""


def encode_album(*options):
    encode(WAV, "--cue", write("a.cue", SHEET.encode()), *options)


def positions(sheet):
    """(track, index, time) for each index."""
    found = []
    for command, number, rest in re.findall(r"(TRACK|INDEX) (\d+) (\S+)", sheet):
        if command == "TRACK":
            track = int(number)
        else:
            found.append((track, int(number), rest.removeprefix("00:00:")))
    return found


def flac_sheet(name):
    return run("metaflac", "--export-cuesheet-to=-", name).stdout.decode()


@pytest.mark.parametrize("encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                               ("utf-16-le", "\n"), ("cp1251", "\r")])
def test_sheets_as_rippers_save_them(encoding, newline):
    text = SHEET.lower().replace("\n", newline)
    encode(WAV, "--cue", write("a.cue", text.encode(encoding)), "--tag-charset=CP1251")
    assert info()["tags"] == {"CUESHEET": [text]}


def test_a_sheet_that_does_not_fit_is_refused_with_its_line():
    write("a.cue", SHEET.replace("00:00:30", "00:00:40").encode())
    said = rfenc("--cue", "a.cue", write("a.wav", WAV), code=1).said
    assert "line 22" in said and "INDEX 01 00:00:40" in said
    assert listing() == ["a.cue", "a.wav"]


def test_a_sheet_may_name_its_file_again():
    line = 'FILE "other name.ape" WAVE\n'
    sheet = SHEET.replace("  TRACK 03", line + "  TRACK 03")
    encode(WAV, "--cue", write("a.cue", sheet.encode()))
    assert len(info()["tracks"]) == 3
    rfdec("--export-cue", "a.rfa", "-o", "out.cue")
    assert read("out.cue").decode() == sheet


def test_tracks_have_their_own_tags():
    encode_album("--tag=TITLE=Image", "--tag=DATE=1988-01-05", "--tag=CUE_TRACK02_MOOD=calm",
                 "--tag=CUE_TRACK03_TITLE=Third", "--tag=LOG=ripped", "--tag=LABEL=L",
                 "--tag=REPLAYGAIN_TRACK_GAIN=-5.00 dB", "--tag=CHAPTER001=00:00:00.000")
    rfdec("--split", "--format=flac", "a.rfa", "-o", "tracks")
    rfenc("-r", "tracks", "-o", "again")
    album = {"ALBUM": "Альбом", "ALBUMARTIST": "Кино", "ARTIST": "Кино", "GENRE": "Rock",
             "DATE": "1988-01-05", "BARCODE": "1234567890123", "LABEL": "L", "TRACKTOTAL": "3",
             "REPLAYGAIN_ALBUM_GAIN": "-5.00 dB"}
    own = [{"TRACKNUMBER": "1", "TITLE": "One"},
           {"TRACKNUMBER": "2", "TITLE": "Two", "ARTIST": "Guest", "ISRC": "ABCDE1234567",
            "MOOD": "calm", "REPLAYGAIN_TRACK_GAIN": "-2.00 dB", "PRE_EMPHASIS": "1"},
           {"TRACKNUMBER": "3", "TITLE": "Third"}]
    assert [about["tags"] for about in infos([f"again/{name}" for name in listing("again")])] == [
        {key: [value] for key, value in (album | track).items()} for track in own]


@needs("flac", "metaflac")
def test_the_block_is_that_of_flac():
    encode_album()
    rfdec("a.rfa", "ours.flac")
    run("flac", "-s", "--cuesheet=a.cue", write("theirs.wav", WAV))
    ours, theirs = (run("metaflac", "--list", "--block-type=CUESHEET", name).stdout.splitlines()[3:]
                    for name in ("ours.flac", "theirs.flac"))
    assert ours == theirs and len(ours) > 30

    rfenc("theirs.flac")
    rfdec("--export-cue", "theirs.rfa", "-o", "b.cue")
    exported = read("b.cue").decode()
    assert positions(exported) == positions(SHEET)
    assert all(word in exported for word in ("FILE", "FLAGS PRE", "ABCDE1234567", "1234567890123"))


@needs("metaflac")
@pytest.mark.parametrize("first, end, expected", [
    (5, 30, [(1, 1, "00"), (2, 0, "03"), (2, 1, "05"), (2, 2, "09"), (2, 3, "13")]),
    (9, 16, [(2, 0, "00"), (2, 1, "01"), (2, 2, "05")]),
    (15, 40, [(2, 1, "00"), (2, 2, "03"), (3, 1, "15")])])
def test_a_cut_shifts_and_drops_positions(first, end, expected):
    encode_album("--tag=CUE_TRACK03_MOOD=calm")
    said = rfdec(f"--skip={first * TICK}", f"--until={end * TICK}", "a.rfa", "b.flac").said
    rfenc("b.flac")
    tags = info("b.rfa")["tags"]
    assert positions(tags["CUESHEET"][0]) == positions(flac_sheet("b.flac")) == expected
    assert ("CUE_TRACK03_MOOD" in tags) == ("Three" in tags["CUESHEET"][0]) == (end == 40)
    assert "rounded" not in said


@needs("metaflac")
def test_a_cut_between_ticks_is_exact_in_the_block_and_noted_for_the_tag():
    encode_album()
    assert "rounded to 1/75 s" in rfdec(f"--skip={20 * TICK + 100}", "a.rfa", "b.flac").said
    assert positions(flac_sheet("b.flac")) == [(2, 1, "0"), (3, 1, str(10 * TICK - 100))]
    rfenc("b.flac")
    assert positions(info("b.rfa")["tags"]["CUESHEET"][0]) == [(2, 1, "00"), (3, 1, "10")]


def test_a_cut_shifts_chapters():
    times = ["00:00:00.000", "00:00:00.100", "00:00:00.25", "00:00:00.400"]
    encode(WAV, *(f"--tag=CHAPTER00{i}{suffix}" for i, time in enumerate(times, 1)
                  for suffix in (f"={time}", f"NAME=n{i}")))
    rfdec("--skip=0.2", "--until=0.4", "a.rfa", "b.flac")
    rfenc("b.flac")
    assert info("b.rfa")["tags"] == {"CHAPTER001": ["00:00:00.000"], "CHAPTER001NAME": ["n2"],
                                     "CHAPTER002": ["00:00:00.050"], "CHAPTER002NAME": ["n3"]}
