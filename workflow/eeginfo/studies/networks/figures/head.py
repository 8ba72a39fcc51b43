"""Lay the channels out on a head seen from above or, without positions, on a circle."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from eeginfo.arrays import Floats
from eeginfo.publishing import style

MAX_NAMED_CHANNELS = 32
NAME_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0.3}


@dataclass(frozen=True, eq=False)
class ChannelLayout:
    """Each channel's place in a drawing. It is NaN for a channel that cannot be drawn."""

    names: list[str]
    points: Floats
    on_head: bool

    @classmethod
    def of(cls, positions: pd.DataFrame) -> "ChannelLayout":
        """Use the head if most rows of positions.tsv have a position."""
        points = positions[["right", "front"]].to_numpy(float)
        on_head = bool(np.isfinite(points).all(axis=1).mean() > 0.5)
        if not on_head:
            angles = np.linspace(0, 2 * np.pi, len(points), endpoint=False)
            points = np.column_stack([np.sin(angles), np.cos(angles)])
        return cls(positions["channel"].tolist(), points, on_head)

    @property
    def placed(self) -> np.ndarray:
        return np.asarray(np.isfinite(self.points).all(axis=1))

    @property
    def remark(self) -> str:
        """What the drawing lacks, in brackets, or else nothing."""
        if not self.on_head:
            return " (positions unknown)"
        missing = (~self.placed).sum()
        if not missing:
            return ""
        return f" ({missing} channel{'s' if missing > 1 else ''} without a position left out)"

    def draw(self, axes: Axes, named: np.ndarray | None = None, size: float = 5.5) -> None:
        """Draw the outline and the channels. If they are many, only the `named` get a label."""
        if self.on_head:
            axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.6))
            axes.plot([-0.12, 0, 0.12], [0.993, 1.13, 0.993], color="black", linewidth=0.6)
        axes.plot(*self.points[self.placed].T, "o", color="black", markersize=1.5, zorder=3)
        if self.placed.sum() <= MAX_NAMED_CHANNELS:
            named = np.flatnonzero(self.placed)
        for index in () if named is None else named[self.placed[named]]:
            x, y = self.points[index]
            name = short_name(self.names[index])
            axes.text(x, y, name, size=size, ha="center", va="center", bbox=NAME_BOX, zorder=4)
        axes.set_axis_off()


def short_name(channel: str) -> str:
    return style.wrapped(channel.removeprefix("EEG ").strip("."), 1)
