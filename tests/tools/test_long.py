"""More than 4 GiB of audio through pipes, and memory against length and the count of files."""
import hashlib
import json
import os
import shutil
import subprocess
import threading

import pytest

import audio_files as make
from running import RFDEC, RFENC, info, listing, needs, read, rfdec, rfenc, run, write

MIB = 1 << 20
BLOCK = make.tone(MIB // 4)
TAGS = make.info_list(INAM=b"Long")
MEASURED = ["/usr/bin/time", "-f", '{"kib": %M, "user": %U, "system": %S}', "-o"]
pytestmark = needs("/usr/bin/time")


def wav_header(size, outer):
    return make.wav(b"", size=size % 2 ** 32, outer=outer % 2 ** 32)


def through_pipes(header, mebibytes, tail=b""):
    """Runs source | rfenc | tee a.rfa | rfdec, and returns the tools' peak memory in MiB."""
    pipe = subprocess.PIPE
    encoder = subprocess.Popen([*MEASURED, "rfenc.json", RFENC, "-j2", "-", "-"], stdin=pipe,
                               stdout=pipe)
    copier = subprocess.Popen(["tee", "a.rfa"], stdin=encoder.stdout, stdout=pipe)
    decoder = subprocess.Popen([*MEASURED, "rfdec.json", RFDEC, "-j2", "-", "-"],
                               stdin=copier.stdout, stdout=pipe)
    sent = hashlib.sha1()

    def feed():
        with encoder.stdin:
            for piece in [header] + [BLOCK] * mebibytes + [tail]:
                sent.update(piece)
                encoder.stdin.write(piece)

    feeder = threading.Thread(target=feed)
    feeder.start()
    received = hashlib.file_digest(decoder.stdout, "sha1")
    feeder.join()
    assert [process.wait() for process in (encoder, copier, decoder)] == [0, 0, 0]
    assert received.digest() == sent.digest()
    assert info()["frames"] == mebibytes * MIB // 4
    usage = [json.loads(read(name)) for name in ("rfenc.json", "rfdec.json")]
    print(f"{mebibytes} MiB: rfenc {usage[0]}, rfdec {usage[1]}")
    return [each["kib"] / 1024 for each in usage]


@pytest.fixture(autouse=True)
def remove_large_files(in_empty_folder):
    yield
    for name in os.listdir():
        (shutil.rmtree if os.path.isdir(name) else os.remove)(name)


def test_5_gib_with_a_wrapped_size():
    size = 5120 * MIB
    assert max(through_pipes(wav_header(size, size + 36 + len(TAGS)), 5120, TAGS)) < 64
    assert info()["tags"] == {"TITLE": ["Long"]}


def test_memory_is_flat():
    """A song of five minutes, and ten times that."""
    header = wav_header(0xFFFFFFFF, 0xFFFFFFFF)
    for short, long in zip(through_pipes(header, 50), through_pipes(header, 500)):
        assert long < short + 2


def move_tree(count):
    """Moves small files in, and returns the CPU time in seconds and the peak memory in MiB."""
    for number in range(count):
        write(f"{count}/in/{number % 10}/{number}.wav", make.wav(BLOCK[:400]))
    run(*MEASURED, "rfenc.json", RFENC, "-qr", "-j2", "--copy-others", "--skip-existing",
        "--delete-source", f"{count}/in", "-o", f"{count}/archive")
    assert len(listing(f"{count}/archive")) == count and listing(f"{count}/in") == []
    usage = json.loads(read("rfenc.json"))
    print(f"{count} files: rfenc {usage}")
    return usage["user"] + usage["system"], usage["kib"] / 1024


def test_trees_take_linear_time_and_little_more_memory():
    """Work that grew with the square of the count would take 100 times as long."""
    (short, small), (long, large) = move_tree(1000), move_tree(10000)
    assert long < 30 * short and large < small + 4


@pytest.mark.parametrize("stated", [2 ** 32 + 400, 0x7FFFF000], ids=["wrapped", "placeholder"])
def test_sparse_file_beyond_4_gib(stated):
    size = 2 ** 32 + 400
    os.truncate(write("a.wav", wav_header(stated, stated + 36)), 44 + size)
    assert "note" not in rfenc("--fast", "a.wav").said
    assert info()["frames"] == size // 4
    start = run("sh", "-c", f"'{RFDEC}' --skip 1 a.rfa - | head -c 80").stdout
    assert start[:4] == b"RF64" and int.from_bytes(start[28:36], "little") == size - 4
    assert "4 GiB" in rfdec("a.rfa", "a.aiff", code=1).said
