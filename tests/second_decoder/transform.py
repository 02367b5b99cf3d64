"""The transform methods."""

from itertools import accumulate

from arithmetic import round_up, unzig, wrap
from dct import inverse_lone, mdst, unfold, unlift
from errors import require
from stereo import add_stereo_prediction


def read_transform(raw, model, count, length, seen):
    whitening = raw.bits(2)
    require(whitening <= 2, "whitening order")
    seen.add(f"whitening {whitening}")
    if count == 2:
        side, use_mdst = raw.signed(2), raw.bits(1)
        require(side != -2, "side")
        seen.update((f"side {side}", f"mdst {use_mdst}"))
    sizes, overlaps = read_layout(raw, round_up(length, 64), seen)
    channels = model.read(count, sizes)
    if count == 2:
        channels = inverse_pair(*channels, overlaps, side, use_mdst)
    else:
        channels = [[inverse_lone(block) for block in channels[0]]]
    return [unwhiten(unfold(blocks, overlaps), length, whitening) for blocks in channels]


def read_layout(raw, total, seen):
    """Returns the size of each block and the overlap at each boundary."""
    sizes, overlaps = [], []
    exponent = 6
    while total:
        exponent += unzig(raw.number())
        require(6 <= exponent <= 14 and 1 << exponent <= total, "a block's size")
        size = 1 << exponent
        seen.add(f"block size {size}")
        if sizes:
            halvings = raw.number()
            overlaps.append(min(size, sizes[-1]) >> halvings)
            require(overlaps[-1] >= 32, "an overlap is too short")
            seen.add("shortened overlap" if halvings else "full overlap")
        sizes.append(size)
        total -= size
    return sizes, overlaps


def inverse_pair(first, second, overlaps, side, use_mdst):
    taps = [first, mdst(first, overlaps)] if use_mdst else [first]
    second = add_stereo_prediction(second, taps)
    return zip(*(unlift(a, [wrap(y + side * x) for x, y in zip(a, b)])
                 for a, b in zip(first, second)))


def unwhiten(blocks, length, whitening):
    values = [v for block in blocks for v in block][:length]
    for _ in range(whitening):
        values = [wrap(total) for total in accumulate(values)]
    return values
