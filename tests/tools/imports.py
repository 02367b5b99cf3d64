"""What the tests of other people's formats share."""
import hashlib
import pathlib
import random

import audio_files as make
from running import decode, info, listing, read, rfenc, write

ID3V1 = (b"TAG" + b"Old title".ljust(30, b"\0") + b"Someone".ljust(30, b"\0") + bytes(30) + b"2001"
         + bytes(30) + b"\xff")


def noise(size):
    return random.Random(size).randbytes(size)


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 4]) + data[at + 1:]


def md5(data):
    return hashlib.md5(data).hexdigest()


def channels_of(samples, count, width=2):
    return [b"".join(samples[at:at + width] for at in range(c * width, len(samples), count * width))
            for c in range(count)]


def plain_wav(name, samples, channels=2, width=2, rate=44100, **description):
    return write(name, make.wav(samples, make.fmt(channels, width, rate, **description)))


def imported(name, layout=None, piped=False, **options):
    """Encodes a file as a.rfa. Returns its samples, and what rfenc said."""
    said = rfenc("-f", "--fast", "-" if piped else name, "a.rfa", data=read(name) * piped,
                 **options).said
    return decode("--raw", *["--sample-format", layout] * bool(layout)), said


def tags():
    return {key.upper(): values for key, values in info()["tags"].items()}


def refusal(data, name="bad", **options):
    """What rfenc says, as it exits with 1 and leaves no output."""
    said = rfenc(write(name, data), "refused.rfa", code=1, **options).said
    assert name in said and "refused.rfa" not in listing()
    return said


def without_library(prefix):
    """An environment in which a library cannot be loaded, since empty files hide it."""
    for version in range(100):
        write(f"hidden/{prefix}.so.{version}", b"")
    return {"LD_LIBRARY_PATH": str(pathlib.Path("hidden").resolve())}
