"""Small figures as SVG, which a page can hold by the hundred. Their colours are in its style."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd

from eeginfo.publishing.markup import typeset
from eeginfo.publishing.report_elements import Estimate, number

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
# With more subjects, a dot has no name of its own, which takes a fifth of the bytes.
MOST_NAMED = 60
WIDTH, LABELS, HEIGHT, LEAST_ROW, MOST_SDS = 580, 170, 330, 30, 5


@dataclass(frozen=True)
class Effect:
    """`sides` are the subjects' values in SDs, by subject. `kind` is a class of the page."""

    label: str
    size: Estimate
    sides: Sequence[pd.Series]
    kind: str


def effects_sketch(effects: Sequence[Effect], ends: tuple[str, str], legend: Sequence[str]) -> str:
    """A row of dots for each measure, under its effect. `ends` say what left and right mean."""
    reach = [abs(v) for own in effects for v in (*vars(own.size).values(), *pd.concat(own.sides))]
    limit = min(MOST_SDS, math.ceil(np.nanmax([*reach, 1.0])))
    row = max(LEAST_ROW, min(90, HEIGHT // len(effects)))
    bottom, middle = 26 + row * len(effects), (LABELS + WIDTH - 10) / 2

    def place(value: float) -> float:
        return middle + (middle - LABELS) * min(max(value / limit, -1), 1)

    parts = []
    for index, name in enumerate(legend):
        x = LABELS + 200 * index
        parts += [
            _dots([x], [10], [""], f"side{index}"),
            _text(x + 8, 15, _short(name, 26), "start"),
        ]
    for tick in range(-limit, limit + 1):
        parts += [_line(place(tick), 26, place(tick), bottom, "grid" if tick else "zero")]
        parts += [_text(place(tick), bottom + 16, number(tick, 0))]
    for index, own in enumerate(effects):
        y = 26 + row * (index + 0.5)
        parts.append(_label(LABELS - 10, y + 5, own.label))
        for side, values in enumerate(known.dropna() for known in own.sides):
            level = y + row * 0.22 * (2 * side + 1 - len(own.sides))
            ys = level + _jitter(len(values)) * row * 0.6 / len(own.sides)
            parts.append(_dots(list(map(place, values)), ys, values.index, f"side{side}"))
        if not math.isnan(own.size.low):
            parts.append(_line(place(own.size.low), y, place(own.size.high), y, "interval"))
        if not math.isnan(own.size.value):
            parts.append(
                f'<circle class="effect {own.kind}" cx="{place(own.size.value):.0f}" '
                f'cy="{y:.0f}" r="6"/>'
            )
    parts.append(_text(middle - 12, bottom + 36, f"← {_short(ends[0], 30)}", "end"))
    parts.append(_text(middle + 12, bottom + 36, f"{_short(ends[1], 28)} →", "start"))
    return _svg(
        WIDTH,
        bottom + 44,
        parts,
        "Each subject's dot and each measure's effect, in standard deviations",
    )


def points_sketch(sides: dict[str, pd.Series], is_paired: bool, unit: str) -> str:
    """Each subject's value on each side, joined where they are one person's."""
    values = pd.concat(sides.values()).dropna()
    if values.empty:
        return ""
    low, high = values.min(), values.max()
    heights = [170 - 150 * (own - low) / ((high - low) or 1) for own in sides.values()]
    places = [
        pd.Series(120 + 110 * n + 40 * _jitter(len(own)), own.index)
        for n, own in enumerate(heights)
    ]
    parts = [
        _line(70, 20, 70, 170, "grid"),
        _text(64, 174, _rounded(low), "end"),
        _text(64, 24, _rounded(high), "end"),
    ]
    parts.append(_text(64, 98, _short(unit, 8), "end"))
    if is_paired:
        ends = np.column_stack([places[0], heights[0], places[1], heights[1]])
        path = "".join(
            "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*own) for own in ends if np.isfinite(own).all()
        )
        parts.append(f'<path class="pair" d="{path}"/>')
    for index, (name, own) in enumerate(sides.items()):
        known = own.dropna()
        names = [f"{subject}: {_rounded(value)}" for subject, value in known.items()]
        parts.append(
            _dots(places[index][known.index], heights[index][known.index], names, f"side{index}")
        )
        parts.append(_text(120 + 110 * index, 194, _short(name, 14)))
    return _svg(290, 200, parts, "Each subject's value")


def head_sketch(channels: pd.DataFrame) -> str:
    """From `channel`, `right`, `front`, `estimate` and `marked`. Red is higher, and blue lower."""
    limit = max(0.5, channels["estimate"].abs().max())
    scale, size = (
        80 / max(1, np.hypot(channels["right"], channels["front"]).max()),
        min(10, 52 / len(channels) ** 0.5),
    )
    parts = [f'<circle class="head" cx="110" cy="95" r="{scale:.0f}"/>']
    parts.append(f'<path class="head" d="M102 {96 - scale:.0f}l8 -10l8 10"/>')
    for own in channels.itertuples():
        colour = (
            f"hsl({10 if own.estimate > 0 else 210} 70% {97 - 55 * abs(own.estimate) / limit:.0f}%)"
        )
        parts.append(
            f'<circle class="{"marked" if own.marked else "site"}" '
            f'cx="{110 + scale * own.right:.0f}" '
            f'cy="{95 - scale * own.front:.0f}" r="{size:.1f}" fill="{colour}"><title>'
            f"{escape(own.channel)}: {number(own.estimate)}</title></circle>"
        )
    parts.append(_text(110, 196, f"blue {number(-limit, 1)} to red {number(limit, 1)} SD"))
    return _svg(220, 200, parts, "Each channel's effect, seen from above")


def _svg(width: int, height: float, parts: Sequence[str], title: str) -> str:
    start = f'<svg viewBox="0 0 {width} {height:.0f}" role="img" aria-label="{title}">'
    return f"{start}{''.join(parts)}</svg>"


def _jitter(count: int) -> np.ndarray:
    """These steps spread the dots evenly, whatever their number."""
    return (np.arange(count) * GOLDEN_RATIO + 0.5) % 1 - 0.5


def _dots(xs: Sequence[float], ys: Sequence[float], names: Sequence[str], kind: str) -> str:
    points = [f"M{x:.0f} {y:.0f}h0" for x, y in zip(xs, ys, strict=True)]
    if len(points) > MOST_NAMED:
        return f'<path class="dots {kind}" d="{"".join(points)}"/>'
    named = (
        f'<path d="{own}"><title>{escape(name)}</title></path>'
        for own, name in zip(points, names, strict=True)
    )
    return f'<g class="dots {kind}">{"".join(named)}</g>'


def _line(x1: float, y1: float, x2: float, y2: float, kind: str) -> str:
    return f'<path class="{kind}" d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def _label(x: float, y: float, label: str) -> str:
    text = str(typeset(label))
    for tag, look in {
        "i": 'font-style="italic"',
        "sub": 'baseline-shift="sub"',
        "sup": 'baseline-shift="super"',
    }.items():
        text = text.replace(f"<{tag}>", f"<tspan {look}>").replace(f"</{tag}>", "</tspan>")
    squeezed = (
        f' textLength="{LABELS - 12}" lengthAdjust="spacingAndGlyphs"' if len(label) > 19 else ""
    )
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="end"{squeezed}>{text}</text>'


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _rounded(value: float) -> str:
    return f"{value:.4g}".replace("-", "−")
