"""Audio for the tests, and exact comparison."""
import io
from pathlib import Path

import numpy as np

import rfa

ROOT = Path(__file__).resolve().parents[2]
RATE = 16000


def tone(frames, channels, dtype="float64", seed=0):
    wave = 0.6 * np.sin(np.arange(frames)[:, None] * (0.03 + 0.001 * np.arange(channels)))
    wave += np.random.default_rng(seed).normal(0, 0.002, wave.shape)
    scale = 1 if np.dtype(dtype).kind == "f" else np.iinfo(dtype).max
    return (wave * scale).astype(dtype)


def noise(shape, dtype):
    """Random bytes, so floats include NaNs with payloads and denormals."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    return np.frombuffer(np.random.default_rng(1).bytes(size), dtype).reshape(shape)


def encoded(samples, *arguments, **options):
    stream = io.BytesIO()
    rfa.write(stream, samples, RATE, *arguments, **options)
    return stream.getvalue()


def flipped(data, offset):
    return data[:offset] + bytes([data[offset] ^ 0x10]) + data[offset + 1:]


def assert_same(actual, expected):
    assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
    assert actual.tobytes() == expected.tobytes()
