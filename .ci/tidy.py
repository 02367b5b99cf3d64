"""Runs clang-tidy on every variant of each C file. Arguments: JOBS BUILD_DIR FILE..."""

import json
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The build folders, with what clang must be told to read their commands.
TARGETS: dict[str, list[str]] = {
    ".": [],
    "aarch64": ["--target=aarch64-linux-gnu"],
    "mingw": ["--target=x86_64-w64-mingw32"],
    "web": ["--target=wasm32-unknown-emscripten", "--sysroot=/usr/share/emscripten/cache/sysroot"],
}


def variants(build: Path, source: Path) -> set[tuple[str, ...]]:
    """The flags of each native compilation. A cross target counts too where it sees other code."""
    found = {}
    for folder, target in TARGETS.items():
        entries = json.loads((build / folder / "compile_commands.json").read_text())
        commands = [shlex.split(entry["command"]) for entry in entries
                    if Path(entry["file"]).resolve() == source]
        found[folder] = {(*target, *words[1:words.index("-o")]) for words in commands}
    if re.search(r"#.*(NEON|__aarch64__|__ARM)", source.read_text()):
        return found["."] | found["aarch64"]
    return found["."] or found["aarch64"] or found["mingw"] or found["web"]


def tidy(source: Path, flags: tuple[str, ...]) -> bool:
    result = subprocess.run(["clang-tidy", "--quiet", source.resolve(), "--", *flags,
                             "-Wno-unknown-warning-option", "-Wno-ignored-optimization-argument"],
                            capture_output=True, text=True, check=False)
    if result.returncode:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> None:
    jobs, build, *names = sys.argv[1:]
    sources = {Path(name): variants(Path(build), Path(name).resolve()) for name in names}
    unbuilt = [str(source) for source, found in sources.items() if not found]
    with ThreadPoolExecutor(int(jobs)) as pool:
        runs = [pool.submit(tidy, source, flags) for source in sources for flags in sources[source]]
    faulty = sum(not run.result() for run in runs)
    print(f"clang-tidy: {len(runs)} variants of {len(sources)} files, {faulty} with faults")
    if unbuilt:
        print("No build compiles these, so they cannot be checked:", *unbuilt)
    sys.exit(1 if faulty or unbuilt else 0)


if __name__ == "__main__":
    main()
