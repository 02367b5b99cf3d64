"""Joint prediction: a span's fields, and the order of its blocks."""

from arithmetic import unzig
from arrays import array, zeros
from blocks import read_blocks
from errors import require
from joint_context import JointContext
from lanes import LANES
from models import read_levels
from predictor import Predictor
from rans import Rans
from taps import Taps
from transform import read_whitening, unwhiten

SAME, NONE, NEW = range(3)


def read_joint(raw, symbols, place, length, seen):
    whitening = read_whitening(raw)
    exponents = [unzig(raw.number(2 * 2047)) for _ in place.channels]
    others = read_others(raw, len(place.earlier))
    blocks = read_blocks(raw, length, seen)
    lags = read_lags(raw, len(blocks), seen)
    seen.update((f"joint whitening {whitening}", f"other channels: {len(others)}"))
    note_size_changes(blocks, seen)
    taps = Taps(place, length, whitening, exponents, others, blocks, lags, seen)
    coder = Rans(raw, symbols, seen)
    channels = []
    for c, b in block_order(len(place.channels), len(blocks)):
        if b == 0:
            channels.append(Channel(c, array(read_levels(raw)), taps.most))
        first_sizes = channels[0].sizes[b] if c else None
        taps.add_block(c, b, channels[c].read_block(coder, *taps.of_block(c, b), first_sizes))
    coder.finish()
    return [unwhiten(signal[:length], whitening) for signal in taps.whitened]


def read_others(raw, earlier):
    count = raw.bits(3)
    require(count <= earlier, "too many other channels")
    return [raw.number(earlier - 1) for _ in range(count)]


def read_lags(raw, count, seen):
    """Returns the lags of each block that are not 0."""
    given = []

    def read_lag(which, previous):
        code = raw.number(NEW + len(given))
        if code == NEW:
            given.append(raw.bits(22))
        if code >= NEW:
            lag = given[-1 - max(code - 3, 0)]
        else:
            lag = previous if code == SAME else 0
        if lag or code == NONE:
            seen.add(f"{which} lag code {min(code, 4)}")
        return lag

    lags, first, second = [], 0, 0
    for _ in range(count):
        first = read_lag("first", first)
        second = read_lag("second", second) if first else 0
        lags.append([lag for lag in (first, second) if lag])
    return lags


def note_size_changes(blocks, seen):
    for before, after in zip(blocks, blocks[1:]):
        small, large = sorted((before.size, after.size))
        if small < large:
            verb = "grow" if after.size == large else "shrink"
            seen.add(f"joint blocks {verb} {'twofold' if large == 2 * small else 'further'}")


def block_order(channels, blocks):
    """The second channel runs one block behind the first."""
    return [(c, step - c) for step in range(blocks + 1) for c in range(channels)
            if 0 <= step - c < blocks]


def to_rows(spectra, size):
    """Indexes a list of blocks by row, block and lane."""
    return array(spectra).reshape(len(spectra), LANES, size // LANES).transpose(2, 0, 1)


class Channel:
    def __init__(self, index, levels, most_taps):
        self.context = JointContext(index + 1, levels)
        self.predictor = Predictor(most_taps)
        self.sizes = []  # Each block's m, by row and lane.

    def read_block(self, coder, size, present, lagged, first_sizes):
        present, lagged = to_rows(present, size), to_rows(lagged, size)
        self.context.start_block(present, lagged, first_sizes)
        self.predictor.start_block(present, lagged, self.context.level)
        values = zeros(size // LANES, LANES)
        for r in range(len(values)):
            guess = self.predictor.guess(r)
            residual = array(coder.read_row(self.context.shapes(r, guess)))
            values[r] = self.predictor.correct(r, guess + residual)
            self.context.update(r, guess, residual, values[r])
        self.sizes.append(self.context.end_block())
        return values.T.ravel()
