"""How much noise each recording lacks to be as noisy as those that it is compared with."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.studies.contrast.values.quality import Quality

# Of the noisiest group and condition. One recording far beyond the rest does not set the level.
QUANTILE = 0.8


@dataclass(frozen=True)
class Shortfall:
    """In µV²/Hz, by channel and band."""

    subject: str
    condition: str
    variant: str
    densities: dict[str, list[float]]


def noise_shortfalls(
    qualities: Sequence[Quality], groups: Mapping[str, str], shares_channels: bool = True
) -> list[Shortfall]:
    """`groups` has each subject's. Without any, a subject is compared only with themselves."""
    peers = defaultdict(list)
    for quality in qualities:
        peers[quality.variant, "" if groups else quality.subject].append(quality)
    shortfalls = []
    for together in peers.values():
        levels = _levels(together, groups, by_channel=shares_channels or not groups)
        for own in together:
            lacking = {
                name: (levels[name] - has).clip(min=0).tolist() for name, has in own.noise.items()
            }
            shortfalls.append(Shortfall(own.subject, own.condition, own.variant, lacking))
    return shortfalls


def _levels(
    qualities: Sequence[Quality], groups: Mapping[str, str], by_channel: bool
) -> dict[str, Floats]:
    cells = defaultdict(list)
    for quality in qualities:
        for channel, densities in quality.noise.items():
            place = channel if by_channel else ""
            cells[place, groups.get(quality.subject), quality.condition].append(densities)
    levels: dict[str, Floats] = {}
    for (channel, *_), own in cells.items():
        levels[channel] = np.maximum(levels.get(channel, 0), np.quantile(own, QUANTILE, axis=0))
    return levels if by_channel else defaultdict(lambda: levels[""])
