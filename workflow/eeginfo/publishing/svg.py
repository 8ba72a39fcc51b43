"""Small inline SVG figures, of which a page can hold hundreds.

Most colours and strokes come from CSS classes in report.css. Coordinates are in pixels.
"""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from html import escape

import numpy as np
import pandas as pd

from eeginfo.publishing.markup import typeset
from eeginfo.publishing.report_elements import Estimate, number

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
# With more subjects than this, the dots have no tooltips, and take a fifth of the bytes.
MAX_TOOLTIPS = 60
# The geometry of `effects_svg`. Values beyond ±MAX_AXIS_SDS are arrowheads at the axis's end.
WIDTH = 580
LABEL_WIDTH = 170
LEGEND_HEIGHT = 26
ROWS_HEIGHT = 330
MIN_ROW_HEIGHT, MAX_ROW_HEIGHT = 30, 90
MAX_AXIS_SDS = 5
# SVG text cannot hold HTML tags, so each becomes a <tspan> with this attribute.
TSPAN_ATTRIBUTES = {
    "i": 'font-style="italic"',
    "sub": 'baseline-shift="sub"',
    "sup": 'baseline-shift="super"',
}


@dataclass(frozen=True)
class Effect:
    """One row of `effects_svg`. Each of the `samples` is in SD units, and indexed by subject."""

    label: str
    size: Estimate
    samples: Sequence[pd.Series]
    css_class: str


