"""Runs the built tools in the current folder."""
import json
import os
import pathlib
import shutil
import subprocess

import pytest

BUILD = pathlib.Path(os.environ["RFA_BUILD_DIR"])
SHARED = pathlib.Path(os.environ.get("RFA_SHARED_DIR", "/nonexistent"))
WINDOWS = (BUILD / "rfenc.exe").exists()
RFENC, RFDEC = (str(BUILD / name) + ".exe" * WINDOWS for name in ("rfenc", "rfdec"))
SANITIZED = any(mark in pathlib.Path(RFENC).read_bytes() for mark in (b"__asan_", b"__tsan_"))

not_sanitized = pytest.mark.only_if(not SANITIZED)  # sanitizers take over memory
posix_only = pytest.mark.only_if(not WINDOWS)
with_shared = pytest.mark.only_if(SHARED.is_dir())


def needs(*programs):
    missing = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {missing}")


def environment(**extra):
    """A sanitizer's finding must not pass for the tools' own exit code 1."""
    finding = "exitcode=99"
    return os.environ | {"ASAN_OPTIONS": finding, "UBSAN_OPTIONS": finding} | extra


def run(*command, code=0, data=b"", env=None, **options):
    """Checks the exit code, unless code is None. The result's .said is standard error."""
    options.setdefault("stdout", subprocess.PIPE)
    result = subprocess.run([str(word) for word in command], input=data, stderr=subprocess.PIPE,
                            env=environment(**env or {}), timeout=300, **options)
    result.said = result.stderr.decode(errors="replace")
    assert code in (None, result.returncode), result.said
    return result


def rfenc(*arguments, **options):
    return run(RFENC, *arguments, **options)


def rfdec(*arguments, **options):
    return run(RFDEC, *arguments, **options)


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
