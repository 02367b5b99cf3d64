"""A packet's payload: its kind and its groups."""

from bit_stream import BitStream
from errors import require
from place import Place
from samples import read_samples
from spans import read_lengths, read_planes

KINDS = STORED, GROUPS, JOINT = range(3)


def decode_payload(kind, rest, fmt, frames, history, seen):
    """Returns the packet's frames in the stored layout."""
    seen.add(f"payload kind {kind}")
    if kind == STORED:
        require(len(rest) == frames * fmt.frame_size, "a stored payload's size")
        return rest
    seen.add(f"{fmt.encoding} samples of {fmt.size} bytes")
    if fmt.size > 1:
        seen.add(f"{fmt.byte_order}-endian samples")
    channels = read_groups(BitStream(rest), Place(fmt, kind == JOINT, history), frames, seen)
    return b"".join(sample.to_bytes(fmt.size, fmt.byte_order)
                    for frame in zip(*channels) for sample in frame)


def read_groups(stream, place, frames, seen):
    left, decoded = list(range(place.fmt.channels)), {}
    while left:
        group = take_joint_group(stream, left, seen) if place.is_joint else take_group(stream, left)
        place = place._replace(channels=group, earlier=list(decoded.values()))
        decoded.update(zip(group, read_group(stream, place, frames, seen)))
    stream.finish()
    return [decoded[channel] for channel in sorted(decoded)]


def take_group(stream, left):
    """Takes the next group's channels out of the list `left`."""
    first, distance = left.pop(0), stream.number()
    if not distance:
        return [first]
    require(first + distance in left, "a pair's second channel")
    left.remove(first + distance)
    return [first, first + distance]


def take_joint_group(stream, left, seen):
    a, b = stream.number(len(left) - 1), stream.number(len(left) - 1)
    if a:
        seen.add("joint group out of order")
    if 0 < b <= a:
        seen.add("joint pair with the higher channel first")
    first = left.pop(a)
    return [first, left.pop(b - 1)] if b else [first]


def read_group(stream, place, frames, seen):
    channels = [[] for _ in place.channels]
    is_float = place.fmt.encoding == "float"
    for length in read_lengths(stream, frames, "stretches", seen) if is_float else [frames]:
        planes = read_planes(stream, place, length, seen)
        for channel, samples in zip(channels, read_samples(stream, planes, place.fmt, seen)):
            channel += samples
        place = place.after(length)
    return channels
