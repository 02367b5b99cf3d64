"""Small .rfa files with known samples, for the tests of players and packages."""

import os
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
from bench.audio import Audio

BUILD = Path(os.environ["RFA_BUILD_DIR"])
RATE = 44100


def run(*command, **options):
    """Returns the standard output of a command that must succeed."""
    result = subprocess.run(command, capture_output=True, timeout=600, **options)
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")[-4000:]
    return result.stdout


def music(seconds, channels=2, bits=16):
    """A gliding tone in noise, as frames by channels. All are odd, so none looks like silence."""
    time = np.arange(int(seconds * RATE))[:, None] / RATE
    tone = np.sin(2 * np.pi * (300 + 40 * time) * time + np.arange(channels))
    noise = np.random.default_rng(1).normal(0, 0.003, tone.shape)
    return ((0.5 * tone + noise) * 2 ** (bits - 1)).astype("<i4") | 1


def as_audio(samples, bits=16):
    stored = (samples + (128 if bits == 8 else 0)).astype("<i4")
    pcm = stored.view("u1").reshape(-1, 4)[:, :bits // 8].tobytes()
    return Audio(RATE, samples.shape[1], bits // 8, pcm)


def encode(path, audio, *flags):
    wav = path.with_suffix(".wav")
    audio.write(wav)
    run(BUILD / "rfenc", "-q", *flags, wav, path)
    return path


def damage(path, target):
    """Copies a file with one bit flipped in the middle."""
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    target.write_bytes(data)
    return target


def write_png(path, width, height):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    path.write_bytes(b"\x89PNG\r\n\x1a\n"
                     + chunk(b"IHDR" + struct.pack(">IIB4x", width, height, 8))
                     + chunk(b"IDAT" + zlib.compress((b"\0" + bytes(range(width))) * height))
                     + chunk(b"IEND"))
    return path
