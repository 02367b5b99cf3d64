"""Overlapping blocks: their layout, folding and unfolding, and the spectra of a signal."""

from dataclasses import dataclass
from functools import cache

from arithmetic import round_up, unzig
from arrays import excerpt, zeros
from dct import negate_odd, rounded_dct
from errors import require
from fft import sine, turns, unturn

UNFOLD, FOLD = 1, -1


@dataclass
class Block:
    start: int
    size: int
    before: int = 0  # The overlap with the block before.
    after: int = 0

    @property
    def reach(self):
        """The first frame that the block overlaps."""
        return self.start - self.before // 2

    def window(self, signal, lag=0):
        """The block's frames of a signal and half of the overlap on either side."""
        return excerpt(signal, self.reach - lag, self.size + (self.before + self.after) // 2)


def read_blocks(raw, length, seen):
    blocks, start, exponent = [], 0, 6
    while left := round_up(length, 64) - start:
        exponent += unzig(raw.number())
        require(6 <= exponent <= 14 and 1 << exponent <= left, "a block's size")
        block = Block(start, 1 << exponent)
        seen.add(f"block size {block.size}")
        if blocks:
            halvings = raw.number()
            block.before = blocks[-1].after = min(block.size, blocks[-1].size) >> halvings
            require(block.before >= 32, "an overlap is too short")
            seen.add("shortened overlap" if halvings else "full overlap")
        blocks.append(block)
        start += block.size
    return blocks


@cache
def overlap_turns(overlap):
    n = overlap.bit_length() - 1
    ramp = [(overlap - 2 * i - 1) << (29 - n) for i in range(overlap // 2)]
    return turns((3 * t + 2 * (sine(t)**2 >> 32)) // 5 for t in ramp)


def turn_boundary(x, p, overlap, direction):
    """Folds or unfolds x in place, at the boundary before value p."""
    if overlap:
        before, after = x[p - overlap // 2:p][::-1], x[p:p + overlap // 2]
        before[:], after[:] = unturn(before, after, overlap_turns(overlap), direction)


def turn_window(window, block, direction):
    """Returns the block's own values once both its boundaries are folded or unfolded."""
    x, start = window.copy(), block.before // 2
    turn_boundary(x, start, block.before, direction)
    turn_boundary(x, start + block.size, block.after, direction)
    return x[start:start + block.size]


def mdct(window, block):
    return rounded_dct(turn_window(window, block, FOLD))


def mdst(window, block):
    return negate_odd(rounded_dct(turn_window(window, block, UNFOLD)[::-1]))


def empty_signal(blocks):
    return zeros(blocks[-1].start + blocks[-1].size)


def append_block(signal, block, values):
    """Lays the next block into a signal, and unfolds the boundary before it."""
    signal[block.start:block.start + block.size] = values
    turn_boundary(signal, block.start, block.before, UNFOLD)
