#!/usr/bin/python3
"""A plain RFA decoder that follows docs/format.md and shares no code with librfa.

It restores the source file (head, samples and tail), or lists the features that a stream uses.
"""

import argparse
import sys
from pathlib import Path

from container import decode
from errors import FormatError


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path, help="an .rfa file")
    parser.add_argument("output", type=Path, nargs="?",
                        help="where to write the source file; without it, list the features")
    arguments = parser.parse_args()
    seen = set()
    try:
        source = decode(arguments.input.read_bytes(), seen)
        if arguments.output:
            arguments.output.write_bytes(source)
        else:
            print(*sorted(seen), sep="\n")
    except (FormatError, OSError) as error:
        sys.exit(f"{arguments.input}: {error}")


if __name__ == "__main__":
    main()
