"""The models' weights, read from the specification itself."""

from functools import cache
from pathlib import Path

from arrays import array

SPECIFICATION = Path(__file__).resolve().parents[2] / "docs" / "format.md"


@cache
def lines(name, channel):
    """Returns the lines of that name and channel, 1 or 2, as the rows of an array."""
    block = SPECIFICATION.read_text(encoding="utf-8").split("```weights\n")[1].split("```")[0]
    labelled = (line.split(":") for line in block.splitlines())
    return array([[int(number) for number in numbers.split()]
                  for label, numbers in labelled if label == f"{name} {channel}"])


def weigh(name, channel, inputs):
    """`inputs` has a column for each lane. So has the result, with a row for each line."""
    found = lines(name, channel)
    return 1024 * found[:, :1] + found[:, 1:] @ inputs
