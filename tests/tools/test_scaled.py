"""Audio with values that never occur costs what it did before SoX or FFmpeg changed it."""
import pytest

from running import decode, encode, needs, read, run

pytestmark = needs("sox")

CHORD = "synth 3 pluck 110 pluck 165 pluck 277 remix - gain -n -1"
NOISE = "synth 3 pinknoise lowpass 3000 gain -n -1"


def sox(*words):
    run("sox", "-R", "-D", *" ".join(words).split())


def size_of(name, *options):
    encode(read(name), *options)
    assert decode() == read(name)
    return len(read("a.rfa"))


@pytest.mark.parametrize("stored, sound, widened, change", [
    ("-b 16", NOISE + " gain -17", "-b 16", "gain -n"),
    ("-b 16", NOISE, "-b 24", "vol 0.891"),
    ("-b 16", NOISE, "-b 32 -e float", "vol 0.77"),
    ("-e u-law", CHORD, "-b 16 -e signed", ""),
    ("-e a-law", CHORD, "-b 16 -e signed", ""),
    ("-e u-law", NOISE + " fade 0 3 3", "-b 16 -e signed", ""),
    ("-e a-law", NOISE + " fade 0 3 3", "-b 16 -e signed", ""),
])
def test_changed_by_sox(stored, sound, widened, change):
    sox("-r 44100 -n -c 1", stored, "before.wav", sound)
    sox("before.wav", widened, "after.wav", change)
    assert size_of("after.wav") <= 1.03 * size_of("before.wav")


@needs("ffmpeg")
def test_changed_by_ffmpeg():
    sox("-r 44100 -n -b 16 before.wav", NOISE, "gain -17")
    changes = {"s16le": "6.9", "s24le": "0.891", "f32le": "0.77"}
    run("ffmpeg", "-i", "before.wav", *(
        word for form, gain in changes.items()
        for word in ("-af", f"volume={gain}", "-c:a", f"pcm_{form}", f"{form}.wav")))
    before = size_of("before.wav")
    for form in changes:
        assert size_of(f"{form}.wav") <= 1.03 * before, form


def test_a_limiter_leaves_a_wider_comb_near_zero():
    sox("-r 44100 -n -b 16 quiet.wav", NOISE)
    sox("quiet.wav before.wav gain -l 10")
    sox("before.wav -b 24 after.wav vol 0.891")
    assert size_of("after.wav") <= 1.03 * size_of("before.wav")


@pytest.mark.parametrize("level", [[], ["--best"]])
def test_the_few_values_of_a_tone_are_no_comb(level):
    sox("-n -r 44100 -c 2 -b 16 tone.wav synth 3 sine 1000 vol 0.5")
    assert size_of("tone.wav", *level) <= size_of("tone.wav", "--compatible", *level)
