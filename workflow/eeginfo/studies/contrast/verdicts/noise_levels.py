"""How much noise to add to each recording, so that the two sides of a comparison have the same.

Only the two sides set a level. Conditions are levelled within each subject, and groups within each
condition, which also serves their interactions.

This runs in the measures' environments, and so must not import pandas.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.inference.comparison import Comparison
from eeginfo.inference.confounds.indices import scoped
from eeginfo.studies.contrast.values.noise import NOISE_BAND
from eeginfo.studies.contrast.values.quality import Quality

EQUAL_NOISE = "equal_noise"
# Noise is raised to this quantile of the noisier group, so that no outlier sets it.
NOISE_QUANTILE = 0.8
# A noise band that starts below this frequency may hold the alpha rhythm.
ALPHA_TOP_HZ = 13

# The recordings on one side of a comparison.
Side = Sequence[Quality]


@dataclass(frozen=True)
class Shortfall:
    """The noise to add to one recording, as a density in µV²/Hz for each channel and band.

    The result goes into rechecks.tsv under each name in `analyses`. A channel that lacks nothing
    is not listed.
    """

    subject: str
    condition: str
    variant: str
    densities: dict[str, list[float]]
    analyses: list[str]


def level_name(comparison: Comparison) -> str:
    """Name the pair of sides that set a comparison's noise level, such as "groups a and b"."""
    if comparison.between_groups:
        return "groups " + " and ".join(sorted(comparison.groups))
    return "conditions " + " and ".join(sorted(comparison.conditions))


def noise_shortfalls(
    qualities: Sequence[Quality],
    group_of: Mapping[str, str],
    shares_channels: bool = True,
    conditions: Sequence[str] = (),
    groups: Sequence[str] = (),
) -> list[Shortfall]:
    """Return the noise that each recording and variant lacks, in each comparison that it is in.

    A recording's first comparison, in the order of `conditions` and then of `groups`, gives its
    `equal_noise`. If the study has more than one pair of sides, each pair is an analysis too.
    """
    conditions = conditions or list(dict.fromkeys(quality.condition for quality in qualities))
    groups = groups or list(dict.fromkeys(group_of.values()))
    has_several_pairs = len([*combinations(conditions, 2), *combinations(groups, 2)]) > 1
    lacking = defaultdict(list)
    for comparison, sides in _pairs_of_sides(qualities, group_of, conditions, groups):
        name = scoped(EQUAL_NOISE, level_name(comparison))
        levels = _target_levels(sides, by_channel=shares_channels or not comparison.between_groups)
        for quality in (*sides[0], *sides[1]):
            key = quality.subject, quality.condition, quality.variant
            lacking[key].append((name, _lacking(quality, levels)))

    shortfalls = []
    for quality in qualities:
        key = quality.subject, quality.condition, quality.variant
        distinct = [Shortfall(*key, lacking[key][0][1] if lacking[key] else {}, [EQUAL_NOISE])]
        for name, densities in lacking[key] if has_several_pairs else ():
            same = [shortfall for shortfall in distinct if shortfall.densities == densities]
            if same:
                same[0].analyses.append(name)
            else:
                distinct.append(Shortfall(*key, densities, [name]))
        shortfalls += distinct
    return shortfalls


def _pairs_of_sides(
    qualities: Sequence[Quality],
    group_of: Mapping[str, str],
    conditions: Sequence[str],
    groups: Sequence[str],
) -> Iterator[tuple[Comparison, list[Side]]]:
    """Yield the two sides that set each level, with a comparison that it serves."""
    of_subjects, of_conditions = defaultdict(list), defaultdict(list)
    for quality in qualities:
        of_subjects[quality.variant, quality.subject].append(quality)
        of_conditions[quality.variant, quality.condition].append(quality)
    sides: list[Side]
    for pair in combinations(conditions, 2):
        for peers in of_subjects.values():
            sides = [[q for q in peers if q.condition == name] for name in pair]
            if all(sides):
                yield Comparison(pair), sides
    for pair in combinations(groups, 2):
        for (_, condition), peers in of_conditions.items():
            sides = [[q for q in peers if group_of.get(q.subject) == name] for name in pair]
            if all(sides):
                yield Comparison((condition,), pair), sides


def _target_levels(sides: Sequence[Side], by_channel: bool) -> dict[str, Floats]:
    """Return each channel's target density by band, which all share unless `by_channel`."""
    levels: dict[str, Floats] = {}
    for side in sides:
        places = defaultdict(list)
        for quality in side:
            for channel, densities in quality.noise.items():
                places[channel if by_channel else ""].append(densities)
        for place, rows in places.items():
            level = np.quantile(rows, NOISE_QUANTILE, axis=0) if len(rows) > 1 else rows[0]
            levels[place] = np.maximum(levels.get(place, 0), level)
    return levels if by_channel else defaultdict(lambda: levels[""])


def _lacking(quality: Quality, levels: Mapping[str, Floats]) -> dict[str, list[float]]:
    """Return the density that each channel lacks, as far as it can be noise.

    The noise of electrodes and muscle is no denser at low frequencies than in the noise band. So
    what a channel lacks beyond that is a rhythm, which other channels happen not to share.
    """
    may_hold_alpha = bool(quality.noise_band) and quality.noise_band[0] < ALPHA_TOP_HZ
    by_channel = {}
    for channel, densities in quality.noise.items():
        lacking = (levels[channel] - densities).clip(min=0)
        cap = lacking[NOISE_BAND]
        if may_hold_alpha:  # Muscle is filtered out, and white noise would show in every band.
            cap = lacking[levels[channel] > 0].min(initial=cap)
        lacking[: NOISE_BAND + 1] = lacking[: NOISE_BAND + 1].clip(max=cap)
        if lacking.any():
            by_channel[channel] = lacking.tolist()
    return by_channel
