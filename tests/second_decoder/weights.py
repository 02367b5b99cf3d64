"""The models' weights, read from the specification itself."""

from functools import cache
from operator import mul
from pathlib import Path

SPECIFICATION = Path(__file__).resolve().parents[2] / "docs" / "format.md"


@cache
def lines(name, channel):
    """Returns (bias, weights) for each line of that name and channel, 1 or 2."""
    block = SPECIFICATION.read_text(encoding="utf-8").split("```weights\n")[1].split("```")[0]
    found = []
    for line in block.splitlines():
        label, numbers = line.split(":")
        if label == f"{name} {channel}":
            bias, *weights = map(int, numbers.split())
            found.append((bias, weights))
    return found


def weigh(line, inputs):
    bias, weights = line
    assert len(weights) == len(inputs)
    return 1024 * bias + sum(map(mul, weights, inputs))
