#!/usr/bin/env python3
"""Times the installed rfa package against soundfile on FLAC, and against Blosc in Zarr."""

import argparse
import math
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

import numpy as np
import soundfile  # type: ignore[import]
import zarr  # type: ignore[import]
from numcodecs import Blosc, blosc  # type: ignore[import]
from numpy.typing import NDArray

import rfa
from bench.table import Table, printable
from rfa.numcodecs import RFA

Work = Callable[[], object]
CROPS = 200
PACKET_LENGTHS = [4096, 8192, 16384, 32768, None]
CHUNK = (30000, 384)


def best_times(works: Sequence[Work], runs: int,
               clock: Callable[[], float] = time.process_time) -> list[float]:
    """The works take turns, so that a change in the machine's load meets them all."""
    best = [math.inf] * len(works)
    for _ in range(runs):
        for index, work in enumerate(works):
            start = clock()
            work()
            best[index] = min(best[index], clock() - start)
    return best


def size_of(paths: Iterable[Path]) -> int:
    return sum(path.stat().st_size for path in paths)


class Corpus:
    """A folder's FLAC files, coded again by `flac -8` and by rfa, and checked."""

    def __init__(self, name: str, folder: Path, work: Path) -> None:
        self.name = name
        self.flac: list[Path] = []
        for index, source in enumerate(sorted(folder.resolve().rglob("*.flac"))):
            self.flac.append(work / f"{name}-{index}.flac")
            subprocess.run(["flac", "-8", "--silent", "--no-padding", "-o", self.flac[-1], source],
                           check=True)
        if not self.flac:
            raise ValueError(f"{folder} holds no FLAC files")
        self.rfa = self.coded(None)

    def coded(self, packet_frames: int | None) -> list[Path]:
        paths = [path.with_suffix(f".{packet_frames}.rfa") for path in self.flac]
        for source, path in zip(self.flac, paths):
            samples, rate = soundfile.read(source, dtype="int32")
            rfa.write(path, samples, rate, soundfile.info(source).subtype,
                      packet_frames=packet_frames)
            if not np.array_equal(rfa.read(path, dtype="int32")[0], samples):
                raise ValueError(f"{path.name} does not give its samples back")
        return paths


def read_all(module: Any, paths: Iterable[Path], dtype: str) -> None:
    for path in paths:
        module.read(path, dtype=dtype)


def file_table(corpora: list[Corpus], runs: int) -> Table:
    table = Table("python-files", "Whole files",
                  ["Audio", "dtype", "rfa, ms", "soundfile, ms", "Time", "Size"])
    for corpus in corpora:
        for dtype in ("float64", "float32", "int16"):
            ours, theirs = best_times([partial(read_all, rfa, corpus.rfa, dtype),
                                       partial(read_all, soundfile, corpus.flac, dtype)], runs)
            table.rows.append([corpus.name, dtype, 1e3 * ours, 1e3 * theirs, ours / theirs,
                               size_of(corpus.rfa) / size_of(corpus.flac)])
    return table


def read_on_threads(paths: list[Path], threads: int) -> None:
    """Each thread takes the next file that is left."""
    queue = iter(paths)
    with ThreadPoolExecutor(threads) as pool:
        for job in [pool.submit(read_all, rfa, queue, "float64") for _ in range(threads)]:
            job.result()


def thread_table(corpora: list[Corpus], runs: int) -> Table:
    table = Table("python-threads", "Two threads, by the wall clock",
                  ["Audio", "Speed against one thread"])
    for corpus in corpora:
        paths = corpus.rfa * math.ceil(50e6 / size_of(corpus.rfa))
        one, two = best_times([partial(read_on_threads, paths, count) for count in (1, 2)], runs,
                              time.perf_counter)
        table.rows.append([corpus.name, one / two])
    return table


def read_crops(module: Any, paths: list[Path], crops: list[tuple[int, int, int]]) -> None:
    for index, start, frames in crops:
        module.read(paths[index], frames, start, dtype="float32")


