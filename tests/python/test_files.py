"""Paths, bytes and file objects, also those that misbehave; and damage."""
import gzip
import io
import mmap
import os
import pickle
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from signals import RATE, assert_same, encoded, flipped, tone

import rfa


class Trickle(io.BytesIO):
    """Moves a few bytes at a time, and counts them."""

    moved = 0

    def read(self, size):
        data = super().read(min(size, 100))
        self.moved += len(data)
        return data

    def write(self, data):
        return super().write(data[:100])


class OnlyReadinto:
    def __init__(self, data):
        self.readinto = io.BytesIO(data).readinto


def test_every_kind_of_input(song):
    path, samples = song
    data = path.read_bytes()
    Path("inside").write_bytes(b"12345" + data)
    Path("song.gz").write_bytes(gzip.compress(data))
    with (open(path, "rb") as plain, open("inside", "rb") as inside, gzip.open("song.gz") as zipped,
          subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat):
        inside.read(5)
        for source in (path, str(path), bytes(path), data, bytearray(data), memoryview(data),
                       np.frombuffer(data, "u1"), io.BytesIO(data), Trickle(data), plain, plain,
                       OnlyReadinto(data), inside, zipped, zipped, cat.stdout,
                       os.open(path, os.O_RDONLY),
                       mmap.mmap(plain.fileno(), 0, access=mmap.ACCESS_READ)):
            assert_same(rfa.read(source, start=-1500, dtype="int16")[0], samples[-1500:])


def test_every_kind_of_output(song):
    path, samples = song
    trickle = Trickle()
    os.mkfifo("pipe")
    with open("object", "wb") as file, subprocess.Popen(["cp", "pipe", "piped"]):
        for target in (trickle, file, b"bytes\xff", "pipe",
                       os.open("descriptor", os.O_WRONLY | os.O_CREAT)):
            rfa.write(target, samples, RATE, packet_frames=1000)
    for name in ("object", os.fsdecode(b"bytes\xff"), "piped", "descriptor"):
        assert Path(name).read_bytes() == trickle.getvalue() == path.read_bytes()


def test_no_descriptor_is_left_open(song):
    before = os.listdir("/dev/fd")
    errors = []
    for source in (__file__, ".", "missing", song[0].read_bytes()[:-1]):
        with pytest.raises((OSError, rfa.Error)) as error:
            rfa.read(source)
        errors.append(error)
    with rfa.File(song[0]) as kept, rfa.File("new.rfa", "w", RATE, 1):
        kept.read(5)
    assert os.listdir("/dev/fd") == before


