"""Audio in memory, and the plain WAV files that every codec is given."""

import shutil
import struct
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

SUFFIXES = {".wav", ".flac", ".aif", ".aiff", ".aifc", ".caf", ".w64", ".au", ".wv", ".ape",
            ".tta", ".m4a"}
INTEGER, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE


class Unusable(Exception):
    """A file that cannot take part, with the reason."""


@dataclass(frozen=True)
class Audio:
    """Interleaved samples as a WAV file stores them."""

    rate: int
    channels: int
    width: int  # bytes a sample
    pcm: bytes
    kind: int = INTEGER
    extension: bytes = b""  # of WAVE_FORMAT_EXTENSIBLE: valid bits, channel mask and subformat

    @property
    def frame_size(self) -> int:
        return self.channels * self.width

    @property
    def seconds(self) -> float:
        return len(self.pcm) / self.frame_size / self.rate

    @property
    def layout(self) -> str:
        channels = {1: "mono", 2: "stereo"}.get(self.channels, f"{self.channels}-channel")
        return f"{self.width * 8}-bit {channels}"

    def cut(self, seconds: float) -> "Audio":
        return replace(self, pcm=self.pcm[:round(seconds * self.rate) * self.frame_size])

    def looped(self, seconds: float) -> "Audio":
        return replace(self, pcm=self.pcm * (int(seconds / self.seconds) + 1)).cut(seconds)

    def write(self, path: Path) -> None:
        """Only the format and the samples, so that no codec pays for metadata."""
        form = struct.pack("<HHIIHH", EXTENSIBLE if self.extension else self.kind, self.channels,
                           self.rate, self.rate * self.frame_size, self.frame_size,
                           self.width * 8) + self.extension
        pad = bytes(len(self.pcm) % 2)
        size = 20 + len(form) + len(self.pcm) + len(pad)
        with path.open("wb") as file:
            file.write(b"RIFF" + struct.pack("<I", size) + b"WAVE")
            file.write(b"fmt " + struct.pack("<I", len(form)) + form)
            file.writelines([b"data", struct.pack("<I", len(self.pcm)), self.pcm, pad])


def parse_wav(data: bytes) -> Audio:
    if data[:4] != b"RIFF" or data[8:12] != b"WAVE":
        raise Unusable("not a plain WAV file")
    chunks: dict[bytes, bytes] = {}
    position = 12
    while position + 8 <= len(data) and b"data" not in chunks:
        name, size = struct.unpack_from("<4sI", data, position)
        if name == b"data" and size == 0:  # written to a pipe, before the length was known
            size = len(data)
        chunks[name] = data[position + 8:position + 8 + size]
        position += 8 + size + size % 2
    form, pcm = chunks.get(b"fmt ", b""), chunks.get(b"data", b"")
    kind, channels, rate, _, frame_size = struct.unpack_from("<HHIIH", form.ljust(16, b"\0"))
    extension = form[16:40] if kind == EXTENSIBLE else b""
    if extension:
        kind = int.from_bytes(extension[8:10], "little")
    if not (rate and 0 < channels <= frame_size <= len(pcm)):
        raise Unusable("no audio")
    if rate * frame_size >= 2**32:
        raise Unusable("the sample rate is too high")
    return Audio(rate, channels, frame_size // channels, pcm[:len(pcm) - len(pcm) % frame_size],
                 kind, extension)


def output_of(*command: str) -> bytes:
    if not shutil.which(command[0]):
        raise Unusable(f"reading it needs {command[0]}")
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if result.returncode:
        raise Unusable(f"{command[0]} cannot read it")
    return result.stdout


def ffmpeg_pcm(width: int) -> str:
    return "pcm_u8" if width == 1 else f"pcm_s{width * 8}le"


def convert(path: str) -> bytes:
    """Any other integer lossless format as WAV, through FFmpeg."""
    probe = output_of("ffprobe", "-select_streams", "a:0", "-show_streams", path).decode("latin-1")
    stream = dict(line.split("=", 1) for line in probe.splitlines() if "=" in line)
    codec = stream.get("codec_name", "no audio")
    bits = [int(text) for key in ("bits_per_raw_sample", "bits_per_sample")
            if (text := stream.get(key, "")).isdigit() and text != "0"]
    if (not codec.startswith(("pcm_s", "pcm_u", "alac", "ape", "wavpack", "tta")) or not bits
            or stream["sample_fmt"].startswith("flt")):
        raise Unusable(f"not lossless integer audio ({codec})")
    return output_of("ffmpeg", "-i", path, "-map", "0:a:0", "-c:a", ffmpeg_pcm((bits[0] + 7) // 8),
                     "-f", "wav", "-")


def load(path: Path) -> Audio:
    name = str(path.absolute())
    try:
        with path.open("rb") as file:
            magic = file.read(4)
        if magic == b"RIFF":
            data = path.read_bytes()
        else:
            data = output_of("flac", "-dcs", name) if magic == b"fLaC" else convert(name)
    except OSError as error:
        raise Unusable(error.strerror) from error
    audio = parse_wav(data)
    if audio.kind != INTEGER:
        raise Unusable("not integer PCM, which FLAC needs")
    return audio


def find(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*")
                  if path.suffix.lower() in SUFFIXES and path.is_file())


class Joiner:
    """Joins the files of each layout end to end, up to a length. The first sets the rate."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.joined: dict[str, Audio] = {}
        self.totals: dict[str, float] = {}

    def add(self, audio: Audio) -> None:
        self.totals[audio.layout] = self.totals.get(audio.layout, 0) + audio.seconds
        # The pieces may differ in valid bits, so the whole claims all of its width.
        whole = self.joined.get(audio.layout) or Audio(audio.rate, audio.channels, audio.width, b"")
        if whole.seconds < self.seconds:
            whole = replace(whole, pcm=whole.pcm + audio.pcm).cut(self.seconds)
        self.joined[audio.layout] = whole

    def commonest(self, count: int) -> list[Audio]:
        layouts = sorted(self.totals, key=lambda layout: -self.totals[layout])
        return [self.joined[layout] for layout in layouts[:count]]