def effects_svg(
    effects: Sequence[Effect], directions: tuple[str, str], legend: Sequence[str]
) -> str:
    """Draw a forest plot, with the subjects' dots behind each effect size and its interval.

    `directions` label the negative and the positive half of the axis. `legend` names the samples.
    """
    plotted = [1.0]
    for effect in effects:
        plotted += [*astuple(effect.size), *pd.concat(effect.samples)]
    limit = min(MAX_AXIS_SDS, math.ceil(np.nanmax(np.abs(plotted))))
    row_height = max(MIN_ROW_HEIGHT, min(MAX_ROW_HEIGHT, ROWS_HEIGHT // len(effects)))
    bottom = LEGEND_HEIGHT + row_height * len(effects)
    middle = (LABEL_WIDTH + WIDTH - 14) / 2

    def x_of(value: float) -> float:
        return middle + (middle - LABEL_WIDTH) * min(max(value / limit, -1), 1)

    def arrowhead(value: float, y: float, size: int, css_class: str, tooltip: str = "") -> str:
        length = math.copysign(1.5 * size, value)
        outline = f"M{x_of(value):.0f} {y - size:.0f}v{2 * size}l{length:g} {-size}z"
        title = f"<title>{escape(tooltip)}</title>" if tooltip else ""
        return f'<path class="beyond {css_class}" d="{outline}">{title}</path>'

    parts = []
    for index, name in enumerate(legend):
        x = LABEL_WIDTH + 200 * index
        parts.append(_dots([x], [10], [""], f"side{index}"))
        parts.append(_text(x + 8, 15, _truncated(name, 26), "start"))
    for tick in range(-limit, limit + 1):
        css_class = "grid" if tick else "zero"
        parts.append(_line(x_of(tick), LEGEND_HEIGHT, x_of(tick), bottom, css_class))
        beyond = ""
        if abs(tick) == limit and np.nanmax(np.multiply(plotted, np.sign(tick))) > limit:
            beyond = "≥" if tick > 0 else "≤"
        parts.append(_text(x_of(tick), bottom + 16, beyond + number(tick, 0)))
    for index, effect in enumerate(effects):
        y = LEGEND_HEIGHT + row_height * (index + 0.5)
        parts.append(_label(LABEL_WIDTH - 10, y + 5, effect.label))
        for side, sample in enumerate(effect.samples):
            values = sample.dropna()
            centre = y + row_height * 0.22 * (2 * side + 1 - len(effect.samples))
            ys = centre + _jitter(len(values)) * row_height * 0.6 / len(effect.samples)
            tooltips = [f"{subject}: {number(value)} SD" for subject, value in values.items()]
            dots = pd.DataFrame({"value": values.to_numpy(), "y": ys, "tooltip": tooltips})
            inside = dots[dots["value"].abs() <= limit]
            xs = list(map(x_of, inside["value"]))
            parts.append(_dots(xs, inside["y"], inside["tooltip"], f"side{side}"))
            for dot in dots.drop(inside.index).itertuples():
                parts.append(arrowhead(dot.value, dot.y, 4, f"side{side}", dot.tooltip))
        value, low, high = astuple(effect.size)
        if not math.isnan(low):
            parts.append(_line(x_of(low), y, x_of(high), y, "interval"))
            parts += [arrowhead(end, y, 5, "interval") for end in (low, high) if abs(end) > limit]
        css_class = f"effect {effect.css_class}"
        if abs(value) > limit:
            parts.append(arrowhead(value, y, 8, css_class, f"Effect size: {effect.size} SD"))
        elif not math.isnan(value):
            parts.append(f'<circle class="{css_class}" cx="{x_of(value):.0f}" cy="{y:.0f}" r="6"/>')
    if np.nanmax(np.abs(plotted)) > limit:
        parts.append(_text(0, bottom + 16, "Arrowhead: off scale", "start"))
    parts.append(_text(middle - 12, bottom + 36, f"← {_truncated(directions[0], 30)}", "end"))
    parts.append(_text(middle + 12, bottom + 36, f"{_truncated(directions[1], 28)} →", "start"))
    title = "Each subject's dot and each measure's effect, in standard deviations"
    return _svg(WIDTH, bottom + 44, parts, "effects", title)


def strip_plot_svg(sides: dict[str, pd.Series], is_paired: bool, unit: str) -> str:
    """Draw each side's values in a column, joining a subject's pair. Return "" if all are NaN."""
    all_values = pd.concat(sides.values()).dropna()
    if all_values.empty:
        return ""
    low, high = all_values.min(), all_values.max()
    ys = [170 - 150 * (values - low) / ((high - low) or 1) for values in sides.values()]
    xs = [
        pd.Series(120 + 110 * side + 40 * _jitter(len(values)), values.index)
        for side, values in enumerate(sides.values())
    ]
    parts = [
        _line(70, 20, 70, 170, "grid"),
        _text(64, 174, _rounded(low), "end"),
        _text(64, 24, _rounded(high), "end"),
        _text(64, 98, _truncated(unit, 8), "end"),
    ]
    if is_paired:
        pairs = np.column_stack([xs[0], ys[0], xs[1], ys[1]])
        path = "".join(
            "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*pair)
            for pair in pairs
            if np.isfinite(pair).all()
        )
        parts.append(f'<path class="pair" d="{path}"/>')
    for side, (name, values) in enumerate(sides.items()):
        valid = values.dropna()
        tooltips = [f"{subject}: {_rounded(value)}" for subject, value in valid.items()]
        parts.append(_dots(xs[side][valid.index], ys[side][valid.index], tooltips, f"side{side}"))
        parts.append(_text(120 + 110 * side, 194, _truncated(name, 14)))
    return _svg(290, 200, parts, "subjects", "Each subject's value")


def scalp_svg(channels: pd.DataFrame, positive: str) -> str:
    """Draw each channel's effect size on a head seen from above: red if positive, else blue.

    The columns are `channel`, its position (`right`, `front`), `estimate`, and `marked`, which
    gives the channel a heavy outline. `positive` says what red means, as in "higher in patients".
    """
    limit = max(0.5, channels["estimate"].abs().max())
    head_radius = 80 / max(1, np.hypot(channels["right"], channels["front"]).max())
    dot_radius = min(10, 52 / len(channels) ** 0.5)
    parts = [
        f'<circle class="head" cx="110" cy="95" r="{head_radius:.0f}"/>',
        f'<path class="head" d="M102 {96 - head_radius:.0f}l8 -10l8 10"/>',  # the nose
    ]
    for row in channels.itertuples():
        hue = 10 if row.estimate > 0 else 210
        lightness = 97 - 55 * abs(row.estimate) / limit
        parts.append(
            f'<circle class="{"marked" if row.marked else "site"}" '
            f'cx="{110 + head_radius * row.right:.0f}" cy="{95 - head_radius * row.front:.0f}" '
            f'r="{dot_radius:.1f}" fill="hsl({hue} 70% {lightness:.0f}%)">'
            f"<title>{escape(row.channel)}: {number(row.estimate)}</title></circle>"
        )
    parts.append(_text(110, 196, f"blue {number(-limit, 1)} to red {number(limit, 1)} SD"))
    lines = textwrap.wrap(f"Red: {positive}", 28, max_lines=3, placeholder="…")
    parts += [_text(110, 213 + 17 * index, line) for index, line in enumerate(lines)]
    return _svg(220, 202 + 17 * len(lines), parts, "map", "Each channel's effect, seen from above")


def _svg(width: int, height: float, parts: Sequence[str], name: str, title: str) -> str:
    """Return the figure. The page puts its `name` into that of a saved file."""
    attributes = f'role="img" aria-label="{title}" data-name="{name}"'
    return f'<svg viewBox="0 0 {width} {height:.0f}" {attributes}>{"".join(parts)}</svg>'


def _jitter(count: int) -> np.ndarray:
    """Return offsets within ±0.5. Steps of the golden ratio spread any number of them evenly."""
    return (np.arange(count) * GOLDEN_RATIO + 0.5) % 1 - 0.5


def _dots(xs: Sequence[float], ys: Sequence[float], tooltips: Sequence[str], css_class: str) -> str:
    # A dot is a line of length zero with round caps, so that one path can hold many.
    points = [f"M{x:.0f} {y:.0f}h0" for x, y in zip(xs, ys, strict=True)]
    if len(points) > MAX_TOOLTIPS:
        return f'<path class="dots {css_class}" d="{"".join(points)}"/>'
    paths = (
        f'<path d="{point}"><title>{escape(tooltip)}</title></path>'
        for point, tooltip in zip(points, tooltips, strict=True)
    )
    return f'<g class="dots {css_class}">{"".join(paths)}</g>'


def _line(x1: float, y1: float, x2: float, y2: float, css_class: str) -> str:
    return f'<path class="{css_class}" d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def _label(x: float, y: float, label: str) -> str:
    """Typeset a measure's label, squeezing a long one into the left margin."""
    text = str(typeset(label))
    for tag, attribute in TSPAN_ATTRIBUTES.items():
        text = text.replace(f"<{tag}>", f"<tspan {attribute}>").replace(f"</{tag}>", "</tspan>")
    squeeze = ""
    if len(label) > 19:
        squeeze = f' textLength="{LABEL_WIDTH - 12}" lengthAdjust="spacingAndGlyphs"'
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="end"{squeeze}>{text}</text>'


def _truncated(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _rounded(value: float) -> str:
    return f"{value:.4g}".replace("-", "−")
