"""Tags and pictures."""

from typing import Iterable, Iterator, Mapping, NamedTuple

from ._checks import UINT32_MAX, whole

Tag = tuple[str, str]
TagValues = Mapping[str, str | Iterable[str]]


class Picture(NamedTuple):
    """An image file. Its type is as in ID3v2 and FLAC, where 3 is the front cover."""

    data: bytes
    mime_type: str
    type: int = 3
    description: str = ""
    width: int = 0
    height: int = 0
    depth: int = 0
    colors: int = 0


class Tags(Mapping[str, list[str]]):
    """Lists of values under Vorbis comment names such as TITLE, in either case."""

    def __init__(self, tags: Iterable[Tag]) -> None:
        self._values: dict[str, list[str]] = {}
        for key, value in tags:
            self._values.setdefault(key.upper(), []).append(value)

    def __getitem__(self, key: str) -> list[str]:
        return list(self._values[str(key).upper()])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


def _text(name: str, text: object) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{name} must be a str, not {type(text).__name__}")
    if "\0" in text or text.encode(errors="replace").decode() != text:
        raise ValueError(f"{name} holds a NUL or a lone surrogate, which cannot be stored")
    return text


def checked_tag(key: str, value: object) -> Tag:
    if not _text("a tag's key", key) or "=" in key:
        raise ValueError(f"{key!r} cannot be a tag's key, which is not empty and holds no '='")
    return key, _text(f"the value of {key!r}", value)


def checked_tags(tags: TagValues) -> list[Tag]:
    if not hasattr(tags, "items"):
        raise TypeError(f"tags must map keys to values, which a {type(tags).__name__} does not")
    return [checked_tag(key, value) for key, values in tags.items() for value in (
        values if isinstance(values, Iterable) and not isinstance(values, (str, bytes))
        else [values])]


def checked_picture(picture: Picture) -> Picture:
    if not isinstance(picture, Picture):
        raise TypeError(f"a picture must be an rfa.Picture, not {type(picture).__name__}")
    for name in ("mime_type", "description"):
        _text(f"a picture's {name}", getattr(picture, name))
    for name in ("type", "width", "height", "depth", "colors"):
        whole(f"a picture's {name}", getattr(picture, name), 0, UINT32_MAX)
    return picture._replace(data=memoryview(picture.data).tobytes())
