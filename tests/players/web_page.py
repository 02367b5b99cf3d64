"""The web page in a browser, as a user handles it, and what it hands to Web Audio."""

import base64
import re

import numpy as np
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from songs import BUILD

# Keeps every piece that the page queues and does not take back.
LISTEN = """
window.pieces = [];
const { start, stop } = AudioBufferSourceNode.prototype;
AudioBufferSourceNode.prototype.start = function (when) {
  pieces.push({ when, node: this });
  start.call(this, when);
};
AudioBufferSourceNode.prototype.stop = function () {
  pieces = pieces.filter(({ node }) => node !== this);
  stop.call(this);
};"""
# A clock that stands still never leaves the decoder behind, however busy the machine is.
FREEZE = """
window.now = 0;
Object.defineProperty(AudioContext.prototype, "currentTime", { get: () => now });"""
QUEUED = """
return pieces.reduce((sum, { node: { buffer } }) =>
  sum + (buffer.sampleRate === arguments[0]) * buffer.length, 0);"""
# Has the browser's own mixer play the pieces of one rate at their times.
RENDER = """
const [sampleRate, length, done] = arguments;
const chosen = pieces.filter(({ node }) => node.buffer.sampleRate === sampleRate);
const first = Math.round(chosen[0].when * sampleRate);
const { numberOfChannels } = chosen[0].node.buffer;
const context = new OfflineAudioContext({ sampleRate, length: first + length, numberOfChannels });
for (const { when, node: { buffer } } of chosen) {
  const node = new AudioBufferSourceNode(context, { buffer });
  node.connect(context.destination);
  AudioScheduledSourceNode.prototype.start.call(node, when);
}
context.startRendering().then((sound) => {
  const reader = new FileReader();
  reader.onload = () => done(reader.result.split(",")[1]);
  reader.readAsDataURL(new Blob(Array.from({ length: numberOfChannels },
    (_, channel) => sound.getChannelData(channel).subarray(first))));
});"""
DROP = """
const dataTransfer = new DataTransfer();
[...arguments[0].files].forEach((file) => dataTransfer.items.add(file));
arguments[0].remove();
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));"""


def part(element, selector):
    return element.find_element(By.CSS_SELECTOR, selector)


class Page:
    def __init__(self, browser, downloads):
        self.browser = browser
        self.script = browser.execute_script
        self.downloads = downloads
        browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                {"behavior": "allow", "downloadPath": str(downloads)})
        browser.get((BUILD / "web" / "index.html").as_uri())
        self.script(LISTEN)

    def __getitem__(self, selector):
        return part(self.browser, selector)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def wait(self, condition):
        WebDriverWait(self.browser, 60, 0.03).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: not self.all(".entry[aria-busy=true]"))

    def drop(self, *paths, settle=True):
        """Gives the entries of the list."""
        carrier = self.script("return document.body.appendChild(Object.assign("
                              "document.createElement('input'), { type: 'file', multiple: true }))")
        carrier.send_keys("\n".join(map(str, paths)))
        self.script(DROP, carrier)
        if settle:
            self.settle()
        return self.all(".entry")

    def play(self, *paths, frozen=True):
        """After a click, a page may make sound, and dropped files start by themselves."""
        if frozen:
            self.script(FREEZE)
        self[".brand"].click()
        entries = self.drop(*paths)
        self.wait(self["#song"].is_displayed)
        return entries

    def choose(self, level):
        self[f"label:has([data-name={level}])"].click()

    def seek(self, seconds):
        self.script("arguments[0].value = arguments[1];"
                    "arguments[0].dispatchEvent(new Event('change'))", self["#position"], seconds)

    def heard(self, frames, rate):
        """The first frames of what is queued at a rate, as frames by channels."""
        self.wait(lambda: self.script(QUEUED, rate) >= frames)
        sound = base64.b64decode(self.browser.execute_async_script(RENDER, rate, frames))
        return np.frombuffer(sound, "<f4").reshape(-1, frames).T

    def download(self, entry, button, name):
        """Clicks a button of an entry, and takes the file that the browser then saves."""
        path = self.downloads / re.sub("[<>]", "_", name)  # as the browser does
        part(entry, button).click()
        self.wait(lambda: list(self.downloads.iterdir()) == [path] and path.stat().st_size)
        data = path.read_bytes()
        path.unlink()
        return data
