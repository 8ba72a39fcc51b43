"""Measure each epoch again, after altering it in three ways.

`low_band` and `equal_noise` reduce the influence of muscle and equipment, and a finding must hold
in both. `independent` removes the coupling between channels, which gives a measure's floor.

This runs in the measures' environments, and so must not import pandas.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import EPOCH_SUMMARIES, Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.segment import ChannelRank, Segment
from eeginfo.recordings.source import MIN_SAMPLES
from eeginfo.series.alterations import made_independent, shaped_noise, slow_part
from eeginfo.studies.contrast.values.noise import BAND_STARTS, band_indices, filter_gain
from eeginfo.studies.contrast.values.quality import Quality

LOW_BAND, EQUAL_NOISE, INDEPENDENT = "low_band", "equal_noise", "independent"
UNALTERED = "unaltered"
LOW_BAND_TOP_HZ = 20
# The rate that `init` writes, so that in its studies a lag of one sample keeps its meaning.
LOW_BAND_RATE = 90.0
# White noise, as a share of each channel's SD. With no power above the band, VAR fits would fail.
LOW_BAND_NOISE = 0.03
# Noise is raised to this quantile of the noisiest group and condition, so that no outlier sets it.
NOISE_QUANTILE = 0.8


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
        level = np.quantile(recordings, NOISE_QUANTILE, axis=0)
        levels[channel] = np.maximum(levels.get(channel, 0), level)
    return levels if by_channel else defaultdict(lambda: levels[""])


def recheck_recordings(
    measures: Sequence[tuple[Compute, Call]],
    segments: Iterable[Segment],
    shortfalls: Sequence[Shortfall],
    seed: int,
) -> Iterator[Value]:
    """Yield each recording's value of each measure in each recheck, and the floors.

    Noise and muscle average out of a linear measure, so its rechecks are the unaltered measure.
    A floor is taken from a recording's first epoch only, unless the measure pools its epochs.
    """
    linear = [(compute, call) for compute, call in measures if call.is_linear]
    nonlinear = [(compute, call) for compute, call in measures if not call.is_linear]
    with_floor = [(compute, call) for compute, call in nonlinear if call.has_floor]
    measures_of = {
        UNALTERED: linear,
        LOW_BAND: nonlinear,
        EQUAL_NOISE: nonlinear,
        INDEPENDENT: with_floor,
    }
    pools = any(call.combine not in EPOCH_SUMMARIES for _, call in with_floor)
    noise_to_add = {(s.subject, s.condition, s.variant): s.densities for s in shortfalls}

    for recording in by_recording(segments):
        panels: dict[tuple[str, str], Panel] = {}
        epochs: dict[str, int] = defaultdict(int)
        for segment in recording:
            key = segment.subject, segment.condition, segment.variant
            epochs[segment.variant] += 1
            rng = random_stream(seed, "recheck", *key, str(epochs[segment.variant]))
            altered: dict[str, Segment | None] = {UNALTERED: segment}
            if nonlinear:
                altered[LOW_BAND] = low_band(segment, rng)
                altered[EQUAL_NOISE] = with_noise(segment, noise_to_add.get(key, {}), rng)
            if with_floor and (pools or epochs[segment.variant] == 1):
                altered[INDEPENDENT] = independent(segment, rng)
            for analysis, copy in altered.items():
                if copy is None:
                    continue
                if (analysis, segment.variant) not in panels:
                    panels[analysis, segment.variant] = Panel(measures_of[analysis])
                panels[analysis, segment.variant].add(copy)
        for (analysis, _), panel in panels.items():
            names = [LOW_BAND, EQUAL_NOISE] if analysis == UNALTERED else [analysis]
            for value, name in product(panel.results(), names):
                yield replace(
                    value, analysis=name, notes=value.notes[:1], by_epoch=[], channel_notes={}
                )


def low_band(segment: Segment, rng: Generator) -> Segment | None:
    """Low-pass and downsample the segment. Return None if almost nothing would be left."""
    low, high = segment.passband
    rate = LOW_BAND_RATE
    if segment.timing:  # a short response must keep enough samples for its measures
        rate = max(rate, MIN_SAMPLES * segment.sfreq / max(1, len(segment.response_samples)))
    sfreq = min(segment.sfreq, rate)
    samples = round(len(segment.x) * sfreq / segment.sfreq)
    if (low or 0) > 0.75 * LOW_BAND_TOP_HZ or samples < 2:
        return None
    if sfreq <= 2 * LOW_BAND_TOP_HZ:
        return segment
    x = slow_part(segment.x, segment.sfreq, LOW_BAND_TOP_HZ, samples)
    x += LOW_BAND_NOISE * x.std(axis=0) * rng.standard_normal(x.shape)
    return replace(segment, x=x, sfreq=sfreq, passband=[low, min(high or sfreq, LOW_BAND_TOP_HZ)])


def with_noise(segment: Segment, densities: Mapping[str, list[float]], rng: Generator) -> Segment:
    """Add independent noise of these densities, shaped by the same filters as the signal."""
    frequencies = np.linspace(0, segment.sfreq / 2, len(segment.x) + 1)
    nothing = [0.0] * len(BAND_STARTS)
    by_band = np.transpose([densities.get(channel_key(name), nothing) for name in segment.channels])
    added = by_band[band_indices(frequencies)] * filter_gain(segment, frequencies)[:, None]
    return replace(segment, x=segment.x + shaped_noise(added, segment.sfreq, rng))


def independent(segment: Segment, rng: Generator) -> Segment:
    """Return the core channels with their spectra, but without any dependence between them."""
    core = segment.for_measure(uses_core_channels=True)
    return replace(core, x=made_independent(core.x, rng), dependence=ChannelRank(core.x.shape[1]))
