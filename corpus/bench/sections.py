"""What the measurements share, and the tables of sizes and of seeking."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional

from . import signals
from .audio import Audio, Unusable, find, load
from .coders import (DEFAULT, FLAC_8, MAX, WAVPACK_HIGH, Coder, Failure, Trip, convert, measure,
                     other_peers, rfa)
from .table import Table, printable, ratio

Sizes = dict[str, int]  # bytes by coder

# A seek at --max decodes its run up to the place, so it gets fewer.
SEEKS, SEEKS_AT_MAX = 501, 21


@dataclass(frozen=True)
class Setup:
    build: Path
    work: Path
    coders: list[Coder]
    runs: int

    def only(self, *names: str) -> list[Coder]:
        return [coder for coder in self.coders if coder.name in names]


def recordings(folder: Path) -> Iterator[tuple[str, Audio]]:
    """A file stands for a folder that holds it alone."""
    for path in find(folder) if folder.is_dir() else [folder]:
        try:
            yield path.name if path == folder else str(path.relative_to(folder)), load(path)
        except Unusable as reason:
            print(printable(f"Skipped {path}: {reason}"), file=sys.stderr)


def sizes_of(setup: Setup, coders: list[Coder], name: str, audio: Audio) -> Sizes:
    def trip(coder: Coder) -> dict[str, Trip]:
        return measure([coder], audio, setup.work)

    try:
        with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
            return {coder: result.size for trips in pool.map(trip, coders)
                    for coder, result in trips.items()}
    except Failure as error:
        raise Failure(f"{name}: {error}") from error


def file_table(setup: Setup, files: dict[str, Sizes]) -> Table:
    names = [coder.name for coder in setup.coders]
    return Table("files", "Bytes for each file", ["File", *names],
                 [[file, *map(sizes.get, names)] for file, sizes in files.items()])


def size_table(setup: Setup, files: dict[str, Sizes]) -> Table:
    """Each coder is compared on the files that both it and FLAC restored."""
    table = Table("sizes", "Size", ["Codec", "Files", "Bytes", "Size / flac -8", "Worst / flac -8",
                                    "Worst file"])
    for coder in setup.coders:
        pairs = {file: (sizes[coder.name], sizes[FLAC_8]) for file, sizes in files.items()
                 if coder.name in sizes and FLAC_8 in sizes}
        if pairs:
            total, reference = map(sum, zip(*pairs.values()))
            worst, file = max((size / flac, file) for file, (size, flac) in pairs.items())
            table.rows.append([coder.name, len(pairs), total, total / reference, worst,
                               "" if coder.name == FLAC_8 else file])
    return table


def signal_table(setup: Setup, music: Audio, folder: Optional[Path]) -> Table:
    table = Table("signals", "Edge cases at the default level",
                  ["Signal", "rfa", "flac -8", "rfa / flac -8", "Within 1 % + 200 bytes"])
    for source in (signals.edge_cases(music), recordings(folder) if folder else ()):
        for name, audio in source:
            sizes = sizes_of(setup, setup.only(DEFAULT, FLAC_8), name, audio)
            size, flac = sizes[DEFAULT], sizes.get(FLAC_8)
            verdict = flac and ("yes" if size <= 1.01 * flac + 200 else "NO")
            table.rows.append([name, size, flac, ratio(size, flac), verdict])
    return table


def float_table(setup: Setup, joined: list[Audio]) -> Table:
    table = Table("floats", "32-bit float at the default level",
                  ["Audio", "rfa", "Compared with", "Its bytes", "Ratio"])
    ours = setup.only(DEFAULT)
    wavpack = [coder for coder in other_peers() if coder.name == WAVPACK_HIGH]
    for audio in (audio.cut(20) for audio in joined if audio.width in (2, 3)):
        name = f"Converted from {audio.layout}"
        size, integer = (sizes_of(setup, ours, name, version)[DEFAULT]
                         for version in (signals.as_float(audio), audio))
        table.rows.append([name, size, "rfa on the integers", integer, size / integer])
        name = f"Mixed from {audio.layout}"
        sizes = sizes_of(setup, ours + wavpack, name, signals.float_mix(audio))
        size, peer = sizes[DEFAULT], sizes.get(WAVPACK_HIGH)
        table.rows.append([name, size, WAVPACK_HIGH, peer, ratio(size, peer)])
    return table


def seek_table(setup: Setup, audio: Audio) -> Table:
    table = Table("seeking", f"Random seek and first read, and memory, on {audio.layout}",
                  ["Codec", "Median ms", "Slowest ms", "Most bytes read", "Reader MiB",
                   "Push decoder MiB"])
    wav = setup.work / "seek.wav"
    audio.write(wav)
    for index, coder in enumerate(rfa(setup.build)):
        packed = setup.work / f"seek{index}.rfa"
        convert(coder, coder.encode, wav, packed, audio)
        seeks = str(SEEKS_AT_MAX if coder.name == MAX else SEEKS)
        result = subprocess.run([setup.build / "bench_seek", packed, seeks], capture_output=True,
                                text=True, check=False)
        if result.returncode:
            raise Failure(f"bench_seek: {result.stderr.strip()}")
        median, slowest, read, reader, decoder = result.stdout.splitlines()[1].split()
        table.rows.append([coder.name, float(median), float(slowest), int(read),
                           int(reader) / 2**20, int(decoder) / 2**20])
    return table
