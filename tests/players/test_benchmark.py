"""corpus/benchmark.py on a tiny folder: its reports and its checks, not the speeds."""

import csv
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from songs import BUILD, as_audio, music, run

BENCHMARK = Path(__file__).parents[2] / "corpus" / "benchmark.py"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "audio" / "disc 2").mkdir(parents=True)
    as_audio(music(1)).write(tmp_path / "audio" / "-one.WAV")
    as_audio(music(0.5, 1, 24), 24).write(tmp_path / "two.wav")
    # Through pipes, so that the FLAC file does not state its length.
    (tmp_path / "audio" / "disc 2" / "two.flac").write_bytes(
        run("flac", "-sc", "--ignore-chunk-sizes", "-", input=(tmp_path / "two.wav").read_bytes()))
    (tmp_path / "audio" / "broken.wav").write_bytes(b"RIFF")
    return tmp_path / "audio"


def benchmark(folder, *flags, build=BUILD):
    return subprocess.run([sys.executable, "-B", BENCHMARK, folder, "--build", build, "--out",
                           folder.parent / "out", "--runs=1", "--minutes=0.02", *flags],
                          capture_output=True, text=True)


def test_writes_every_report(folder, tmp_path):
    def table(name):
        with (tmp_path / "out" / f"{name}.csv").open() as file:
            return list(csv.DictReader(file))

    (tmp_path / "clip").mkdir()
    as_audio(music(0.5)).write(tmp_path / "clip" / "a.wav")
    result = benchmark(folder, "--clips", tmp_path / "clip", "--tracks", tmp_path / "clip",
                       "--repeats", tmp_path / "two.wav")
    assert result.returncode == 0, result.stderr
    assert "broken.wav" in result.stderr

    (tmp_path / "one.wav").write_bytes((folder / "-one.WAV").read_bytes())
    run(BUILD / "rfenc", "-q", tmp_path / "one.wav", tmp_path / "one.rfa")
    files, sizes = table("files"), {row["Codec"]: row for row in table("sizes")}
    assert [row["File"] for row in files] == ["-one.WAV", "disc 2/two.flac"]
    assert int(files[0]["rfa"]) == (tmp_path / "one.rfa").stat().st_size
    ours, flac = (sum(int(row[codec]) for row in files) for codec in ("rfa", "flac -8"))
    assert float(sizes["rfa"]["Size / flac -8"]) == pytest.approx(ours / flac, abs=1e-6)
    assert {row["Files"] for row in sizes.values()} == {"2"}
    assert {row["Audio"] for row in table("paths")} == {"16-bit stereo", "24-bit mono"}
    assert {row["Codec"] for row in table("times")} == set(sizes)
    assert [float(row["portable"]) > 0 for row in table("library")] == [True] * 3
    assert [row["Audio"] for row in table("repeats")][:2] == ["two.wav", "a.wav"]
    assert len(table("scaled")) == 4 and 0.9 < float(table("scaled")[1]["sox"]) < 1.1
    assert 1 < float({row["Codec"]: row for row in table("mix")}["rfa --max"]["Size"]) < 1.6
    assert all(table(name) for name in ("threads", "signals", "floats"))
    assert 0.1 < float(table("seeking")[1]["Reader MiB"]) < 4
    assert 0.1 < float(table("seeking")[1]["Push decoder MiB"]) < 4
    assert set(ElementTree.parse(tmp_path / "out" / "plot.svg").getroot().itertext()) >= set(sizes)


def test_fails_when_a_round_trip_does(folder, tmp_path):
    for tool in ("rfenc", "bench_decode", "bench_seek"):
        (tmp_path / tool).symlink_to(BUILD / tool)
    (tmp_path / "rfdec").write_text('#!/bin/sh\nfor last; do :; done\necho wrong >"$last"\n')
    (tmp_path / "rfdec").chmod(0o755)
    result = benchmark(folder, "--quick", build=tmp_path)
    assert result.returncode == 1
    assert "-one.WAV" in result.stderr and "changed the audio" in result.stderr
