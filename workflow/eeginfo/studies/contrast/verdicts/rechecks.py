"""Measure each epoch again, altered so that muscle and equipment count less. Needs only NumPy."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.random import Generator

from eeginfo.core.seeds import random_stream
from eeginfo.measuring.call import Call, Value
from eeginfo.measuring.combining import AVERAGES, Panel, by_recording
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.segment import Dependence, Segment
from eeginfo.recordings.source import MIN_SAMPLES
from eeginfo.series.alterations import made_independent, shaped_noise, slow_part
from eeginfo.studies.contrast.values.noise import BAND_STARTS, band_of, gain_of
from eeginfo.studies.contrast.verdicts.levels import Shortfall

LOW_BAND, EQUAL_NOISE, INDEPENDENT = "low_band", "equal_noise", "independent"
UNALTERED = "unaltered"
LOW_BAND_TOP_HZ = 20
# The rate that `init` writes, so that there a lag of one sample keeps its meaning.
LOW_BAND_RATE = 90.0
# Of each channel's SD. Without any noise above the band, no VAR model could be fitted.
LOW_BAND_NOISE = 0.03


def recheck_recordings(
    measures: Sequence[tuple[Compute, Call]],
    segments: Iterable[Segment],
    shortfalls: Sequence[Shortfall],
    seed: int,
) -> Iterator[Value]:
    """A floor needs only a recording's first epoch, unless the epochs are pooled.

    Noise and muscle average out of a linear measure, so its rechecks are the measure itself.
    """
    linear = [(compute, call) for compute, call in measures if call.is_linear]
    measures = [(compute, call) for compute, call in measures if not call.is_linear]
    with_floor = [(compute, call) for compute, call in measures if call.has_floor]
    wanted = {INDEPENDENT: with_floor, UNALTERED: linear}
    pools = any(call.combine not in AVERAGES for _, call in with_floor)
    lacking = {(own.subject, own.condition, own.variant): own.densities for own in shortfalls}
    for own in by_recording(segments):
        panels: dict[tuple[str, str], Panel] = {}
        epochs: dict[str, int] = defaultdict(int)
        for segment in own:
            key = segment.subject, segment.condition, segment.variant
            epochs[segment.variant] += 1
            rng = random_stream(seed, "recheck", *key, str(epochs[segment.variant]))
            altered: dict[str, Segment | None] = {UNALTERED: segment}
            if measures:
                altered[LOW_BAND] = low_band(segment, rng)
                altered[EQUAL_NOISE] = with_noise(segment, lacking.get(key, {}), rng)
            if with_floor and (pools or epochs[segment.variant] == 1):
                altered[INDEPENDENT] = independent(segment, rng)
            for analysis, copy in altered.items():
                if copy:
                    if (place := (analysis, segment.variant)) not in panels:
                        panels[place] = Panel(wanted.get(analysis, measures))
                    panels[place].add(copy)
        for (analysis, _), panel in panels.items():
            names = [LOW_BAND, EQUAL_NOISE] if analysis == UNALTERED else [analysis]
            for value, name in product(panel.results(), names):
                yield replace(
                    value, analysis=name, notes=value.notes[:1], by_epoch=[], channel_notes={}
                )


def low_band(segment: Segment, rng: Generator) -> Segment | None:
    """None if its filters left next to nothing there."""
    (low, high), rate = segment.passband, LOW_BAND_RATE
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
    """Independent noise, which has passed the same filters as the signal."""
    frequencies = np.linspace(0, segment.sfreq / 2, len(segment.x) + 1)
    nothing = [0.0] * len(BAND_STARTS)
    by_band = np.transpose([densities.get(channel_key(name), nothing) for name in segment.channels])
    added = by_band[band_of(frequencies)] * gain_of(segment, frequencies)[:, None]
    return replace(segment, x=segment.x + shaped_noise(added, segment.sfreq, rng))


def independent(segment: Segment, rng: Generator) -> Segment:
    core = segment.seen_by(takes_core=True)
    return replace(core, x=made_independent(core.x, rng), dependence=Dependence(core.x.shape[1]))
