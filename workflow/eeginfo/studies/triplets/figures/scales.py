"""The colour scale of the triplets' maps, from -limit to limit, and its bar."""

import matplotlib as mpl
import numpy as np
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from eeginfo.studies.triplets.figures.canvas import Box, Canvas, text_width

# Red is positive, or redundant; blue is negative, or synergetic.
DIVERGING = mpl.colormaps["RdBu_r"].with_extremes(bad="0.75")
# In points.
THIN, TICK, TICK_SIZE, LABEL_SIZE, BAR = 0.6, 2, 6, 7, 4
ROOM_BESIDE, ROOM_BELOW = 44, 34


def colour_limit(values: ArrayLike) -> float:
    """Return the largest finite absolute value, or 1 if that is zero."""
    sizes = np.abs(np.asarray(values, dtype=float))
    return float(sizes[np.isfinite(sizes)].max(initial=0) or 1)


def coloured(values: ArrayLike, limit: float) -> NDArray[np.uint8]:
    """Map values from -limit to limit to RGBA bytes. NaN is grey."""
    return np.asarray(DIVERGING((np.asarray(values, float) + limit) / (2 * limit), bytes=True))


def frame(canvas: Canvas, box: Box) -> None:
    canvas.add_line([*box.corners, box.corners[0]], THIN)


def bar_beside(
    canvas: Canvas, panel: Box, limit: float, label: str, arrow: bool = False, count_sign: int = 0
) -> None:
    """Draw a colour bar to the panel's right.

    An arrow shows that some values exceed the scale. A bar of counts runs from zero to `limit`,
    in the colour of `count_sign`.
    """
    bar = Box(panel.right + 3.5, panel.bottom, BAR, panel.height - (BAR if arrow else 0))
    colours, (ticks, power) = _gradient(), _ticks(limit, 4)
    if count_sign:
        colours = coloured(np.linspace(0, count_sign, DIVERGING.N), 1)
        counts = np.asarray(MaxNLocator(4, integer=True).tick_values(0, limit))
        ticks, power = [(n / limit, f"{n:.0f}") for n in counts if 0 <= n <= limit], ""
    canvas.add_cells(bar, colours[::-1, None])
    frame(canvas, bar)
    if arrow:
        tip = [(bar.left, bar.top), (bar.middle[0], panel.top), (bar.right, bar.top)]
        canvas.add_shape(Path([*tip, tip[0]], closed=True), DIVERGING(1.0), THIN)
    start = bar.right + TICK + 1
    for fraction, text in ticks:
        y = bar.bottom + fraction * bar.height
        canvas.add_line([(bar.right, y), (bar.right + TICK, y)], THIN)
        canvas.add_text(text, (start, y), TICK_SIZE, (0, 0.5))
    x = start + max(text_width(text, TICK_SIZE) for _, text in ticks) + 2
    canvas.add_text(label + power, (x, panel.middle[1]), LABEL_SIZE, (0.5, 1), upright=False)


def bar_below(canvas: Canvas, panel: Box, limit: float, label: str) -> None:
    bar = Box(panel.left, panel.bottom - 11 - BAR, panel.width, BAR)
    canvas.add_cells(bar, _gradient()[None])
    frame(canvas, bar)
    ticks, power = _ticks(limit, 3)
    for fraction, text in ticks:
        x = bar.left + fraction * bar.width
        canvas.add_line([(x, bar.bottom), (x, bar.bottom - TICK)], THIN)
        canvas.add_text(text, (x, bar.bottom - TICK - 1.5), TICK_SIZE, (0.5, 1))
    canvas.add_text(label + power, (bar.middle[0], bar.bottom - 11), LABEL_SIZE, (0.5, 1))


def _gradient() -> NDArray[np.uint8]:
    return np.asarray(DIVERGING(np.arange(DIVERGING.N), bytes=True))


def _ticks(limit: float, intervals: int) -> tuple[list[tuple[float, str]], str]:
    """Return each tick's fraction of the bar and its text, and the label's power of ten."""
    exponent = 0 if 0.01 <= limit < 1000 else int(np.floor(np.log10(limit)))
    limit /= 10.0**exponent
    locator = MaxNLocator(intervals, symmetric=True)
    values = np.asarray(locator.tick_values(-limit, limit))
    values = values[np.abs(values) <= limit * (1 + 1e-9)].round(9) + 0  # no negative zero
    digits = next(n for n in range(10) if np.abs(values.round(n) - values).max() < 1e-10)
    ticks = [((v / limit + 1) / 2, f"{v:.{digits}f}".replace("-", "−")) for v in values]
    superscript = str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return ticks, f" (×10{superscript})" if exponent else ""
