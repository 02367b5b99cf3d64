"""No file is harmed: not through another name, a change in place, a failing disk or a signal."""
import os
import random
import re
import signal
import subprocess

import pytest

import audio_files as make
from running import (PLAIN_RFENC, RFDEC, RFENC, command_line, contents, decode, encode, environment,
                     info, listing, needs, on_both_posix_sides, posix_only, read, rfdec, rfenc, run,
                     start_halfway, traced, write)

SONG = make.wav(make.tone(500))
OTHER = make.wav(make.tone(600))
LONG = make.wav(random.Random(2).randbytes(3 << 20))
RETAG = ["--retag", "--tag=TITLE=New"]
IS_ROOT = os.geteuid() == 0
# Without its capabilities, root is bound by permissions as anyone is.
AS_USER = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] * IS_ROOT


@pytest.mark.parametrize("spelling", ["./d/a.aif", "d/../d/a.aif", "link/a.aif", "d//a.aif"])
def test_the_first_input_wins_however_the_output_is_spelt(spelling):
    write("d/a.wav", SONG)
    write("d/a.aif", OTHER)
    os.symlink("d", "link")
    said = rfenc("-f", "-j2", "d/a.wav", spelling, code=3).said
    assert "d/a.wav has the same output name" in said and decode(name="d/a.rfa") == SONG


@posix_only
@pytest.mark.parametrize("options", [[], ["-f"]])
def test_rivals_that_only_the_file_system_knows(options):
    """As where case is folded, b.rfa becomes a name of a.rfa once that is written."""
    os.symlink("a.rfa", "b.rfa")
    said = rfenc(*options, "-j1", write("a.wav", SONG), write("b.wav", OTHER), code=3).said
    assert "a.wav has the same output name" in said and "-f" not in said
    assert decode() == SONG


@pytest.mark.parametrize("options", [[], ["-f"]])
def test_an_output_is_never_another_input(options):
    os.mkdir("out")
    encode(OTHER, name="out/a.rfa")
    os.link("out/a.rfa", "old.rfa")
    said = rfenc(*options, write("a.wav", SONG), "old.rfa", "-o", "out", code=2).said
    assert "out/a.rfa, is one of the inputs" in said and "-f" not in said
    assert decode(name="out/a.rfa") == decode(name="out/old.rfa") == OTHER


def attributes(name):
    status = os.stat(name)
    return (status.st_mode, status.st_uid, status.st_gid,
            {key: os.getxattr(name, key) for key in os.listxattr(name)})


@posix_only
@needs("setfacl")
@on_both_posix_sides
@pytest.mark.parametrize("acl", [["-m", "u:nobody:rw", "d/a.rfa"], ["-dm", "u:nobody:rw", "d"]],
                         ids=["own", "of the folder"])
def test_retag_keeps_owner_permissions_and_attributes(encoder, acl):
    os.mkdir("d")
    encode(SONG, name="d/a.rfa")
    os.setxattr("d/a.rfa", "user.note", b"kept")
    if IS_ROOT:
        os.chown("d/a.rfa", 12, 34)
    os.chmod("d/a.rfa", 0o2640)
    run("setfacl", *acl)
    before, number = attributes("d/a.rfa"), os.stat("d/a.rfa").st_ino
    run(encoder, *RETAG, "d/a.rfa")
    assert attributes("d/a.rfa") == before and listing() == ["d/a.rfa"]
    assert info("d/a.rfa")["tags"] == {"TITLE": ["New"]}
    assert (os.stat("d/a.rfa").st_ino != number) == (encoder == RFENC), "renamed in one step"


@on_both_posix_sides
@pytest.mark.parametrize("old_title", ["", random.Random(1).randbytes(300).hex()],
                         ids=["grows", "shrinks"])
def test_retag_reaches_every_name_once(encoder, old_title):
    encode(SONG, f"--tag=TITLE={old_title}")
    os.link("a.rfa", "hard.rfa")
    os.symlink("a.rfa", "soft.rfa")
    said = run(encoder, *RETAG, "soft.rfa", "hard.rfa", "./a.rfa").said
    assert "1 of 1 files done, 0 failed, 2 passed over" in said
    assert os.path.islink("soft.rfa") and os.path.samefile("a.rfa", "hard.rfa")
    assert info()["tags"] == {"TITLE": ["New"]} and decode() == SONG and len(listing()) == 3


