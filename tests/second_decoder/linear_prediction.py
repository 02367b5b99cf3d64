"""The linear prediction methods."""

from collections import namedtuple

from arithmetic import round_up, wrap
from errors import require

Predictor = namedtuple("Predictor", "unused shift coefficients")


def read_linear_prediction(raw, model, count, length, seen):
    size = 256 << raw.bits(3)
    mode = raw.bits(2) if count == 2 else None
    predictors = [[read_predictor(raw, seen) for _ in range(0, length, size)]
                  for _ in range(count)]
    residuals = model.read(count, [round_up(length, 16)])
    channels = [predict(blocks[0][:length], own, size)
                for blocks, own in zip(residuals, predictors)]
    if count == 1:
        return channels
    seen.add(f"stereo mode {mode}")
    return [list(channel) for channel in zip(*(unmix(mode, a, b) for a, b in zip(*channels)))]


def read_predictor(raw, seen):
    unused, order = raw.number(31), raw.number(32)
    if unused:
        seen.add("unused bits in a predictor")
    if order == 0:
        return Predictor(unused, 0, [])
    shift, width = raw.bits(5), raw.bits(5) + 1
    require(width <= 24 and shift + unused <= 32, "a predictor's width or shift")
    return Predictor(unused, shift, [raw.signed(width) for _ in range(order)])


def predict(residual, predictors, size):
    x = []
    for n, r in enumerate(residual):
        unused, shift, coefficients = predictors[n // size]
        s = shift + unused
        total = sum(c * past for c, past in zip(coefficients, reversed(x)))
        x.append(wrap((r + ((((1 << s) >> 1) + total) >> s)) << unused))
    return x


def unmix(mode, a, b):
    if mode == 0:
        return a, b
    first = wrap(a - {1: 0, 2: b, 3: b >> 1}[mode])
    return first, wrap(first + b)