def crop_table(corpora: list[Corpus], runs: int) -> Table:
    table = Table("python-crops", "Random one-second crops as float32, each with its own open",
                  ["Audio", "packet_frames", "rfa, ms", "soundfile, ms", "Time", "Size"])
    random = np.random.default_rng(0)
    for corpus in corpora:
        infos = [rfa.info(path) for path in corpus.rfa]
        slack = [max(1, info.frames - info.samplerate) for info in infos]
        crops = [(index, int(random.integers(slack[index])), infos[index].samplerate)
                 for index in random.integers(len(infos), size=CROPS)]
        codings = [corpus.coded(length) for length in PACKET_LENGTHS]
        theirs, *times = best_times([partial(read_crops, soundfile, corpus.flac, crops)]
                                    + [partial(read_crops, rfa, paths, crops) for paths in codings],
                                    runs)
        for length, paths, ours in zip(PACKET_LENGTHS, codings, times):
            table.rows.append([corpus.name, str(length or "default"), 1e3 * ours / CROPS,
                               1e3 * theirs / CROPS, ours / theirs,
                               size_of(paths) / size_of(corpus.flac)])
    return table


def sensor_array() -> NDArray[np.int16]:
    """Synthetic: on each channel white and 1/f noise of its own, and 1/f noise common to all."""
    random = np.random.default_rng(0)
    frames, channels = CHUNK
    spectra = np.fft.rfft(random.normal(size=(channels + 1, frames)))
    pink = np.fft.irfft(spectra / np.sqrt(np.arange(1, spectra.shape[1] + 1))).T
    pink /= pink.std()
    samples = 20 * pink[:, 1:] + 10 * pink[:, :1] + random.normal(scale=3, size=CHUNK)
    return np.array(samples.round(), np.int16, order="C")


def joined(corpus: Corpus) -> NDArray[np.int16]:
    """The 16-bit files that have as many channels as the first of them, end to end."""
    arrays = [rfa.read(path, dtype="int16", always_2d=True)[0] for path in corpus.rfa
              if rfa.info(path).subtype == "PCM_16"]
    if not arrays:
        raise ValueError(f"the {corpus.name} has no 16-bit file")
    return np.concatenate([array for array in arrays if array.shape[1] == arrays[0].shape[1]])


def zarr_table(corpora: list[Corpus], runs: int) -> Table:
    table = Table("python-zarr", f"Zarr in memory, int16 in chunks of {CHUNK[0]} frames",
                  ["Array", "Compressor", "Size of raw", "Write, MB/s", "Read, MB/s"])
    blosc.use_threads = False
    compressors = {"RFA": RFA(), "Blosc zstd 5, shuffle": Blosc("zstd", 5, Blosc.SHUFFLE),
                   "Blosc zstd 5, bit shuffle": Blosc("zstd", 5, Blosc.BITSHUFFLE)}
    arrays = {f"{CHUNK[1]} synthetic sensors": sensor_array(),
              **{corpus.name: joined(corpus) for corpus in corpora}}
    for name, array in arrays.items():
        stores = [zarr.empty_like(array, chunks=(CHUNK[0], None), compressor=compressor)
                  for compressor in compressors.values()]
        writes = best_times([partial(store.__setitem__, ..., array) for store in stores], runs)
        reads = best_times([partial(store.__getitem__, ...) for store in stores], runs)
        for label, store, write, read in zip(compressors, stores, writes, reads):
            if not np.array_equal(store[...], array):
                raise ValueError(f"{label} does not give the {name} back")
            table.rows.append([name, label, store.nbytes_stored / array.nbytes,
                               array.nbytes / write / 1e6, array.nbytes / read / 1e6])
    return table


SECTIONS = {"files": file_table, "threads": thread_table, "crops": crop_table, "zarr": zarr_table}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speech", type=Path, help="a folder of short FLAC files")
    parser.add_argument("music", type=Path, help="a folder of long ones")
    parser.add_argument("--only", action="append", choices=SECTIONS, help="may be repeated")
    parser.add_argument("--runs", type=int, default=5, help="of which the best counts (default: 5)")
    arguments = parser.parse_args()
    if arguments.runs < 1 or not shutil.which("flac"):
        parser.error("--runs is at least 1, and the program flac is needed")
    print(f"rfa {rfa.__version__} ({rfa.cpu}), soundfile {soundfile.__version__} with libsndfile "
          f"{soundfile.__libsndfile_version__}, Zarr {zarr.__version__}\n")
    try:
        with tempfile.TemporaryDirectory(prefix="rfa-benchmark-") as work:
            corpora = [Corpus(name, getattr(arguments, name), Path(work))
                       for name in ("speech", "music")]
            for name in arguments.only or SECTIONS:
                print(SECTIONS[name](corpora, arguments.runs).markdown(), flush=True)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(printable(f"benchmark: {error}"))


if __name__ == "__main__":
    main()
