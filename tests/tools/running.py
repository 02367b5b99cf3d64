"""Runs the built tools in the current folder."""
import json
import os
import pathlib
import re
import shutil
import signal
import subprocess
import tempfile

import pytest

BUILD = pathlib.Path(os.environ["RFA_BUILD_DIR"])
SHARED = pathlib.Path(os.environ.get("RFA_SHARED_DIR", "/nonexistent"))
WINDOWS = (BUILD / "rfenc.exe").exists()
RFENC, RFDEC = (str(BUILD / name) + ".exe" * WINDOWS for name in ("rfenc", "rfdec"))
PLAIN_RFENC = str(BUILD / "tests/rfenc_plain")
WINE = shutil.which("wine64", path=f"/usr/lib/wine:{os.environ['PATH']}") or shutil.which("wine")
SANITIZED = any(mark in pathlib.Path(RFENC).read_bytes() for mark in (b"__asan_", b"__tsan_"))

not_sanitized = pytest.mark.only_if(not SANITIZED)  # sanitizers take over memory
posix_only = pytest.mark.only_if(not WINDOWS)
with_shared = pytest.mark.only_if(SHARED.is_dir())
on_both_posix_sides = pytest.mark.parametrize(
    "encoder", [RFENC, pytest.param(PLAIN_RFENC, marks=posix_only)], ids=["native", "plain"])


def needs(*programs):
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {missing}")


def environment(**extra):
    """A sanitizer's finding must not pass for the tools' own exit code 1."""
    finding = "exitcode=99"
    return os.environ | {"ASAN_OPTIONS": finding, "UBSAN_OPTIONS": finding} | extra


def command_line(*words):
    return [WINE] * str(words[0]).endswith(".exe") + [str(word) for word in words]


def run(*command, code=0, data=b"", env=None, **options):
    """Checks the exit code, unless code is None. The result's .said is standard error."""
    options.setdefault("stdout", subprocess.PIPE)
    result = subprocess.run(command_line(*command), input=data, stderr=subprocess.PIPE,
                            env=environment(**env or {}), timeout=300, **options)
    result.said = result.stderr.decode(errors="replace")
    assert code in (None, result.returncode), f"exit code {result.returncode}: {result.said}"
    return result


def rfenc(*arguments, **options):
    return run(RFENC, *arguments, **options)


def rfdec(*arguments, **options):
    return run(RFDEC, *arguments, **options)


def traced(*options_and_command, **options):
    """Runs under strace, which can also make calls fail. The result's .calls is the trace."""
    with tempfile.NamedTemporaryFile("r") as trace:
        result = run("strace", "-f", "-o", trace.name, *options_and_command, **options,
                     env={"ASAN_OPTIONS": "detect_leaks=0:exitcode=99"})
        result.calls = re.findall(r"^\d+ +(\w+\(.*)", trace.read(), re.M)
    return result


def start_halfway(command, data, **options):
    """A pipe holds little, so once this returns the tool has begun to write."""
    process = subprocess.Popen(command_line(*command), stdin=subprocess.PIPE, env=environment(),
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                               bufsize=0, **options)
    process.stdin.write(data[:-1000])
    return process


def write(name, data):
    path = pathlib.Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return name


def read(name):
    return pathlib.Path(name).read_bytes()


def listing(folder="."):
    return sorted(str(path.relative_to(folder)) for path in pathlib.Path(folder).rglob("*")
                  if not path.is_dir())


def contents(folder="."):
    return {name: read(f"{folder}/{name}") for name in listing(folder)}


def encode(data, *options, name="a.rfa", piped=False):
    """Returns what rfenc said."""
    source = "-" if piped else write("source", data)
    said = rfenc("-f", *options, source, name, data=data if piped else b"").said
    pathlib.Path("source").unlink(missing_ok=True)
    return said


def decode(*options, name="a.rfa"):
    return rfdec(*options, name, "-").stdout


def infos(names):
    lines = rfdec("--info", "--json", *names).stdout.splitlines()
    assert len(lines) == len(names)
    return [json.loads(line) for line in lines]


def info(name="a.rfa"):
    return infos([name])[0]


def ffmpeg(*arguments, data=b""):
    return run("ffmpeg", "-v", "error", *arguments, data=data).stdout
