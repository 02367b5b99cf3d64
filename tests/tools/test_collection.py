"""Moving a collection in and out: resuming, deleting, recoding, original names and MD5 sums."""
import hashlib
import os
import re
import struct
import zlib

import pytest
from mutagen.flac import FLAC
from mutagen.wave import WAVE

import audio_files as make
from flac_files import flac_contents
from running import (decode, encode, ffmpeg, info, infos, listing, needs, posix_only, read, rfdec,
                     rfenc, run, write)

SAMPLES = make.tone(3000)
SONG = make.wav(SAMPLES)
OTHER = make.wav(SAMPLES[:-1] + bytes([SAMPLES[-1] ^ 1]))


def make_flac(name, *options, data=SONG):
    run("flac", "-s", "-f", *options, "-o", name, "-", data=data)
    return name


def sums(*names):
    lines = rfdec("--md5", *names).stdout.decode().splitlines()
    assert [line[32:] for line in lines] == [f"  {name}" for name in names]
    return [line[:32] for line in lines]


@needs("flac", "ffmpeg", "wavpack")
def test_recipe_gives_back_names_audio_and_tags():
    same = {"TAKE.WAV": SONG, "x/loop.aif": make.aiff(SAMPLES), "x/bare": SONG, "x/take.001": OTHER,
            "x/cover.png": make.png(), "x/._song.wav": b"\0\5\x16\7", "rip.log": b"log"}
    for name, data in same.items():
        write(f"in/{name}", data)
    make_flac("in/song.flac", "-TTITLE=Song", "--picture=in/x/cover.png")
    run("flac", "-s", "--keep-foreign-metadata", "in/TAKE.WAV", "-o", "in/x/LOUD.FLAC")
    run("wavpack", "-q", "in/TAKE.WAV", "-o", "in/packed.wv")
    ffmpeg("-i", "in/TAKE.WAV", "-c:a", "alac", "in/apple.m4a", "-c:a", "aac", "in/song.m4a",
           "-c:a", "mp2", "in/song.mp2", "-c:a", "adpcm_ms", "in/x/phone.wav")
    moving_in = ["-r", "-V", "--copy-others", "--skip-existing", "in", "-o", "arc"]
    rfenc(*moving_in)
    assert rfenc(*moving_in).said.count("skipped, already done") == len(listing("in"))
    rfdec("-t", "-r", "arc")
    said = rfdec("-r", "--original", "--copy-others", "arc", "-o", "out").said

    assert len(re.findall(r"note: its source, a \.(wv|m4a) file", said)) == 2
    assert set(listing("out")) ^ set(listing("in")) == {"packed.wv", "packed.wav", "apple.m4a",
                                                        "apple.wav"}
    for name in [*same, "song.m4a", "song.mp2", "x/phone.wav"]:
        assert read(f"out/{name}") == read(f"in/{name}"), name
    for name in ("song.flac", "x/LOUD.FLAC"):
        assert flac_contents(f"out/{name}") == flac_contents(f"in/{name}")
    assert read("out/packed.wav") == SONG and SAMPLES in read("out/apple.wav")


@needs("flac", "wavpack")
def test_substitutes_keep_the_tags_that_a_stored_header_lacks():
    marked = make.wav(SAMPLES, before=make.chunk(b"smpl", bytes(36)))
    run("wavpack", "-q", "-w", "Title=Song", "--write-binary-tag",
        "Cover Art (Front)=@" + write("c.png", make.png()), write("a.wav", marked), "-o", "in.wv")
    rfenc("in.wv", make_flac("b.oga", "--ogg"), make_flac("c.ogg", "--ogg"), write("d.mp3", SONG))
    said = rfdec("--original", "in.rfa", "b.rfa", "c.rfa", "d.rfa", "-o", "out").said
    assert listing("out") == ["b.flac", "c.flac", "d.mp3", "in.wav"] and "new header" in said
    tags = WAVE("out/in.wav").tags
    assert tags["TIT2"].text == ["Song"] and tags.getall("APIC")[0].data == make.png()
    assert SAMPLES in read("out/in.wav") and b"smpl" in read("out/in.wav")
    assert read("out/d.mp3") == SONG and decode(name="in.rfa") == marked


