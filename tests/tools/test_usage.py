"""Names, batches, the terminal and exit codes."""
import os
import pathlib
import pty
import re
import subprocess

import pytest

import audio_files as make
from running import (RFDEC, RFENC, decode, encode, info, listing, posix_only, read, rfdec, rfenc,
                     run, write)

SONG = make.wav(make.tone(2000))
OTHER = make.wav(make.tone(700))
ROOT = pathlib.Path(__file__).parents[2]


def test_default_names_and_closing_line():
    said = rfenc(write("a.wav", SONG)).said
    ratio = len(read("a.rfa")) / len(SONG)
    assert re.fullmatch(rf"a.wav -> a.rfa: 8.04 kB to .*, ratio {ratio:.3f}, .*x real time\n", said)
    os.remove("a.wav")
    assert rfdec("-q", "a.rfa").said == ""
    assert read("a.wav") == SONG and listing() == ["a.rfa", "a.wav"]


def test_two_audio_files_are_two_inputs():
    rfenc("-f", write("a.wav", SONG), write("b.wav", OTHER))
    assert read("b.wav") == OTHER == decode(name="b.rfa")
    assert "gone.wav" in rfenc("-f", "a.wav", "gone.wav", code=3).said
    assert "gone.wav" not in listing()


def test_overwriting_needs_force():
    write("a.rfa", b"old")
    assert "-f" in rfenc(write("a.wav", SONG), code=3).said
    assert read("a.rfa") == b"old"
    rfenc("-f", "a.wav")
    write("a.wav", b"old")
    rfdec("a.rfa", code=3)
    assert read("a.wav") == b"old"


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_output_is_never_the_input(link):
    encode(SONG)
    packed = read("a.rfa")
    link(write("a.wav", SONG), "link.rfa")
    link("a.rfa", "link.wav")
    for tool, arguments in [(rfenc, ["a.wav", "link.rfa"]), (rfenc, ["a.wav", "a.wav"]),
                            (rfenc, ["a.rfa"]), (rfdec, ["a.rfa", "link.wav"]),
                            (rfdec, ["a.rfa", "-o", "a.rfa"])]:
        assert "same file" in tool("-f", *arguments, code=2).said
    with open("a.rfa", "ab") as same:
        assert "same file" in rfdec("a.rfa", "-", stdout=same, code=2).said
    assert (read("a.wav"), read("a.rfa")) == (SONG, packed)


def test_wav_given_to_rfdec():
    said = rfdec("-f", write("a.wav", SONG), write("b.wav", OTHER), code=1).said
    assert "a.wav: not an RFA file: it is WAV" in said
    assert (read("a.wav"), read("b.wav")) == (SONG, OTHER)


@posix_only
def test_times_and_permissions_carry_over():
    os.chmod(write("a.wav", SONG), 0o640)
    os.utime("a.wav", ns=(10 ** 18, 10 ** 18 + 5000))
    rfenc("a.wav")
    rfdec("a.rfa", "b.wav")
    for name in ("a.rfa", "b.wav"):
        status = os.stat(name)
        assert (status.st_mode & 0o777, status.st_mtime_ns) == (0o640, 10 ** 18 + 5000)


def test_tree_is_mirrored_past_bad_files():
    for name, data in [("a.wav", SONG), ("x/bad.wav", b"RIFF"), ("x/y/b.WAV", OTHER),
                       ("x/bare", OTHER), ("x/cover.png", make.png()), ("x/._b.wav", b"\0\5")]:
        write(f"music/{name}", data)
    os.symlink("..", "music/x/loop")
    said = rfenc("-r", "music/", "-o", "archive", code=1).said
    assert "music/x/bad.wav: " in said
    assert said.splitlines()[-1].startswith("3 of 4 files done, 1 failed, 3 passed over: ")
    assert listing("archive") == ["a.rfa", "x/bare.rfa", "x/y/b.rfa"]
    assert "3 of 3 files done" in rfdec("-t", "-r", "archive").said
    rfdec("-r", "archive", "-o", "back")
    assert (read("back/a.wav"), read("back/x/y/b.wav")) == (SONG, OTHER)


def test_empty_tree_does_not_test_as_good():
    os.mkdir("archive")
    assert "no file" in rfdec("-t", "-r", "archive", code=3).said


def test_cut_never_takes_the_name_of_the_whole():
    rfenc(write("a.wav", SONG))
    rfdec("-f", "--until=1", "a.rfa")
    assert listing() == ["a.cut.wav", "a.rfa", "a.wav"] and read("a.wav") == SONG


def test_two_inputs_never_share_an_output():
    said = rfenc("-f", write("a.wav", SONG), write("a.aiff", make.aiff(bytes(8))), code=3).said
    assert "a.aiff: left out, since a.wav" in said
    assert decode() == SONG


def test_recompressing_equals_compressing():
    data = make.wav(make.tone(2000), after=make.chunk(b"id3 ", make.tagged_id3()))
    encode(data, "--fast")
    encode(data, "--best", "-V", "--packet-frames=512", name="direct.rfa")
    rfenc("--best", "--packet-frames=512", "a.rfa", "new.rfa")
    assert read("new.rfa") == read("direct.rfa")
    assert info("new.rfa")["packet_frames"] == 512


