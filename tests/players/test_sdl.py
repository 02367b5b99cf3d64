"""rfplay, heard through SDL's disk driver."""

import os
import subprocess

import numpy as np
import pytest
from songs import BUILD, RATE, damage


@pytest.fixture
def play(tmp_path):
    def play(*arguments, typed=b"", delay=1):
        output = tmp_path / "heard.raw"
        output.touch()
        driver = {"SDL_AUDIODRIVER": "disk", "SDL_DISKAUDIOFILE": str(output),
                  "SDL_DISKAUDIODELAY": str(delay)}
        result = subprocess.run([BUILD / "rfplay", *arguments], env={**os.environ, **driver},
                                input=typed, capture_output=True, timeout=120)
        heard = np.trim_zeros(np.fromfile(output, np.float32)) * 32768
        return result, heard.reshape(-1, 2)
    return play


@pytest.mark.parametrize("start", [0, 12.34, 20])
def test_plays_exactly_from_any_start(play, song, start):
    result, heard = play(song.path, str(start))
    assert result.returncode == 0
    assert np.array_equal(heard, song.samples[round(start * RATE):])


def test_jumps_while_playing(play, song):
    result, heard = play(song.path, typed=b"19.5\n", delay=50)
    after = song.samples[round(19.5 * RATE):]
    before = len(heard) - len(after)
    assert result.returncode == 0 and 0 <= before < 19 * RATE
    assert np.array_equal(heard, np.concatenate([song.samples[:before], after]))


def test_stops_at_damage(play, song, tmp_path):
    result, heard = play(damage(song.path, tmp_path / "bad.rfa"))
    assert result.returncode == 1 and b"bad.rfa" in result.stderr
    assert 0 < len(heard) < len(song.samples)
    assert np.array_equal(heard, song.samples[:len(heard)])


def test_refuses_bad_arguments(play, song, tmp_path):
    assert play(song.cover)[0].returncode == 1
    assert play(song.path, "soon")[0].returncode == 2
    assert play(tmp_path / "missing.rfa")[0].returncode == 3
