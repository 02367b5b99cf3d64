#!/usr/bin/env python3
"""Compares RFA with FLAC, WavPack, ALAC and TTA on a folder of audio, verifying each round trip."""

import argparse
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator, Optional

from bench import coders, sections, speeds, structure
from bench.audio import Audio, Joiner, Unusable
from bench.plot import Point, plot
from bench.table import Table, printable

BUILD = Path(__file__).resolve().parent.parent / "build"
TOOLS = ["rfenc", "rfdec", "bench_decode", "bench_seek"]
SECTIONS = ["library", "sizes", "times", "threads", "signals", "floats", "scaled", "repeats",
            "seeking"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=Path("/usr/share/sonic-pi/samples"),
        help="lossless audio, subfolders included (default: Debian's sonic-pi-samples)")
    add("--build", type=Path, default=BUILD, help="the build folder (default: build)")
    add("--out", type=Path, help="where the results go (default: BUILD/benchmark)")
    add("--quick", action="store_true",
        help="only FLAC and RFA up to --best, the first three sections, and the commonest layout")
    add("--only", action="append", choices=SECTIONS, help="run this section; may be repeated")
    add("--runs", type=int, default=3, help="timed runs, of which the best counts (default: 3)")
    add("--minutes", type=float, default=4, help="length of the timed audio (default: 4)")
    add("--edge-cases", type=Path, metavar="FOLDER", help="files to list among the signals")
    add("--clips", type=Path, metavar="FOLDER", help="short files to decode one by one")
    add("--repeats", type=Path, action="append", default=[], metavar="PATH",
        help="a file or folder with repeats or many channels, for --max; may be repeated")
    add("--tracks", type=Path, metavar="FOLDER",
        help="unmastered tracks for --max, which are also mastered and mixed with live music")
    arguments = parser.parse_args()
    if arguments.runs < 1 or not 0.01 <= arguments.minutes <= 30:
        parser.error("--runs is at least 1, and --minutes from 0.01 to 30")
    for folder in (arguments.folder, arguments.edge_cases, arguments.clips, arguments.tracks):
        if folder and not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    for path in arguments.repeats:
        if not path.exists():
            parser.error(f"{path} does not exist")
    arguments.build = arguments.build.resolve()
    for tool in ("flac", *(arguments.build / name for name in TOOLS)):
        if not shutil.which(tool):
            parser.error(f"{tool} is missing: run setup.sh, or give --build")
    arguments.out = arguments.out or arguments.build / "benchmark"
    arguments.only = arguments.only or (SECTIONS[:3] if arguments.quick else SECTIONS)
    return arguments


def memory_folder() -> Optional[str]:
    """A memory file system with room, so that no disk is timed."""
    if Path("/dev/shm").is_dir() and shutil.disk_usage("/dev/shm").free > 2**31:
        return "/dev/shm"
    print("/dev/shm has under 2 GiB free, so times include the disk.", file=sys.stderr)
    return None


def describe(arguments: argparse.Namespace, setup: sections.Setup) -> str:
    info = Path("/proc/cpuinfo")
    models = [line.split(":")[1].strip() for line in info.read_text().splitlines()
              if line.startswith("model name")] if info.exists() else []
    versions = [subprocess.run([tool, "-version" if tool == "ffmpeg" else "--version"], text=True,
                               capture_output=True, check=False).stdout.partition("\n")[0]
                for tool in dict.fromkeys(coder.encode[0] for coder in setup.coders)]
    return (f"# Benchmark on {printable(arguments.folder.resolve().name)}\n\n"
            f"{models[0] if models else platform.machine()}; "
            f"{'; '.join(version.partition(' Copyright')[0] for version in versions)}.\n"
            f"Times are the best of {setup.runs} on {arguments.minutes:g} minutes of audio.\n")


def listed(*paths: Optional[Path]) -> Iterator[tuple[str, Audio]]:
    return (recording for path in paths if path for recording in sections.recordings(path))


def run_sections(arguments: argparse.Namespace, setup: sections.Setup) -> Iterator[Table]:
    joiner = Joiner(arguments.minutes * 60)
    files = {}
    for name, audio in sections.recordings(arguments.folder):
        joiner.add(audio)
        if "sizes" in arguments.only:
            files[name] = sections.sizes_of(setup, setup.coders, name, audio)
    joined = joiner.commonest(1 if arguments.quick else 3)
    if not joined:
        raise Unusable(f"{arguments.folder} holds no lossless integer audio")
    looped = [audio.looped(joiner.seconds) for audio in joined]
    if "library" in arguments.only:
        yield speeds.library_table(setup, looped[0], [clip for _, clip in listed(arguments.clips)])
    if files:
        sections.file_table(setup, files).write_csv(arguments.out)
        yield sections.size_table(setup, files)
    if "times" in arguments.only:
        yield from speeds.time_tables(setup, looped)
    if "threads" in arguments.only:
        yield speeds.thread_table(setup, looped[0])
    if "signals" in arguments.only:
        yield sections.signal_table(setup, joined[0], arguments.edge_cases)
    if "floats" in arguments.only:
        yield sections.float_table(setup, joined)
    if "scaled" in arguments.only:
        yield structure.scaled_table(setup, joined[0])
    if "repeats" in arguments.only:
        yield structure.repeat_table(setup, listed(*arguments.repeats), listed(arguments.tracks),
                                     joined[0])
        yield structure.mix_table(setup, joined[0])
    if "seeking" in arguments.only:
        yield sections.seek_table(setup, looped[0])


def draw(sizes: Table, times: Table, setup: sections.Setup) -> str:
    size = {row[0]: row[3] for row in sizes.rows}
    ours = {coder.name for coder in setup.coders if coder.ours}
    points = [Point(str(name), name in ours, 100 * share, (encode, decode))
              for name, encode, decode in times.rows
              if isinstance(share := size.get(name), float)
              and isinstance(encode, float) and isinstance(decode, float)]
    return plot(points, f"Total size of {sizes.rows[0][1]} files, with flac -8 as 100%. "
                        f"{times.title}, by the CPU time of the process.")


def benchmark(arguments: argparse.Namespace, work: Path) -> None:
    peers = coders.flac() + ([] if arguments.quick else coders.other_peers())
    ours = [coder for coder in coders.rfa(arguments.build)
            if coder.name != coders.MAX or not arguments.quick or "repeats" in arguments.only]
    setup = sections.Setup(arguments.build, work, ours + peers, arguments.runs)
    arguments.out.mkdir(parents=True, exist_ok=True)
    report = [describe(arguments, setup)]
    print(report[0], flush=True)
    tables = {}
    for table in run_sections(arguments, setup):
        if table.rows:
            tables[table.name] = table
            table.write_csv(arguments.out)
            report.append(table.markdown())
            print(report[-1], flush=True)
    (arguments.out / "results.md").write_text("\n".join(report), encoding="utf-8")
    if "sizes" in tables and "times" in tables:
        svg = draw(tables["sizes"], tables["times"], setup)
        (arguments.out / "plot.svg").write_text(svg, encoding="utf-8")
    print(f"The results are in {arguments.out}")


def main() -> None:
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory(prefix="rfa-benchmark-", dir=memory_folder()) as work:
            benchmark(arguments, Path(work))
    except (coders.Failure, Unusable, OSError) as error:
        sys.exit(printable(f"benchmark: {error}"))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