@needs("wavpack")
def test_correction_files_are_copied_unless_they_were_converted():
    run("wavpack", "-q", "-b3", "-c", write("a.wav", SONG), "-o", "a.wv")
    run("wavpack", "-q", "a.wav", "-o", "pure.wv")
    hybrid, correction = read("a.wv"), read("a.wvc")
    copies = {"cut.wv": hybrid[:-99], "cut.wvc": correction, "pure.wvc": correction,
              "rival.wv": hybrid, "rival.wvc": correction}
    converted = {"good.wv": hybrid, "good.wvc": correction, "pure.wv": read("pure.wv"),
                 "rival.wav": OTHER}
    for name, data in (copies | converted).items():
        write(f"in/{name}", data)
    rfenc("-r", "--copy-others", "in", "-o", "arc", code=3)
    assert listing("arc") == sorted([*copies, "good.rfa", "pure.rfa", "rival.rfa"])
    assert {name: read(f"arc/{name}") for name in copies} == copies


def test_resume_completes_a_copy_that_is_cut_short():
    command = ["-r", "--copy-others", "--skip-existing", "in", "-o", "arc"]
    write("in/rip.log", b"the whole log")
    write("arc/rip.log", b"the whale")
    assert "differs" in rfenc(*command, code=3).said
    write("arc/rip.log", b"the whole")
    assert "not whole" in rfenc(*command).said and read("arc/rip.log") == b"the whole log"


@posix_only
def test_broken_links_do_not_stop_a_resumed_move():
    write("in/a.wav", SONG)
    os.symlink("a.wav", "in/best.wav")
    os.symlink("nowhere", "in/lost.wav")
    for _ in range(2):
        rfenc("-r", "--copy-others", "--skip-existing", "--delete-source", "in", "-o", "arc")
        assert sorted(os.listdir("arc")) == ["a.rfa", "best.rfa", "lost.wav"]
    assert os.readlink("arc/lost.wav") == "nowhere" and decode(name="arc/best.rfa") == SONG


@posix_only
@pytest.mark.parametrize("resumes", [False, True])
def test_extended_attributes_pass_to_the_output_of_a_removed_source(resumes):
    try:
        os.setxattr(write("a.wav", SONG), "user.rating", b"5")
    except (AttributeError, OSError):
        pytest.skip("no extended attributes here")
    if resumes:
        rfenc("a.wav")
    rfenc("--skip-existing", "--delete-source", "a.wav")
    assert listing() == ["a.rfa"] and os.getxattr("a.rfa", "user.rating") == b"5"


@needs("flac")
def test_usual_extensions_cost_nothing_and_false_ones_are_not_believed():
    rfenc(write("a.wav", SONG), write("b.WAV", SONG), make_flac("c.flac"), make_flac("d.Flac"))
    assert len(read("b.rfa")) - len(read("a.rfa")) == 32 + 3 + len("WAV")
    assert len(read("d.rfa")) - len(read("c.rfa")) == 32 + 3 + len("Flac")
    write("e.rfa", forge(read("b.rfa"), b"\5\2\0WAV", b"\5\2\0/.."))
    rfdec("--original", "e.rfa")
    assert read("e.wav") == SONG


def test_damaged_and_rival_files_are_copied_and_still_fail():
    files = {"a.aiff": make.aiff(SAMPLES), "a.wav": SONG, "bad.wav": SONG[:30]}
    for name, data in files.items():
        write(f"in/{name}", data)
    said = rfenc("-r", "--copy-others", "--delete-source", "in", "-o", "arc", code=3).said
    assert said.count("copied as it is") == 2 and listing("in") == ["a.wav", "bad.wav"]
    rfdec("-r", "--original", "--copy-others", "arc", "-o", "out")
    assert {name: read(f"out/{name}") for name in listing("out")} == files

    assert "only copy" in rfenc("-f", "--delete-source", "in/a.wav", "-o", "arc", code=3).said
    assert decode(name="arc/a.rfa") == files["a.aiff"]
    rfenc("-f", "--delete-source", write("in/a.aiff", make.aiff(bytes(8))), "-o", "arc")
    assert decode(name="arc/a.rfa") == make.aiff(bytes(8))


