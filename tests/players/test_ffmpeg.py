"""The FFmpeg that players/ffmpeg/build.sh leaves in the build folder's ffmpeg/, and Debian's mpv on
its libraries. players/ffmpeg/check.sh runs these. Debian's own ffmpeg writes the sources."""

import json
import os
import subprocess

import pytest
from samples import (AMBIX, CENTRE, FUMA, LEFT, LFE, RIGHT, SHEET, TRACK_STARTS, TRACK_TITLES,
                     cut_short, damage_extra, with_foreign_tags, with_mask, with_speakers)
from songs import BUILD, RATE, as_audio, damage, encode, music, run

PREFIX = BUILD / "ffmpeg"
FFMPEG = (PREFIX / "bin" / "ffmpeg", "-y", "-v", "warning")
DEBIAN = ("ffmpeg", "-y", "-v", "error")


@pytest.fixture(params=["file", "pipe"])
def read(request):
    """Runs a command, in which "IN" stands for a file or for a pipe that carries it."""
    def read(path, *command):
        name, data = (path, b"") if request.param == "file" else ("pipe:", path.read_bytes())
        return subprocess.run([name if word == "IN" else word for word in command], input=data,
                              capture_output=True, timeout=60, check=False)

    return read


def output_of(result):
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    return result.stdout


def probe_command(path):
    return (PREFIX / "bin" / "ffprobe", "-v", "error", "-of", "json", "-show_format",
            "-show_streams", "-show_chapters", path)


def probe(path):
    return json.loads(run(*probe_command(path)))


def decode(read, path, *options, raw="s16le"):
    return output_of(read(path, *FFMPEG, *options, "-i", "IN", "-f", raw, "-"))


def refusal(*arguments):
    result = subprocess.run([*FFMPEG, *arguments], capture_output=True, timeout=60, check=False)
    assert result.returncode == 1
    return result.stderr.decode()


def doubles(path):
    """The samples as Debian's ffmpeg reads them; from an .rfa, after rfdec."""
    if path.suffix == ".rfa":
        run(BUILD / "rfdec", "-qf", path, path.with_suffix(".back.wav"))
        path = path.with_suffix(".back.wav")
    return run(*DEBIAN, "-i", path, "-f", "f64le", "-")


def chapters(facts):
    return [(chapter["tags"]["title"], chapter["start"]) for chapter in facts["chapters"]]


# ---- Reading ----


def test_probes_by_content(read, album, tmp_path):
    nameless = with_foreign_tags(album.path, tmp_path / "no-extension")
    facts = json.loads(output_of(read(nameless, *probe_command("IN"))))
    audio, cover = facts["streams"]
    assert facts["format"]["format_name"] == "rfa"
    assert (audio["codec_name"], audio["channel_layout"]) == ("pcm_s16le", "stereo")
    assert (audio["duration_ts"], audio["time_base"]) == (4 * RATE, f"1/{RATE}")
    assert audio["side_data_list"][0]["side_data_type"] == "Replay Gain"
    assert facts["format"]["tags"].items() >= {"title": "Étude", "artist": "One;Two", "track": "7",
                                               "comment": "Live", "MOOD": "Calm"}.items()
    assert cover["disposition"]["attached_pic"] and cover["tags"]["comment"] == "Cover (front)"
    assert chapters(facts) == list(zip(TRACK_TITLES, TRACK_STARTS))
    assert facts["chapters"][-1]["end"] == 4 * RATE
    assert decode(read, nameless) == as_audio(album.samples).pcm


def test_gives_the_cover(read, album):
    cover = read(album.path, *FFMPEG, "-i", "IN", "-map", "v", "-c", "copy",
                 "-f", "image2pipe", "-")
    assert output_of(cover) == album.cover.read_bytes()


@pytest.mark.parametrize("start", [1, 4410, 131071, 131073, 700001, 20 * RATE - 1, 21 * RATE])
def test_seeks_exactly(read, song, start):
    heard = decode(read, song.path, "-ss", f"{start / RATE:.6f}", "-t", "1")
    assert heard == as_audio(song.samples[start:start + RATE]).pcm


@pytest.mark.parametrize("muxer", ["null", "md5", "framemd5"])
def test_checks_a_file_that_has_a_cover(album, muxer):
    assert bool(run(*FFMPEG, "-i", album.path, "-f", muxer, "-")) == (muxer != "null")


