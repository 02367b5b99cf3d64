"""The taps of joint prediction, and the signals that they are taken from."""

import numpy as np

from arithmetic import wrap
from blocks import append_block, empty_signal, mdct, mdst
from dct import rounded_dct
from transform import synthesize


def whiten(values, whitening):
    for _ in range(whitening):
        values = wrap(np.diff(values, prepend=0))
    return values


def spectra(window, block):
    return [mdct(window, block), mdst(window, block)]


class Taps:
    def __init__(self, place, length, whitening, exponents, others, blocks, lags, seen):
        self.place, self.whitening, self.exponents = place, whitening, exponents
        self.blocks, self.lags, self.seen = blocks, lags, seen
        self.others = [whiten(place.stored_other(number, length, exponents[0]), whitening)
                       for number in others]
        self.histories = [whiten(place.stored_history(channel, exponent), whitening)
                          for channel, exponent in zip(place.channels, exponents)]
        self.whitened = [empty_signal(blocks) for _ in place.channels]
        self.first_blocks = []
        self.first_signal = empty_signal(blocks)  # What the first channel's MDST is taken from.
        count = len(place.channels)
        self.most = 2 * (count - 1 + len(others) + count * max(map(len, lags)))
        if any(signal.any() for signal in self.others):
            self.note_source("other channel", exponents[0])

    def add_block(self, c, b, values):
        """Takes in block b of coded channel c, once it is decoded."""
        if c + 1 < len(self.whitened):
            self.first_blocks.append(values)
            append_block(self.first_signal, self.blocks[b], rounded_dct(values))
        else:
            synthesize(self.whitened, self.blocks[b], self.first_blocks[b:b + 1] + [values])

    def of_block(self, c, b):
        """Returns the block's size, the taps of lists 1 and 2, and those of list 3."""
        block, present, lagged = self.blocks[b], [], []
        if c:
            present += [self.first_blocks[b], mdst(block.window(self.first_signal), block)]
        for signal in self.others:
            present += spectra(block.window(signal), block)
        for lag in self.lags[b]:
            for source in (c, 1 - c)[:len(self.whitened)]:
                lagged += spectra(self.lagged_window(source, b, lag), block)
        if not present and not lagged:
            self.seen.add("block without taps")
        if self.others and lagged:
            self.seen.add("other channels and lags together")
        return block.size, present, lagged

    def lagged_window(self, c, b, lag):
        block, history = self.blocks[b], self.histories[c]
        old = block.window(history, lag - len(history) - self.place.start)
        settled = self.whitened[c][self.whitening:self.blocks[b - 1].reach if b else 0]
        new = block.window(settled, lag + self.whitening)
        if old.any():
            self.note_source("history", self.exponents[c])
        if new.any():
            self.seen.add(f"lag into the span, whitening {self.whitening}")
            if lag < block.start + block.size + block.after // 2 - self.blocks[b - 1].reach:
                self.seen.add("lag past the settled frames")
        if old.any() and new.any():
            self.seen.add("lag across the start of the span")
        return old + new

    def note_source(self, source, exponent):
        fmt = self.place.fmt
        traits = [f"whitening {self.whitening}", f"{fmt.encoding} of {fmt.size} bytes",
                  f"exponent {'0' if not exponent else 'above 0' if exponent > 0 else 'below 0'}"]
        if self.place.start:
            traits.append("span inside a packet")
        self.seen.update(f"{source}: {trait}" for trait in traits)
