"""Find the longest usable stretch of a recording, for `samples: null`."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from eeginfo.errors import InputError, Problem
from eeginfo.recordings import defects
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter
from eeginfo.recordings.epoching.obstacles import Obstacles
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.source import MIN_SAMPLES

NO_CLEAN_STRETCH = Problem(
    "no_clean_stretch",
    "cleaning leaves no stretch without an artefact.",
    "Leave this recording out, or turn the step `reject` off.",
)


def clear_stretches(cutter: Cutter, spans: list[Span], obstacles: Obstacles) -> Iterator[Span]:
    """Yield the stretches of uncleaned data without padding, NaN or excessive amplitudes."""
    for span in spans:
        block = cutter.block(Span(span.first, span.stop, span.first, span.stop))
        blocked = obstacles.unusable_samples(block).copy()
        if cutter.chain.preparation.max_amplitude and not blocked.all():
            over = obstacles.samples_over_amplitude(cutter.chain.shared(np.nan_to_num(block.x)))
            blocked[np.minimum(over, len(blocked) - 1)] = True
        for first, stop in defects.runs(~blocked):
            yield replace(span, first=span.first + first, stop=span.first + stop)


def longest_without_artefacts(cutter: Cutter, spans: list[Span]) -> Window:
    """Return the longest window of cleaned data without an artefact."""
    best: Window | None = None
    for span in spans:
        block = cutter.block(span)
        low, high = defects.longest_run(~block.unusable[block.rows(span.first, span.size)])
        if high - low < MIN_SAMPLES:
            continue
        whole = block.window(span.first + low, high - low, samples=0)
        low, high = defects.longest_run(~_bad_samples(cutter, whole))
        samples = math.floor((high - low) * cutter.chain.ratio)
        if samples >= MIN_SAMPLES and (not best or high - low > len(best.stored)):
            best = block.window(whole.first + low, high - low, samples)
    if not best:
        raise InputError(NO_CLEAN_STRETCH)
    return best


def _bad_samples(cutter: Cutter, window: Window) -> NDArray[np.bool_]:
    """Flag the recorded samples that exceed `max_amplitude` or lie in an artefact."""
    run = window.run
    peaks = defects.excursions(run.filtered.shared).max(axis=1)
    over = peaks > (cutter.chain.preparation.max_amplitude or np.inf)
    recorded = np.arange(len(run.referenced))[window.rows]
    is_bad = over[recorded * len(peaks) // len(run.referenced)]
    for rejector in cutter.signal.rejectors:
        is_bad |= rejector.bad_samples(window)
    return is_bad