def forge(stream, old, new):
    """Changes a chunk's body, and mends the checksums."""
    stream, at, link = bytearray(stream.replace(old, new)), 33, stream[29:33]
    while at < len(stream):
        end = at + 32 + struct.unpack_from("<I", stream, at + 4)[0]
        stream[at + 20:at + 28] = link + struct.pack("<I", zlib.crc32(stream[at + 32:end]))
        link = stream[at + 28:at + 32] = struct.pack("<I", zlib.crc32(stream[at:at + 28]))
        at = end
    return bytes(stream)


def test_resume_skips_only_what_is_whole_and_the_same():
    rfenc("--packet-frames=1000", write("a.wav", SONG))
    whole = read("a.rfa")
    assert "skipped" in rfenc("--skip-existing", "--best", "a.wav").said and read("a.rfa") == whole
    middle = len(whole) // 2
    for broken in (b"", whole[:20], whole[:middle], whole[:-1],
                   whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1:]):
        write("a.rfa", broken)
        assert "not whole" in rfenc("--skip-existing", "a.wav").said and decode() == SONG

    for source in (OTHER, SONG + b"tail", SONG[:-4], SONG.replace(b"\x44\xac", b"\x45\xac", 1),
                   make.wav(SAMPLES, before=make.chunk(b"JUNK", b""))):
        write("a.rfa", whole)
        said = rfenc("--skip-existing", "--delete-source", write("a.wav", source), code=3).said
        assert "-f" not in said.split() and (read("a.rfa"), read("a.wav")) == (whole, source)
    write("a.rfa", whole[:middle])
    rfenc("--skip-existing", write("a.wav", make.wav(SAMPLES[::-1])), code=3)
    rfenc("--skip-existing", "-f", "a.wav")
    assert decode() == read("a.wav")


@needs("flac")
def test_resume_notices_new_tags_in_a_source():
    rfenc(make_flac("a.flac", "-TTITLE=Old"))
    rfenc("--retag", "--tag=MOOD=calm", "a.rfa")
    assert "skipped" in rfenc("--skip-existing", "a.flac").said
    make_flac("a.flac", "-TTITLE=New")
    assert "lacks some of its tags" in rfenc("--skip-existing", "a.flac", code=3).said


@pytest.mark.parametrize("kind", ["wav", "flac", "aiff"])
def test_rfdec_resumes_by_comparing_bytes(kind):
    encode(SONG)
    command = ["--skip-existing", "--format", kind, "a.rfa"]
    rfdec(*command)
    whole = read(f"a.{kind}")
    assert "skipped" in rfdec(*command).said
    write(f"a.{kind}", whole[:-9])
    assert "not whole" in rfdec(*command).said and read(f"a.{kind}") == whole
    for other in (whole + b"\0", whole[:30] + bytes([whole[30] ^ 1]) + whole[31:]):
        write(f"a.{kind}", other)
        assert "-f" not in rfdec(*command, code=3).said.split() and read(f"a.{kind}") == other
    rfdec("-f", *command)
    assert read(f"a.{kind}") == whole


@needs("flac", "wavpack")
def test_sources_go_only_when_nothing_is_lost():
    run("wavpack", "-q", "-b3", "-c", write("a.wav", SONG), "-o", "hybrid.wv")
    rfenc(write("done.wav", SONG))
    rfenc("--delete-source", "--skip-existing", "a.wav", "done.wav", "hybrid.wv",
          make_flac("b.flac", "-TTITLE=Song"))
    assert listing() == ["a.rfa", "b.rfa", "done.rfa", "hybrid.rfa"]
    assert set(sums(*listing())) == {hashlib.md5(SAMPLES).hexdigest()}

    for option in ("--no-tags", "--tag=TITLE=New"):
        said = rfenc("-fq", "--delete-source", option, make_flac("c.flac", "-TTITLE=Song")).said
        assert "source is kept: the options" in said and "c.flac" in listing()
    write("d.flac", make.id3([(b"PRIV", b"owner\0secret")]) + read("c.flac"))
    for options in ([], ["--skip-existing"]):
        assert "PRIV" in rfenc("-q", "--delete-source", *options, "d.flac").said
    assert "source is kept" in rfenc("--delete-source", "c.flac", "-").said
    assert {"c.flac", "d.flac"} < set(listing())