def test_devices_are_written_not_replaced():
    os.mkfifo("out.rfa")
    with subprocess.Popen(["cat", "out.rfa"], stdout=subprocess.PIPE) as reader:
        rfenc(write("a.wav", SONG), "out.rfa")
        assert rfdec("-", data=reader.stdout.read()).stdout == SONG
    assert pathlib.Path("out.rfa").is_fifo()


def on_terminal(*command, stream):
    """Returns the exit code and what the terminal was sent."""
    ours, theirs = pty.openpty()
    code = subprocess.run(command, **{"stderr": subprocess.DEVNULL, stream: theirs}).returncode
    os.write(theirs, b"\4")
    sent = b""
    while not sent.endswith(b"\4"):
        sent += os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)
    return code, sent[:-1].decode()


@posix_only
def test_terminal_gets_a_bar_and_no_binary_data():
    code, sent = on_terminal(RFENC, write("a.wav", SONG), stream="stderr")
    assert code == 0 and re.search(r"\[[#-]+\] +\d+% +\d+:\d\d left", sent)
    assert re.split(r"\r +\r", sent)[-1].startswith("a.wav -> a.rfa")
    assert on_terminal(RFDEC, "-q", "-t", "a.rfa", stream="stderr") == (0, "")
    assert on_terminal(RFENC, "-f", "a.wav", "-", stream="stdout") == (2, "")
    assert on_terminal(RFDEC, "a.rfa", "-", stream="stdout") == (2, "")


@pytest.mark.parametrize("tool, arguments", [
    (RFENC, ""), (RFENC, "--nope a.wav"), (RFENC, "-x a.wav"), (RFENC, "a.wav -j"),
    (RFENC, "-j0 a.wav"), (RFENC, "--fast --best a.wav"), (RFENC, "--raw a.wav"),
    (RFENC, "--packet-frames 99999999 a.wav"), (RFENC, "."), (RFENC, "a.wav a.wav -o x.rfa"),
    (RFENC, "a.wav a.wav -"), (RFDEC, "-t a.rfa -o x"), (RFDEC, "--format mp3 a.rfa"),
    (RFDEC, "--info --skip 1 a.rfa"), (RFENC, "--max --compatible a.wav"),
    (RFENC, "--recompress a.rfa -o x"), (RFENC, "--recompress --tag A=1 a.rfa"),
    (RFENC, "--retag --delete-source a.rfa"), (RFENC, "--tag-charset nope a.wav"),
    (RFENC, "--tag-from-file a.wav a.wav"), (RFDEC, "--split --track 1 a.rfa"),
    (RFDEC, "--md5 --json a.rfa"), (RFDEC, "--original --raw a.rfa"),
    (RFDEC, "--channels 0 a.rfa"), (RFDEC, "--channels 1,1 a.rfa"), (RFDEC, "--channels 2-1 a.rfa"),
    (RFDEC, "--channels 1, a.rfa")], ids=lambda value: os.path.basename(value))
def test_usage_errors(tool, arguments):
    write("a.wav", SONG)
    assert run(tool, *arguments.split(), code=2).said.startswith(pathlib.Path(tool).stem + ": ")
    assert listing() == ["a.wav"]


RELEASED_OPTIONS = {
    RFENC: "fast best verify packet-frames tag tags-from picture no-tags retag raw rate channels "
           "sample-format",
    RFDEC: "test info json skip until salvage format raw sample-format"}


@posix_only
@pytest.mark.parametrize("tool", RELEASED_OPTIONS, ids=["e", "d"])
def test_abbreviations_of_release_1_0_keep_their_meaning(tool):
    names = f"{RELEASED_OPTIONS[tool]} output recursive force threads quiet help version".split()
    for name in names:
        whole = run(tool, f"--{name}", "?", code=None)
        shortest = next((name[:end] for end in range(1, len(name))
                         if sum(other.startswith(name[:end]) for other in names) == 1), name)
        for end in range(len(shortest), min(len(shortest) + 2, len(name))):
            short = run(tool, f"--{name[:end]}", "?", code=whole.returncode)
            assert (short.said, short.stdout) == (whole.said, whole.stdout)


def test_version_names_the_cpu_path():
    assert b"portable" in rfdec("--version", env={"RFA_CPU": "portable"}).stdout
    assert "RFA_CPU=sse9" in rfenc("a.wav", env={"RFA_CPU": "sse9"}, code=2).said


@posix_only
@pytest.mark.parametrize("tool, folder", [(RFENC, "encoder"), (RFDEC, "decoder")], ids=["e", "d"])
def test_every_option_is_documented(tool, folder):
    sources = (ROOT / folder / "main.c").read_text() + (ROOT / "cli/options.c").read_text()
    names = re.findall(r'\{"([a-z0-9-]+)", \w+_argument', sources)
    texts = [run(tool, "--help").stdout.decode(), (ROOT / "docs/tools.md").read_text(),
             (ROOT / folder / f"{os.path.basename(tool)}.1").read_text().replace("\\-", "-")]
    assert len(names) > 10
    assert [name for name in names for text in texts if f"--{name}" not in text] == []
