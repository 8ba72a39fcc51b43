"""Which side of a comparison has more noise that no other channel shares, so a doubt can say so."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eeginfo.inference.comparison import Comparison
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL, Design
from eeginfo.inference.unadjusted import conventional_test
from eeginfo.recordings.io.labels import channel_key, strip_padding
from eeginfo.stats.multicomp import holm
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.values.noise import NOISE_BAND
from eeginfo.studies.contrast.values.quality import Quality


@dataclass(frozen=True)
class NoiseGap:
    """A difference in noise between the sides, in the band from `low` to `high` Hz.

    `channels` are those that show it on their own, the largest gap first. `ratio` is the noisier
    side's density over the other's, as a geometric mean over them or, if there are none, over all.
    """

    first_is_noisier: bool
    channels: list[str]
    ratio: float
    low: float
    high: float


def channel_noise_table(qualities: Sequence[Quality], variants: Sequence[str]) -> pd.DataFrame:
    """Return as `value` the log10 of each channel's density in the noise band, in one variant."""
    spellings: dict[str, str] = {}
    rows = []
    for quality in qualities:
        if quality.variant != variants[0]:
            continue
        for label in quality.channels:
            spellings.setdefault(channel_key(label), strip_padding(label))
        for key, densities in quality.noise.items():
            if densities[NOISE_BAND] > 0:
                place = quality.subject, quality.condition, spellings.get(key, key)
                rows.append((*place, *quality.noise_band, np.log10(densities[NOISE_BAND])))
    return pd.DataFrame(rows, columns=[*CELL, "channel", "low", "high", "value"])


def noise_gap(noise: pd.DataFrame, design: Design, comparison: Comparison) -> NoiseGap | None:
    """Return how the sides differ in a `channel_noise_table`, or None if they are not shown to.

    The mean over channels and each channel are tested, with Holm's correction over the channels.
    """
    if noise.empty:
        return None
    means = noise.groupby(CELL, as_index=False)["value"].mean().assign(channel="")
    dataset = Dataset.from_long(pd.concat([means, noise]), design, ["channel"])
    samples = dataset.samples(comparison)
    p = np.array([conventional_test(values).p for values in samples.by_feature()])
    gaps = (samples.first.mean() - samples.second.mean()).to_numpy()
    shown = 1 + np.flatnonzero(holm(p[1:]) <= LEVEL)
    shown = shown[np.argsort(-np.abs(gaps[shown]))]
    if p[0] <= LEVEL:
        sign = np.sign(gaps[0])
    elif len(shown):
        sign = np.sign(gaps[shown[0]])
    else:
        return None
    shown = shown[gaps[shown] * sign > 0]
    gap = gaps[shown].mean() if len(shown) else gaps[0]
    channels = dataset.features.get_level_values("channel")[shown].tolist()
    return NoiseGap(
        bool(sign > 0), channels, 10 ** abs(gap), noise["low"].min(), noise["high"].max()
    )
