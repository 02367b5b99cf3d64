"""What is different on Windows."""
import os
import pathlib
import pty
import random
import re
import struct
import subprocess
import zipfile

import pytest

import audio_files as make
from running import (BUILD, RFDEC, RFENC, command_line, contents, decode, encode, info, listing,
                     needs, read, rfdec, rfenc, run, write)
from test_threads import RECORDINGS, cpu_paths

NATIVE = pathlib.Path(os.environ["RFA_NATIVE_DIR"])
SONG = make.wav(make.tone(500))
OTHER = make.wav(make.tone(600))
NAME = "Björk Ωμέγα 音楽 🎵"

needs_native = pytest.mark.skipif(not (NATIVE / "rfenc").exists(), reason="needs a native build")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_zip_holds_tools_that_need_only_windows():
    with zipfile.ZipFile(next(BUILD.glob("rfa-*-windows-x64.zip"))) as archive:
        archive.extractall()
    folder = next(pathlib.Path().iterdir())
    assert {"flac.txt", "rfa.txt", "zlib.txt"} <= set(listing(folder / "licences"))
    for tool in ("rfenc.exe", "rfdec.exe"):
        headers = run("x86_64-w64-mingw32-objdump", "-p", folder / tool).stdout.decode().lower()
        assert set(re.findall(r"dll name: (\w+)", headers)) <= {"advapi32", "kernel32", "msvcrt"}
    run(folder / "rfenc.exe", write("a.wav", SONG))
    assert run(folder / "rfdec.exe", "a.rfa", "-").stdout == SONG


@needs_native
@needs("flac")
@pytest.mark.parametrize("level", [["--fast"], [], ["--best"], ["--max"]])
def test_bytes_equal_those_of_the_native_tools_on_every_path(level):
    run("flac", "-sd", RECORDINGS / "loop_amen.flac", "-o", "a.wav")
    options = [*level, "--packet-frames=16384", f"--tag=TITLE={NAME}", "a.wav", "-"]
    expected = run(NATIVE / "rfenc", *options).stdout
    paths = cpu_paths()
    assert paths == cpu_paths(NATIVE / "rfenc")
    for threads, path in enumerate(paths, 1):
        env = {"RFA_CPU": path}
        assert rfenc(f"-j{threads}", *options, env=env).stdout == expected
        assert rfdec(f"-j{threads}", "-", data=expected, env=env).stdout == read("a.wav")


@needs_native
@needs("flac", "wavpack")
def test_libraries_that_are_linked_in():
    write("in/wav.wav", SONG)
    run("flac", "-s", "in/wav.wav", "-o", "in/flac.flac")
    run("flac", "-s", "--ogg", "in/wav.wav", "-o", "in/ogg.oga")
    run("wavpack", "-qm", "-b3", "-c", "in/wav.wav", "-o", "in/hybrid.wv")
    run(NATIVE / "rfenc", "--md5", "-r", "in", "-o", "native")
    rfenc("--md5", "-r", "in", "-o", "windows")
    assert len(listing("windows")) == 4 and contents("windows") == contents("native")
    rfdec("windows/flac.rfa", "out.flac")
    assert run("flac", "-sdc", "out.flac").stdout == SONG


def test_unicode_in_names_tags_and_messages():
    said = rfenc(f"--tag=TITLE={NAME}?*", write(f"{NAME}/{NAME}.wav", SONG)).said
    assert f"{NAME}.rfa" in said and info(f"{NAME}/{NAME}.rfa")["tags"] == {"TITLE": [NAME + "?*"]}
    rfdec("-r", NAME, "-o", "ü")
    assert contents("ü") == {f"{NAME}.wav": SONG}


@pytest.mark.parametrize("name, text", [("cp1251", "Кино"), ("Shift_JIS", "音楽"), ("KOI8-R", "Кино"),
                                        ("ISO-8859-2", "Łódź"), ("gbk", "音乐")])
def test_character_sets(name, text):
    song = make.wav(make.tone(10), after=make.info_list(INAM=text.encode(name)))
    encode(song, f"--tag-charset={name}")
    assert info()["tags"] == {"TITLE": [text]}


