"""python/examples/cluster.py, on worker processes of our own."""
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from signals import RATE, ROOT, assert_same, tone

import rfa

distributed = pytest.importorskip("distributed")
soundfile = pytest.importorskip("soundfile")
zarr = pytest.importorskip("zarr")


def example(*arguments):
    return subprocess.run([sys.executable, ROOT / "python/examples/cluster.py", *arguments],
                          capture_output=True, text=True, timeout=120)


def with_a_killed_worker(*arguments):
    """The first worker to start a third task is killed, along with the results that it holds."""
    marker = os.path.abspath(f"killed-in-{arguments[0]}")

    class Killer(distributed.WorkerPlugin):
        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 3:
                try:
                    os.mkdir(marker)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    with distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False}, memory_limit=None,
            local_directory=os.path.abspath("workers")) as cluster:
        with distributed.Client(cluster) as client:
            client.wait_for_workers(2, timeout=120)
            client.register_worker_plugin(Killer())
            result = example("--scheduler", cluster.scheduler_address, *arguments)
    assert result.returncode == 0 and os.path.exists(marker), result.stderr
    return result.stdout


def files_in(folder):
    return {path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file()}


def test_a_tree_is_converted_whole():
    for index in range(12):
        name, subtype = [("a.wav", "FLOAT"), ("b.flac", "PCM_24"), ("c.AIFF", "PCM_16")][index % 3]
        Path(f"in/{index // 3}").mkdir(parents=True, exist_ok=True)
        with soundfile.SoundFile(f"in/{index // 3}/{name}", "w", RATE, 2, subtype) as file:
            file.title = f"Take {index}"
            file.write(tone(20000, 2, seed=index))
    assert "12 of 12" in with_a_killed_worker("convert", "in", "out")
    assert files_in("out") == {path.with_suffix(".rfa") for path in files_in("in")}
    for path in files_in("in"):
        with soundfile.SoundFile("in" / path) as source:
            with rfa.File("out" / path.with_suffix(".rfa")) as copy:
                assert_same(copy.read(), source.read())
                assert (copy.title, copy.subtype) == (source.title, source.subtype)


def test_an_array_is_stored_and_measured():
    samples = tone(12 * RATE + 5, 6, "int16")
    rfa.write("a.rfa", samples, RATE)
    with_a_killed_worker("store", "a.rfa", "a.zarr")
    array = zarr.open("a.zarr", "r")
    assert array.compressor.codec_id == "rfa"
    assert_same(array[:], samples)
    table = np.loadtxt(with_a_killed_worker("levels", "a.zarr").splitlines()[1:])
    assert np.array_equal(table[:, 1], np.abs(samples).max(axis=0))
    assert np.allclose(table[:, 2], np.sqrt(np.mean(samples.astype(float) ** 2, axis=0)), 1e-12)


def test_a_cluster_of_its_own_and_files_that_fail():
    for folder in ("in", "out"):
        os.mkdir(folder)
    for name, subtype in (("good", "PCM_16"), ("taken", "PCM_16"), ("lossy", "IMA_ADPCM")):
        soundfile.write(f"in/{name}.wav", tone(1000, 1), RATE, subtype)
    rfa.write("out/taken.rfa", [0.5], RATE)
    result = example("--workers", "1", "convert", "in", "out")
    assert result.returncode == 1 and "1 of 3" in result.stdout
    assert "ADPCM" in result.stderr and "taken.rfa' holds other audio" in result.stderr
    assert sorted(os.listdir("out")) == ["good.rfa", "taken.rfa"]
    assert rfa.info("out/taken.rfa").frames == 1
