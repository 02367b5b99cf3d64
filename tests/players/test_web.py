"""The web page in headless Chromium, opened from disk, against the tools and other decoders."""

import os
import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from bench.audio import FLOAT, Audio
from bench.browser import open_chromium
from samples import (AMBIX, CENTRE, FUMA, LEFT, NONE, RIGHT, TRACK_STARTS, TRACK_TITLES, cut_short,
                     with_foreign_tags, with_mask, with_speakers)
from selenium.webdriver import ActionChains, Keys
from songs import BUILD, RATE, as_audio, damage, encode, music, run
from web_page import Page, part

H = 0.5 ** 0.5


@pytest.fixture(scope="module")
def browser():
    with open_chromium() as driver:
        yield driver


@pytest.fixture
def page(browser, tmp_path_factory):
    """Whatever the page tried to fetch, its security policy would refuse, with an error."""
    yield Page(browser, tmp_path_factory.mktemp("downloads"))
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


@pytest.fixture(scope="module")
def sources(tmp_path_factory, album):
    """Files that other programs wrote, in the order of their names."""
    folder = tmp_path_factory.mktemp("sources")
    as_audio(music(0.4, 2, 24), 24).write(folder / "plain")
    run("ffmpeg", "-i", "plain", "-metadata", "title=Étude", "-c:a", "pcm_s24le", "1 <i>é.WAV",
        "-c:a", "pcm_f32be", "2.caf", "-ac", "6", "3.flac", "4.oga", cwd=folder)
    run("sox", "-t", "wav", "plain", "-b", "16", "5.aif", cwd=folder)
    run("flac", "-s", "-T", "ARTIST=Trio", "--picture", album.cover, "5.aif", "-o", "6", cwd=folder)
    return sorted(folder.glob("[1-9]*"))


def rfenc(path, tmp_path, *flags):
    run(BUILD / "rfenc", "-qf", *flags, path, tmp_path / "native.rfa")
    return (tmp_path / "native.rfa").read_bytes()


def assert_heard(page, samples, bits=16, rate=RATE):
    """The mixer may be off by a rounding error, far below the last bit."""
    np.testing.assert_allclose(page.heard(len(samples), rate) * 2 ** (bits - 1), samples, 0, 0.01)


def test_the_module_uses_simd():
    text = run("wasm-dis", "--all-features", BUILD / "web" / "rfa.wasm")
    assert b"i32x4.add" in text


# ---- Encoding and saving ----

def test_encodes_as_rfenc_does(page, sources, tmp_path):
    for source, entry in zip(sources, page.drop(*reversed(sources)), strict=True):
        packed = page.download(entry, ".download", f"{source.stem}.rfa")
        assert packed == rfenc(source, tmp_path)
        assert part(entry, ".name").text == source.name
        amount, _, word = part(entry, ".saving").text.split()
        saving = 100 - 100 * len(packed) / source.stat().st_size
        assert float(amount) * {"smaller": 1, "larger": -1}[word] == pytest.approx(saving, abs=0.06)


def test_encodes_at_each_level_and_plays_the_result(page, album, tmp_path):
    source = album.path.with_suffix(".wav")
    page.choose("Max")
    (entry,) = page.drop(source)
    for level in ("Max", "Fast", "Best"):
        if level != "Max":
            page.choose(level)
            part(entry, ".encode").click()
            page.settle()
        packed = page.download(entry, ".download", "album.rfa")
        assert packed == rfenc(source, tmp_path, f"--{level.lower()}")
    page.play(album.path)
    part(entry, ".start").click()
    page.wait(lambda: page["#title"].text == "album.wav")
    page.seek(3.5)
    assert_heard(page, album.samples[int(3.5 * RATE):])


