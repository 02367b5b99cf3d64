"""A packet's payload: its kind and its groups."""

from bit_stream import BitStream
from errors import require
from samples import read_samples
from spans import read_lengths, read_planes


def decode_payload(payload, fmt, frames, seen):
    """Returns the packet's frames in the stored layout."""
    require(payload, "an empty payload")
    kind, rest = payload[0], payload[1:]
    require(kind <= 1, "unknown payload kind", "UNSUPPORTED")
    seen.add(f"payload kind {kind}")
    if kind == 0:
        require(len(rest) == frames * fmt.frame_size, "a stored payload's size")
        return rest
    seen.add(f"{fmt.encoding} samples of {fmt.size} bytes")
    if fmt.size > 1:
        seen.add(f"{fmt.byte_order}-endian samples")
    channels = read_groups(BitStream(rest), fmt, frames, seen)
    return b"".join(sample.to_bytes(fmt.size, fmt.byte_order)
                    for frame in zip(*channels) for sample in frame)


def read_groups(stream, fmt, frames, seen):
    channels = [None] * fmt.channels
    while None in channels:
        first = channels.index(None)
        second = first + stream.number()
        require(second < fmt.channels and channels[second] is None, "a pair's second channel")
        group = sorted({first, second})
        for channel in group:
            channels[channel] = []
        is_float = fmt.encoding == "float"
        for length in read_lengths(stream, frames, "stretches", seen) if is_float else [frames]:
            planes = read_planes(stream, len(group), length, seen)
            for channel, samples in zip(group, read_samples(stream, planes, fmt, seen)):
                channels[channel] += samples
    stream.finish()
    return channels
