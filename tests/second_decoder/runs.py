"""Runs: the frames that later packets may refer to."""

from errors import require

KEPT, REFERS = 0x40, 0x80
FLAG_NAMES = {0: "neither flag", KEPT: "kept", REFERS: "refers", KEPT | REFERS: "kept and refers"}


class Run:
    """The run that holds the latest packet's first frame."""

    def __init__(self, fmt, seen):
        most = 2**21 if fmt.size == 8 else 2**22
        self.length = min(most // fmt.channels // fmt.packet_frames, 16) * fmt.packet_frames
        self.frame_size, self.seen = fmt.frame_size, seen
        self.index, self.kept = 0, b""

    def start_packet(self, flags, frame, frames):
        """Checks a packet's flags, and returns its history in the stored layout."""
        index, offset = divmod(frame, self.length)
        if index != self.index:
            self.index, self.kept = index, b""
        self.seen.add(f"packet: {FLAG_NAMES[flags]}")
        require(not flags or offset + frames <= self.length, "a packet with flags leaves its run")
        if not flags & REFERS:
            return b""
        require(len(self.kept) == offset * self.frame_size, "a packet's history is not all kept")
        if index:
            self.seen.add("history in a later run")
        return self.kept

    def end_packet(self, flags, samples):
        if flags & KEPT:
            self.kept += samples
