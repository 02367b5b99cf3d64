"""Spans: the forms of a group's channels, and the methods that code them."""

from arithmetic import unzig, wrap
from bit_stream import BitStream, inflate
from errors import require
from linear_prediction import read_linear_prediction
from models import Model
from transform import read_transform

CODED, CONSTANT, COPY, NEGATED = range(4)
VERBATIM, DEFLATE = 0, 1
MODELLED_METHODS = {
    2: (read_linear_prediction, "time"),
    3: (read_transform, "basic"),
    4: (read_transform, "history"),
    5: (read_transform, "network"),
    6: (read_linear_prediction, "steady"),
    7: (read_linear_prediction, "basic"),
}


def read_lengths(stream, frames, parts, seen):
    """Yields the length of each span or stretch, once the one before has been read."""
    while frames:
        length = 512 * stream.number()
        require(length < frames, f"one of the {parts} is too long")
        if length:
            seen.add(f"several {parts}")
        yield length or frames
        frames -= length or frames


def read_planes(stream, channels, frames, seen):
    planes = [[] for _ in range(channels)]
    for length in read_lengths(stream, frames, "spans", seen):
        for plane, values in zip(planes, read_span(stream, channels, length, seen)):
            plane += values
    return planes


def read_form(stream, channel, seen):
    """Returns a form and the number that follows it, if any."""
    form = stream.number(NEGATED if channel else CONSTANT)
    seen.add(f"form {form}")
    if form == CODED:
        return form, stream.number(31)
    return form, stream.number() if form == CONSTANT else None


def read_span(stream, channels, length, seen):
    forms = [read_form(stream, channel, seen) for channel in range(channels)]
    count = sum(form == CODED for form, _ in forms)
    coded = read_method(stream, count, length, seen) if count else []
    span = []
    for form, number in forms:
        if form == CODED:
            if number:
                seen.add("unused bits in a span")
            span.append([wrap(v << number) for v in coded.pop(0)])
        elif form == CONSTANT:
            span.append([unzig(number)] * length)
        elif form == COPY:
            span.append(span[0])
        else:
            span.append([wrap(-v) for v in span[0]])
    return span


def read_method(stream, count, length, seen):
    method = stream.number()
    require(method <= max(MODELLED_METHODS), "unknown method", "UNSUPPORTED")
    seen.update((f"method {method}", f"method {method} {'paired' if count == 2 else 'lone'}"))
    if method == VERBATIM:
        return [read_verbatim(stream, length) for _ in range(count)]
    raw = BitStream(stream.bytes())
    if method == DEFLATE:
        channels = [read_deflated(raw, length) for _ in range(count)]
    else:
        read, model_name = MODELLED_METHODS[method]
        model = Model(model_name, raw, BitStream(stream.bytes()), seen)
        channels = read(raw, model, count, length, seen)
    raw.finish()
    return channels


def read_verbatim(stream, length):
    width = stream.bits(5) + 1
    return [stream.signed(width) for _ in range(length)]


def read_deflated(stream, length):
    width = stream.bits(2) + 1
    values = BitStream(inflate(stream.bytes(), length * width))
    return [values.signed(8 * width) for _ in range(length)]
