"""Signals on which a transform codec could lose, and float versions of real audio."""

import math
import random
import struct
from dataclasses import replace
from itertools import chain
from typing import Callable, Iterable, Iterator

from .audio import FLOAT, Audio

RATE = 44100
SECONDS = 5


def unpack(audio: Audio) -> list[float]:
    """Samples from -1 to 1."""
    width, pcm = audio.width, audio.pcm
    if width == 1:
        return [byte / 128 - 1 for byte in pcm]
    scale = 2.0 ** (1 - 8 * width)
    return [int.from_bytes(pcm[i:i + width], "little", signed=True) * scale
            for i in range(0, len(pcm), width)]


def pack(samples: Iterable[float], channels: int, width: int = 2) -> Audio:
    """Rounds and clips samples from -1 to 1."""
    top = 1 << (8 * width - 1)
    offset = 128 if width == 1 else 0
    values = (max(-top, min(top - 1, round(sample * top))) + offset for sample in samples)
    return Audio(RATE, channels, width,
                 b"".join(value.to_bytes(width, "little", signed=width > 1) for value in values))


def stereo(left: Callable[[float], float], right: Callable[[float], float]) -> Audio:
    return pack((side(n / RATE) for n in range(RATE * SECONDS) for side in (left, right)), 2)


def tone(hertz: float) -> Callable[[float], float]:
    return lambda time: 0.8 * math.sin(2 * math.pi * hertz * time)


def square(hertz: float) -> Callable[[float], float]:
    return lambda time: 0.5 if hertz * time % 1 < 0.5 else -0.5


def edge_cases(music: Audio) -> Iterator[tuple[str, Audio]]:
    samples, channels = unpack(music.cut(2 * SECONDS)), music.channels
    peak = max(abs(sample) for sample in samples) or 1
    noise = random.Random(1)
    yield "silence", stereo(lambda _: 0, lambda _: 0)
    yield "dual mono", pack((sample for sample in samples[::channels] for _ in range(2)), 2)
    yield "8-bit", pack(samples, channels, 1)
    yield "tones, 1000 and 441 Hz", stereo(tone(1000), tone(441))
    yield "tones, 997 and 61.3 Hz", stereo(tone(997), tone(61.3))
    yield "square waves, 441 and 100 Hz", stereo(square(441), square(100))
    yield "square waves, 997 and 61.3 Hz", stereo(square(997), square(61.3))
    yield "clipped by 18 dB", pack((sample * 8 / peak for sample in samples), channels)
    yield "quiet, peak -60 dB", pack((sample / 1000 / peak for sample in samples), channels)
    yield "quiet, peak -78 dB", pack((sample / 8000 / peak for sample in samples), channels)
    yield "white noise", pack((noise.uniform(-1, 1) for _ in range(2 * RATE * SECONDS)), 2)
    yield "white noise, -40 dB", pack((noise.gauss(0, 0.01) for _ in range(2 * RATE * SECONDS)), 2)


def floats(samples: list[float], like: Audio) -> Audio:
    return Audio(like.rate, like.channels, 4, struct.pack(f"<{len(samples)}f", *samples), FLOAT)


def as_float(audio: Audio) -> Audio:
    return floats(unpack(audio), audio)


def float_mix(audio: Audio) -> Audio:
    """The two halves mixed at gains that fill every bit of the mantissa."""
    samples = unpack(audio)
    half = len(samples) // audio.channels // 2 * audio.channels
    mix = [0.7071067 * a + 0.3162278 * b for a, b in zip(samples, samples[half:])]
    return floats(mix, audio)


def tracks_and_mix(music: Audio, seconds: float) -> tuple[Audio, Audio]:
    """Four mono stretches of the music as tracks, and the same behind a stereo mix of them."""
    step = len(music.pcm) // music.frame_size // 4 * music.frame_size
    tracks = [unpack(replace(music, pcm=music.pcm[i * step:(i + 1) * step]).cut(seconds))
              [::music.channels] for i in range(4)]
    frames = list(zip(*tracks))
    mixed = ((0.40 * a + 0.27 * b + 0.17 * c + 0.08 * d, 0.09 * a + 0.19 * b + 0.29 * c + 0.37 * d,
              a, b, c, d) for a, b, c, d in frames)
    return pack(chain.from_iterable(frames), 4), pack(chain.from_iterable(mixed), 6)
