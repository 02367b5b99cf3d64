"""The transform methods."""

from arithmetic import wrap
from arrays import array
from blocks import append_block, empty_signal, mdst, read_blocks
from dct import inverse_dct, rounded_dct
from errors import require
from stereo import add_stereo_prediction


def read_transform(raw, model, count, length, seen):
    whitening = read_whitening(raw)
    seen.add(f"whitening {whitening}")
    if count == 2:
        side, use_mdst = raw.signed(2), raw.bits(1)
        require(side != -2, "side")
        seen.update((f"side {side}", f"mdst {use_mdst}"))
    blocks = read_blocks(raw, length, seen)
    channels = model.read(count, [block.size for block in blocks])
    if count == 2:
        channels[1] = predict_second(*channels, blocks, side, use_mdst)
    signals = [empty_signal(blocks) for _ in channels]
    for block, *spectra in zip(blocks, *channels):
        synthesize(signals, block, array(spectra))
    return [unwhiten(signal[:length], whitening) for signal in signals]


def read_whitening(raw):
    whitening = raw.bits(2)
    require(whitening <= 2, "whitening order")
    return whitening


def predict_second(first, second, blocks, side, use_mdst):
    taps = [first]
    if use_mdst:
        signal = empty_signal(blocks)
        for block, x in zip(blocks, first):
            append_block(signal, block, rounded_dct(array(x)))
        taps.append([mdst(block.window(signal), block).tolist() for block in blocks])
    return [wrap(array(y) + side * array(x))
            for x, y in zip(first, add_stereo_prediction(second, taps))]


def synthesize(signals, block, spectra):
    """Steps 3 and 4, for the next block of each coded channel."""
    for signal, values in zip(signals, inverse_dct(spectra)):
        append_block(signal, block, values)


def unwhiten(signal, whitening):
    for _ in range(whitening):
        signal = wrap(signal.cumsum())
    return signal.tolist()
