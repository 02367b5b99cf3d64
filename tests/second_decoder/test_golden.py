"""The golden files decode as docs/format.md says, and between them use all of it."""

import csv
import subprocess
import sys
import zlib
from functools import cache
from pathlib import Path

import pytest

from container import decode
from errors import FormatError
from runs import FLAG_NAMES
from sample_format import SIZES

HERE = Path(__file__).resolve().parent
GOLDEN = HERE.parent / "golden" / "files"
MANIFEST = list(csv.DictReader((GOLDEN / "manifest.tsv").read_text().splitlines(), delimiter="\t"))
GOOD = {row["file"]: (int(row["bytes"]), int(row["crc32"], 16))
        for row in MANIFEST if row["result"] == "OK"}
BAD = {row["file"]: row["result"] for row in MANIFEST if row["result"] != "OK"}

FEATURES = {
    *(f"payload kind {kind}" for kind in range(3)),
    *(f"form {form}" for form in range(4)),
    *(f"method {method}" for method in range(10)),
    *(f"method {method} {group}" for method in (3, 4, 5, 8) for group in ("lone", "paired")),
    *(f"{encoding} samples of {size} bytes" for encoding in SIZES for size in SIZES[encoding]),
    *(f"{order}-endian samples" for order in ("little", "big")),
    *(f"whitening {order}" for order in range(3)),
    *(f"side {side}" for side in (-1, 0, 1)),
    *(f"mdst {flag}" for flag in range(2)),
    *(f"stereo mode {mode}" for mode in range(4)),
    *(f"block size {2**n}" for n in range(6, 15)),
    "full overlap", "shortened overlap",
    "Rice escape", "rANS escape",
    "stored remainder", "deflated remainder",
    "float stray", "float gain", "float precision", "subnormal float", "several stretches",
    "integer low bits", "several spans", "unused bits in a span",
    *(f"packet: {flags}" for flags in FLAG_NAMES.values()),
    *(f"map {kind}" for kind in range(5)),
    *(f"exception in map {kind}" for kind in (2, 3, 4)), "moved tooth",
    *(f"tooth {how}" for how in ("changed by single", "changed by even",
                                 "clipped low", "clipped high")),
    "negative exception", "positive exception", "ranks by method 8",
    *(f"first lag code {code}" for code in range(5)),
    *(f"second lag code {code}" for code in range(3)),
    *(f"joint blocks {way} {far}" for way in ("grow", "shrink") for far in ("twofold", "further")),
    *(f"history: exponent {exponent}" for exponent in ("0", "above 0", "below 0")),
    *(f"history: {samples} bytes" for samples in ("signed of 3", "unsigned of 2", "mu-law of 1",
                                                  "float of 4")),
    "history: span inside a packet", "other channel: float of 8 bytes",
    "lag into the span, whitening 0", "lag across the start of the span",
    "block without taps", "joint group out of order", "joint pair with the higher channel first",
    *(f"{signal}: whitening {order}" for signal in ("history", "other channel")
      for order in range(3)),
    *(f"other channel: exponent {exponent}" for exponent in ("0", "above 0", "below 0")),
    "other channels: 7", "other channels and lags together", "history in a later run",
}


@cache
def decode_golden(name):
    """Returns the source file and the features met."""
    seen = set()
    return decode((GOLDEN / name).read_bytes(), seen), seen


def fingerprint(source):
    return len(source), zlib.crc32(source)


def run_command(*arguments):
    return subprocess.run([sys.executable, "-B", HERE / "decode.py", *arguments],
                          capture_output=True, text=True)


def test_manifest_lists_every_file():
    assert {path.name for path in GOLDEN.glob("*.rfa")} == {*GOOD, *BAD}


@pytest.mark.parametrize("name", GOOD)
def test_good_file_gives_its_bytes(name):
    source, _ = decode_golden(name)
    assert fingerprint(source) == GOOD[name]


@pytest.mark.parametrize("name", BAD)
def test_bad_file_gives_its_error(name):
    with pytest.raises(FormatError) as caught:
        decode_golden(name)
    assert caught.value.name == BAD[name]


def test_good_files_cover_the_format():
    missing = FEATURES.difference(*(decode_golden(name)[1] for name in GOOD))
    assert not missing, "no golden file has: " + ", ".join(sorted(missing))


def test_command_writes_the_source(tmp_path):
    assert run_command(GOLDEN / "metadata.rfa", tmp_path / "out").returncode == 0
    assert fingerprint((tmp_path / "out").read_bytes()) == GOOD["metadata.rfa"]


def test_command_names_the_error(tmp_path):
    result = run_command(GOLDEN / "bad-truncated.rfa", tmp_path / "out")
    assert result.returncode == 1 and "TRUNCATED" in result.stderr
    assert not (tmp_path / "out").exists()
