from types import SimpleNamespace

import pytest
from samples import SHEET
from songs import as_audio, encode, music, write_png


@pytest.fixture(scope="session")
def song(tmp_path_factory):
    """Twenty seconds of CD audio, which is several packets, with tags and a cover."""
    folder = tmp_path_factory.mktemp("song")
    samples, title = music(20), "<b>Étude</b> & «co»"
    cover = write_png(folder / "cover.png", 48, 32)
    path = encode(folder / "song.rfa", as_audio(samples), "--tag", f"TITLE={title}",
                  "--tag", "ARTIST=Nobody", "--picture", cover)
    return SimpleNamespace(path=path, samples=samples, title=title, cover=cover)


@pytest.fixture(scope="session")
def album(tmp_path_factory):
    """Four seconds in two packets, with a cue sheet of three tracks, tags and a cover."""
    folder = tmp_path_factory.mktemp("album")
    samples, cover = music(4), write_png(folder / "cover.png", 48, 32)
    tags = [f"CUESHEET={SHEET}", "TITLE=Étude", "ARTIST=One", "ARTIST=Two", "TRACKNUMBER=7",
            "COMMENT=Live", "MOOD=Calm", "REPLAYGAIN_TRACK_GAIN=-6.02 dB"]
    path = encode(folder / "album.rfa", as_audio(samples), "--picture", cover,
                  *(f"--tag={tag}" for tag in tags))
    return SimpleNamespace(path=path, samples=samples, cover=cover)
