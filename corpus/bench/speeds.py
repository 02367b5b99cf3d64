"""The tables of CPU time: in one process against libFLAC, and of whole processes against flac."""

import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Iterator

from .audio import Audio
from .coders import (DEFAULT, FAST, FLAC_5, FLAC_8, MAX, Coder, Failure, Trip, convert, environment,
                     measure, rfa)
from .sections import Setup
from .table import Cell, Table, ratio

PATHS = ["avx512", "avx2", "neon", "sse4", "portable"]  # fastest first
SLOW_PATHS = PATHS[-2:]  # timed at the default level alone

# On a shared machine both cores are seldom undisturbed at once, so threads need more tries.
THREAD_RUNS = 4
LIBRARY_RUNS = 3  # for each of the other sections' runs, as these are short
MAX_SHARE = 0.25  # of the audio on which --max is timed


def cpu_paths(setup: Setup) -> list[str]:
    """Those that this machine has."""
    return [cpu for cpu in PATHS
            if subprocess.run([setup.build / "rfenc", "--version"], env=environment(cpu),
                              capture_output=True, check=False).returncode == 0]


def time_library(setup: Setup, files: list[Audio]) -> dict[str, float]:
    """Seconds by path, and for libFLAC. bench_decode compares the samples too."""
    command = [str(setup.build / "bench_decode"), str(LIBRARY_RUNS * setup.runs)]
    with tempfile.TemporaryDirectory(dir=setup.work) as folder:
        wav = Path(folder, "audio.wav")
        for number, audio in enumerate(files):
            audio.write(wav)
            for coder in setup.only(FLAC_8) + setup.only(DEFAULT):
                command.append(f"{folder}/{number}{coder.suffix}")
                convert(coder, coder.encode, wav, Path(command[-1]), audio)
        result = subprocess.run(command, env=environment(""), capture_output=True, text=True,
                                check=False)
    if result.returncode:
        raise Failure(f"bench_decode: {result.stderr.strip()}")
    return {words[0]: float(words[1]) for words in map(str.split, result.stdout.splitlines())}


def library_table(setup: Setup, music: Audio, clips: list[Audio]) -> Table:
    paths = cpu_paths(setup)
    table = Table("library", "Decoding in one process, over libFLAC without MD5",
                  ["Audio", "libFLAC × real time", *paths])
    sets = {f"{music.layout}, one file": [music]}
    if clips:
        alike = [clip for clip in clips if clip.layout == clips[0].layout]
        sets[f"{len(alike)} clips of {alike[0].layout}, each a file"] = alike
        sets["The same clips, joined"] = [replace(alike[0], pcm=b"".join(c.pcm for c in alike))]
    for name, files in sets.items():
        if files[0].width > 1 and files[0].channels <= 8:
            times = time_library(setup, files)
            table.rows.append([name, ratio(sum(audio.seconds for audio in files), times["libFLAC"]),
                               *(ratio(times[path], times["libFLAC"]) for path in paths)])
    return table


def against_flac(layout: str, level: Coder, paths: list[str], trips: dict[str, Trip]) -> list[Cell]:
    encode = trips[FLAC_5 if level.name == FAST else FLAC_8].encode.cpu
    decode = trips[FLAC_8].decode.cpu
    found = [trips.get(level.on(path).name) for path in paths]
    return [layout, level.name,
            *(ratio(trip.encode.cpu, encode) if trip else None for trip in found),
            *(ratio(trip.decode.cpu, decode) if trip else None for trip in found)]


def time_tables(setup: Setup, joined: list[Audio]) -> Iterator[Table]:
    """Peers, --max and the slow paths are timed on the first layout alone."""
    paths = cpu_paths(setup)
    speeds = Table("times", f"Speed on one thread, on {joined[0].layout} with {paths[0]}",
                   ["Codec", "Encode × real time", "Decode × real time"])
    ratios = Table("paths", "CPU time of the whole process, over flac's",
                   ["Audio", "Codec", *(f"{way}, {path}" for way in ("Encode", "Decode")
                                        for path in paths)])
    flac = setup.only(FLAC_5, FLAC_8)
    quick = [coder for coder in setup.coders if coder.ours and coder.name != MAX]
    rounds = [(joined[0], quick, [coder for coder in setup.coders if not coder.ours]),
              (joined[0].cut(MAX_SHARE * joined[0].seconds), setup.only(MAX), flac),
              *((audio, quick, flac) for audio in joined[1:])]
    for audio, levels, peers in rounds:
        first = audio.layout == joined[0].layout
        ours = [level.on(path) for level in levels for path in paths
                if path == paths[0] or path not in SLOW_PATHS or (first and level.name == DEFAULT)]
        trips = measure(ours + peers, audio, setup.work, setup.runs) if ours else {}
        if FLAC_5 in trips and FLAC_8 in trips:
            ratios.rows += [against_flac(audio.layout, level, paths, trips) for level in levels]
        names = {level.name: level.on(paths[0]).name for level in levels}
        names.update({peer.name: peer.name for peer in peers if audio is joined[0]})
        speeds.rows += [[name, ratio(audio.seconds, trips[key].encode.cpu),
                         ratio(audio.seconds, trips[key].decode.cpu)]
                        for name, key in names.items() if first and key in trips]
    yield speeds
    yield ratios


def thread_table(setup: Setup, audio: Audio) -> Table:
    table = Table("threads", f"Two threads against one, by wall clock, on {audio.layout}",
                  ["Codec", "Encode speed-up", "Decode speed-up"])
    for single, double in zip(rfa(setup.build), rfa(setup.build, threads=2)):
        runs = 1 if single.name == MAX else THREAD_RUNS * setup.runs
        one, two = measure([single, replace(double, name="two")], audio, setup.work, runs).values()
        table.rows.append([single.name, one.encode.wall / two.encode.wall,
                           one.decode.wall / two.decode.wall])
    return table
