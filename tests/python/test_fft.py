import re

import numpy as np
import pytest
from signals import ROOT, assert_same, noise

from rfa import fft


def integers(shape, limit):
    return np.random.default_rng(2).integers(-limit, limit, shape, np.int32)


def test_the_reports_vector():
    text = (ROOT / "tests/codec/report_vector.h").read_text()
    samples, real, imaginary = (np.array(re.findall(r"-?\d+", body), np.int32)
                                for body in re.findall(r"= \{(.*?)\}", text, re.S))
    assert_same(np.array(fft.fft(samples, twiddle_bits=16)), np.array([real, imaginary]))
    assert_same(fft.ifft(real, imaginary, 16)[0], samples)


@pytest.mark.parametrize("forward, inverse, gain", [(fft.fft, fft.ifft, 256),
                                                    (fft.unitary_fft, fft.unitary_ifft, 16)])
def test_rows_agree_with_numpy_and_invert(forward, inverse, gain):
    both = integers((2, 3, 4, 256), 2**15)
    real, imaginary = forward(both[0].astype(">i8"), np.asfortranarray(both[1]))
    error = real + 1j * imaginary - gain * np.fft.ifft(both[0] + 1j * both[1])
    assert np.abs(error).max() < gain / 2
    assert_same(np.array(inverse(real, imaginary)), both)


def test_blocks_without_overlap_get_the_dct_iv():
    samples = integers((3, 128), 2**15)
    halves = np.arange(64) + 0.5
    basis = np.cos(np.pi * np.outer(halves, halves) / 64) / 32**0.5
    expected = (samples.reshape(-1, 64) @ basis).reshape(3, 128)
    assert np.abs(fft.mdct(samples, 64, 0) - expected).max() < 4


def test_overlap_keeps_a_tone_in_its_bins():
    samples = (30000 * np.sin(0.3 * np.arange(3072))).astype(np.int16)
    plain, lapped = (np.abs(fft.mdct(samples, overlap=overlap)[1324:2048]).max()
                     for overlap in (0, None))
    assert lapped < plain / 20


def test_bijections_on_all_values():
    both = noise((2, 2048), "int32")
    assert_same(np.array(fft.unitary_ifft(*fft.unitary_fft(*both))), both)
    for options in ({}, {"size": [64, 64, 128, 1024, 256, 512]}, {"size": 256, "overlap": 32}):
        assert_same(fft.imdct(fft.mdct(both, **options), **options), both)
        assert_same(fft.mdct(fft.imdct(both, **options), **options), both)


@pytest.mark.parametrize("message, call", [
    ("integers", lambda: fft.fft([0.5, 1])),
    ("int32", lambda: fft.unitary_fft([2**31, 1])),
    ("power of two", lambda: fft.fft([1, 2, 3])),
    ("shape", lambda: fft.fft(1)),
    ("shape", lambda: fft.fft([1, 2], [1, 2, 3, 4])),
    ("twiddle_bits", lambda: fft.fft([1, 2], twiddle_bits=32)),
    ("headroom: 536870912", lambda: fft.fft([2**29 + 1, 0])),
    ("no input has this spectrum", lambda: fft.ifft([1, 0], [0, 0])),
    ("add up", lambda: fft.mdct([0] * 1000)),
    ("power of two", lambda: fft.mdct([0] * 200, 100)),
    ("overlap", lambda: fft.mdct([0] * 128, 64, 48)),
])
def test_refusals(message, call):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
