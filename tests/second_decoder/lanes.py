"""Lanes, and the tracks that follow them from block to block."""

LANES = 16


def lane_of(block, lane):
    rows = len(block) // LANES
    return block[lane * rows:(lane + 1) * rows]


def fit(track, rows):
    while len(track) < rows:
        track = [entry for entry in track for _ in range(2)]
    while len(track) > rows:
        track = [(a + b) >> 1 for a, b in zip(track[::2], track[1::2])]
    return track


def four_rows(track, r):
    """Rows r to r + 3, where a row past the last stands for the last."""
    return (track[r:r + 4] + track[-1:] * 3)[:4]


def mean(track):
    return sum(four_rows(track, 0)) >> 2
