"""The plugin, found by type and driven by playbin as a desktop player would."""

import os
import struct
from dataclasses import replace

import gi
import numpy as np
import pytest
from bench.audio import FLOAT, Audio
from songs import BUILD, RATE, as_audio, damage, encode, music, run

os.environ.update(GST_PLUGIN_PATH=str(BUILD / "gstreamer-1.0"),
                  GST_REGISTRY=str(BUILD / "tests" / "gstreamer-registry.bin"))
gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init(None)
PATIENCE = 60 * Gst.SECOND


class Player:
    """A paused playbin, whose sink keeps what it is given."""

    def __init__(self, uri, playbin):
        self.buffers = []
        self.sink = Gst.parse_launch("fakesink sync=false signal-handoffs=true")
        self.sink.connect("handoff", lambda _, buffer, __: self.buffers.append(
            (buffer.pts, buffer.extract_dup(0, buffer.get_size()))))
        self.pipeline = Gst.parse_launch(f"{playbin} flags=audio+native-audio")
        self.pipeline.set_property("uri", uri)
        self.pipeline.set_property("audio-sink", self.sink)
        self.pause()

    def pause(self):
        self.pipeline.set_state(Gst.State.PAUSED)
        if self.pipeline.get_state(PATIENCE)[0] != Gst.StateChangeReturn.SUCCESS:
            self.wait(Gst.MessageType.ERROR)

    def seek(self, start, stop=None, flags=Gst.SeekFlags.FLUSH):
        times = [round(frame * Gst.SECOND / RATE) if frame is not None else -1
                 for frame in (start, stop)]
        return self.pipeline.seek(1, Gst.Format.TIME, flags, Gst.SeekType.SET, times[0],
                                  Gst.SeekType.SET, times[1])

    def wait(self, kind):
        message = self.pipeline.get_bus().timed_pop_filtered(PATIENCE, kind | Gst.MessageType.ERROR)
        if message.type == Gst.MessageType.ERROR:
            raise RuntimeError(message.parse_error()[0].message)

    def start(self):
        self.pause()
        self.buffers.clear()
        self.pipeline.set_state(Gst.State.PLAYING)

    def play(self):
        self.start()
        return self.finish()

    def finish(self):
        self.wait(Gst.MessageType.EOS)
        self.pause()
        return b"".join(data for _, data in self.buffers)

    def tags(self):
        return self.sink.get_static_pad("sink").get_sticky_event(Gst.EventType.TAG, 0).parse_tag()

    def caps(self):
        return self.sink.get_static_pad("sink").get_current_caps().to_string()


@pytest.fixture(params=["file", "pipe"])
def transport(request):
    return request.param


@pytest.fixture
def open_player():
    players, cleanups = [], []

    def open_player(path, transport="file", playbin="playbin"):
        uri = path.as_uri()
        if transport == "pipe":
            cleanups.append(os.popen(f"cat '{path}'"))
            uri = f"fd://{cleanups[-1].fileno()}"
        players.append(Player(uri, playbin))
        return players[-1]

    yield open_player
    for player in players:
        player.pipeline.set_state(Gst.State.NULL)
    for pipe in cleanups:
        pipe.close()


def test_plays_exactly_with_duration_and_tags(open_player, song, transport, tmp_path):
    nameless = tmp_path / "no-extension"
    nameless.write_bytes(song.path.read_bytes())
    player = open_player(nameless, transport)
    assert player.play() == as_audio(song.samples).pcm
    assert player.tags().get_string("title")[1] == song.title
    assert player.tags().get_string("artist")[1] == "Nobody"
    image = player.tags().get_sample("image")[1].get_buffer()
    assert image.extract_dup(0, image.get_size()) == song.cover.read_bytes()
    assert player.pipeline.query_duration(Gst.Format.TIME)[1] == 20 * Gst.SECOND


@pytest.mark.parametrize("playbin", ["playbin", "playbin3"])
def test_seeks_exactly(open_player, song, playbin):
    player = open_player(song.path, playbin=playbin)
    end = len(song.samples)
    for start, stop in [(700001, None), (1, 5), (131071, 131073), (0, 9000), (end - 1, None)]:
        assert player.seek(start, stop)
        assert player.play() == as_audio(song.samples[start:stop]).pcm
        assert player.buffers[0][0] == round(start * Gst.SECOND / RATE)
    assert player.seek(2 * end) and player.play() == b""


def test_survives_scrubbing(open_player, song):
    player = open_player(song.path)
    for start in np.random.default_rng(2).integers(0, len(song.samples), 100):
        assert player.seek(int(start))
    assert player.play() == as_audio(song.samples[start:]).pcm


def test_loops_a_segment_without_a_gap(open_player, song):
    player = open_player(song.path)
    assert player.seek(RATE, 9 * RATE, Gst.SeekFlags.FLUSH | Gst.SeekFlags.SEGMENT)
    player.start()
    player.wait(Gst.MessageType.SEGMENT_DONE)
    assert player.seek(RATE, 9 * RATE, Gst.SeekFlags.NONE)
    assert player.finish() == as_audio(song.samples[RATE:9 * RATE]).pcm * 2


def test_starts_again_and_again(open_player, song):
    player = open_player(song.path)
    for _ in range(50):
        player.pipeline.set_state(Gst.State.NULL)
        player.pause()
        assert "S16LE" in player.caps()


def test_a_pipe_cannot_seek(open_player, song):
    assert not open_player(song.path, "pipe").seek(RATE)


@pytest.mark.parametrize("audio, caps", [
    (as_audio(music(0.3, 1, 8), 8), "U8"),
    (as_audio(music(0.3, 2, 24), 24), "S24LE"),
    (as_audio(music(0.3, 6, 32), 32), "0x000000000000003f"),
    (as_audio(music(0.1, 70)), "channels=(int)70"),
    (Audio(8000, 1, 8, np.linspace(-2, 2, 999).tobytes(), FLOAT), "F64LE"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_keeps_every_bit(open_player, tmp_path, transport, audio, caps):
    player = open_player(encode(tmp_path / "a.rfa", audio), transport)
    assert player.play() == audio.pcm
    assert caps in player.caps()


def test_expands_mu_law(open_player, tmp_path, transport):
    audio = Audio(8000, 1, 1, bytes([0x00, 0x80, 0xFF, 0xFE]) * 100, kind=7)
    heard = open_player(encode(tmp_path / "a.rfa", audio), transport).play()
    assert heard == struct.pack("=4h", -32124, 32124, 0, 8) * 100


def test_puts_speakers_in_gstreamers_order(open_player, tmp_path):
    top_front = 0x7000  # left, centre, right in WAV, and left, right, centre in GStreamer
    pcm_guid = bytes.fromhex("0100000000001000800000aa00389b71")
    samples = music(0.1, 3)
    audio = replace(as_audio(samples), extension=struct.pack("<HHI", 22, 16, top_front) + pcm_guid)
    heard = open_player(encode(tmp_path / "a.rfa", audio)).play()
    assert heard == as_audio(samples[:, [0, 2, 1]].copy()).pcm


def test_reports_damage(open_player, song, tmp_path, transport):
    with pytest.raises(RuntimeError, match="Cannot decode RFA"):
        open_player(damage(song.path, tmp_path / "bad.rfa"), transport).play()


def test_gst_play(song, tmp_path):
    heard = tmp_path / "heard.raw"
    run("gst-play-1.0", "--no-interactive", f"--audiosink=filesink location={heard}", song.path)
    assert heard.read_bytes() == as_audio(song.samples).pcm