@posix_only
@needs("setpriv")
def test_retag_obeys_the_permissions_of_the_file_and_not_of_its_folder(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("scratch")
    encode(SONG)
    before = read("a.rfa")
    os.chmod("a.rfa", 0o444)
    assert "Permission denied" in run(*AS_USER, RFENC, "-f", *RETAG, "a.rfa", code=3).said
    assert read("a.rfa") == before

    os.chmod("a.rfa", 0o644)
    os.chmod(".", 0o555)
    run(*AS_USER, RFENC, *RETAG, "a.rfa", env={"TMPDIR": str(scratch)})
    os.chmod(".", 0o755)
    assert info()["tags"] == {"TITLE": ["New"]} and listing(scratch) == []


@posix_only
@needs("setpriv")
@pytest.mark.only_if(IS_ROOT)  # no one else can give a file away
def test_retag_of_anothers_file_leaves_it_theirs():
    encode(SONG)
    os.chown("a.rfa", 12, 34)
    os.chmod("a.rfa", 0o666)
    before = attributes("a.rfa")
    run(*AS_USER, RFENC, *RETAG, "a.rfa")
    assert attributes("a.rfa") == before and info()["tags"] == {"TITLE": ["New"]}


@posix_only
@needs("strace")
@pytest.mark.parametrize("fault, code, state", [
    ("pwrite64:error=ENOSPC:when=1", 3, "old"), ("fsync:error=ENOSPC:when=3", 3, "old"),
    ("pwrite64:signal=TERM:when=1", -signal.SIGTERM, "new"),
    ("pwrite64:error=EIO:when=2", 3, "rescued"),
    ("pwrite64:signal=KILL:when=2", -signal.SIGKILL, "rescued")])
def test_overwriting_in_place_always_leaves_a_whole_file(fault, code, state):
    encode(SONG)
    rfenc(*RETAG, "a.rfa", "-o", "new.rfa")
    os.link("a.rfa", "hard.rfa")
    old, new = read("a.rfa"), read("new.rfa")
    said = traced(f"--inject={fault}", RFENC, "-j1", *RETAG, "a.rfa", code=code).said
    if state == "rescued":
        assert read("a.rfa.rescue") == new and (code < 0 or "a.rfa.rescue over it" in said)
        write("a.rfa", old)
        assert "a.rfa.rescue is in the way" in rfenc(*RETAG, "a.rfa", code=3).said
    else:
        assert read("a.rfa") == {"old": old, "new": new}[state] and len(listing()) == 3


def append(name):
    with open(name, "ab") as file:
        file.write(bytes(4))


def edit_and_hide_it(name):
    before = os.stat(name)
    with open(name, "r+b") as file:
        file.seek(100)
        file.write(b"edit")
    os.utime(name, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("change", [append, lambda name: os.truncate(name, 2 << 20),
                                    pytest.param(edit_and_hide_it, marks=posix_only)],
                         ids=["grows", "shrinks", "edited"])
def test_source_that_changes_is_an_error(change):
    encode(LONG, "--fast")
    for tool, name in [(RFENC, write("a.wav", LONG)), (RFDEC, "a.rfa")]:
        with subprocess.Popen(command_line(tool, "-j1", name, "-"), stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, env=environment()) as process:
            process.stdout.read(1 << 18)  # the tool then waits for room in the pipe
            change(name)
            said = process.communicate()[1].decode()
        assert process.returncode == 3 and re.search(f"{name}: .*(changed|shrank) while", said)


@posix_only
@needs("strace")
@on_both_posix_sides
def test_bytes_then_names_are_flushed(encoder):
    calls = traced("-y", "-e", "write,fsync,/mkdir,/link,/rename", encoder, "-qj1",
                   write("a.wav", SONG), "-o", "x/y/").calls
    steps = " ".join(re.sub(r"^fsync\(\d+<(.*?)>.*|\(.*", r"\1", call) for call in calls)
    expected = r"mkdir\w* \. mkdir\w* \./x (write )+\./x/y/\S+ link\w* (unlink\w* )?\./x/y"
    assert re.search(expected + "$", steps.replace(os.getcwd(), "."))


@posix_only
@needs("strace")
@on_both_posix_sides
def test_failed_flush_or_rename_leaves_the_old_file(encoder):
    before = {write("a.wav", SONG): SONG, write("a.rfa", b"\x89RFA"): b"\x89RFA"}
    for fault in ("fsync", "/rename"):
        said = traced(f"--inject={fault}:error=EIO", encoder, "-f", "a.wav", code=3).said
        assert "cannot write a.rfa: Input/output error" in said and contents() == before
    said = traced("--inject=fsync:error=EIO:when=2", encoder, "-f", "a.wav", code=3).said
    assert "may not be on disk" in said


@posix_only
@needs("strace")
def test_file_system_without_links_or_locks():
    like_fat = ["--inject=/^link:error=EPERM", "--inject=flock:error=ENOLCK",
                "--inject=fchmod,fchown:error=EPERM", "--inject=fsync:error=EINVAL"]
    traced(*like_fat, PLAIN_RFENC, write("a.wav", SONG))
    traced(*like_fat, PLAIN_RFENC, *RETAG, "a.rfa")
    assert listing() == ["a.rfa", "a.wav"] and decode() == SONG


@on_both_posix_sides
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_signals_leave_the_old_file_and_nothing_that_lasts(encoder, number):
    encode(SONG, piped=True)
    before = contents()
    with start_halfway([encoder, "-fq", "-j1", "--fast", "-", "a.rfa"], LONG) as process:
        process.send_signal(number)
        assert process.wait() != 0
    assert read("a.rfa") == before["a.rfa"]
    if (encoder, number) == (PLAIN_RFENC, signal.SIGKILL):
        assert len(listing()) == 2 and "1 of 1 files" in rfdec("-tr", ".").said
        run(encoder, "-f", "-", "a.rfa", data=SONG)
    assert contents() == before


@on_both_posix_sides
def test_file_that_appears_meanwhile_is_not_overwritten(encoder):
    """The second run must also leave the first one's temporary file alone."""
    with start_halfway([encoder, "-q", "--fast", "-", "a.rfa"], LONG,
                       stderr=subprocess.PIPE) as process:
        run(encoder, "-", "a.rfa", data=SONG)
        assert b"already exists" in process.communicate(LONG[-1000:])[1]
    assert process.returncode == 3 and listing() == ["a.rfa"] and decode() == SONG
