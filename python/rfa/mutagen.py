"""A mutagen file type for RFA, which behaves like mutagen.flac.FLAC."""
# mypy: allow-untyped-calls, allow-untyped-decorators

import contextlib
import os
from typing import IO, Any, Iterator

from mutagen import _file
from mutagen._util import MutagenError, loadfile
from mutagen._vorbis import is_valid_key
from mutagen.flac import Picture, VCFLACDict
from mutagen.id3._file import delete as delete_id3

from . import _metadata, _native
from ._in_place import rewrite
from ._reader import Reader

__all__ = ["Open", "Picture", "RFA", "RFANoHeaderError", "StreamInfo", "delete", "error"]

_MAGIC = b"\x89RFA"
_PICTURE_FIELDS = ("data", "mime", "type", "desc", "width", "height", "depth", "colors")


class error(MutagenError):
    """The file cannot be read or saved."""


class RFANoHeaderError(error):
    """The file is something else."""


@contextlib.contextmanager
def _reading(file: IO[bytes]) -> Iterator[Reader]:
    """Also turns all that goes wrong with the file into mutagen's kind of error."""
    try:
        file.seek(0)
        with contextlib.closing(Reader(file)) as reader:
            yield reader
    except _native.NotRFAError as cause:
        raise RFANoHeaderError(cause) from cause
    except (_native.Error, OSError) as cause:
        raise error(cause) from cause


def _their_picture(ours: _metadata.Picture) -> Picture:
    picture = Picture()
    for name, value in zip(_PICTURE_FIELDS, ours):
        setattr(picture, name, value)
    return picture


def _our_picture(picture: Picture) -> _metadata.Picture:
    fields = (getattr(picture, name) for name in _PICTURE_FIELDS)
    return _metadata.checked_picture(_metadata.Picture(*fields))


class StreamInfo(_file.StreamInfo):
    """length is in seconds, bitrate in bits a second, and md5_signature 0 if none is stored."""

    def __init__(self, reader: Reader, audio_size: int) -> None:
        self.sample_rate = reader.samplerate
        self.channels = reader.channels
        self.bits_per_sample = reader.bits_per_sample
        self.total_samples = reader.frames
        self.length = reader.frames / reader.samplerate
        self.bitrate = int(8 * audio_size / self.length) if reader.frames else 0
        self.min_blocksize = self.max_blocksize = reader.packet_frames
        self.md5_signature = int.from_bytes(reader.md5(), "big")

    def pprint(self) -> str:
        return f"RFA, {self.length:.2f} seconds, {self.sample_rate} Hz"


class RFA(_file.FileType):
    """RFA(filething) loads a path or a file object: its tags, pictures and info."""

    _mimes = ["audio/x-rfa"]
    tags: Any
    info: Any
    # Taggers look at these blocks of a FLAC. RFA keeps tracks in a tag, and its index to itself.
    cuesheet = seektable = None

    @staticmethod
    def score(filename: str | bytes, fileobj: IO[bytes], header: bytes) -> int:
        return 4 * header.startswith(_MAGIC) + 3 * os.fsdecode(filename).lower().endswith(".rfa")

    @loadfile()
    def load(self, filething: Any) -> None:
        file = filething.fileobj
        with _reading(file) as reader:
            tags, pictures = reader.tags(), reader.pictures()
            file.seek(0, os.SEEK_END)
            metadata_size = (sum(len(f"{key}={value}".encode()) for key, value in tags)
                             + sum(len(picture.data) for picture in pictures))
            self.info = StreamInfo(reader, file.tell() - metadata_size)
        self.tags = VCFLACDict()
        self.tags.extend(tag for tag in tags if is_valid_key(tag[0]))
        # RFA allows keys that mutagen does not, such as those with accents. They are kept unseen.
        self._other_tags = [tag for tag in tags if not is_valid_key(tag[0])]
        self._pictures = [_their_picture(picture) for picture in pictures]

    def add_tags(self) -> None:
        """Never needed, since a file without tags loads with an empty list of them."""
        if self.tags:
            raise error("the file already has tags")
        self.tags = VCFLACDict()

    @property
    def pictures(self) -> list[Picture]:
        return list(self._pictures)

    def add_picture(self, picture: Picture) -> None:
        self._pictures.append(picture)

    def clear_pictures(self) -> None:
        self._pictures = []

    def _store(self, filething: Any, tags: list[_metadata.Tag], deleteid3: bool) -> None:
        pictures = [_our_picture(picture) for picture in self._pictures]
        with _reading(filething.fileobj) as reader:
            def fill(copy: IO[bytes]) -> None:
                reader.retag(tags, pictures, copy.write)
                if deleteid3:
                    copy.seek(0)
                    delete_id3(copy, bool(reader.skipped & _native.SKIPPED_ID3V1),
                               bool(reader.skipped & _native.SKIPPED_ID3V2_IN_FRONT))

            name = filething.name
            rewrite(filething.fileobj, os.fsdecode(name) if os.path.isfile(name) else None, fill)

    @loadfile(writable=True)
    def save(self, filething: Any = None, deleteid3: bool = False, padding: object = None) -> None:
        """Writes the tags and pictures, by default to the file that they were loaded from.

        deleteid3 removes ID3 tags around the stream. RFA has no padding, so that is ignored.
        """
        tags = VCFLACDict() if self.tags is None else self.tags
        tags.validate()
        self._store(filething, [_metadata.checked_tag(*tag) for tag in tags] + self._other_tags,
                    deleteid3)

    @loadfile(writable=True)
    def delete(self, filething: Any = None) -> None:
        """Removes the tags from the file. As in FLAC, the pictures stay."""
        self._store(filething, [], deleteid3=False)
        self._other_tags = []
        if self.tags is not None:
            self.tags.clear()


Open = RFA


def delete(filething: Any) -> None:
    """Removes the tags from a path or a file object."""
    loaded = RFA(filething)
    if hasattr(filething, "seek"):
        filething.seek(0)
    loaded.delete(filething)
