"""Whole trees: copying what is not audio, resuming, and moving in spite of kills and full disks."""
import os
import pathlib
import random
import shutil
import signal

import pytest

import audio_files as make
from running import (RFENC, contents, listing, needs, on_both_posix_sides, posix_only, read, rfdec,
                     rfenc, run, traced, write)

SONGS = {f"{'ab'[n % 2]}/disc {n % 3}/{n}.wav": make.wav(make.tone(200 + n)) for n in range(8)}
OTHERS = {"a/cover.png": make.png(), "a/rip.log": b"log", "empty.txt": b"", "b/.hidden": b"x",
          "a/._0.wav": b"\0\5\x16\7", "a/.AppleDouble/0.wav": b"\0\5\x16\7",
          "a/alone.wvc": b"no .wv is beside it", "large.bin": random.Random(1).randbytes(150000)}
TREE = ["-r", "--copy-others", "in", "-o", "archive"]
MOVE = [*TREE, "--skip-existing", "--delete-source"]


def times(folder):
    return {str(path.relative_to(folder)): path.lstat().st_mtime_ns
            for path in pathlib.Path(folder).rglob("*")}


def plant():
    for name, data in (SONGS | OTHERS).items():
        write(f"in/{name}", data)
    os.makedirs("in/b/nothing/here", exist_ok=True)
    for number, name in enumerate(times("in")):
        os.utime(f"in/{name}", ns=(0, 10 ** 18 + number * 1000000100))


def restore():
    shutil.rmtree("out", ignore_errors=True)
    rfdec("-r", "--copy-others", "archive", "-o", "out")
    return contents("out")


def test_tree_comes_back_with_its_times():
    plant()
    assert "16 of 16 files done, 0 failed, 8 copied" in rfenc(*TREE).said
    assert restore() == SONGS | OTHERS and times("out") == times("in")


def test_others_are_passed_over_unless_asked_for():
    plant()
    assert "8 of 8 files done, 0 failed, 8 passed over" in rfenc("-r", "in", "-o", "archive").said
    assert "needs a folder" in rfenc("-r", "--copy-others", "in", code=2).said
    rfenc("--copy-others", "in/a/rip.log", "in/a/disc 0/0.wav", "-o", "named")
    assert listing("named") == ["0.rfa", "rip.log"]


@posix_only
def test_links_and_pipes():
    write("in/d/a.wav", SONGS["a/disc 0/0.wav"])
    write("outside.txt", b"text")
    links = {"file": "../outside.txt", "folder": "d", "loop": ".", "nowhere": "missing"}
    for name, target in links.items():
        os.symlink(target, f"in/{name}")
    os.mkfifo("in/pipe.wav")
    assert "4 copied, 1 passed over" in rfenc(*TREE).said
    assert read("archive/file") == b"text" and not os.path.islink("archive/file")
    assert all(os.readlink(f"archive/{name}") == links[name] for name in list(links)[1:])
    assert "5 skipped" in rfenc(*TREE, "--skip-existing").said


@pytest.mark.parametrize("output, count", [("in/archive", 32), ("in", 24)])
def test_output_within_the_tree_is_not_copied_again(output, count):
    plant()
    for _ in range(2):
        rfenc("-r", "--copy-others", "--skip-existing", "in", "-o", output)
    assert len(listing("in")) == count


@needs("wavpack")
def test_correction_file_is_neither_a_source_nor_an_other():
    song = SONGS["a/disc 0/0.wav"]
    run("wavpack", "-q", "-b3", "-c", "-d", write("in/a.wav", song))
    assert listing("in") == ["a.wv", "a.wvc"]
    rfenc(*MOVE)
    assert listing("in") == [] and restore() == {"a.wav": song}


def test_copy_is_skipped_only_if_equal():
    plant()
    rfenc(*TREE)
    changed = OTHERS["large.bin"][:-1] + b"!"
    write("archive/large.bin", changed)
    said = rfenc(*TREE, "--skip-existing", code=3).said
    assert "large.bin already exists, and differs" in said
    assert "1 failed, 15 skipped" in said and read("archive/large.bin") == changed
    assert "15 skipped, 1 copied" in rfenc(*TREE, "--skip-existing", "-f").said
    assert restore() == SONGS | OTHERS


def test_copy_and_conversion_never_share_a_name():
    rfenc(write("in/a.wav", SONGS["a/disc 0/0.wav"]))
    write("in/a.wav", SONGS["b/disc 1/1.wav"])
    assert "has the same output name" in rfenc(*TREE, "-f", "--delete-source", "-j1", code=3).said
    assert listing("in") == ["a.rfa", "a.wav"] and read("archive/a.rfa") == read("in/a.rfa")


def check_moved(encoder):
    run(encoder, *MOVE)
    assert contents("in") == OTHERS and len(listing("archive")) == len(SONGS | OTHERS)
    assert restore() == SONGS | OTHERS
    shutil.rmtree("archive")


@posix_only
@needs("strace")
@on_both_posix_sides
def test_move_that_is_killed_at_random_points_loses_nothing(encoder):
    rng = random.Random(3)
    kills = 0
    for _ in range(5):
        plant()
        for _ in range(4):
            call = rng.choice(["write", "fsync", "/^link", "/^unlink", "/^mkdir", "utimensat"])
            result = traced(f"--inject={call}:signal=KILL:when={rng.randint(1, 4)}", "-e", call,
                            encoder, "-qj2", *MOVE, code=None)
            assert result.returncode in (0, -signal.SIGKILL), result.said
            kills += result.returncode != 0
            assert encoder != RFENC or not list(pathlib.Path("archive").rglob(".rfa-*"))
        check_moved(encoder)
    assert kills >= 10


@posix_only
@needs("strace")
@pytest.mark.parametrize("call", ["write", "fsync", "/^link", "/^mkdir"])
def test_move_to_a_disk_that_fills_loses_nothing(call):
    plant()
    traced(f"--inject={call}:error=ENOSPC:when=5+", "-e", call, RFENC, "-qj1", *MOVE, code=3)
    assert set(SONGS) & set(listing("in"))
    check_moved(RFENC)


@posix_only
@needs("strace")
@pytest.mark.parametrize("is_resumed", [False, True])
def test_source_goes_only_after_its_output_is_flushed(is_resumed):
    write("in/a.wav", SONGS["a/disc 0/0.wav"])
    if is_resumed:
        rfenc(*TREE)
    calls = traced("-y", "-e", "fsync,/^unlink", RFENC, "-j1", *MOVE).calls
    assert "/archive/" in calls[-3] and "/archive>" in calls[-2] and '"in/a.wav"' in calls[-1]


@posix_only
def test_source_is_kept_while_it_is_written_or_its_output_is_a_stream():
    with open(write("a.wav", SONGS["a/disc 0/0.wav"]), "ab"):
        assert "open for writing" in rfenc("--delete-source", "a.wav").said
    rfenc("--delete-source", "a.wav", "/dev/null", code=None)
    assert listing() == ["a.rfa", "a.wav"]


@posix_only
def test_every_name_of_a_source_is_moved():
    song = SONGS["a/disc 0/0.wav"]
    os.link(write("in/a.wav", song), "in/hard.wav")
    os.symlink("a.wav", "in/soft.wav")
    rfenc(*MOVE)
    assert restore() == {"a.wav": song, "hard.wav": song, "soft.wav": song}
