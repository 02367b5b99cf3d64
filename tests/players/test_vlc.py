"""The VLC plugin. Stream output is as fast as the decoder. Audio output keeps to the clock, so
those tests are short."""

import os
from ctypes import c_float, c_int64
from pathlib import Path
from urllib.parse import unquote, urlparse

import libvlc
import numpy as np
import pytest
from bench.audio import FLOAT, Audio
from samples import (AMBIX, CENTRE, LEFT, LFE, NONE, RIGHT, TRACK_STARTS, TRACK_TITLES, cut_short,
                     damage_extra, with_foreign_tags, with_mask, with_speakers)
from songs import RATE, as_audio, damage, encode, music

TITLE, ARTIST, TRACK_NUMBER, DESCRIPTION, ARTWORK = 0, 1, 5, 6, 15


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vlc")
    os.environ["XDG_CACHE_HOME"] = str(folder)
    return folder


def start(folder, *options):
    return libvlc.start("--aout=afile", "--no-audiofile-wav", "--audiofile-format=s16",
                        f"--audiofile-file={folder}/heard", "--audio-resampler=none",
                        "--no-audio-time-stretch", *options)


@pytest.fixture(scope="module")
def vlc(folder):
    instance = start(folder)
    yield instance
    libvlc.call("release", instance)


@pytest.fixture(params=["file", "pipe"])
def uri_of(request):
    pipes = []

    def uri_of(path):
        if request.param == "file":
            return path.as_uri()
        pipes.append(os.popen(f"cat '{path}'"))
        return f"fd://{pipes[-1].fileno()}"

    yield uri_of
    for pipe in pipes:
        pipe.close()


@pytest.fixture
def convert(vlc, uri_of, tmp_path):
    def convert(path):
        target = tmp_path / "converted"
        libvlc.Player(vlc, uri_of(path), f":sout=#std{{access=file,mux=raw,dst={target}}}").finish()
        return target.read_bytes()

    return convert


def test_plays_to_a_file(vlc, folder, tmp_path):
    audio = as_audio(music(0.3))
    nameless = encode(tmp_path / "a.rfa", audio).rename(tmp_path / "no-extension")
    libvlc.Player(vlc, nameless.as_uri()).finish()
    assert (folder / "heard").read_bytes() == audio.pcm


def test_damage_to_the_stored_header_does_not_stop_the_music(vlc, folder, tmp_path):
    audio = as_audio(music(0.1))
    libvlc.Player(vlc, damage_extra(encode(tmp_path / "a.rfa", audio)).as_uri()).finish()
    assert (folder / "heard").read_bytes() == audio.pcm


def test_applies_replay_gain(folder, tmp_path):
    samples = music(0.1)
    path = encode(tmp_path / "a.rfa", as_audio(samples), "--tag=REPLAYGAIN_TRACK_GAIN=-6.0206 dB")
    instance = start(folder, "--audio-replay-gain-mode=track")
    libvlc.Player(instance, path.as_uri()).finish()
    libvlc.call("release", instance)
    assert np.allclose(np.fromfile(folder / "heard", np.int16), samples.ravel() / 2, atol=1)


def test_gives_every_sample_behind_foreign_tags(convert, album, tmp_path):
    assert convert(with_foreign_tags(album.path, tmp_path / "a.rfa")) == as_audio(album.samples).pcm


def test_keeps_every_bit(convert, tmp_path):
    ramp = np.linspace(-2, 2, 999)
    for audio, expected in [
        (as_audio(music(0.1, 1, 8), 8), (music(0.1, 1, 8) << 8).astype("=i2")),
        (as_audio(music(0.1, 2, 24), 24), music(0.1, 2, 24) << 8),
        (Audio(8000, 1, 4, ramp.astype("<f4").tobytes(), FLOAT), ramp.astype("=f4")),
        (Audio(8000, 1, 8, ramp.tobytes(), FLOAT), ramp),
    ]:
        assert convert(encode(tmp_path / "a.rfa", audio, "-f")) == expected.tobytes()


@pytest.mark.parametrize("mask", [0x3F, 0x63F, 0x70F])
def test_orders_channels_as_vlc_does_a_wav(convert, tmp_path, mask):
    samples = music(0.2, mask.bit_count())
    path = with_mask(tmp_path / "a.rfa", samples, mask)
    expected = convert(path.with_suffix(".wav"))  # which lacks its last block
    assert expected and not as_audio(samples).pcm.startswith(expected)
    assert convert(path).startswith(expected)


@pytest.mark.parametrize("speakers, order", [
    ([LFE, CENTRE, RIGHT, 9, 10, LEFT], [5, 2, 3, 4, 1, 0]),
    ([RIGHT, NONE, LEFT, 12], [2, 0]),
    ([NONE] * 12, list(range(12))),
    ([AMBIX] * 4 + [LEFT, RIGHT], [0, 1, 2, 3]),
])
def test_puts_channels_in_vlcs_order(convert, tmp_path, speakers, order):
    samples = music(0.1, len(speakers))
    heard = convert(with_speakers(tmp_path / "a.rfa", samples, speakers))
    assert heard == as_audio(samples[:, order].copy()).pcm


def test_shows_duration_tags_cover_and_chapters(vlc, album, uri_of):
    player = libvlc.Player(vlc, uri_of(album.path))
    player.wait(lambda: player("get_length", result=c_int64) > 0 and player.meta(ARTWORK))
    assert player("get_length", result=c_int64) == 4000
    assert [player.meta(field).decode() for field in (TITLE, ARTIST, TRACK_NUMBER, DESCRIPTION)] \
        == ["Étude", "One, Two", "7", "Live"]
    player.wait(lambda: player.meta(ARTWORK).startswith(b"file:"))
    cover = Path(unquote(urlparse(player.meta(ARTWORK).decode()).path))
    assert cover.read_bytes() == album.cover.read_bytes()
    assert player.chapters() == [(title, start * 1000 // RATE)
                                 for title, start in zip(TRACK_TITLES, TRACK_STARTS)]
    player("release")


@pytest.mark.parametrize("how, where, frame", [
    ("set_time", c_int64(3800), 38 * RATE // 10),
    ("set_position", c_float(0.9375), 165375),
    ("set_chapter", 2, TRACK_STARTS[2]),
], ids=["time", "position", "chapter"])
def test_seeks_exactly(vlc, folder, album, how, where, frame):
    player = libvlc.Player(vlc, album.path.as_uri(), ":start-paused")
    player.wait_for(libvlc.PAUSED)
    assert player("is_seekable")
    player(how, where)
    player.wait(lambda: player("get_chapter") == 2)
    player("set_pause", 0)
    player.finish()
    assert (folder / "heard").read_bytes() == as_audio(album.samples[frame:]).pcm


@pytest.mark.parametrize("fault", ["damaged", "cut"])
def test_stops_at_a_fault_and_says_so(convert, song, tmp_path, capfd, fault):
    bad = tmp_path / "bad.rfa"
    heard = convert(damage(song.path, bad) if fault == "damaged" else
                    cut_short(song.path, bad, song.path.stat().st_size // 2))
    assert heard == as_audio(song.samples[:3 * 131072]).pcm
    assert "at frame 393216" in capfd.readouterr().err
