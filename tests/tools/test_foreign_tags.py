"""Tags that mutagen puts around an .rfa file are passed over and kept."""
import pytest
from mutagen.apev2 import BINARY, APEv2, APEValue
from mutagen.id3 import ID3, TIT2

import audio_files as make
from running import encode, info, read, rfdec, rfenc

WAV = make.wav(make.tone(3000))


def add_id3(version, v1):
    tag = ID3()
    tag.add(TIT2(encoding=1, text="Theirs"))
    tag.save("a.rfa", v2_version=version, v1=v1)


def add_ape():
    """Its binary item holds a whole stream, which must not be taken for the file's own."""
    tag = APEv2()
    tag["Title"] = "Theirs"
    tag["Attachment"] = APEValue(read("a.rfa"), BINARY)
    tag.save("a.rfa")


@pytest.mark.parametrize("steps, names", [
    ([lambda: add_id3(3, v1=0)], ["ID3v2"]),
    ([add_ape], ["APEv2"]),
    ([add_ape, lambda: add_id3(4, v1=2)], ["ID3v2", "APEv2", "ID3v1"])])
def test_passed_over_and_kept(steps, names):
    encode(WAV)
    stream = read("a.rfa")
    for step in steps:
        step()
    tagged = read("a.rfa")
    piped = rfdec("-", "-", data=tagged)
    for result in rfdec("a.rfa", "-"), rfdec("--salvage", "a.rfa", "-"), piped:
        assert result.stdout == WAV and all(name in result.said for name in names)

    rfenc("--retag", "--tag", "TITLE=Ours", "a.rfa")
    front, _, behind = tagged.partition(stream)
    assert read("a.rfa").startswith(front) and read("a.rfa").endswith(behind)
    assert info()["tags"] == {"TITLE": ["Ours"]} and rfdec("a.rfa", "-").stdout == WAV
