"""One window as long as the recording allows, for `samples: null`."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from eeginfo.errors import InputError
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.rejection import spoilt_samples
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter
from eeginfo.recordings.epoching.obstacles import Obstacles
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.source import MIN_SAMPLES


def clear_stretches(cutter: Cutter, spans: list[Span], obstacles: Obstacles) -> Iterator[Span]:
    for span in spans:
        block = cutter.block(Span(span.first, span.stop, span.first, span.stop))
        blocked = obstacles.holes(block).copy()
        if cutter.chain.preparation.max_amplitude and not blocked.all():
            over = obstacles.over_amplitude(cutter.chain.shared(np.nan_to_num(block.x)))
            blocked[np.minimum(over, len(blocked) - 1)] = True
        for first, stop in defects.runs(~blocked):
            yield replace(span, first=span.first + first, stop=span.first + stop)


def longest_without_artefacts(cutter: Cutter, spans: list[Span]) -> Window:
    best: Window | None = None
    for span in spans:
        block = cutter.block(span)
        low, high = defects.longest_run(~block.unusable[block.rows(span.first, span.size)])
        if high - low < MIN_SAMPLES:
            continue
        whole = block.window(span.first + low, high - low, samples=0)
        low, high = defects.longest_run(~_spoilt(cutter, whole))
        samples = math.floor((high - low) * cutter.chain.ratio)
        if samples >= MIN_SAMPLES and (not best or high - low > len(best.stored)):
            best = block.window(whole.first + low, high - low, samples)
    if not best:
        raise InputError(
            "cleaning leaves no stretch without an artefact. Leave this recording out, or turn "
            "the step `reject` off."
        )
    return best


def _spoilt(cutter: Cutter, window: Window) -> NDArray[np.bool_]:
    run, limits = window.run, cutter.signal.limits
    peaks = defects.excursions(run.filtered.shared).max(axis=1)
    recorded = np.arange(len(run.referenced))[window.rows]
    over = peaks > (cutter.chain.preparation.max_amplitude or np.inf)
    spoilt = over[recorded * len(peaks) // len(run.referenced)]
    if limits:
        spoilt |= spoilt_samples(run.bands[window.rows], cutter.chain.recorded_sfreq, limits)
    return spoilt
