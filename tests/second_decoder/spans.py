"""Spans: the forms of a group's channels, and the methods that code them."""

from arithmetic import unzig, wrap
from bit_stream import BitStream, inflate
from errors import require
from joint import read_joint
from linear_prediction import read_linear_prediction
from models import Model
from ranks import read_map
from transform import read_transform

CODED, CONSTANT, COPY, NEGATED = range(4)
VERBATIM, DEFLATE, JOINT, RANKS = 0, 1, 8, 9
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


def read_planes(stream, place, frames, seen):
    planes = [[] for _ in place.channels]
    for length in read_lengths(stream, frames, "spans", seen):
        for plane, values in zip(planes, read_span(stream, place, length, seen)):
            plane += values
        place = place.after(length)
    return planes


def read_form(stream, channel, seen):
    """Returns a form and the number that follows it, if any."""
    form = stream.number(NEGATED if channel else CONSTANT)
    seen.add(f"form {form}")
    if form == CODED:
        return form, stream.number(31)
    return form, stream.number() if form == CONSTANT else None


def read_span(stream, place, length, seen):
    forms = [read_form(stream, channel, seen) for channel in range(len(place.channels))]
    channels = [channel for channel, (form, _) in zip(place.channels, forms) if form == CODED]
    coded = read_coded(stream, place._replace(channels=channels), length, seen) if channels else []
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


def read_coded(stream, place, length, seen):
    method = stream.number()
    if method != RANKS:
        return read_method(stream, method, place, length, seen)
    method = stream.number()
    require(method != RANKS, "ranks of ranks")
    seen.update((f"method {RANKS}", f"ranks by method {method}"))
    channels = read_method(stream, method, place, length, seen)
    return [read_map(stream, ranks, seen) for ranks in channels]


def read_method(stream, method, place, length, seen):
    require(method <= JOINT, "unknown method", "UNSUPPORTED")
    require(method != JOINT or place.is_joint, "joint prediction outside a joint payload")
    count = len(place.channels)
    seen.update((f"method {method}", f"method {method} {'paired' if count == 2 else 'lone'}"))
    if method == VERBATIM:
        return [read_verbatim(stream, length) for _ in range(count)]
    raw = BitStream(stream.bytes())
    if method == DEFLATE:
        channels = [read_deflated(raw, length) for _ in range(count)]
    elif method == JOINT:
        channels = read_joint(raw, BitStream(stream.bytes()), place, length, seen)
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
