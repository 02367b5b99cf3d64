"""The plugin, found by type and driven by playbin as a desktop player would."""

import os
import struct

import gi
import numpy as np
import pytest
from bench.audio import FLOAT, Audio
from samples import (AMBIX, CENTRE, FUMA, LEFT, LFE, NONE, RIGHT, TRACK_STARTS, TRACK_TITLES,
                     cut_short, damage_extra, with_foreign_tags, with_mask, with_speakers)
from songs import BUILD, RATE, as_audio, damage, encode, music, run

os.environ.update(GST_PLUGIN_PATH=str(BUILD / "gstreamer-1.0"),
                  GST_REGISTRY=str(BUILD / "tests" / "gstreamer-registry.bin"))
gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init(None)
PATIENCE = 60 * Gst.SECOND
SINK = "fakesink name=sink sync=false signal-handoffs=true"
FLUSH, SEGMENT, SET = Gst.SeekFlags.FLUSH, Gst.SeekFlags.SEGMENT, Gst.SeekType.SET
TIME, FRAMES, BYTES = Gst.Format.TIME, Gst.Format.DEFAULT, Gst.Format.BYTES


def time_of(frame):
    return round(frame * Gst.SECOND / RATE)


class Player:
    """A pipeline whose sink keeps what it is given."""

    def __init__(self, pipeline, sink):
        self.buffers, self.pipeline, self.sink = [], pipeline, sink
        self.sink.connect("handoff", lambda _, buffer, __: self.buffers.append(
            (buffer.pts, buffer.extract_dup(0, buffer.get_size()))))

    def pause(self):
        self.pipeline.set_state(Gst.State.PAUSED)
        if self.pipeline.get_state(PATIENCE)[0] != Gst.StateChangeReturn.SUCCESS:
            self.wait(Gst.MessageType.ERROR)

    def seek(self, start, stop=None, flags=FLUSH):
        return self.pipeline.seek(1, TIME, flags, SET, time_of(start),
                                  SET, -1 if stop is None else time_of(stop))

    def wait(self, kind):
        message = self.pipeline.get_bus().timed_pop_filtered(PATIENCE, kind | Gst.MessageType.ERROR)
        if message.type == Gst.MessageType.ERROR:
            raise RuntimeError(message.parse_error()[0].message)
        return message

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
def players():
    opened = []
    yield opened
    for player in opened:
        player.pipeline.set_state(Gst.State.NULL)


@pytest.fixture
def open_player(players):
    """Opens a paused playbin."""
    pipes = []

    def open_player(path, transport="file", playbin="playbin"):
        uri = path.as_uri()
        if transport == "pipe":
            pipes.append(os.popen(f"cat '{path}'"))
            uri = f"fd://{pipes[-1].fileno()}"
        pipeline = Gst.parse_launch(f"{playbin} flags=audio+native-audio uri={uri}")
        players.append(Player(pipeline, Gst.parse_launch(SINK)))
        pipeline.set_property("audio-sink", players[-1].sink)
        players[-1].pause()
        return players[-1]

    yield open_player
    for player in players:
        player.pipeline.set_state(Gst.State.NULL)
    for pipe in pipes:
        pipe.close()


@pytest.fixture(params=["pull", "push"])
def open_element(request, players):
    """Opens a plain pipeline, in which the element pulls from a file or is pushed it."""
    def open_element(path, element="rfadec", mode=request.param, beside="", pause=True):
        link = "queue !" if mode == "push" else ""
        pipeline = Gst.parse_launch(
            f"filesrc location={path} ! {link} {element} name=element ! {SINK} {beside}")
        players.append(Player(pipeline, pipeline.get_by_name("sink")))
        if pause:
            players[-1].pause()
        return players[-1]

    return open_element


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
        assert player.buffers[0][0] == time_of(start)
    assert player.seek(2 * end) and player.play() == b""


def test_seeks_in_frames_and_bytes(open_element, album):
    player = open_element(album.path)
    for unit, size, start, stop in [(FRAMES, 1, 140001, 140900), (BYTES, 4, 3, 131073),
                                    (FRAMES, 1, 176000, 999999)]:
        assert player.pipeline.seek(1, unit, FLUSH, SET, start * size, SET, stop * size)
        assert player.play() == as_audio(album.samples[start:stop]).pcm
    assert player.tags().get_tag_size("artist") == 2
    assert not player.pipeline.seek(-1, TIME, FLUSH, SET, 0, SET, Gst.SECOND)


def test_keeps_a_seek_that_comes_before_the_start(open_element, album):
    player = open_element(album.path, pause=False)
    player.pipeline.set_state(Gst.State.READY)
    seek = Gst.Event.new_seek(1, TIME, FLUSH, SET, time_of(5000), SET, time_of(6000))
    assert player.pipeline.get_by_name("element").send_event(seek)
    assert player.play() == as_audio(album.samples[5000:6000]).pcm


def test_survives_scrubbing(open_element, album):
    player = open_element(album.path)
    for start in np.random.default_rng(2).integers(0, len(album.samples), 100):
        assert player.seek(int(start))
    assert player.play() == as_audio(album.samples[start:]).pcm


@pytest.mark.parametrize("stop", [3 * RATE, None])
def test_loops_a_segment_without_a_gap(open_element, album, stop):
    player = open_element(album.path)
    assert player.seek(RATE, stop, FLUSH | SEGMENT)
    player.start()
    done = player.wait(Gst.MessageType.SEGMENT_DONE)
    assert done.parse_segment_done() == (TIME, time_of(stop or len(album.samples)))
    assert player.seek(RATE, stop, Gst.SeekFlags.NONE)
    assert player.finish() == as_audio(album.samples[RATE:stop]).pcm * 2


