"""An SVG chart of our time and the best peer's, a line for each case, on a logarithmic axis."""

import math
from dataclasses import dataclass
from html import escape

from .report import figure

WIDTH, LEFT, RIGHT, TOP, LINE = 760, 230, 670, 76, 24
OURS, THEIRS, INK, GRID = "#0b62a4", "#d9730d", "#222222", "#dddddd"


@dataclass(frozen=True)
class Entry:
    """Seconds."""

    name: str
    ours: float
    theirs: float


def draw(entries: list[Entry]) -> str:
    powers = [math.log10(time) for entry in entries for time in (entry.ours, entry.theirs)]
    low, high = math.floor(min(powers)), math.floor(max(powers)) + 1
    bottom = TOP + LINE * len(entries)

    def across(time: float) -> float:
        return round(LEFT + (math.log10(time) - low) / (high - low) * (RIGHT - LEFT), 1)

    parts = [
        (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 32}" role="img"'
            f' font-family="sans-serif" font-size="13" fill="{INK}">'
        ),
        "<title>Solve time of cfpq and of the best peer</title>",
        # Its own background keeps it legible on a dark page.
        '<rect width="100%" height="100%" fill="white"/>',
        '<text x="16" y="26" font-size="16" font-weight="bold">Time to count all pairs (further left is faster)</text>',
        _ours(LEFT, 54) + _text(LEFT + 10, 54, "cfpq", "start"),
        _theirs(LEFT + 70, 54) + _text(LEFT + 80, 54, "best peer", "start"),
        _text(WIDTH - 16, 54, "speed-up", "end"),
    ]
    for power in range(low, high + 1):
        x = across(10.0**power)
        parts.append(f'<path d="M{x} {TOP - 6}V{bottom}" stroke="{GRID}"/>')
        parts.append(
            _text(x, bottom + 14, f"{10.0**power:g} s" if power >= 0 else f"{10.0 ** (power + 3):g} ms", "middle")
        )
    for at, entry in enumerate(entries):
        y, ours, theirs = TOP + LINE * at + LINE // 2, across(entry.ours), across(entry.theirs)
        parts.append(_text(LEFT - 14, y, entry.name, "end"))
        parts.append(f'<path d="M{ours} {y}H{theirs}" stroke="#999999" stroke-width="2"/>')
        parts.append(_theirs(theirs, y) + _ours(ours, y))
        parts.append(_text(WIDTH - 16, y, figure(entry.theirs / entry.ours) + "\N{MULTIPLICATION SIGN}", "end"))
    return "\n".join([*parts, "</svg>", ""])


def _ours(x: float, y: float) -> str:
    return f'<circle cx="{x}" cy="{y}" r="5" fill="{OURS}"/>'


def _theirs(x: float, y: float) -> str:
    return f'<rect x="{x - 4.5:.1f}" y="{y - 4.5}" width="9" height="9" fill="{THEIRS}"/>'


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y + 4}" text-anchor="{anchor}">{escape(text)}</text>'
