"""The benchmark's time ratios as an SVG plot, on a logarithmic scale."""

import math
from collections.abc import Sequence
from xml.sax.saxutils import escape

from harness import Row

LEFT, WIDTH, TOP, STEP = 520, 400, 56, 20
MET, MISSED, INK, GRID = "#1f6fb2", "#c8401f", "#222222", "#dddddd"


def svg(rows: Sequence[Row]) -> str:
    values = [1.0, *(v for row in rows for v in (row.time_ratio, row.max_time_ratio) if v)]
    low, high = math.floor(math.log10(min(values))), math.floor(math.log10(max(values))) + 1
    bottom = TOP + STEP * len(rows)

    def x(ratio: float) -> float:
        return LEFT + WIDTH * (math.log10(ratio) - low) / (high - low)

    title = "Time ratio: lower is faster. A dot is measured, and a bar is its target."
    parts = [_text(LEFT + WIDTH, 20, title, "end")]
    for ratio in (10.0**power for power in range(low, high + 1)):
        parts.append(_line(x(ratio), TOP - 12, bottom, INK if ratio == 1 else GRID, 1))
        parts.append(_text(x(ratio), TOP - 16, f"{ratio:g}", "middle"))
    for index, row in enumerate(rows):
        y = TOP + STEP * index
        parts.append(_text(LEFT - 12, y + 4, f"{row.work} / {row.against}".replace("`", ""), "end"))
        if row.max_time_ratio:
            parts.append(_line(x(row.max_time_ratio), y - 7, y + 7, INK, 3))
        colour = MET if row.time_ratio <= (row.max_time_ratio or math.inf) else MISSED
        parts.append(f'<circle cx="{x(row.time_ratio):.1f}" cy="{y}" r="4.5" fill="{colour}"/>')
    size = f'width="{LEFT + WIDTH + 24}" height="{bottom + 8}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">',
            f'<rect {size} fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}" fill="{INK}">{escape(text)}</text>'


def _line(x: float, top: float, bottom: float, colour: str, width: int) -> str:
    return f'<path d="M{x:.1f} {top}V{bottom}" stroke="{colour}" stroke-width="{width}"/>'
