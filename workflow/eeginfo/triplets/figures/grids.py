"""The two kinds of panel in the triplets figures: a map of the grid, and a map of II."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from eeginfo.arrays import Floats
from eeginfo.publishing import style

# Red is positive, or redundant; blue is negative, or synergetic.
DIVERGING = mpl.colormaps["RdBu_r"].with_extremes(bad="0.75")
MOST_TICKS = 5
SIDES = {
    (0, 1): [(0.5, 0.5), (-0.5, 0.5)],
    (0, -1): [(-0.5, -0.5), (-0.5, 0.5)],
    (1, 0): [(-0.5, 0.5), (0.5, 0.5)],
    (-1, 0): [(-0.5, 0.5), (-0.5, -0.5)],
}


def centred(values: Floats | pd.Series) -> Normalize:
    finite = np.abs(np.asarray(values, dtype=float))
    limit = finite[np.isfinite(finite)].max(initial=0) or 1
    return Normalize(-limit, limit)


def grid_map(axes: Axes, electrodes: pd.DataFrame, values: Floats) -> AxesImage:
    """A missing contact is grey, and a black line runs around the resection."""
    rows, columns = (electrodes[name].to_numpy(int) for name in ("row", "column"))
    cells = np.full((np.ptp(rows) + 1, np.ptp(columns) + 1), np.nan)
    cells[rows - rows.min(), columns - columns.min()] = values
    extent = (columns.min() - 0.5, columns.max() + 0.5, rows.max() + 0.5, rows.min() - 0.5)
    image = axes.imshow(cells, DIVERGING, centred(values), extent=extent, interpolation="nearest")

    marked = electrodes["resected"].eq(True).to_numpy()
    resected = set(zip(rows[marked], columns[marked], strict=True))
    for row, column in sorted(resected):
        for (down, right), (x, y) in SIDES.items():
            if (row + down, column + right) not in resected:
                axes.plot(np.add(x, column), np.add(y, row), color="black", lw=1.4, clip_on=False)
    axes.set(xlim=extent[:2], ylim=extent[2:])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(MOST_TICKS, integer=True, min_n_ticks=1))
    axes.spines[:].set_visible(True)
    axes.tick_params(length=0, labelsize=6, pad=2)
    return image


def mark(axes: Axes, electrodes: pd.DataFrame, marker: str = "o") -> None:
    look: dict[str, Any] = {
        "markerfacecolor": "white",
        "markeredgecolor": "black",
        "markeredgewidth": 0.5,
    }
    axes.plot(electrodes["column"], electrodes["row"], marker, ms=7 if marker == "*" else 3, **look)


def shown_ii(entries: pd.DataFrame) -> Floats:
    """A triplet that is not significant shows as zero. The identities are not tested."""
    return np.where(entries["significant"].eq(False), 0, entries["ii"])


def ii_scale(entries: pd.DataFrame) -> Normalize:
    """Set by the true triplets. The identities are far larger, and would wash them out."""
    return centred(entries["ii"][entries["significant"].notna()])


def ii_panel(
    axes: Axes, entries: pd.DataFrame, channels: Sequence[str], norm: Normalize
) -> AxesImage:
    values = shown_ii(entries).reshape(len(channels), len(channels))
    image = axes.imshow(values, DIVERGING, norm, interpolation="nearest")
    ticks = np.unique(np.linspace(0, len(channels) - 1, MOST_TICKS).round().astype(int))
    labels = [style.wrapped(channels[tick], 1) for tick in ticks]
    axes.set_xticks(ticks, labels, rotation=90 if max(map(len, labels)) > 3 else 0)
    axes.set_yticks(ticks, labels)
    axes.spines[:].set_visible(True)
    axes.tick_params(length=2, labelsize=6, pad=1)
    return image


def colour_bar(
    image: AxesImage, axes: Axes, label: str, extend: str = "neither", below: bool = False
) -> None:
    """As long as the panel's side."""
    place = axes.inset_axes((0, -0.24, 1, 0.06) if below else (1.05, 0, 0.05, 1))
    orientation = "horizontal" if below else "vertical"
    bar = axes.figure.colorbar(image, cax=place, extend=extend, orientation=orientation)
    bar.locator = MaxNLocator(3 if below else 4, symmetric=True)
    bar.ax.tick_params(labelsize=6, length=2, pad=1)
    bar.set_label(label, size=7, labelpad=1)
