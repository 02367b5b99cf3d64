#!/usr/bin/env python3
"""Times the web page's decoder in Chromium, on Linux.

The page's own worker reads each file from memory as playback does: in pieces of 65536 frames, as
planes of floats, with every check. The time is its thread's CPU time, in the best of the runs.
"""

import argparse
import base64
from pathlib import Path

from bench.browser import open_chromium

START = """
const [source, wasm, done] = arguments;
const decode = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const worker = new Worker(URL.createObjectURL(new Blob([source])));
window.call = (method, ...values) => new Promise((resolve) => {
  worker.onmessage = ({ data }) => resolve(data);
  worker.postMessage({ method, values }, values[1]);
});
WebAssembly.compile(decode(wasm)).then((module) => {
  worker.postMessage(module);
  done(document.body.appendChild(Object.assign(document.createElement("input"), { type: "file" })));
});"""
PLAY = """
const [input, done] = arguments;
(async () => {
  const { result, error } = await call("open", new Blob([await input.files[0].arrayBuffer()]));
  if (error) return error;
  const { frames, rate } = result.about;
  let buffers = [0, 1].map(() => new Float32Array(65536).buffer);
  for (let frame = 0; frame < frames; frame += 65536) {
    const { result, error } = await call("read", frame, buffers);
    if (error || result.damage) return error || result.damage;
    buffers = result.planes.map(({ buffer }) => buffer);
  }
  return frames / rate;
})().then(done);"""


def worker_seconds(process: Path) -> float:
    """The CPU time so far of the web workers in a process and its descendants."""
    seconds = 0.0
    for thread in process.glob("task/*"):
        try:
            if (thread / "comm").read_text().startswith("DedicatedWorker"):
                seconds += int((thread / "schedstat").read_text().split()[0]) / 1e9
            children = (thread / "children").read_text().split()
        except (FileNotFoundError, ProcessLookupError):
            continue
        seconds += sum(worker_seconds(process.parent / child) for child in children)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, help="the folder of scripts/cross.sh wasm")
    parser.add_argument("files", type=Path, nargs="+", metavar="file.rfa")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    page = arguments.page.resolve()
    total_audio = total_cpu = 0.0
    with open_chromium() as browser:
        driver = Path("/proc", str(browser.service.process.pid))
        browser.set_script_timeout(3600)
        browser.get((page / "index.html").as_uri())
        picker = browser.execute_async_script(
            START, (page / "worker.txt").read_text(),
            base64.b64encode((page / "rfa.wasm").read_bytes()).decode())
        for path in arguments.files:
            picker.send_keys(str(path.resolve()))
            times = []
            for _ in range(arguments.runs):
                before = worker_seconds(driver)
                audio = browser.execute_async_script(PLAY, picker)
                times.append(worker_seconds(driver) - before)
                if isinstance(audio, str):
                    raise SystemExit(f"{path}: {audio}")
            total_audio += audio
            total_cpu += min(times)
            print(f"{audio / min(times):6.0f} times real time  {path.name}")
        print(f"{total_audio / total_cpu:6.0f} times real time  in all, in Chromium",
              browser.capabilities["browserVersion"])


if __name__ == "__main__":
    main()