def test_saves_wav_and_flac(page, sources, tmp_path):
    wav, flac = sources[0], sources[2]
    run(BUILD / "rfenc", "-q", wav, flac, "-o", tmp_path)
    from_wav, from_flac = page.drop(*tmp_path.iterdir())
    assert page.download(from_wav, ".save-wav", f"{wav.stem}.wav") == wav.read_bytes()
    for extension in ("wav", "flac"):
        saved = page.download(from_flac, f".save-{extension}", f"3.{extension}")
        run(BUILD / "rfdec", "-q", tmp_path / "3.rfa", tmp_path / f"3.{extension}")
        assert saved == (tmp_path / f"3.{extension}").read_bytes()
    assert run("sox", tmp_path / "3.wav", "-t", "s32", "-") == run("sox", flac, "-t", "s32", "-")


def test_a_result_of_several_parts_is_whole(page, tmp_path):
    path = encode(tmp_path / "long.rfa", as_audio(np.tile(music(1), (110, 1))), "--fast")
    (entry,) = page.drop(path)
    assert page.download(entry, ".save-wav", "long.wav") == path.with_suffix(".wav").read_bytes()


def test_shows_progress_and_cancels(page, sources, tmp_path):
    endless = tmp_path / "0.wav"
    endless.write_bytes(run("sox", "-n", "-b", "16", "-t", "wav", "-", "synth", "0.1", "sin", "1k"))
    os.truncate(endless, 1 << 40)
    long, short = page.drop(endless, sources[0], settle=False)
    page.wait(lambda: part(long, "progress").get_property("value") > 1e-5)
    assert "Encoding" in long.text
    part(long, ".cancel").click()
    page.settle()
    endless.unlink()
    assert part(short, ".download").is_displayed() and not part(long, ".download").is_displayed()
    assert page.browser.switch_to.active_element == part(long, ".encode")
    part(long, ".encode").click()
    page.wait(lambda: "0.wav: cannot be read" in long.text)


def test_names_each_bad_file_and_its_fault(page, song, sources, tmp_path):
    run("ffmpeg", "-i", sources[0], "-c:a", "adpcm_ms", "a.wav", "b.mp2", "c.wv", cwd=tmp_path)
    (tmp_path / "d.wav").touch()
    (tmp_path / "e.rfa").write_bytes(sources[0].read_bytes())
    (tmp_path / "f.rfa").write_bytes(bytes(999))
    damage(sources[2], tmp_path / "g.flac")
    (tmp_path / "h.png").write_bytes(song.cover.read_bytes())
    faults = ["ADPCM", "MP2", "WavPack needs the tool rfenc", "empty", "it is WAV", "not an RFA",
              "frame", "not WAV"]
    paths = sorted(tmp_path.iterdir())
    for path, entry, fault in zip(paths, page.drop(*paths), faults, strict=True):
        assert re.match(f"{path.name}: .*{fault}", part(entry, ".error").text)
        assert part(entry, ".actions").text == ""
    assert not page["#song"].is_displayed()


def test_shows_the_tools_notes(page, album, sources, tmp_path):
    cut, tagged = page.drop(cut_short(sources[0], tmp_path / "cut.wav", 9000),
                            with_foreign_tags(album.path, tmp_path / "tagged"))
    note = run("sh", "-c", '"$0" cut.wav 2>&1', BUILD / "rfenc", cwd=tmp_path).decode()
    assert part(cut, ".notes").text.removeprefix("Note: ") in note and "Note: " in cut.text
    page.download(tagged, ".save-wav", "tagged.wav")
    assert "an ID3v2 tag and an APEv2 tag" in part(tagged, ".notes").text


def test_saves_a_damaged_file_only_on_request(page, song, tmp_path):
    (entry,) = page.drop(damage(song.path, tmp_path / "bad.rfa"))
    page.wait(lambda: page["#spectrogram"].get_attribute("aria-busy") == "false")
    part(entry, ".save-wav").click()
    page.settle()
    assert "bad.rfa: damaged at" in entry.text and not list(page.downloads.iterdir())
    saved = page.download(entry, ".salvage", "bad.wav")
    whole = song.path.with_suffix(".wav").read_bytes()
    assert len(saved) == len(whole) and saved != whole and saved[-9999:] == whole[-9999:]
    assert "silence until" in part(entry, ".notes").text


