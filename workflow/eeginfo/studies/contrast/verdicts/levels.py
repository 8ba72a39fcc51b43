"""How much noise to add to each recording, to match those that it is compared with."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.studies.contrast.values.quality import Quality

# The target is this quantile of the noisiest group and condition, so that no outlier sets it.
QUANTILE = 0.8


@dataclass(frozen=True)
class Shortfall:
    """The noise to add to one recording, as a density in µV²/Hz for each channel and band."""

    subject: str
    condition: str
    variant: str
    densities: dict[str, list[float]]


def noise_shortfalls(
    qualities: Sequence[Quality], groups: Mapping[str, str], shares_channels: bool = True
) -> list[Shortfall]:
    """Return the noise that each recording and variant lacks.

    `groups` maps subjects to their groups. If it is empty, all comparisons are within subjects, so
    each subject has a target of their own.
    """
    peers = defaultdict(list)
    for quality in qualities:
        peers[quality.variant, "" if groups else quality.subject].append(quality)
    shortfalls = []
    for together in peers.values():
        levels = _target_levels(together, groups, by_channel=shares_channels or not groups)
        for quality in together:
            lacking = {
                channel: (levels[channel] - densities).clip(min=0).tolist()
                for channel, densities in quality.noise.items()
            }
            key = quality.subject, quality.condition, quality.variant
            shortfalls.append(Shortfall(*key, lacking))
    return shortfalls


def _target_levels(
    qualities: Sequence[Quality], groups: Mapping[str, str], by_channel: bool
) -> dict[str, Floats]:
    """Return each channel's target density by band, which all share unless `by_channel`."""
    cells = defaultdict(list)
    for quality in qualities:
        for channel, densities in quality.noise.items():
            place = channel if by_channel else ""
            cells[place, groups.get(quality.subject), quality.condition].append(densities)
    levels: dict[str, Floats] = {}
    for (channel, *_), recordings in cells.items():
        level = np.quantile(recordings, QUANTILE, axis=0)
        levels[channel] = np.maximum(levels.get(channel, 0), level)
    return levels if by_channel else defaultdict(lambda: levels[""])
