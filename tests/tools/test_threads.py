"""The bytes depend on neither the thread count nor the CPU path."""
import pathlib

import pytest

import audio_files as make
from running import RFENC, decode, encode, listing, needs, read, rfdec, rfenc, run, write

RECORDINGS = pathlib.Path("/usr/share/sonic-pi/samples")


def cpu_paths(tool=RFENC):
    return [name for name in ("portable", "sse4", "avx2", "avx512", "neon")
            if run(tool, "--version", env={"RFA_CPU": name}, code=None).returncode == 0]


@needs("flac")
@pytest.mark.skipif(not RECORDINGS.is_dir(), reason="needs sonic-pi-samples")
@pytest.mark.parametrize("name, level", [("loop_amen", []), ("guit_e_fifths", ["--fast"]),
                                         ("drum_snare_soft", ["--best"])])
def test_recordings_on_every_path_and_thread_count(name, level):
    run("flac", "-sd", RECORDINGS / f"{name}.flac", "-o", "a.wav")
    results = set()
    for threads, path in enumerate(cpu_paths() + ["auto"], 1):
        env = {"RFA_CPU": path}
        packed = rfenc(*level, f"-j{threads}", "--packet-frames=8192", "a.wav", "-", env=env).stdout
        assert rfdec(f"-j{threads}", "-", data=packed, env=env).stdout == read("a.wav")
        results.add(packed)
    assert len(results) == 1


def test_many_files_at_once():
    songs = {f"{n % 3}/{n}": make.wav(make.tone(300 + n)) for n in range(12)}
    for name, data in songs.items():
        write(f"in/{name}.wav", data)
    write("in/other.au", make.au(make.tone(50)))
    write("in/bad.au", b".snd")
    rfenc("-j1", "-r", "in", "-o", "one", code=1)
    assert "13 of 14" in rfenc("-j5", "-V", "-r", "in", "-o", "five", code=1).said
    assert [read(f"five/{name}") for name in listing("five")] == [
        read(f"one/{name}") for name in listing("one")]
    rfdec("-j5", "-r", "five", "-o", "out")
    assert {name: read(f"out/{name}.wav") for name in songs} == songs


def test_recompressing_on_threads():
    data = make.wav(make.tone(9000))
    encode(data, "-j3", "--packet-frames=1000", name="old.rfa", piped=True)
    rfenc("-j3", "-V", "--packet-frames=700", "old.rfa", "a.rfa")
    assert decode("-j3") == data