# ---- Playing ----

def test_shows_tags_as_text_the_cover_and_the_spectrogram(page, song):
    page["#file"].send_keys(str(song.path))
    page.wait(lambda: page["#spectrogram"].get_attribute("aria-busy") == "false")
    page["#all-tags summary"].click()
    assert (page["#title"].text, page["#artist"].text) == (song.title, "Nobody")
    assert song.title in page["#tags"].text and "44.1 kHz" in page["#format"].text
    assert page["#duration"].text == "0:20"
    page.wait(lambda: page["#cover"].get_property("naturalWidth") == 48)
    for seconds in (2, 10, 18):
        column = page.script("""const canvas = arguments[0];
            return [...canvas.getContext("2d")
              .getImageData(canvas.width * arguments[1], 0, 1, canvas.height).data];""",
                             page["#spectrogram"], seconds / 20)
        brightness = np.reshape(column, (-1, 4)).sum(1)
        row = np.flatnonzero(brightness == brightness.max()).mean()
        hertz = RATE / 2 / 2 ** (9.5 * (row + 0.5) / len(brightness))
        assert hertz == pytest.approx(300 + 80 * seconds, rel=0.05)


def test_a_playlist_joins_to_the_sample(page, tmp_path):
    """Each depth, level and channel count, with one file empty and one that is not audio."""
    wide, mono, narrow = music(0.9, 2, 24), music(0.31, 1, 8), music(0.23)
    floats = (music(0.2, 2, 24) / 1e7).astype("<f4")
    paths = [encode(tmp_path / "1.rfa", as_audio(wide, 24), "--max"),
             encode(tmp_path / "2.rfa", as_audio(mono, 8), "--fast"),
             encode(tmp_path / "3.rfa", as_audio(narrow[:0])),
             encode(tmp_path / "9.rfa", as_audio(narrow), "--best"),
             encode(tmp_path / "10.rfa", Audio(RATE, 2, 4, floats.tobytes(), FLOAT)),
             tmp_path / "4.rfa"]
    paths[-1].write_text("Not audio")
    page.play(*paths)
    whole = np.concatenate([wide, np.tile(mono, 2) * 2 ** 16, narrow * 2 ** 8, floats * 2 ** 23])
    assert_heard(page, whole, 24)


def test_each_rate_plays_unresampled_in_its_turn(page, tmp_path):
    samples = music(0.5)
    paths = [encode(tmp_path / f"{rate}.rfa", replace(as_audio(samples), rate=rate))
             for rate in (22050, 96000)]
    page.play(*paths)
    assert_heard(page, samples, rate=22050)
    assert_heard(page, samples, rate=96000)
    first, second = page.script("return pieces.map(({ when }) => when)")
    assert second - first == pytest.approx(1, abs=1e-4)


def test_removing_a_queued_file_keeps_the_rest_joined(page, tmp_path):
    parts = np.split(music(0.6), 3)
    entries = page.play(*(encode(tmp_path / f"{i}.rfa", as_audio(x)) for i, x in enumerate(parts)))
    assert_heard(page, np.concatenate(parts))
    part(entries[1], ".remove").click()
    assert_heard(page, np.concatenate(parts[::2]))


