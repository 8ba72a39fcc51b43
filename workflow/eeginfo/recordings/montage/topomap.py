"""Project electrode positions to two dimensions for topographic maps."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.montage.positions import NO_POSITION, most_have_positions
from eeginfo.recordings.report import Report


def head_positions(channels: Sequence[str], reports: Sequence[Report]) -> pd.DataFrame:
    """Return the azimuthal equidistant projection of each channel, as `right` and `front`.

    Radius 1 is the level of the nasion and the ears. A position comes from the first report that
    has one for the channel, and is NaN if none has.
    """
    known = {
        channel_key(name): position
        for report in reversed(reports)
        for name, position in zip(report.channels, report.positions, strict=True)
        if position
    }
    points = np.reshape([known.get(channel_key(name), NO_POSITION) for name in channels], (-1, 3))
    radius = np.arctan2(np.hypot(points[:, 0], points[:, 1]), points[:, 2]) / (np.pi / 2)
    angle = np.arctan2(points[:, 1], points[:, 0])
    return pd.DataFrame(
        {"channel": channels, "right": radius * np.cos(angle), "front": radius * np.sin(angle)}
    )


def scalp_positions(channels: Sequence[str], reports: Sequence[Report]) -> pd.DataFrame:
    """Return `head_positions`, but all NaN unless most of the channels have a position."""
    positions = head_positions(channels, reports)
    if not most_have_positions(positions[["right"]].to_numpy()):
        positions[["right", "front"]] = np.nan
    return positions