def test_loops(album):
    heard = run(*FFMPEG, "-stream_loop", "1", "-i", album.path, "-f", "s16le", "-")
    assert heard == as_audio(album.samples).pcm * 2


@pytest.mark.parametrize("speakers, layout, order", [
    ([CENTRE, LEFT, LFE, RIGHT], "3.1", [1, 3, 0, 2]),
    ([AMBIX] * 4, "ambisonic 1", [0, 1, 2, 3]),
    ([FUMA] * 4, None, [0, 1, 2, 3]),
])
def test_keeps_each_channel_with_its_speaker(read, tmp_path, speakers, layout, order):
    samples = music(0.1, len(speakers))
    path = with_speakers(tmp_path / "a.rfa", samples, speakers)
    facts = json.loads(output_of(read(path, *probe_command("IN"))))
    assert facts["streams"][0].get("channel_layout") == layout
    assert decode(read, path) == as_audio(samples[:, order].copy()).pcm


def test_faults_are_errors(read, song, tmp_path):
    whole, bad = song.path.read_bytes(), tmp_path / "bad.rfa"
    for spoil, frames, message in [
        (lambda: damage(song.path, bad), 3 * 131072, b"damaged"),
        (lambda: cut_short(song.path, bad, len(whole) // 2), 3 * 131072, b"librfa"),
        (lambda: cut_short(song.path, bad, -1), 20 * RATE, b"librfa"),
        (lambda: cut_short(song.path, bad, 20), 0, b"librfa"),
        (lambda: bad.write_bytes(whole + b"more audio"), 20 * RATE, b"Unknown bytes"),
    ]:
        spoil()
        result = read(bad, *FFMPEG, "-i", "IN", "-f", "s16le", "-")
        assert result.returncode == 1 and message in result.stderr
        assert result.stdout == as_audio(song.samples[:frames]).pcm


def test_a_damaged_cover_does_not_stop_the_audio(album, tmp_path):
    bad = tmp_path / "bad.rfa"
    bad.write_bytes(album.path.read_bytes().replace(b"IDAT", b"IDAt"))
    assert "damaged" in refusal("-i", bad, "-f", "s16le", tmp_path / "heard")
    assert (tmp_path / "heard").read_bytes() == as_audio(album.samples).pcm


def test_a_damaged_stored_header_does_not_stop_the_audio(tmp_path):
    audio = as_audio(music(0.1))
    bad = damage_extra(encode(tmp_path / "bad.rfa", audio))
    assert "damaged" in refusal("-i", bad, "-f", "s16le", tmp_path / "heard")
    assert (tmp_path / "heard").read_bytes() == audio.pcm


# ---- Writing ----

SOURCES = {  # name: its codec, and the codec and depth that the .rfa must have
    "8.wav": ("pcm_u8", "pcm_u8", "8"),
    "16.wav": ("pcm_s16le", "pcm_s16le", "16"),
    "24.wav": ("pcm_s24le", "pcm_s24le", "24"),
    "32.wav": ("pcm_s32le", "pcm_s32le", "32"),
    "float.wav": ("pcm_f32le", "pcm_f32le", None),
    "double.wav": ("pcm_f64le", "pcm_f64le", None),
    "alaw.wav": ("pcm_alaw", "pcm_alaw", None),
    "24.aiff": ("pcm_s24be", "pcm_s24be", "24"),
    "8.caf": ("pcm_s8", "pcm_s8", "8"),
    "16.flac": ("flac -sample_fmt s16", "pcm_s16le", "16"),
    "24.flac": ("flac -sample_fmt s32", "pcm_s24le", "24"),
    "16.m4a": ("alac -sample_fmt s16p", "pcm_s16le", "16"),
    "24.m4a": ("alac -sample_fmt s32p", "pcm_s24le", "24"),
    "float.wv": ("wavpack -sample_fmt fltp", "pcm_f32le", None),
}


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    codecs = {name: row[0] for name, row in SOURCES.items()} | {"64.wav": "pcm_s64le"}
    run(*DEBIAN, "-f", "lavfi", "-i", "anoisesrc=d=0.3:c=pink:r=44100:s=1",
        *(word for name, codec in codecs.items() for word in ("-c:a", *codec.split(), name)),
        cwd=folder)
    return folder


@pytest.mark.parametrize("name", SOURCES)
def test_keeps_the_sources_depth(sources, tmp_path, name):
    path = tmp_path / "a.rfa"
    run(*FFMPEG, "-i", sources / name, path)
    audio = probe(path)["streams"][0]
    assert (audio["codec_name"], audio.get("bits_per_raw_sample")) == SOURCES[name][1:]
    assert run(*FFMPEG, "-i", path, "-f", "f64le", "-") == doubles(sources / name) == doubles(path)


def test_keeps_a_depth_of_20_bits(tmp_path):
    flac, path = tmp_path / "a.flac", tmp_path / "a.rfa"
    with_depth = tmp_path / "a.wav"
    run(*DEBIAN, "-f", "s24le", "-i", "-", "-c", "copy", with_depth,
        input=as_audio(music(0.1, 1, 20) << 4, 24).pcm)
    wav = bytearray(with_depth.read_bytes())
    wav[38] = 20  # wValidBitsPerSample
    run("flac", "-s", "-", "-o", flac, input=wav)
    run(*FFMPEG, "-i", flac, path)
    assert probe(path)["streams"][0]["bits_per_raw_sample"] == "20"
    assert doubles(path) == doubles(flac)


@pytest.mark.parametrize("options, codec", [
    ("-ar 48000 -ac 2", "pcm_s24le"),
    ("-filter_complex volume=0.5", "pcm_s24le"),
    ("-sample_fmt s16", "pcm_s16le"),
    ("-c:a pcm_f32le", "pcm_f32le"),
    ("-c:a copy", "pcm_s24le"),
])
def test_changes_the_depth_only_on_request(sources, tmp_path, options, codec):
    run(*FFMPEG, "-i", sources / "24.wav", *options.split(), tmp_path / "a.rfa")
    assert probe(tmp_path / "a.rfa")["streams"][0]["codec_name"] == codec


@pytest.mark.parametrize("options, message", [
    ("-i 64.wav", "keeps the source's depth"),
    ("-i 64.wav -c copy", "up to 32 bits"),
    ("-i 16.wav -c:a flac", "not flac"),
    ("-i 16.wav -i 24.wav -filter_complex concat=v=0:a=1", "keeps the source's depth"),
    ("-i 16.wav -i 16.wav -map 0 -map 1", "exactly one audio stream"),
    ("-i 16.wav -rfa_level max -compatible 1", "cannot be compatible"),
])
def test_refuses_what_it_cannot_keep(sources, monkeypatch, options, message):
    monkeypatch.chdir(sources)
    assert message in refusal(*options.split(), "refused.rfa")


def test_a_full_disk_is_an_error(sources):
    assert "No space left" in refusal("-i", sources / "16.wav", "-f", "rfa", "/dev/full")


def test_levels_through_pipes(album, tmp_path):
    wav, sizes = album.path.with_suffix(".wav"), {}
    for level in ["fast", "default", "best", "max"]:
        stream = run(*FFMPEG, "-i", "-", "-rfa_level", level, "-verify", "1", "-f", "rfa", "-",
                     input=wav.read_bytes())
        heard = run(*FFMPEG, "-i", "-", "-f", "s16le", "-", input=stream)
        assert heard == as_audio(album.samples).pcm
        sizes[level] = len(stream)
    assert sizes["fast"] > sizes["default"] > sizes["best"] >= sizes["max"]


@pytest.mark.parametrize("layout", ["5.1", "5.1(side)", "FL+LFE+TBR", "ambisonic 1"])
def test_writes_speakers(tmp_path, layout):
    path = tmp_path / "a.rfa"
    run(*FFMPEG, "-f", "s16le", "-ch_layout", layout, "-i", "-", "-c", "copy", path,
        input=bytes(480))
    assert layout in probe(path)["streams"][0]["channel_layout"]


def test_speakers_reach_rfdec(tmp_path):
    wav = with_mask(tmp_path / "a.rfa", music(0.1, 4), 0x107).with_suffix(".wav")
    run(*FFMPEG, "-i", wav, tmp_path / "b.rfa")
    run(BUILD / "rfdec", "-q", tmp_path / "b.rfa")
    assert probe(tmp_path / "b.wav")["streams"][0]["channel_layout"] == "4.0"


def test_writes_tags_and_a_cover_ahead_of_the_audio(album, tmp_path):
    path, flac = tmp_path / "a.rfa", tmp_path / "a.flac"
    run(*FFMPEG, "-i", album.path.with_suffix(".wav"), "-i", album.cover, "-map", "0", "-map", "1",
        "-metadata", "title=X", "-metadata", "album_artist=Y", "-metadata", "comment=a\nb",
        "-metadata", b"latin1=\xe9", path)
    assert album.cover.read_bytes() in path.read_bytes()[:2000]
    run(BUILD / "rfdec", "-q", path, flac)
    tags = run("metaflac", "--export-tags-to=-", flac).decode()
    assert all(tag in tags for tag in ["TITLE=X\n", "ALBUMARTIST=Y\n", "COMMENT=a\nb\n"])
    assert "LATIN1" not in tags
    assert run("metaflac", "--export-picture-to=-", flac) == album.cover.read_bytes()


def test_an_album_goes_to_flac_and_back(album, tmp_path):
    flac, path = tmp_path / "a.flac", tmp_path / "a.rfa"
    run(*FFMPEG, "-i", album.path, flac)
    run(*FFMPEG, "-i", flac, path)
    facts = probe(path)
    assert chapters(facts) == list(zip(TRACK_TITLES, TRACK_STARTS))
    assert facts["streams"][1]["width"] == 48 and doubles(path) == doubles(album.path)


def test_the_cue_sheet_follows_a_cut(album, tmp_path):
    path = tmp_path / "a.rfa"
    run(*FFMPEG, "-i", album.path, path)
    assert probe(path)["format"]["tags"]["CUESHEET"] == SHEET
    run(*FFMPEG, "-ss", "2", "-i", album.path, path)
    assert chapters(probe(path)) == [("Air", 0), ("Gigue", TRACK_STARTS[2] - 2 * RATE)]
    run(*FFMPEG, "-i", album.path, "-t", f"{TRACK_STARTS[2] / RATE:.6f}", path)
    assert chapters(probe(path)) == list(zip(TRACK_TITLES, TRACK_STARTS))[:2]


def test_chapters_become_tracks(album, tmp_path):
    listing = ";FFMETADATA1\n" + "".join(
        f"[CHAPTER]\nTIMEBASE=1/1000\nSTART={start}\nEND={end}\ntitle={title}\n"
        for start, end, title in [(0, 1001, 'The "first" one'), (1001, 4000, "Two\\\nlines")])
    run(*FFMPEG, "-i", album.path.with_suffix(".wav"), "-i", "-", tmp_path / "a.rfa",
        input=listing.encode())
    assert chapters(probe(tmp_path / "a.rfa")) == [('The "first" one', 0), ("Two lines", RATE)]


def test_warns_of_tracks_beyond_the_audio(album, tmp_path):
    result = subprocess.run([*FFMPEG, "-i", album.path, "-af", "atrim=0:2", tmp_path / "a.rfa"],
                            capture_output=True, timeout=60, check=True)
    assert b"will give no tracks" in result.stderr


def test_no_audio_at_all(read, tmp_path):
    run(*FFMPEG, "-f", "s16le", "-i", "-", tmp_path / "a.rfa", input=b"")
    assert decode(read, tmp_path / "a.rfa") == b""
    assert decode(read, encode(tmp_path / "b.rfa", as_audio(music(0)))) == b""


# ---- mpv ----


@pytest.mark.parametrize("options, start", [
    ([], 0), (["--start=2.5"], 110250), (["--start=#3"], TRACK_STARTS[2]),
], ids=["whole", "time", "chapter"])
def test_mpv_plays_and_seeks(album, tmp_path, options, start):
    heard = tmp_path / "heard"
    said = run("mpv", "--no-config", "--no-video", "--ao=pcm", "--ao-pcm-waveheader=no",
               f"--ao-pcm-file={heard}", *options, album.path,
               "--term-playing-msg=${media-title} ${=duration} ${chapters}",
               env=os.environ | {"LD_LIBRARY_PATH": str(PREFIX / "lib")})
    assert "Étude 4.000000 3" in said.decode()
    assert heard.read_bytes() == as_audio(album.samples[start:]).pcm