@posix_only
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_links_are_kept(link):
    link(write("a.wav", SONG), "b.wav")
    assert "source is kept" in rfenc("--delete-source", "b.wav").said
    assert listing() == ["a.wav", "b.rfa", "b.wav"]


def test_recompress_keeps_the_smaller_and_all_that_it_holds():
    encode(SONG, "--packet-frames=64", "--md5", "--tag=A=1", "--picture",
           write("a.png", make.png()))
    encode(OTHER, "--packet-frames=64", name="b.rfa")
    os.utime("a.rfa", (10 ** 9, 10 ** 9))
    before = info()
    rfenc("--recompress", "--best", "a.rfa", "b.rfa")
    after, smaller = info(), read("a.rfa")
    assert after["size"] < before["size"] and os.stat("a.rfa").st_mtime == 10 ** 9
    assert {key for key in after if after[key] != before[key]} == {"size", "packet_frames"}
    assert (decode(), decode(name="b.rfa")) == (SONG, OTHER)

    assert "no smaller" in rfenc("--recompress", "--packet-frames=64", "a.rfa").said
    assert read("a.rfa") == smaller
    rfenc("--recompress", "--compatible", "--packet-frames=64", "a.rfa")
    assert info()["packet_frames"] == 64
    rfenc("--recompress", write("c.wav", SONG), code=1)
    assert read("c.wav") == SONG


@needs("flac")
@pytest.mark.parametrize("bits", [8, 12, 16, 20, 24, 32])
def test_md5_is_flacs_in_every_container(bits):
    width = (bits + 7) // 8
    data = make.wav(make.tone(2500, 2, width, bits=bits, unsigned=bits == 8),
                    make.fmt(2, width, valid=bits, mask=3))
    expected = f"{FLAC(make_flac('f.flac', '--lax', data=data)).info.md5_signature:032x}"
    rfenc(write("plain.wav", data), "f.flac")
    rfdec("plain.rfa", "big.aiff")
    rfenc("--md5", "big.aiff")
    names = ["plain.rfa", "f.rfa", "big.rfa"]
    assert sums(*names) == [expected] * 3
    assert [about["md5"] for about in infos(names)] == [None, expected, expected]


@needs("ffmpeg", "wavpack", "wvunpack")
def test_md5_of_floats_and_g711():
    ffmpeg("-i", write("a.wav", SONG), "-c:a", "pcm_f32le", "f.wav", "-c:a", "pcm_f32be", "g.caf")
    run("wavpack", "-q", "-m", "f.wav")
    expected = re.search(r"md5: +(\w+)", run("wvunpack", "-s", "f.wv").stdout.decode())[1]
    rfenc("f.wav", "g.caf")
    assert sums("f.rfa", "g.rfa") == [expected] * 2
    for tag in (6, 7):
        encode(read(write("law.wav", make.wav(bytes(range(256)), make.fmt(1, 1, tag=tag)))))
        expanded = ffmpeg("-i", "law.wav", "-f", "s16le", "-")
        assert sums("a.rfa") == [hashlib.md5(expanded).hexdigest()]


def test_md5_counts_every_bit_of_an_understated_depth():
    encode(make.wav(SAMPLES, make.fmt(valid=12)))
    assert sums("a.rfa") == [hashlib.md5(SAMPLES).hexdigest()]


def test_stored_md5_is_checked_in_files_and_pipes():
    encode(SONG, "--md5", piped=True)
    rfdec("-t", "-", data=read("a.rfa"))
    write("a.rfa", forge(read("a.rfa"), hashlib.md5(SAMPLES).digest(), bytes(range(16))))
    for arguments in (["-t", "a.rfa"], ["-t", "-"], ["--md5", "a.rfa"]):
        result = rfdec(*arguments, data=read("a.rfa"), code=1)
        assert "not the stored 000102" in result.said and result.stdout == b""


@posix_only
def test_md5_lines_escape_names_as_md5sum_does():
    name = "a\\b\nc.rfa"
    encode(SONG, name=name)
    assert rfdec("--md5", name).stdout[33:] == run("md5sum", name).stdout[33:]
    assert rfdec("--md5", name).stdout[:1] == b"\\"
