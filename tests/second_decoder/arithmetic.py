"""The notation of "Arithmetic". Python's >> and // round down, as the format's do."""


def wrap(a):
    return ((a + 0x80000000) & 0xFFFFFFFF) - 0x80000000


def log(a):
    e = a.bit_length() - 1
    return 128 * (e - 1) + ((a << 7) >> e)


def clamp(a, low, high):
    return low if a < low else high if a > high else a


def unzig(u):
    return -((u + 1) // 2) if u % 2 else u // 2


def leak(s, x, n):
    return s - (s >> n) + x


def round_up(a, multiple):
    return (a + multiple - 1) // multiple * multiple
