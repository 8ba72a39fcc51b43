"""Where each channel is drawn on a head seen from above."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from eeginfo.recordings.montage.positions import SPHERE, is_mostly_placed, site_of
from eeginfo.recordings.reading.labels import channel_key
from eeginfo.recordings.report import Report


def head_positions(channels: Sequence[str], measured: Sequence[list[float] | None]) -> pd.DataFrame:
    """By 10-05 name, or else from the file. Radius 1 is the level of the nasion and the ears."""
    points = np.array([site_of(name, SPHERE) for name in channels])
    known = np.array([place or [np.nan] * 3 for place in measured])
    if np.isnan(known).sum() < np.isnan(points).sum():
        points = known - [*np.nanmean(known, axis=0)[:2], np.nanquantile(known[:, 2], 0.1)]
    radius = np.arctan2(np.hypot(points[:, 0], points[:, 1]), points[:, 2]) / (np.pi / 2)
    angle = np.arctan2(points[:, 1], points[:, 0])
    return pd.DataFrame(
        {"channel": channels, "right": radius * np.cos(angle), "front": radius * np.sin(angle)}
    )


def scalp_positions(channels: Sequence[str], reports: Sequence[Report]) -> pd.DataFrame:
    """All NaN unless most are placed."""
    measured = {
        channel_key(name): place
        for report in reversed(reports)
        for name, place in zip(report.channels, report.positions, strict=True)
    }
    if not channels:
        return pd.DataFrame(columns=["channel", "right", "front"])
    positions = head_positions(channels, [measured.get(channel_key(name)) for name in channels])
    if not is_mostly_placed(positions[["right"]].to_numpy()):
        positions[["right", "front"]] = np.nan
    return positions