def test_long_paths_drives_and_both_slashes():
    deep = "/".join(["a folder with a long name" * 3] * 5)
    write(f"in/{deep}/a.wav", SONG)
    here = "Z:" + os.getcwd().replace("/", "\\")
    rfenc("-r", f"{here}\\in\\", "-o", "one\\two/three")
    rfenc("--retag", "--tag=A=1", f"//?/{here}/one/two/three/{deep}/a.rfa".replace("/", "\\"))
    rfdec("-r", "Z:one/two\\..\\two\\three", "-o", f"{here}/out")
    assert contents("out") == {f"{deep}/a.wav": SONG}
    rfenc("in/" + deep + "/a.wav", "-o", "Q:\\missing\\", code=3)
    assert sorted(os.listdir()) == ["in", "one", "out"]


@pytest.mark.parametrize("pattern, expected", [
    ("*.wav", ["a", "B", "🎵"]), ("?.WAV", ["a", "B", "🎵"]), ("*.aif", ["d"]),
    ("d*\\*.wav", ["e", "f"]), ("*/f*v", ["f"]), ("**a*.w*v", ["a"])])
def test_wildcards(pattern, expected):
    for name in ("a.wav", "B.WAV", "🎵.wav", "._a.wav", "c.aiff", "d.aif", "d1/e.wav", "d2/f.wav"):
        write(name, SONG)
    said = rfenc("-j1", pattern, "-o", "out/").said
    assert re.findall(r"-> out/(.+)\.rfa", said) == expected


def test_wildcard_without_a_match():
    assert "*.wav: cannot open: No such file" in rfenc("*.wav", code=3).said


def test_names_that_differ_by_case_are_one_file():
    write("a.wav", SONG)
    assert "same file" in rfenc("-f", "a.wav", "-o", "A.WAV", code=2).said
    for folder in (".", "new"):
        said = rfenc("-f", "a.wav", write("d/A.aif", OTHER), "-o", folder, code=3).said
        assert "same output name" in said and decode(name=f"{folder}/A.RFA") == SONG
    rfenc("-f", "d/A.aif", "A.RFA")
    assert listing() == ["a.rfa", "a.wav", "d/A.aif", "new/a.rfa"] and decode() == OTHER


def test_pipes_and_the_null_device_carry_any_byte():
    song = make.wav(b"\r\n\x1a\n" * 999)
    packed = rfenc("-", data=song).stdout
    assert rfdec("-", data=packed).stdout == song
    assert rfdec("--raw", "--skip=1", "-", data=packed).stdout == song[48:]
    rfdec(write("a.rfa", packed), "NUL")
    assert listing() == ["a.rfa"]


@needs("flac")
@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_standard_streams_that_are_files(mode):
    with open(write("a.wav", SONG), "rb") as source, open("a.rfa", mode) as packed:
        run(RFENC, "-", data=None, stdin=source, stdout=packed)
    with open("a.flac", mode) as converted:
        rfdec("--format=flac", "a.rfa", "-", stdout=converted)
    assert decode() == SONG and run("flac", "-sdc", "--force-raw-format", "--endian=little",
                                    "--sign=signed", "a.flac").stdout == SONG[44:]


def test_console_shows_a_bar_and_unicode_and_takes_no_audio():
    def on_console(*command):
        ours, theirs = pty.openpty()
        with subprocess.Popen(command_line(*command), stdin=theirs, stdout=theirs, stderr=theirs,
                              start_new_session=True) as process:
            os.close(theirs)
            shown = b""
            try:
                while piece := os.read(ours, 4096):
                    shown += piece
            except OSError:
                os.close(ours)
        return process.returncode, re.sub(r"\x1b\[[?\d;]*\w", " ", shown.decode())

    code, shown = on_console(RFENC, write("Ωж.wav", SONG))
    assert code == 0 and re.search(r"\[[#-]+\] +\d+%", shown) and "Ωж.rfa" in shown
    code, shown = on_console(RFDEC, "Ωж.rfa", "-")
    assert code == 2 and "terminal" in shown


def test_file_over_4_gib():
    """The file is sparse, and so nearly is what is read back: a cut from its end."""
    size = (4 << 30) + 40000
    ending = random.Random(1).randbytes(20000)
    with open("a.wav", "wb") as file:
        file.write(make.wav(b"")[:-4] + struct.pack("<I", size % 2 ** 32))
        file.seek(size - len(ending), os.SEEK_CUR)
        file.write(ending)
    rfenc("--fast", "a.wav")
    os.remove("a.wav")
    assert decode("--raw", f"--skip={(size - len(ending)) // 4}") == ending
