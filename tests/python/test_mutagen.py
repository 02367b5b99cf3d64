import errno
import io
import json
import os
import resource
from pathlib import Path

import pytest
from signals import RATE, assert_same, encoded, flipped, tone

import rfa

mutagen = pytest.importorskip("mutagen")
soundfile = pytest.importorskip("soundfile")
FLAC = pytest.importorskip("mutagen.flac").FLAC
RFA = rfa.mutagen.RFA


def cover():
    picture = rfa.mutagen.Picture()
    picture.data, picture.mime, picture.type, picture.desc = b"JF" * 9000, "image/jpeg", 3, "é"
    picture.width, picture.height, picture.depth = 4, 5, 24
    return picture


def session(kind, path):
    """What a tagger sees as it goes through all that it can do."""
    def state():
        fresh = kind(path)
        return (list(fresh.tags or []), sorted(fresh.items()), fresh.pprint().splitlines()[1:],
                [picture.write() for picture in fresh.pictures])

    file = kind(path)
    yield file.cuesheet, file.seektable
    file["Title"] = "Ünï\nline"
    file["ARTIST"] = ["A", "B"]
    file.tags.append(("artist", "C"))
    file.add_picture(cover())
    file.save()
    yield state(), file["tItLe"], "Artist" in file, file.get("album"), file.filename == path
    del file["title"]
    file.save(padding=lambda _: 0)
    yield state()
    for key, value in (("a=b", "x"), ("ä", "x"), ("number", 5)):
        with pytest.raises(ValueError):
            other = kind(path)
            other[key] = value
            other.save()
    with pytest.raises(mutagen.MutagenError):
        file.add_tags()
    file.delete()
    yield state(), file.keys()
    file.clear_pictures()
    file.save()
    yield state()
    yield [getattr(file.info, name) for name in ("sample_rate", "channels", "bits_per_sample",
                                                 "total_samples", "length", "md5_signature")]


def test_it_behaves_like_flac(tool):
    soundfile.write("a.flac", tone(9000, 2), RATE, "PCM_24")
    tool("rfenc", "a.flac", "a.rfa")
    before = Path("a.rfa").read_bytes()
    assert list(session(RFA, "a.rfa")) == list(session(FLAC, "a.flac"))
    assert Path("a.rfa").read_bytes() == before
    assert RFA("a.rfa").info.bitrate == pytest.approx(8 * len(before) * RATE / 9000, rel=0.01)


def test_the_tools_see_the_tags_and_restore_the_source(tool):
    soundfile.write("a.wav", tone(9000, 2), RATE)
    tool("rfenc", "a.wav", "a.rfa")
    file = mutagen.File("a.rfa", options=[FLAC, RFA])
    file["TITLE"] = "Prelude"
    file.save()
    assert "Prelude" in json.dumps(json.loads(tool("rfdec", "--json", "a.rfa"))["tags"])
    assert tool("rfdec", "a.rfa", "-") == Path("a.wav").read_bytes()


def test_the_file_keeps_its_identity(song):
    path, samples = song
    path.chmod(0o604)
    os.link(path, "hard.rfa")
    os.symlink(path, "soft.rfa")
    before = path.stat()
    file = RFA("soft.rfa")
    file["title"] = "x"
    file.save()
    assert (path.stat().st_ino, path.stat().st_mode) == (before.st_ino, before.st_mode)
    assert RFA("hard.rfa")["title"] == ["x"] and len(os.listdir()) == 3
    assert_same(rfa.read(path, dtype="int16")[0], samples)


@pytest.mark.parametrize("opened", [lambda: io.BytesIO(Path("a.rfa").read_bytes()),
                                    lambda: open("a.rfa", "rb+")])
def test_file_objects_and_keys_that_mutagen_refuses(opened):
    rfa.write("a.rfa", [0.5], RATE, tags={"ANNÉE": "1999", "A": "long" * 100})
    with opened() as stream:
        file = RFA(stream)
        assert file.items() == [("a", ["long" * 100])]
        file["a"] = "short"
        file.save(stream)
        stream.seek(0)
        assert rfa.File(stream.read()).tags == {"ANNÉE": ["1999"], "A": ["short"]}
        rfa.mutagen.delete(stream)
        stream.seek(0)
        assert stream.read() == encoded([0.5])


def test_id3_tags_around_the_stream_stay_unless_deleted(song):
    path, _ = song
    plain = path.read_bytes()
    id3 = mutagen.id3.ID3()
    id3.add(mutagen.id3.TIT2(text="foreign"))
    id3.save(path, v1=2)
    wrapped = path.read_bytes()
    RFA(path).save()
    assert path.read_bytes() == wrapped != plain
    RFA(path).save(deleteid3=True)
    assert path.read_bytes() == plain


def test_bad_files_give_mutagens_errors_and_stay_as_they_are(song):
    path, _ = song
    with pytest.raises(rfa.mutagen.RFANoHeaderError):
        RFA(__file__)
    with pytest.raises(mutagen.MutagenError):
        RFA("missing.rfa")
    damaged = flipped(path.read_bytes(), 20000)
    path.write_bytes(damaged)
    with pytest.raises(mutagen.MutagenError, match="damaged"):
        RFA(path).save()
    assert (path.read_bytes(), os.listdir()) == (damaged, ["song.rfa"])


def test_no_room_for_the_copy(song):
    path, _ = song
    old, file = path.read_bytes(), RFA(path)
    file.add_picture(cover())
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(old) + 100, limits[1]))
    try:
        with pytest.raises(mutagen.MutagenError, match="too large"):
            file.save()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (path.read_bytes(), os.listdir()) == (old, ["song.rfa"])


@pytest.mark.parametrize("faults, error, outcome", [
    ({1}, OSError(errno.ENOSPC, "full"), "old"), ({2}, KeyboardInterrupt(), "new"),
    ({2, 3}, OSError(errno.EIO, "broken"), "rescue")])
def test_a_whole_copy_outlives_any_failure(song, faults, error, outcome):
    class Faulty(io.FileIO):
        writes = 0

        def write(self, data):
            self.writes += len(data) > 0
            if self.writes in faults:
                super().write(data[:500])
                raise error
            return super().write(data)

    path, samples = song
    file = RFA(path)
    file.add_picture(cover())
    with Faulty(str(path), "r+") as faulty:
        with pytest.raises((mutagen.MutagenError, KeyboardInterrupt)) as raised:
            file.save(faulty)
    rescues = list(Path().glob("song.rfa.*.rescue"))
    assert len(rescues) == (outcome == "rescue")
    assert all(rescue.name in str(raised.value) for rescue in rescues)
    with rfa.File((rescues or [path])[0]) as whole:
        assert len(whole.pictures) == (outcome != "old")
        assert_same(whole.read(dtype="int16"), samples)
