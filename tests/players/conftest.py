from types import SimpleNamespace

import pytest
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
