#!/usr/bin/env python3
"""Converts recordings and computes over them on a Dask cluster.

Every worker needs rfa, soundfile and zarr, and must see the same paths. No task needs another's
result, and each can be run twice, so Dask simply repeats those of a worker that it has lost.
"""

import argparse
import contextlib
import sys
from collections import Counter
from pathlib import Path
from typing import Any, Iterator

import numpy as np
import soundfile  # type: ignore[import]
import zarr  # type: ignore[import]
from distributed import Client, LocalCluster

import rfa
from rfa.numcodecs import RFA

# mypy: allow-untyped-calls

SUFFIXES = {".wav", ".flac", ".aif", ".aiff", ".w64"}
# The lossless subtypes, and the dtype in which each is read exactly.
DTYPES = {"PCM_S8": "int16", "PCM_U8": "int16", "PCM_16": "int16", "PCM_24": "int32",
          "PCM_32": "int32", "FLOAT": "float32", "DOUBLE": "float64"}
BLOCK_SAMPLES = 1 << 20


def pieces(file: Any) -> Iterator[Any]:
    """The samples of a soundfile.SoundFile or an rfa.File, all that it states."""
    file.seek(0)
    while file.tell() < file.frames:
        piece = file.read(BLOCK_SAMPLES // file.channels, DTYPES[file.subtype])
        if len(piece) == 0:
            raise ValueError(f"it ends at frame {file.tell()} of {file.frames}")
        yield piece


def is_same(source: Any, copy: rfa.File) -> bool:
    return (all(getattr(source, name) == getattr(copy, name)
                for name in ("samplerate", "channels", "frames", "subtype"))
            and all(a.tobytes() == b.tobytes() for a, b in zip(pieces(source), pieces(copy))))


def convert_file(path: Path, target: Path) -> str | None:
    """Returns what went wrong. A target that exists is checked, and never replaced."""
    try:
        with soundfile.SoundFile(bytes(path)) as source:
            if source.subtype not in DTYPES or source.frames == 0:
                raise ValueError(f"it holds no PCM or float audio ({source.subtype_info})")
            target.parent.mkdir(parents=True, exist_ok=True)
            with contextlib.suppress(FileExistsError), rfa.File(
                    target, "x", source.samplerate, source.channels, source.subtype) as copy:
                for name, text in source.copy_metadata().items():
                    setattr(copy, name, text)
                for piece in pieces(source):
                    copy.write(piece)
            with rfa.File(target) as copy:
                if not is_same(source, copy):
                    raise ValueError(f"{str(target)!r} holds other audio")
    except (OSError, RuntimeError, ValueError) as error:
        return f"{str(path)!r}: {error}"
    return None


def convert(client: Client, tree: Path, output: Path) -> None:
    """Copy a tree's samples and common tags to .rfa files (rfenc -r keeps all else too)."""
    paths = sorted(path for path in tree.rglob("*") if path.suffix.lower() in SUFFIXES
                   and path.is_file() and not path.name.startswith("._"))
    if not paths:
        raise ValueError(f"{str(tree)!r} is not a folder with recordings")
    targets = [output / path.relative_to(tree).with_suffix(".rfa") for path in paths]
    target, count = Counter(targets).most_common(1)[0]
    if count > 1:
        raise ValueError(f"{count} recordings would become {str(target)!r}")
    results = client.gather(client.map(convert_file, paths, targets, pure=False))
    faults = [fault for fault in results if fault]
    print(f"{len(paths) - len(faults)} of {len(paths)} recordings converted and verified")
    if faults:
        sys.exit("\n".join(faults))


def store_chunk(start: int, recording: Path, folder: Path) -> None:
    array = zarr.open_array(str(folder), "r+")
    samples, _ = rfa.read(recording, array.chunks[0], start, dtype=array.dtype, always_2d=True)
    array[start:start + len(samples)] = samples


def store(client: Client, recording: Path, folder: Path) -> None:
    """Copy an .rfa file to a new Zarr array, in chunks of one second."""
    info = rfa.info(recording)
    if folder.exists():
        raise ValueError(f"{str(folder)!r} exists")
    zarr.open_array(str(folder), "w-", shape=(info.frames, info.channels), compressor=RFA(),
                    chunks=(info.samplerate, info.channels),
                    dtype=DTYPES.get(info.subtype, "int32"))
    starts = range(0, info.frames, info.samplerate)
    client.gather(client.map(store_chunk, starts, recording=recording, folder=folder, pure=False))


def measure_chunk(start: int, folder: Path) -> tuple[Any, Any]:
    array = zarr.open_array(str(folder), "r")
    samples = array[start:start + array.chunks[0]].astype(np.float64)
    return abs(samples).max(axis=0), (samples**2).sum(axis=0)


def levels(client: Client, folder: Path) -> None:
    """Print the peak and the RMS of each channel of a Zarr array, in the array's own units."""
    array = zarr.open_array(str(folder), "r")
    if array.ndim != 2 or array.size == 0:
        raise ValueError(f"{str(folder)!r} has the shape {array.shape}, not frames by channels")
    starts = range(0, len(array), array.chunks[0])
    parts = np.array(client.gather(client.map(measure_chunk, starts, folder=folder, pure=False)))
    peaks, energies = parts[:, 0].max(axis=0), parts[:, 1].sum(axis=0)
    print("channel\tpeak\trms")
    for channel, (peak, energy) in enumerate(zip(peaks, energies), 1):
        print(channel, peak, np.sqrt(energy / len(array)), sep="\t")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="a running cluster: tcp://HOST:PORT")
    where.add_argument("--workers", type=int, help="processes to start here (default: one a core)")
    commands = parser.add_subparsers(required=True)
    for command, names in ((convert, ["TREE", "OUTPUT"]), (store, ["RECORDING", "ZARR"]),
                           (levels, ["ZARR"])):
        own = commands.add_parser(command.__name__, help=command.__doc__)
        own.set_defaults(command=command)
        for name in names:
            own.add_argument("paths", metavar=name, type=Path, action="append")
    arguments = parser.parse_args()
    if arguments.workers is not None and arguments.workers < 1:
        parser.error("--workers is at least 1")
    return arguments


def local_cluster(workers: int | None) -> LocalCluster:
    """It listens on the loopback address alone, and has no dashboard."""
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1",
                        dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False})


def main() -> None:
    arguments = parse_arguments()
    try:
        with contextlib.ExitStack() as stack:
            cluster = arguments.scheduler or stack.enter_context(local_cluster(arguments.workers))
            client = stack.enter_context(Client(cluster))
            arguments.command(client, *(path.resolve() for path in arguments.paths))
    except (OSError, ValueError, rfa.Error) as error:
        sys.exit(f"cluster.py: {error}")


if __name__ == "__main__":
    main()
