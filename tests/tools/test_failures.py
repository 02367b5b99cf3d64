"""Damaged input, a failing system, and headers that lie."""
import os
import random
import re
import resource
import struct
import zlib

import pytest

import audio_files as make
from running import (BUILD, RFDEC, RFENC, decode, encode, info, listing, not_sanitized, posix_only,
                     read, rfdec, rfenc, run, write)

NOISE = random.Random(1).randbytes(4 * 5000)
SONG = make.wav(NOISE, make.fmt(rate=1000))
TAGGED = make.wav(make.tone(300), after=make.info_list(IPRD=b"A") + make.tagged_id3())


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 4]) + data[at + 1:]


@pytest.fixture
def packed():
    """Five packets of a second each."""
    encode(SONG, "--packet-frames", "1000")
    return read("a.rfa")


def test_damage_is_reported_with_its_time(packed):
    write("a.rfa", flipped(packed, len(packed) // 2))
    write("a.wav", b"old")
    for tool, arguments in [(rfdec, ["-t"]), (rfdec, ["-f"]), (rfdec, ["--skip=1500", "-ob.wav"]),
                            (rfenc, ["-ob.rfa"])]:
        assert "a.rfa: damaged at 0:02.000" in tool(*arguments, "a.rfa", code=1).said
    rfenc("--retag", "--tag=A=1", "a.rfa", code=1)
    assert listing() == ["a.rfa", "a.wav"] and read("a.wav") == b"old"


def test_every_flip_and_cut_of_a_small_file_fails():
    encode(make.wav(make.tone(12), after=make.info_list(INAM=b"T")), "--packet-frames=5")
    data = read("a.rfa")
    for at in range(len(data)):
        write(f"bad/flip{at}.rfa", flipped(data, at))
        write(f"bad/cut{at}.rfa", data[:at])
    assert f"0 of {2 * len(data)} files done" in rfdec("-r", "bad", "-o", "out", code=1).said
    assert listing("out") == []
    assert rfdec("--salvage", "-r", "bad", "-o", "out", code=1).said.count("\n0 of ") == 1


def test_truncation_is_reported_by_every_mode(packed):
    write("a.rfa", packed[:len(packed) * 7 // 10])
    for options in (["-t"], ["--info"], ["--skip=10"], ["--until=4500"], ["--format=flac"]):
        assert "truncated at 0:03.000" in rfdec(*options, "a.rfa", code=1).said
    assert listing() == ["a.rfa"]


def test_salvage_keeps_timing(packed):
    write("a.rfa", flipped(packed, len(packed) // 2))
    assert "silence until 0:03.000" in rfdec("--salvage", "a.rfa", code=1).said
    patched = NOISE[:8000] + bytes(4000) + NOISE[12000:]
    assert read("a.wav") == make.wav(patched, make.fmt(rate=1000))


def test_salvage_replaces_a_lost_header_and_a_lost_end():
    junk = random.Random(3).randbytes(3000)
    encode(make.wav(NOISE, make.fmt(rate=1000), before=make.chunk(b"junk", junk)))
    write("a.rfa", flipped(read("a.rfa"), 1500)[:-3])
    rfdec("--salvage", "a.rfa", code=1)
    assert read("a.wav") == SONG


@pytest.mark.parametrize("spot, pictures", [(b"RFA", 1), (b"IHDR", 0)])
def test_salvage_keeps_the_tags_that_are_whole(spot, pictures):
    encode(SONG, "--tag=ARTIST=Nina", "--picture", write("cover.png", make.png()))
    write("a.rfa", flipped(read("a.rfa"), read("a.rfa").index(spot) + 5))
    rfdec("--salvage", "a.rfa", "b.flac", code=1)
    rfenc("b.flac")
    assert info("b.rfa")["tags"]["ARTIST"] == ["Nina"]
    assert len(info("b.rfa")["pictures"]) == pictures


def test_bytes_after_the_end(packed):
    assert "ID3v1" in rfdec("-t", write("a.rfa", packed + b"TAG" + bytes(125))).said
    assert decode() == SONG and info()["frames"] == 5000
    assert "follow the end" in rfdec("-t", write("a.rfa", packed * 2), code=1).said


def test_newer_files_say_so(packed):
    write("a.rfa", packed[:4] + b"\2" + packed[5:])
    for mode in ("-t", "--info"):
        assert "newer version" in rfdec(mode, "a.rfa", code=1).said

    at = packed.index(b"\xf5\x52\x9cP")
    header = packed[at:at + 3] + b"Q" + packed[at + 4:at + 28]
    write("a.rfa", packed[:at] + header + struct.pack("<I", zlib.crc32(header)) + packed[at + 32:])
    assert "from a newer release" in rfdec("-t", "a.rfa", code=1).said


def limited(kind, amount):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (amount, amount))}


@posix_only
def test_write_that_fails_halfway(packed):
    write("a.wav", SONG)
    small_files = limited(resource.RLIMIT_FSIZE, 9000)
    assert "cannot write a.rfa" in rfenc("-f", "a.wav", code=3, **small_files).said
    rfenc("--retag", "--tag=A=1", "a.rfa", code=3, **small_files)
    rfdec("-f", "a.rfa", code=3, **small_files)
    rfdec("a.rfa", "a.flac", code=3, **small_files)
    assert listing() == ["a.rfa", "a.wav"] and (read("a.rfa"), read("a.wav")) == (packed, SONG)


def test_full_disk_and_closed_pipe(packed):
    with open("/dev/full", "wb") as full:
        assert "No space left" in rfdec("a.rfa", "-", stdout=full, code=3).said
        rfdec("--info", "a.rfa", stdout=full, code=3)
    reading, writing = os.pipe()
    os.close(reading)
    assert "Broken pipe" in rfdec("a.rfa", "-", stdout=writing, code=3).said
    os.close(writing)


@posix_only
@not_sanitized
@pytest.mark.parametrize("command", [
    [RFENC, "--tag=A=1", "--picture=in/a.png", "-r", "in", "-o", "."], [RFENC, "a.rfa", "out.rfa"],
    [RFENC, "a.flac", "out.rfa"], [RFENC, "--retag", "--tag=A=1", "a.rfa", "out.rfa"],
    [RFDEC, "a.rfa", "out.wav"], [RFDEC, "--skip=1", "a.rfa", "out.aiff"],
    [RFDEC, "a.rfa", "out.flac"], [RFDEC, "--json", "a.rfa"],
    [RFDEC, "-r", "--copy-others", "others", "-o", "."]], ids=range(9))
def test_every_allocation_may_fail(command):
    encode(TAGGED)
    rfdec("a.rfa", "a.flac")
    write("in/out.wav", TAGGED)
    write("in/a.png", make.png())
    write("others/deep/rip.log", b"log")
    before = listing()

    def attempt(number):
        result = run(*command, "-qj1", code=None, env={
            "LD_PRELOAD": str(BUILD / "tests/libfailing_malloc.so"), "FAIL_AT": str(number)})
        made = {name: read(name) for name in listing() if name not in before}
        for name in made:
            os.remove(name)
        counts = re.search(r"allocations (\d+), unreleased (\d+)", result.said)
        assert counts, (number, result.returncode, result.said)
        return result, made, int(counts[1]), int(counts[2])

    good, expected, count, unreleased = attempt(0)
    assert good.returncode == 0 and count > 5
    for number in range(1, count + 1):
        result, made, _, left = attempt(number)
        assert left <= unreleased, (number, result.said)
        if result.returncode == 0:
            assert (made, result.stdout) == (expected, good.stdout), number
        else:
            whole = expected if "cannot make the folder" in result.said else {}  # that comes last
            assert (result.returncode, made) == (3, whole), (number, result.said)
            assert "memory" in result.said.lower(), number


LIES = {
    "huge chunk": (lambda: make.wav(b"", before=make.chunk(b"LIST", b"INFO", size=2 ** 32 - 2))[:-8]
                   + bytes(70 << 20), 1),
    "huge ID3 tag": (lambda: b"ID3\3\0\0\x7f\x7f\x7f\x7f" + bytes(1000), 1),
    "huge in CAF": (lambda: make.caf(b"", before=make.caf_chunk(b"info", b"", 2 ** 62))[:-16], 1),
    "huge offset": (lambda: make.aiff(b"")[:-8] + b"\xff" * 16, 1),
    "endless chunks": (lambda: make.wav(b"", before=make.chunk(b"JUNK", b"") * 70000), 1),
    "endless FLAC blocks": (lambda: b"fLaC" + b"\1\0\0\0" * 70000, 1),
    "many tags": (lambda: make.wav(b"", after=make.id3([(b"TPE1", b"\0" + b"a\0" * 10 ** 6)])), 0),
    "huge text": (lambda: make.wav(b"", after=make.info_list(ICMT=b"\xe9" * (20 << 20))), 0),
}


@posix_only
@not_sanitized
@pytest.mark.parametrize("lie", LIES)
def test_limits_hold_under_a_memory_cap(lie):
    build, code = LIES[lie]
    data = build()
    for source in (write("a.wav", data), "-"):
        said = rfenc("-fj1", source, "a.rfa", data=data if source == "-" else b"", code=code,
                     **limited(resource.RLIMIT_AS, 256 << 20)).said
        assert code == 1 or ("beyond the limits" in said and decode() == data)
