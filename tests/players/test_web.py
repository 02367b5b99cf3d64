"""The web player in headless Chromium, opened from disk, against the native decoder."""

import base64
import os
import shutil

import numpy as np
import pytest
from bench.audio import FLOAT, Audio, parse_wav
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from songs import BUILD, RATE, as_audio, damage, encode, music, run

# Keeps every piece that the page hands to Web Audio, with its start time.
LISTEN = """
window.pieces = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (when) {
  pieces.push([when, this.buffer]);
  start.call(this, when);
};"""
PIECES = """
const encode = (plane) =>
  btoa(Array.from(new Uint8Array(plane.buffer), (byte) => String.fromCharCode(byte)).join(""));
return pieces.map(([when, buffer]) => [when,
  Array.from({ length: buffer.numberOfChannels }, (_, i) => encode(buffer.getChannelData(i)))]);"""
DROP = """
const dataTransfer = new DataTransfer();
dataTransfer.items.add(arguments[0].files[0]);
arguments[0].remove();
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));"""


class Page:
    def __init__(self, browser):
        self.browser = browser
        self.script = browser.execute_script
        browser.get((BUILD / "web" / "index.html").as_uri())
        self.script(LISTEN)

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def wait(self, condition):
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: condition())

    def drop(self, path):
        carrier = self.script("return document.body.appendChild(Object.assign("
                              "document.createElement('input'), { type: 'file' }))")
        carrier.send_keys(str(path))
        self.script(DROP, carrier)
        self.wait(lambda: self["song"].is_displayed() or self["message"].is_displayed())

    def play(self, path):
        """After a click, a page may make sound, and a dropped file starts by itself."""
        self.browser.find_element(By.CLASS_NAME, "brand").click()
        self.drop(path)

    def seek(self, seconds):
        self.script("pieces.length = 0; arguments[0].value = arguments[1];"
                    "arguments[0].dispatchEvent(new Event('change'))", self["position"], seconds)

    def heard(self, frames):
        """The first frames queued, and each piece's start time and length."""
        count = "return pieces.reduce((sum, [, buffer]) => sum + buffer.length, 0)"
        self.wait(lambda: self.script(count) >= frames)
        times, pieces = zip(*self.script(PIECES))
        blocks = [np.stack([np.frombuffer(base64.b64decode(plane), "<f4") for plane in planes], 1)
                  for planes in pieces]
        return np.concatenate(blocks)[:frames], np.array(times), [len(block) for block in blocks]


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
             "disable-background-networking", "disable-component-update", "mute-audio",
             "window-size=1200,1000"] + ["no-sandbox"] * (os.geteuid() == 0)
    for flag in flags:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser):
    yield Page(browser)
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def native(path):
    return parse_wav(run(BUILD / "rfdec", "-q", path, "-")).pcm


def test_the_module_uses_simd():
    text = run("wasm-dis", "--all-features", BUILD / "web" / "rfa.wasm")
    assert b"i32x4.add" in text


def test_shows_tags_as_text_and_the_cover(page, song):
    page.drop(song.path)
    assert (page["title"].text, page["artist"].text) == (song.title, "Nobody")
    assert song.title in page["tags"].text and "44.1 kHz" in page["format"].text
    assert page["duration"].text == "0:20"
    page.wait(lambda: page["cover"].get_property("naturalWidth") == 48)


def test_the_spectrogram_follows_the_tone(page, song):
    page["file"].send_keys(str(song.path))
    page.wait(lambda: page["spectrogram"].get_attribute("aria-busy") == "false")
    for seconds in (2, 10, 18):
        column = page.script("""const canvas = arguments[0];
            return [...canvas.getContext("2d")
              .getImageData(canvas.width * arguments[1], 0, 1, canvas.height).data];""",
                             page["spectrogram"], seconds / 20)
        brightness = np.reshape(column, (-1, 4)).sum(1)
        row = np.flatnonzero(brightness == brightness.max()).mean()
        hertz = RATE / 2 / 2 ** (9.5 * (row + 0.5) / len(brightness))
        assert hertz == pytest.approx(300 + 80 * seconds, rel=0.05)


@pytest.mark.parametrize("channels, bits, flags", [
    (2, 16, ["--fast"]), (2, 16, ["--best"]), (1, 8, []), (6, 24, [])])
def test_matches_the_native_decoder(page, tmp_path, channels, bits, flags):
    samples = music(1, channels, bits)
    path = encode(tmp_path / "a.rfa", as_audio(samples, bits), *flags)
    page.play(path)
    assert as_audio(page.heard(RATE)[0] * 2 ** (bits - 1), bits).pcm == native(path)


def test_plays_floats_to_the_end(page, tmp_path):
    samples = (music(1, 2, 24) / 1e7).astype("<f4")
    path = encode(tmp_path / "a.rfa", Audio(RATE, 2, 4, samples.tobytes(), FLOAT))
    page.play(path)
    assert page.heard(RATE)[0].tobytes() == native(path)
    page.wait(lambda: page["elapsed"].text == "0:01")
    page.wait(lambda: page["play"].get_attribute("aria-label") == "Play")


def test_seeks_exactly_and_queues_without_gaps(page, song):
    page.play(song.path)
    page.seek(11.5)
    heard, times, lengths = page.heard(2 * RATE)
    assert np.array_equal(heard * 32768, song.samples[int(11.5 * RATE):][:2 * RATE])
    # A starved machine may fall behind and leave a gap, but pieces never overlap.
    gaps = np.round(np.diff(times) * RATE - lengths[:-1], 3)
    assert gaps.min() == 0


def test_a_click_seeks_and_the_button_pauses(page, song):
    page.play(song.path)
    page["play"].click()
    page["position"].click()
    page.wait(lambda: page["play"].get_attribute("aria-label") == "Play")
    assert float(page["position"].get_property("value")) == pytest.approx(10, abs=0.1)


def test_names_damage_and_plays_on(page, song, tmp_path):
    page.play(damage(song.path, tmp_path / "bad.rfa"))
    page.seek(10)
    page.wait(lambda: "bad.rfa" in page["message"].text)
    page.seek(19)
    assert np.array_equal(page.heard(RATE)[0] * 32768, song.samples[19 * RATE:])


def test_refuses_other_files(page, song):
    page.drop(song.cover)
    assert "cover.png" in page["message"].text and "RFA" in page["message"].text
    assert page["welcome"].is_displayed()