@pytest.mark.parametrize("outputs", [2, 6])
def test_each_channel_sounds_from_its_speaker(page, tmp_path, outputs):
    x = music(0.05, 8)
    left, right, centre, lfe, back_left, back_right, side_left, side_right = x.T
    nothing = 0 * left
    cases = [  # each with what belongs in left, right, centre, LFE and the surrounds
        (with_mask(tmp_path / "1.rfa", x, 0x63F), 1 + 3 * H, 2,
         [left, right, centre, lfe, back_left + side_left, back_right + side_right]),
        (with_speakers(tmp_path / "2.rfa", x[:, 2::-1], [CENTRE, RIGHT, LEFT]), 1 + H, 1,
         [left, right, centre]),
        (with_speakers(tmp_path / "3.rfa", x[:, :4], [AMBIX] * 4), 2, 2,
         [left + right, left - right]),
        (with_speakers(tmp_path / "4.rfa", x[:, :4], [FUMA] * 4), 1 + 1 / H, 1 + 1 / H,
         [left / H + centre, left / H - centre]),
        (with_speakers(tmp_path / "5.rfa", x[:, :3], [NONE] * 3), 3 * H, 3,
         [nothing, nothing, left + right + centre])]
    fold = np.array([[1, 0, H, 0, H, 0], [0, 1, H, 0, 0, H]]) if outputs == 2 else np.eye(6)
    expected = [(fold[:, :len(feeds)] @ feeds).T / (in_stereo if outputs == 2 else in_surround)
                for _, in_stereo, in_surround, feeds in cases]
    page.script("""for (const name of ["maxChannelCount", "channelCount"]) {
        Object.defineProperty(AudioDestinationNode.prototype, name,
                              { get: () => arguments[0], set() {} }); }""", outputs)
    page.play(*(case[0] for case in cases))
    assert_heard(page, np.concatenate(expected))
    assert "FL FR FC LFE BL BR SL SR" in page["#format"].text


def test_offers_an_albums_tracks(page, album):
    page.play(album.path)
    assert [title.text for title in page.all(".tracks .title")] == TRACK_TITLES
    page.all(".tracks button")[1].click()
    assert_heard(page, album.samples[TRACK_STARTS[1]:])
    page.wait(lambda: page["#title"].text == "Air")
    assert page["#artist"].text == "Soloist" and page["#album"].text == "Suite"
    assert "Air" in page["[aria-current=true]"].text
    for button, track in (("#next", 2), ("#previous", 1), ("#previous", 0)):
        page[button].click()
        assert_heard(page, album.samples[TRACK_STARTS[track]:][:999])


def test_follows_the_clock_to_the_end_of_the_playlist(page, tmp_path):
    page.play(*(encode(tmp_path / f"{name}.rfa", as_audio(music(0.2))) for name in "ab"),
              frozen=False)
    page.wait(lambda: page["#title"].text == "b.rfa")
    page.wait(lambda: page["#play"].get_attribute("aria-label") == "Play")
    assert float(page["#position"].get_property("value")) == pytest.approx(0.2)


def test_seeks_and_pauses_by_pointer_and_keys(page, song):
    def expect(label, seconds):
        page.wait(lambda: page["#play"].get_attribute("aria-label") == label and float(
            page["#position"].get_property("value")) == pytest.approx(seconds, abs=0.1))

    page.play(song.path)
    page.seek(11.5)
    assert_heard(page, song.samples[int(11.5 * RATE):][:2 * RATE])
    page["#play"].click()
    page["#position"].click()
    expect("Play", 10)
    ActionChains(page.browser).send_keys(Keys.RIGHT, Keys.RIGHT, Keys.LEFT, " ").perform()
    expect("Pause", 15)


def test_names_damage_and_plays_on(page, song, tmp_path):
    (entry,) = page.play(damage(song.path, tmp_path / "bad.rfa"))
    page.seek(10)
    page.wait(lambda: "bad.rfa: " in part(entry, ".error").text)
    page.seek(19)
    assert_heard(page, song.samples[19 * RATE:])


def test_fits_a_phone(page, album, sources, tmp_path):
    wordy = encode(tmp_path / f"{'x' * 99}.rfa", as_audio(music(0.1)), f"--tag=TITLE={'y' * 999}")
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 320, "height": 640, "deviceScaleFactor": 1, "mobile": False})
    try:
        page.play(wordy)
        page.drop(album.path, sources[0], album.cover)
        assert page.script("const { scrollWidth, clientWidth } = document.documentElement;"
                           "return scrollWidth === clientWidth && clientWidth <= 320")
    finally:
        page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_benchmark_runs(album):
    script = Path(__file__).parents[2] / "corpus" / "web_speed.py"
    printed = run(sys.executable, script, "--runs=1", BUILD / "web", album.path)
    assert re.match(rb" *\d+ times real time  album.rfa", printed)