def test_a_slice_needs_only_its_own_packets(song):
    path, samples = song
    data = path.read_bytes()
    whole, part = Trickle(data), Trickle(data)
    rfa.read(whole)
    rfa.read(part, start=12100, stop=12200)
    assert part.moved < whole.moved / 3
    with rfa.File(flipped(data, len(data) // 2 + 500)) as file:
        with pytest.raises(rfa.DamagedError, match="damaged, at frame 10000"):
            file.read()
        assert_same(file.read(10000, "int16"), samples[:10000])
        file.seek(11000)
        assert_same(file.read(dtype="int16"), samples[11000:])


def test_damage_never_gives_other_samples():
    samples = tone(300, 2, "int16")
    data = encoded(samples, packet_frames=100, tags={"A": "b"},
                   pictures=[rfa.Picture(b"xyz", "image/png")])
    for offset in range(len(data)):
        with pytest.raises((rfa.DamagedError, rfa.NotRFAError), match="truncated|not an RFA"):
            rfa.read(memoryview(data[:offset]))
        with pytest.raises(rfa.Error), rfa.File(flipped(data, offset)) as file:
            assert_same(file.read(dtype="int16"), samples)
            assert file.tags == {"A": ["b"]} and file.pictures[0].data == b"xyz"


def test_errors_name_the_file_and_cross_processes(song):
    path, _ = song
    with rfa.File(path) as file:
        os.truncate(path, 5000)
        with pytest.raises(rfa.DamagedError, match="'song.rfa'") as error:
            file.read()
    assert type(pickle.loads(pickle.dumps(error.value))) is rfa.DamagedError


def test_a_second_stream_gives_a_warning(song):
    with pytest.warns(RuntimeWarning, match="may be more audio"):
        assert len(rfa.read(song[0].read_bytes() + encoded([0.5]))[0]) == 20000


def fail(*_):
    raise ZeroDivisionError


@pytest.mark.parametrize("error, read", [
    (ZeroDivisionError, fail), (BlockingIOError, lambda *_: None), (TypeError, lambda *_: "text"),
    (OSError, lambda _, size: bytes(size + 1)), (rfa.DamagedError, lambda *_: b""),
    (RuntimeError, lambda file, _: file.read()), (rfa.Error, lambda file, _: file.close() or b"")])
def test_a_file_object_that_goes_wrong_in_reading(song, error, read):
    source = Trickle(song[0].read_bytes())
    file = rfa.File(source)
    source.read = lambda size: read(file, size)
    with pytest.raises(error):
        file.read()
    del source.read
    if not issubclass(error, rfa.Error):
        assert_same(file.read(dtype="int16"), song[1])


@pytest.mark.parametrize("error, write", [
    (ZeroDivisionError, fail), (OSError, lambda _: 0), (OSError, lambda _: 2**40),
    (TypeError, lambda _: "all"), (RuntimeError, lambda file: file.write([0.0])),
    (RuntimeError, lambda file: file.close())])
def test_a_file_object_that_goes_wrong_in_writing(error, write):
    target = Trickle()
    file = rfa.File(target, "w", RATE, 1)
    target.write = lambda data: write(file)
    with pytest.raises(error):
        file.write(np.zeros(10))
    assert file.closed


def test_a_dropped_file_is_kept_unless_its_last_write_failed(tmp_path):
    path = tmp_path / "a.rfa"
    rfa.File(path, "w", RATE, 1).write(np.zeros(10))
    assert rfa.info(path).frames == 10
    file = rfa.File(path, "w", RATE, 1)
    with pytest.raises(ValueError, match="int64"):
        file.write(np.zeros(5, np.int64))
    file.__del__()
    assert file.closed and rfa.info(path).frames == 10


def test_an_object_at_its_end_is_named_as_such():
    stream = io.BytesIO()
    rfa.write(stream, [0.5], RATE)
    with pytest.raises(ValueError, match="seek to the stream's start"):
        rfa.read(stream)


@pytest.mark.parametrize("nameless", [True, False])
def test_a_failed_write_leaves_the_old_file(song, monkeypatch, nameless):
    path, samples = song
    old = path.read_bytes()
    if not nameless:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        for target in (path, "new.rfa"):
            with pytest.raises(OSError, match=f"too large: '{target}'"):
                rfa.write(target, samples, RATE)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    with pytest.raises(ZeroDivisionError), rfa.File(path, "w", RATE, 2) as file:
        file.write(samples)
        fail()
    assert (os.listdir(), path.read_bytes()) == (["song.rfa"], old)

    path.chmod(0o640)
    os.symlink(path, "link.rfa")
    rfa.write("link.rfa", samples[:5], RATE)
    assert (rfa.info(path).frames, path.stat().st_mode & 0o777) == (5, 0o640)
    assert sorted(os.listdir()) == ["link.rfa", "song.rfa"] and os.path.islink("link.rfa")


@pytest.mark.only_if(sys.platform == "linux")
def test_a_killed_writer_leaves_nothing():
    code = ("import os, rfa; file = rfa.File('a.rfa', 'w', 8000, 1); file.write([0.5] * 300000);"
            "os.kill(os.getpid(), 9)")
    assert subprocess.run([sys.executable, "-c", code]).returncode == -9
    assert os.listdir() == []