def test_a_segment_is_done_when_its_longest_stream_is(open_element, song, tmp_path):
    short = encode(tmp_path / "short.rfa", as_audio(music(0.01)))
    player = open_element(song.path, beside=f"filesrc location={short} ! rfadec ! fakesink")
    assert player.seek(0, flags=FLUSH | SEGMENT)
    player.start()
    player.wait(Gst.MessageType.SEGMENT_DONE)
    assert sum(len(data) for _, data in player.buffers) == song.samples.size * 2


def test_answers_queries_as_wavparse_does(open_element, album):
    def answers(player):
        pad = player.pipeline.get_by_name("element").get_static_pad("src")
        seeking, segments = Gst.Query.new_seeking(TIME), [Gst.Query.new_segment(TIME) for _ in "ab"]
        assert pad.query(seeking) and pad.query(segments[0])
        assert player.seek(RATE, 2 * RATE) and player.play() and pad.query(segments[1])
        second = {TIME: Gst.SECOND, FRAMES: RATE, BYTES: 4 * RATE}
        return [seeking.parse_seeking(), *(query.parse_segment() for query in segments),
                *(pad.query_duration(unit) for unit in (TIME, BYTES)),
                *(pad.query_position(unit) for unit in second),
                *(pad.query_convert(a, second[a], b) for a in second for b in second)]

    expected = answers(open_element(album.path.with_suffix(".wav"), "wavparse", "pull"))
    assert answers(open_element(album.path)) == expected


def test_offers_tracks(open_element, album):
    player = open_element(album.path)
    toc, _ = player.wait(Gst.MessageType.TOC).parse_toc()
    entries = toc.get_entries()
    edges = [time_of(frame) for frame in (*TRACK_STARTS, len(album.samples))]
    assert [entry.get_start_stop_times()[1:] for entry in entries] == list(zip(edges, edges[1:]))
    assert [entry.get_tags().get_string("title")[1] for entry in entries] == TRACK_TITLES
    assert entries[1].get_tags().get_string("artist")[1] == "Soloist"
    assert entries[1].get_tags().get_uint("track-number")[1] == 2
    assert not player.pipeline.send_event(Gst.Event.new_toc_select("no such track"))
    assert player.pipeline.send_event(Gst.Event.new_toc_select(entries[2].get_uid()))
    assert player.play() == as_audio(album.samples[TRACK_STARTS[2]:]).pcm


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
    (as_audio(music(0.3, 6, 32), 32), "0x0000000000000c0f"),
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
    samples = music(0.1, 3)
    heard = open_player(with_mask(tmp_path / "a.rfa", samples, top_front)).play()
    assert heard == as_audio(samples[:, [0, 2, 1]].copy()).pcm


@pytest.mark.parametrize("speakers, mask, order", [
    ([CENTRE, LEFT, LFE, RIGHT], 0xF, [1, 3, 0, 2]),
    ([LFE], 0x8, [0]),
    ([NONE] * 2, 0, [0, 1]),
    ([RIGHT, LEFT, NONE], 0, [0, 1, 2]),
    ([FUMA] * 4, 0, [0, 1, 2, 3]),
    ([AMBIX] * 4, 0, [0, 1, 2, 3]),
])
def test_keeps_each_channel_with_its_speaker(open_element, tmp_path, speakers, mask, order):
    samples = music(0.1, len(speakers))
    player = open_element(with_speakers(tmp_path / "a.rfa", samples, speakers))
    assert player.play() == as_audio(samples[:, order].copy()).pcm
    assert f"channel-mask=(bitmask){mask:#018x}" in player.caps()


def test_passes_over_foreign_tags(open_player, album, tmp_path, transport):
    player = open_player(with_foreign_tags(album.path, tmp_path / "tagged"), transport)
    assert player.play() == as_audio(album.samples).pcm
    assert player.tags().get_string("title")[1] == "Étude"


@pytest.mark.parametrize("keep", [20, 9000, -9000, -1])
def test_reports_a_file_cut_short(open_element, album, tmp_path, keep):
    with pytest.raises(RuntimeError, match="Cannot decode RFA"):
        open_element(cut_short(album.path, tmp_path / "cut.rfa", keep)).play()


def test_plays_the_whole_part_of_a_cut_file(open_element, album, tmp_path):
    player = open_element(cut_short(album.path, tmp_path / "cut.rfa", -9000), pause=False)
    seek = Gst.Event.new_seek(1, FRAMES, FLUSH, SET, 0, SET, 9000)
    assert player.pipeline.get_by_name("element").send_event(seek)
    assert player.play() == as_audio(album.samples[:9000]).pcm


def test_reports_damage(open_player, song, tmp_path, transport):
    with pytest.raises(RuntimeError, match="Cannot decode RFA"):
        open_player(damage(song.path, tmp_path / "bad.rfa"), transport).play()


def test_damage_to_the_stored_header_does_not_stop_the_music(open_player, tmp_path):
    audio = as_audio(music(0.1))
    assert open_player(damage_extra(encode(tmp_path / "a.rfa", audio))).play() == audio.pcm


def test_gst_play(song, tmp_path):
    heard = tmp_path / "heard.raw"
    run("gst-play-1.0", "--no-interactive", f"--audiosink=filesink location={heard}", song.path)
    assert heard.read_bytes() == as_audio(song.samples).pcm
