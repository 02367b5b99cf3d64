"""ALAC and TTA as FFmpeg and libsndfile write them, and Monkey's Audio from its Java port."""
import struct

import audio_files as make
import pytest
from imports import (ID3V1, channels_of, flip, imported, noise, plain_wav, refusal, tags,
                     without_library)
from mutagen import apev2, mp4
from running import (contents, decode, ffmpeg, info, listing, needs, posix_only, read, rfdec, rfenc,
                     run, write)

pytestmark = needs("ffmpeg")

FRAMES = 3 * 4096 + 100
SAMPLES = make.tone(FRAMES)
SOURCES = {"16": (SAMPLES, 2, 2, 3), "24": (noise(6 * 5000), 2, 3, 3),
           "mono": (make.tone(99, 1), 1, 2, 4), "5.1": (noise(18 * 99), 6, 3, 0x3F)}
CHAPTERS = b""";FFMETADATA1
[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=200\ntitle=One
[CHAPTER]\nTIMEBASE=1/1000\nSTART=200\nEND=280\ntitle=Two
"""


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Reads the files that one call of FFmpeg has made."""
    folder = tmp_path_factory.mktemp("ffmpeg")
    inputs, outputs = [], []
    for number, (name, (samples, channels, width, mask)) in enumerate(SOURCES.items()):
        inputs += ["-i", plain_wav(folder / f"{name}.wav", samples, channels, width, 8000,
                                   valid=8 * width, mask=mask)]
        for kind, codec in (("m4a", "alac"), ("caf", "alac"), ("tta", "tta")):
            outputs += ["-map", number, "-map_chapters", -1, "-c:a", codec,
                        "-metadata", "title=Été", folder / f"{name}.{kind}"]
    inputs += ["-i", write(folder / "chapters.txt", CHAPTERS)]
    for name, options in {"aac": ["-c", "aac"], "two": ["-map", 0, "-c", "alac"],
                          "both": ["-map", 0, "-c:0", "aac", "-c:1", "alac"],
                          "front": ["-c", "alac", "-movflags", "faststart"],
                          "fragments": ["-c", "alac", "-frag_duration", 500000,
                                        "-movflags", "empty_moov"],
                          "chapters": ["-c", "alac", "-map_chapters", len(SOURCES)]}.items():
        outputs += ["-map", 0, "-map_chapters", -1, *options, folder / f"{name}.m4a"]
    ffmpeg(*inputs, *outputs)
    return lambda name: read(folder / name)


@pytest.mark.parametrize("kind", ["m4a", "caf", "tta"])
def test_samples_depth_speakers_and_tags(made, kind):
    for name in ("16", "24", "5.1") if kind != "m4a" else SOURCES:
        samples, channels, width, mask = SOURCES[name]
        got, said = imported(write("in", made(f"{name}.{kind}")), piped=name == "24")
        assert got == samples and "not kept" not in said
        about = info()
        assert about["bits_per_sample"] == 8 * width and about["tags"]["TITLE"] == ["Été"]
        assert channels <= 2 or about["channel_mask"] == mask


def by_sndfile(bits, samples, *description):
    run("sndfile-convert", f"-alac{bits}", plain_wav("a.wav", samples, *description), "a.caf")
    return "a.caf"


@needs("sndfile-convert")
@pytest.mark.parametrize("bits, width", [(20, 3), (32, 4)])
def test_alac_depths_from_apples_encoder(bits, width):
    samples = make.tone(5000, 2, width, bits=bits)
    assert imported(by_sndfile(bits, samples, 2, width))[0] == samples
    assert info()["bits_per_sample"] == bits


def test_caf_layout_of_other_speakers_is_followed(made):
    """Hexagonal is L R Ls Rs C Cs, in the order that ALAC codes its channels."""
    data = made("5.1.caf")
    at = data.index(b"chan") + 12
    imported(write("in", data[:at] + struct.pack(">I", 110 << 16 | 6) + data[at + 4:]))
    left, right, centre, bass, left_back, right_back = channels_of(SOURCES["5.1"][0], 6, 3)
    assert channels_of(decode("--raw"), 6, 3) == [centre, left, right, left_back, right_back, bass]


def test_caf_frames_set_aside_are_no_audio(made):
    data = made("16.caf")
    at = data.index(b"pakt") + 20

    def stating(*counts):
        return data[:at] + struct.pack(">QII", *counts) + data[at + 16:]

    assert imported(write("in", stating(FRAMES - 30, 10, 20)))[0] == SAMPLES[40:-80]
    assert "longer than" in refusal(stating(FRAMES - 30, 0, 0))
    assert "cut short" in refusal(stating(2 * FRAMES, 0, 0))
    assert "(frame 8192)" in refusal(data[:at - 8] + struct.pack(">Q", 2) + data[at:])


def test_mp4_tags_and_covers(made):
    file = mp4.MP4(write("a.m4a", made("16.m4a")))
    file.clear()
    free = "----:com.apple.iTunes:"
    file.update({"©ART": ["One", "Two"], "trkn": [(3, 12)], "disk": [(1, 0)], "cpil": True,
                 "tmpo": [120], "©lyr": ["a\nb"], "covr": [make.png(), make.png(5)],
                 free + "MusicBrainz Album Id": [b"id"], free + "Own": [b"text"],
                 free + "Blob": [mp4.MP4FreeForm(b"\1\2", 0)]})
    file.save()
    samples, said = imported("a.m4a")
    assert samples == SAMPLES and "BLOB" in said
    assert tags() == {"ARTIST": ["One", "Two"], "TRACKNUMBER": ["3"], "TRACKTOTAL": ["12"],
                      "DISCNUMBER": ["1"], "COMPILATION": ["1"], "BPM": ["120"], "OWN": ["text"],
                      "LYRICS": ["a\nb"], "MUSICBRAINZ_ALBUMID": ["id"]}
    assert [picture["width"] for picture in info()["pictures"]] == [3, 5]


def box(kind, body):
    return struct.pack(">I", 8 + len(body)) + kind + body


def with_boxes(data, boxes):
    """Adds to the 'moov' box, which FFmpeg writes last."""
    at = data.rindex(b"moov") - 4
    return data[:at] + box(b"moov", data[at + 8:] + boxes)


def test_mp4_boxes_that_are_not_read_keep_their_source(made):
    data = made("16.m4a")
    for name, changed in {"uuid": data + box(b"uuid", bytes(16) + b"<xmp/>"),
                          "ID32": with_boxes(data, box(b"meta", box(b"ID32", b"tag")))}.items():
        said = rfenc("-f", "--delete-source", write("a.m4a", changed)).said
        assert f"the MP4 box '{name}'" in said and read("a.m4a") == changed
    rfenc("-f", "--delete-source", write("a.m4a", data + box(b"free", bytes(9))))
    assert listing() == ["a.rfa"]


def test_quicktime_items_are_named_by_number(made):
    keys = box(b"keys", struct.pack(">II", 0, 2) + box(b"mdta", b"first") + box(b"mdta", b"second"))
    items = [box(struct.pack(">I", number), box(b"data", struct.pack(">II", 1, 0) + text))
             for number, text in ((2, b"B"), (3, b"none"), (1, b"A"))]
    listed = box(b"meta", keys + box(b"ilst", b"".join(items)))
    assert "left out" in imported(write("in", with_boxes(made("16.m4a"), listed)))[1]
    assert (tags()["FIRST"], tags()["SECOND"]) == (["A"], ["B"])


def test_trees_take_unnamed_mp4_only_if_it_is_all_lossless_audio(made):
    picture = box(b"ftyp", b"heic\0\0\0\0mif1") + box(b"mdat", b"pixels")
    others = {"a.mp4": made("aac.m4a"), "b.mov": made("both.m4a"), "cover.heic": picture}
    for name, data in (others | {"c.mp4": made("16.m4a")}).items():
        write(f"in/{name}", data)
    assert "1 of 1 files done, 0 failed, 3 passed over" in rfenc("-r", "in", "-o", "some").said
    rfenc("-r", "--copy-others", "in", "-o", "all")
    assert contents("all") == others | contents("some")


def test_mp4_chapters_become_tracks(made):
    assert "not kept" not in imported(write("a.m4a", made("chapters.m4a")))[1]
    assert decode("--raw", "--track", 2) == SAMPLES[4 * 1600:]
    assert '"Two"' in tags()["CUESHEET"][0]


def test_mp4_fragments_edits_and_other_tracks(made):
    assert imported(write("in", made("fragments.m4a")))[0] == SAMPLES
    samples, said = imported(write("in", made("both.m4a")))
    assert samples == SAMPLES and "(aac) is not kept" in said
    assert "second lossless track" in refusal(made("two.m4a"))
    assert "AAC is a lossy" in refusal(made("aac.m4a"))
    ffmpeg("-i", write("a.caf", made("16.caf")), "-c", "copy", "last_packet_untimed.m4a")
    assert imported("last_packet_untimed.m4a")[0] == SAMPLES
    data = made("16.m4a")
    at = data.index(b"elst") + 12
    samples, said = imported(write("in", data[:at] + struct.pack(">II", 500, 80) + data[at + 8:]))
    assert samples == SAMPLES and "frames 80 to 4080" in said


@pytest.mark.parametrize("name", ["front.m4a", "fragments.m4a", "16.caf", "16.tta"])
def test_cut_and_joined_files_are_refused(made, name):
    data = made(name)
    assert "cut short" in refusal(data[:len(data) * 2 // 3])
    assert "would be lost" in refusal(data + data)


def test_tta_crcs_are_checked(made):
    data = made("16.tta")
    assert f"(frame {8000 * 256 // 245}): a frame" in refusal(flip(data, len(data) * 5 // 6))
    assert "header" in refusal(flip(data, 11))


@needs("jmac")
def test_monkeys_audio():
    samples = make.tone(FRAMES, 2, 3) * 7
    original = make.wav(samples, make.fmt(2, 3), before=make.chunk(b"head", b"ab"),
                        after=make.chunk(b"tail", b"cd"))
    run("jmac", "c2", write("a.wav", original), "a.ape")
    data = read("a.ape")
    tag = apev2.APEv2()
    tag.update({"Title": "Été", "Cover Art (Front)": b"a.png\0" + make.png()})
    tag.save("a.ape")
    assert imported(write("a.ape", read("a.ape") + ID3V1))[0] == samples
    assert decode() == original and tags()["TITLE"] == ["Été"] and len(info()["pictures"]) == 1
    assert "CRC" in refusal(flip(data, len(data) // 2))
    assert "MD5" in refusal(flip(data, data.index(b"tail")))
    assert "damaged" in refusal(data[:-1000])
    assert "would be lost" in refusal(data + data)

    # With no MD5 sum, only its own CRC can tell that a frame has decoded wrongly.
    unsummed = data[:36] + bytes(16) + data[52:]
    first_frame = data.index(b"data") + 8
    assert imported(write("b.ape", unsummed))[0] == samples
    assert "0:00 (frame 0): a frame fails its CRC" in refusal(flip(unsummed, first_frame))


@needs("jmac")
def test_monkeys_audio_of_8_bits():
    original = make.wav(make.tone(FRAMES, 1, 1, unsigned=True), make.fmt(1, 1))
    run("jmac", "c1", write("a.wav", original), "a.ape")
    rfenc("a.ape")
    assert decode() == original


@posix_only
@needs("sndfile-convert")
def test_missing_library_is_named_and_plain_files_need_none(made):
    env = without_library("libavformat")
    for name in ("16.m4a", "16.tta"):
        assert "needs FFmpeg" in refusal(made(name), env=env)
    for samples in (SAMPLES, noise(4000)):
        assert imported(by_sndfile(16, samples), env=env)[0] == samples
    assert "without FFmpeg" in refusal(read(by_sndfile(24, noise(600), 2, 3)), env=env)
    loaded = rfenc("-f", "a.wav", env={"LD_DEBUG": "files"}).said
    assert "libFLAC" in loaded
    assert not any(name in loaded for name in ("libav", "libwavpack", "libsndfile"))
    rfdec("-t", "a.rfa")
