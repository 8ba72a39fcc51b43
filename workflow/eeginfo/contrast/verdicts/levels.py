"""How much noise each recording lacks to be as noisy as those that it is compared with."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.contrast.values.quality import Quality

# Of the noisiest group and condition. One recording far beyond the rest does not set the level.
QUANTILE = 0.8


@dataclass(frozen=True)
class Shortfall:
    """In µV²/Hz, by channel."""

    subject: str
    condition: str
    variant: str
    densities: dict[str, float]


def noise_shortfalls(qualities: Sequence[Quality], groups: Mapping[str, str]) -> list[Shortfall]:
    """`groups` has each subject's. Without any, a subject is compared only with themselves."""

    def peers_of(quality: Quality) -> tuple[str, str]:
        return quality.variant, "" if groups else quality.subject

    seen: dict[tuple[tuple[str, str], str], dict[tuple[str, str], list[float]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for quality in qualities:
        cell = groups.get(quality.subject, ""), quality.condition
        for channel, density in quality.noise.items():
            seen[peers_of(quality), channel][cell].append(density)
    levels = {
        key: max(float(np.quantile(own, QUANTILE)) for own in cells.values())
        for key, cells in seen.items()
    }
    return [
        Shortfall(
            own.subject,
            own.condition,
            own.variant,
            {name: max(0, levels[peers_of(own), name] - has) for name, has in own.noise.items()},
        )
        for own in qualities
    ]
