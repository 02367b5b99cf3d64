"""Prediction of the second channel's coefficients from the first's."""

from arithmetic import clamp, leak, log, wrap
from lanes import LANES, fit, lane_of


def near(track):
    """For each row r, the sum of rows r - 2 to r + 2."""
    padded = track[:1] * 2 + track + track[-1:] * 2
    return [sum(padded[r:r + 5]) for r in range(len(track))]


class Tap:
    """One tap of one lane."""

    def __init__(self):
        self.XY, self.XX = [0], [0]

    def start_block(self, rows):
        self.XY, self.XX = fit(self.XY, rows), fit(self.XX, rows)
        self.near_xy, self.near_xx = near(self.XY), near(self.XX)
        self.xy = self.xx = 0

    def share(self, r, x):
        d = self.xx + self.near_xx[r] + 2048
        n = d.bit_length() - 1
        f = (d << 14) >> n
        guess = 47700 - f
        inverse = (guess * ((2**30 + 2**20 - f * guess) >> 15)) >> (n - 11)
        gain = ((self.xy + self.near_xy[r]) * inverse) >> 28
        return wrap((x * gain + 2048) >> 12)

    def learn(self, r, x, target, w):
        u = (x * w) >> 23
        v = clamp(wrap((target * w) >> 23), -4096, 4096)
        self.xy, self.XY[r] = leak(self.xy, u * v, 4), leak(self.XY[r], u * v, 1)
        self.xx, self.XX[r] = leak(self.xx, u * u, 4), leak(self.XX[r], u * u, 1)


def add_stereo_prediction(blocks, sources):
    """Returns `blocks` with their prediction added. `sources` holds the blocks of each tap."""
    lanes = [[Tap() for _ in sources] for _ in range(LANES)]
    result = []
    for block, *inputs in zip(blocks, *sources):
        values = []
        for lane, taps in enumerate(lanes):
            values += predict_lane(taps, lane_of(block, lane), [lane_of(x, lane) for x in inputs])
        result.append(values)
    return result


def predict_lane(taps, errors, inputs):
    for tap in taps:
        tap.start_block(len(errors))
    noise = min(abs(inputs[0][0]), 2**24)
    values = []
    for r, (e, *xs) in enumerate(zip(errors, *inputs)):
        shares = [tap.share(r, x) for tap, x in zip(taps, xs)]
        values.append(wrap(e + sum(shares)))
        noise = leak(noise, min(abs(e), 2**24), 2)
        either = abs(xs[0]) | abs(xs[-1])
        j = log(noise + 2 + (either >> 3))
        w = ((256 - j % 128) << 22) >> (j // 128)
        for tap, x, share in zip(taps, xs, shares):
            tap.learn(r, x, wrap(e + share), w)
    return values
