"""Files written by other software, when RFA_SHARED_DIR has them."""
import csv
import os

import pytest

from flac_files import flac_contents
from running import SHARED, ffmpeg, infos, listing, needs, read, rfdec, rfenc

CONTAINERS = SHARED / "containers"
pytestmark = pytest.mark.skipif(not CONTAINERS.is_dir(), reason="no shared folder")


def rows(expect):
    with open(CONTAINERS / "SOURCES.tsv", newline="") as table:
        found = [row for row in csv.DictReader(table, delimiter="\t") if row["expect"] in expect]
    assert found
    return found


def encode_rows(chosen):
    """Links the files under their row numbers, since some differ only in their extension."""
    for number, row in enumerate(chosen):
        os.symlink(CONTAINERS / row["file"], f"{number}.wav")
    rfenc("-V", *[f"{number}.wav" for number in range(len(chosen))])
    packed = [f"{number}.rfa" for number in range(len(chosen))]
    for row, about in zip(chosen, infos(packed)):
        assert row["frames"] in ("", str(about["frames"])), row["file"]
    rfdec(*packed, "-o", "out")
    return sorted((f"out/{name}" for name in listing("out")),
                  key=lambda name: int(name[4:].split(".")[0]))


def test_identical():
    chosen = rows(["identical", "either"])
    for row, restored in zip(chosen, encode_rows(chosen), strict=True):
        assert read(restored) == read(CONTAINERS / row["file"]), row["file"]


@needs("ffmpeg")
def test_same_samples():
    chosen = rows(["samples"])
    names = encode_rows(chosen) + [CONTAINERS / row["file"] for row in chosen]
    ffmpeg(*[word for name in names for word in ("-i", name)],
           *[word for n in range(len(names)) for word in ("-map", n, "-f", "f64le", f"{n}.out")])
    for number, row in enumerate(chosen):
        assert read(f"{number}.out") == read(f"{number + len(chosen)}.out") != b"", row["file"]


def test_refused():
    for row in rows(["refuse"]):
        said = rfenc(CONTAINERS / row["file"], "a.rfa", code=1).said.split(": ", 2)[2]
        assert any(name in said for name in ("ADPCM", "GSM", "-bit integer")), row["file"]
    assert listing() == []


@needs("flac")
def test_flac_there_and_back():
    rfenc("--fast", "-r", SHARED / "flac", "-o", "packed")
    rfdec("-r", "packed", "--format", "flac", "-o", "back")
    assert listing("back") == [name for name in listing(SHARED / "flac") if name.endswith(".flac")]
    for name in listing("back"):
        assert flac_contents(f"back/{name}") == flac_contents(SHARED / "flac" / name), name
