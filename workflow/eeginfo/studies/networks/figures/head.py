"""Lay the channels out on a head seen from above or, without positions, on a circle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from eeginfo.arrays import Floats
from eeginfo.publishing import style
from eeginfo.studies.networks.terms import channel_name

MAX_NAMED_CHANNELS = 32
MAX_NAMED_ON_CIRCLE = 64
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

    def draw(self, axes: Axes, hubs: Sequence[int] = (), size: float = 5.5) -> None:
        """Draw the outline and the channels. Of too many to name all, the `hubs` are named."""
        axes.plot(*self.points[self.placed].T, "o", color="black", markersize=1.5, zorder=3)
        axes.set_axis_off()
        if not self.on_head:
            self._name_around_circle(axes, hubs, size)
            return
        axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.6))
        axes.plot([-0.12, 0, 0.12], [0.993, 1.13, 0.993], color="black", linewidth=0.6)
        others = range(len(self.names)) if self.placed.sum() <= MAX_NAMED_CHANNELS else ()
        named: list[int] = []
        for index in dict.fromkeys([*hubs, *others]):
            name = short_name(self.names[index])
            room = size * np.array([0.006 + 0.0055 * len(name), 0.014])
            covers = (np.abs(self.points[named] - self.points[index]) < room).all(axis=1).any()
            if self.placed[index] and not covers:
                named.append(index)
                x, y = self.points[index]
                axes.text(x, y, name, size=size, ha="center", va="center", bbox=NAME_BOX, zorder=4)

    def _name_around_circle(self, axes: Axes, hubs: Sequence[int], size: float) -> None:
        """Write the names along the radii, where they cover neither each other nor a line."""
        count = len(self.names)
        named: list[int] = []
        for index in range(count) if count <= MAX_NAMED_ON_CIRCLE else hubs:
            steps = (np.array(named) - index) % count
            if (np.minimum(steps, count - steps) < count / MAX_NAMED_ON_CIRCLE).any():
                continue
            named.append(index)
            x, y = self.points[index]
            is_left = x < 0
            axes.text(
                1.04 * x,
                1.04 * y,
                short_name(self.names[index]),
                size=size if count <= MAX_NAMED_CHANNELS else min(size, 5.5),
                rotation=np.degrees(np.arctan2(y, x)) + (180 if is_left else 0),
                rotation_mode="anchor",
                ha="right" if is_left else "left",
                va="center",
            )
        reach = 1.1 + 0.07 * min(max(len(short_name(name)) for name in self.names), 12)
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach))


def short_name(channel: str) -> str:
    return style.wrapped(channel_name(channel), 1)
