"""Measure each epoch again, altered so that muscle and equipment count less. Needs only NumPy."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from eeginfo.contrast.values.noise import gain_of
from eeginfo.contrast.verdicts.levels import Shortfall
from eeginfo.core.seeds import random_stream
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import AVERAGES, Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.reading.labels import channel_key
from eeginfo.recordings.segment import Dependence, Segment
from eeginfo.series.alterations import made_independent, shaped_noise, slowed

LOW_BAND, EQUAL_NOISE, INDEPENDENT = "low_band", "equal_noise", "independent"
LOW_BAND_TOP_HZ = 20


def recheck_recordings(
    measures: Sequence[tuple[Compute, Call]],
    segments: Iterable[Segment],
    shortfalls: Sequence[Shortfall],
    seed: int,
) -> Iterator[Value]:
    """A floor needs only a recording's first epoch, unless the epochs are pooled."""
    with_floor = [(compute, call) for compute, call in measures if call.has_floor]
    pools = any(call.combine not in AVERAGES for _, call in with_floor)
    lacking = {(own.subject, own.condition, own.variant): own.densities for own in shortfalls}
    for own in by_recording(segments):
        panels: dict[tuple[str, str], Panel] = {}
        epochs: dict[str, int] = defaultdict(int)
        for segment in own:
            key = segment.subject, segment.condition, segment.variant
            epochs[segment.variant] += 1
            rng = random_stream(seed, "recheck", *key, str(epochs[segment.variant]))
            altered = {
                LOW_BAND: low_band(segment),
                EQUAL_NOISE: with_noise(segment, lacking.get(key, {}), rng),
            }
            if with_floor and (pools or epochs[segment.variant] == 1):
                altered[INDEPENDENT] = independent(segment, rng)
            for analysis, copy in altered.items():
                panel = Panel(with_floor if analysis == INDEPENDENT else measures)
                if copy:
                    panels.setdefault((analysis, segment.variant), panel).add(copy)
        for (analysis, _), panel in panels.items():
            for value in panel.results():
                yield replace(
                    value, analysis=analysis, notes=value.notes[:1], by_epoch=[], channel_notes={}
                )


def low_band(segment: Segment) -> Segment | None:
    """None if its filters left next to nothing there."""
    low, high = segment.passband
    samples = round(len(segment.x) * 2 * LOW_BAND_TOP_HZ / segment.sfreq)
    if (low or 0) > 0.75 * LOW_BAND_TOP_HZ or samples < 2:
        return None
    if samples >= len(segment.x):
        return segment
    passband = [low, high if high and high < LOW_BAND_TOP_HZ else None]
    x = slowed(segment.x, samples)
    return replace(segment, x=x, sfreq=2.0 * LOW_BAND_TOP_HZ, passband=passband)


def with_noise(segment: Segment, densities: Mapping[str, float], rng: Generator) -> Segment:
    """White noise, which has passed the same filters as the signal."""
    gain = gain_of(segment, np.linspace(0, segment.sfreq / 2, len(segment.x) + 1))
    added = [densities.get(channel_key(name), 0) for name in segment.channels]
    return replace(segment, x=segment.x + shaped_noise(np.outer(gain, added), segment.sfreq, rng))


def independent(segment: Segment, rng: Generator) -> Segment:
    core = segment.seen_by(takes_core=True)
    return replace(core, x=made_independent(core.x, rng), dependence=Dependence(core.x.shape[1]))
