"""The command lines of each codec, and a timed, verified round trip."""

import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from .audio import Audio, ffmpeg_pcm, parse_wav

FLAC_5, FLAC_8, WAVPACK_HIGH = "flac -5", "flac -8", "wavpack -hh"
FAST, DEFAULT, BEST, MAX = "rfa --fast", "rfa", "rfa --best", "rfa --max"


class Failure(Exception):
    """A codec refused its input, or did not restore it."""


@dataclass(frozen=True)
class Coder:
    """In the commands, IN and OUT stand for the files and PCM for FFmpeg's sample format."""

    name: str
    suffix: str
    encode: tuple[str, ...]
    decode: tuple[str, ...]
    cpu: str = ""  # a value for RFA_CPU

    @property
    def ours(self) -> bool:
        return self.suffix == ".rfa"

    def on(self, cpu: str) -> "Coder":
        return replace(self, name=f"{self.name} ({cpu})", cpu=cpu)


@dataclass(frozen=True)
class Times:
    """Seconds that a whole process took."""

    cpu: float
    wall: float

    def best(self, other: "Times") -> "Times":
        return Times(min(self.cpu, other.cpu), min(self.wall, other.wall))


@dataclass(frozen=True)
class Trip:
    size: int
    encode: Times
    decode: Times


def rfa(build: Path, threads: int = 1) -> list[Coder]:
    common = ("-q", "-j", str(threads), "IN", "OUT")
    return [Coder(name, ".rfa", (str(build / "rfenc"), *name.split()[1:], *common),
                  (str(build / "rfdec"), *common))
            for name in (FAST, DEFAULT, BEST, MAX)]


def flac() -> list[Coder]:
    return [Coder(f"flac {level}", ".flac",
                  ("flac", "-s", level, "--no-padding", "--lax", "--channel-map=none", "IN", "-o",
                   "OUT"),
                  ("flac", "-s", "-d", "--channel-map=none", "IN", "-o", "OUT"))
            for level in ("-5", "-8")]


def other_peers() -> list[Coder]:
    """Those that are installed."""
    ffmpeg = ("ffmpeg", "-v", "error", "-threads", "1", "-i", "IN", "-threads", "1", "-c:a")
    coders = [Coder(" ".join(("wavpack", *mode)), ".wv",
                    ("wavpack", "-q", *mode, "IN", "-o", "OUT"),
                    ("wvunpack", "-q", "IN", "-o", "OUT")) for mode in ((), ("-hh",))]
    coders += [Coder(f"{codec} (FFmpeg)", suffix, (*ffmpeg, codec, "OUT"), (*ffmpeg, "PCM", "OUT"))
               for codec, suffix in (("alac", ".m4a"), ("tta", ".tta"))]
    return [coder for coder in coders if shutil.which(coder.encode[0])]


def environment(cpu: str) -> dict[str, str]:
    others = {name: value for name, value in os.environ.items() if name != "RFA_CPU"}
    return {**others, "RFA_CPU": cpu} if cpu else others


def run_timed(command: list[str], cpu: str) -> Times:
    start = time.perf_counter()
    with subprocess.Popen(command, env=environment(cpu), stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout
        message = process.stdout.read().decode(errors="replace").strip()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise Failure(f"{Path(command[0]).name} ended with {process.returncode}: {message}")
    return Times(usage.ru_utime + usage.ru_stime, time.perf_counter() - start)


def convert(coder: Coder, command: tuple[str, ...], source: Path, target: Path,
            audio: Audio) -> Times:
    words = {"IN": str(source), "OUT": str(target), "PCM": ffmpeg_pcm(audio.width)}
    return run_timed([words.get(word, word) for word in command], coder.cpu)


def round_trip(coder: Coder, audio: Audio, wav: Path) -> Trip:
    """wav holds the audio. RFA must restore the whole file, and the others its samples."""
    with tempfile.TemporaryDirectory(dir=wav.parent) as folder:
        packed, restored = Path(folder, "packed" + coder.suffix), Path(folder, "restored.wav")
        encode = convert(coder, coder.encode, wav, packed, audio)
        decode = convert(coder, coder.decode, packed, restored, audio)
        data = restored.read_bytes()
        if not (data == wav.read_bytes() if coder.ours else parse_wav(data).pcm == audio.pcm):
            raise Failure("the round trip changed the audio")
        return Trip(packed.stat().st_size, encode, decode)


def measure(coders: list[Coder], audio: Audio, work: Path, runs: int = 1) -> dict[str, Trip]:
    """Each coder's best of several runs, taken in turn so that all meet the same disturbances.

    A peer that fails is left out. A failure of ours is raised.
    """
    best: dict[str, Trip] = {}
    with tempfile.TemporaryDirectory(dir=work) as folder:
        wav = Path(folder, "audio.wav")
        audio.write(wav)
        for coder in coders * runs:
            try:
                trip = round_trip(coder, audio, wav)
            except Failure as error:
                if coder.ours:
                    raise Failure(f"{coder.name}: {error}") from error
                continue
            before = best.get(coder.name, trip)
            best[coder.name] = Trip(trip.size, trip.encode.best(before.encode),
                                    trip.decode.best(before.decode))
    return best
