"""Size against speed as SVG: one panel for encoding and one for decoding."""

import math
from dataclasses import dataclass
from html import escape
from typing import Iterator

WIDTH, HEIGHT, TOP, BOTTOM, PANEL = 960, 460, 92, 400, 410
OURS, PEER, INK, GRID = "#d9480f", "#4a6785", "#24292f", "#e4e7eb"
Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Point:
    name: str
    ours: bool
    size: float  # percent of the reference
    speeds: tuple[float, float]  # encoding and decoding, in multiples of real time


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


def line(points: list[tuple[float, float]], color: str) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{color}"/>'


def overlap(a: Box, b: Box) -> float:
    return max(0, min(a[2], b[2]) - max(a[0], b[0])) * max(0, min(a[3], b[3]) - max(a[1], b[1]))


def place_label(x: float, y: float, name: str, taken: list[Box], frame: Box) -> Box:
    """The place beside a point that covers least and stays inside the frame."""
    width = 6.8 * len(name)
    corners = [(x + 9, y - 7), (x - 9 - width, y - 7), (x - width / 2, y - 22),
               (x - width / 2, y + 8), (x + 5, y - 19), (x + 5, y + 5), (x - 5 - width, y - 19),
               (x - 5 - width, y + 5)]
    boxes = [(left, top, left + width, top + 14) for left, top in corners]
    return min(boxes, key=lambda box: round(sum(overlap(box, other) for other in taken)
                                            - overlap(box, frame)))


def panel(points: list[Point], side: int, left: float) -> Iterator[str]:
    slow = math.log10(min(point.speeds[side] for point in points)) - 0.15
    fast = math.log10(max(point.speeds[side] for point in points)) + 0.15
    small = min(point.size for point in points) - 1
    large = max(point.size for point in points) + 1

    def to_x(speed: float) -> float:
        return left + PANEL * (math.log10(speed) - slow) / (fast - slow)

    def to_y(size: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (size - small) / (large - small)

    step = next((step for step in (1, 2, 5, 10, 20, 50) if large - small < 9 * step), 500)
    for size in range(math.ceil(small / step) * step, int(large) + 1, step):
        yield line([(left, to_y(size)), (left + PANEL, to_y(size))], PEER if size == 100 else GRID)
        yield text(left - 6, to_y(size) + 4, f"{size}%", 'text-anchor="end"')
    for speed in (digit * 10**power for power in range(7) for digit in (1, 2, 5)):
        if slow <= math.log10(speed) <= fast:
            yield line([(to_x(speed), TOP), (to_x(speed), BOTTOM)], GRID)
            yield text(to_x(speed), BOTTOM + 18, f"{speed}×", 'text-anchor="middle"')
    yield text(left, TOP - 12, ("Encoding", "Decoding")[side], 'font-size="14" font-weight="bold"')
    yield text(left + PANEL / 2, BOTTOM + 42, "Speed on one core, in multiples of real time",
               'text-anchor="middle"')

    spots = [(to_x(point.speeds[side]), to_y(point.size)) for point in points]
    yield line([spot for spot, point in zip(spots, points) if point.ours], OURS)
    taken = [(x - 5, y - 5, x + 5, y + 5) for x, y in spots]
    taken.append((left, to_y(100) - 1, left + PANEL, to_y(100) + 1))
    for (x, y), point in zip(spots, points):
        fill = f'fill="{OURS if point.ours else PEER}"'
        taken.append(place_label(x, y, point.name, taken, (left, TOP, left + PANEL, BOTTOM)))
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" {fill}/>'
        start, _, end, bottom = taken[-1]
        anchor, at = ("start", start) if start > x else ("end", end) if end < x else ("middle", x)
        yield text(at, bottom - 3, point.name, f'text-anchor="{anchor}" {fill}')


def plot(points: list[Point], caption: str) -> str:
    title = "Size against speed: lower is smaller, further right is faster"
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" '
        f'height="{HEIGHT}" font-family="sans-serif" font-size="12" fill="{INK}" role="img">',
        f"<title>{title}</title>",
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(16, 28, title, 'font-size="17" font-weight="bold"'),
        text(16, 48, caption),
        *panel(points, 0, 56),
        *panel(points, 1, 530),
        "</svg>\n"])
