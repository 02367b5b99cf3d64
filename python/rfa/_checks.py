"""Checks of arguments, with errors that name them."""

import operator
from typing import Any, Mapping, SupportsIndex, TypeVar

from numpy.typing import NDArray

Array = NDArray[Any]
T = TypeVar("T")

UINT32_MAX = 2**32 - 1


def whole(name: str, value: SupportsIndex | None, low: int, high: int | None = None) -> int:
    if not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    number = operator.index(value)
    if number < low or (high is not None and number > high):
        limits = f"at least {low}" if high is None else f"from {low} to {high}"
        raise ValueError(f"{name} must be {limits}, not {number}")
    return number


def choose(name: str, value: str, choices: Mapping[str, T]) -> T:
    """The entry for a word in either case."""
    for word, choice in choices.items():
        if isinstance(value, str) and word.lower() == value.lower():
            return choice
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def check_shape(array: Array, channels: int) -> None:
    if array.shape[1:] != (channels,) and not (array.ndim == 1 and channels == 1):
        raise ValueError(f"the array's shape is {array.shape}, but must be (frames, {channels})")
