"""Place epochs in a continuous recording: on a grid, at markers or given times, or by search."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.applying import Cleaned
from eeginfo.recordings.decisions import BY_DECISION, KEEP
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter, Rejection
from eeginfo.recordings.epoching.obstacles import PADDING, Obstacles
from eeginfo.recordings.events.onsets import stimulus_onsets
from eeginfo.recordings.events.spans import Span, allowed_spans
from eeginfo.recordings.io.annotations import find_boundaries
from eeginfo.recordings.source import MIN_SAMPLES, Source

# The user is told if taking the longest clean stretch loses more than this share of the record.
NOTABLE_LOSS = 0.1
NO_SPAN = Span(0, 0, 0, 0)
STIMULUS_LOCKED = Notice(
    "locked",
    "its markers repeat as stimuli do, so each epoch starts at one",
    "set `trials` for a baseline, averages, and equal numbers in each condition",
)
# The reason for rejecting an epoch that does not lie within one allowed span.
INTERRUPTED = "a gap, a join or a BAD annotation"

Placed = Iterator[Window | Rejection]

ALL_DROPPED = Problem(BY_DECISION, "the spans that `decisions` drops leave too little of it.")
NO_CLEAN_STRETCH = Problem(
    "no_clean_stretch",
    "cleaning leaves no stretch without an artefact.",
    "Leave this recording out, or turn the step `reject` off.",
)


class Placement:
    """Places a file's epochs in the way that the settings imply.

    Without cleaning or multiple epochs, a window is moved until it lies on clean data. Otherwise
    epochs have fixed positions, and a bad one is rejected. A search avoids dropped spans.
    """

    def __init__(self, cutter: Cutter, source: Source) -> None:
        self._cutter = cutter
        self._source = source
        self._obstacles = Obstacles(cutter)
        self._spans = allowed_spans(cutter.recording, source)
        self._is_cleaned = isinstance(cutter.signal, Cleaned)
        self._searches = not (self._is_cleaned or cutter.chain.preparation.has_epochs)
        self._stimuli = [] if self._searches else stimulus_onsets(cutter.recording, source)
        self.seconds_available = sum(span.size for span in self._spans) / cutter.recording.sfreq

    def windows(self, starts: Iterable[float] | None = None) -> Placed:
        """Yield each epoch or its rejection, or raise if not even one fits.

        `starts`, in seconds, overrides where the epochs lie.
        """
        cutter, spans, obstacles = self._cutter, self._spans, self._obstacles
        samples = cutter.chain.samples
        if samples is None or (self._searches and starts is None):
            shortest = cutter.length(samples or MIN_SAMPLES)
            spans = list(cutter.marks.without_dropped(spans))
            if _longest(spans) < shortest <= _longest(self._spans):
                raise InputError(ALL_DROPPED)
        if samples is None and self._is_cleaned:
            yield _longest_without_artefacts(cutter, spans)
            return
        if samples is None:
            stretches = _usable_stretches(cutter, spans, obstacles)
            spans = [max(stretches, key=lambda span: span.size, default=NO_SPAN)]
            samples = max(MIN_SAMPLES, math.floor(spans[0].size * cutter.chain.ratio))

        if starts is not None:
            placed = _at_starts(cutter, spans, samples, starts)
        elif self._searches:
            placed = _on_clean_data(cutter, spans, samples, obstacles)
        elif self._stimuli:
            placed = _at_stimuli(cutter, spans, samples, self._stimuli)
        else:
            placed = _on_grid(cutter, spans, samples)
        first = next(placed, None)
        if first is None:
            if not self._searches:
                obstacles.longest_clear = _longest(spans)
            raise InputError(obstacles.too_short_problem(self._source, samples))
        yield first
        yield from placed

    def notes(self, window: Window) -> list[Notice]:
        """Return a note if the first window's position or length may surprise the user."""
        spans = self._spans
        avoided = " and ".join(self._obstacles.names)
        if self._stimuli and self._cutter.chain.preparation.has_epochs:
            return [STIMULUS_LOCKED]
        if self._cutter.chain.samples is None:
            if len(window.stored) >= (1 - NOTABLE_LOSS) * (spans[-1].stop - spans[0].first):
                return []
            if self._is_cleaned:
                avoided = "artefacts and gaps"
                if self._cutter.marks.drops_any:
                    avoided = "artefacts, gaps and dropped spans"
            cause = f"only the longest stretch clear of {avoided} is used (see recordings.tsv)"
            return [Notice("longest_stretch", cause)]
        start = self._cutter.recording.sample_at(self._source.start)
        requested = spans[0].first if self._source.annotation else start
        if not (self._searches and avoided) or window.first == requested:
            return []
        cause = f"the segment was moved clear of {avoided}; recordings.tsv has its start"
        return [Notice("segment_moved", cause)]


def _longest(spans: list[Span]) -> int:
    return max((span.size for span in spans), default=0)


def _on_grid(cutter: Cutter, spans: list[Span], samples: int) -> Placed:
    """Yield consecutive epochs from the start of each span."""
    length = cutter.length(samples)
    for span in spans:
        for first in range(span.first, span.stop - length + 1, length):
            yield cutter.epoch(first, samples, span)


def _at_stimuli(cutter: Cutter, spans: list[Span], samples: int, onsets: list[int]) -> Placed:
    """Yield an epoch at each marker, skipping those that fall within the previous epoch."""
    length = cutter.length(samples)
    for span in spans:
        fitting = onsets[bisect_left(onsets, span.first) : bisect_right(onsets, span.stop - length)]
        previous_stop = span.first
        for first in fitting:
            if first >= previous_stop:
                yield cutter.epoch(first, samples, span)
                previous_stop = first + length


def _at_starts(cutter: Cutter, spans: list[Span], samples: int, starts: Iterable[float]) -> Placed:
    """Yield an epoch at each of the ascending `starts`, in seconds, until the file ends."""
    recording = cutter.recording
    length = cutter.length(samples)
    for start in starts:
        first = recording.sample_at(start)
        if first + length > recording.length + 1:
            return
        if abs(recording.time_of(first) - start) * recording.sfreq > 1:
            continue  # the start lies in a gap of the recording
        # One sample of slack, for the rounding of a start and a length at another rate.
        last = first + length - 1
        span = next((span for span in spans if span.first <= first and last <= span.stop), None)
        span = span or kept_span(cutter, first, length)
        if span and span.size >= length:
            yield cutter.epoch(min(first, span.stop - length), samples, span)
        elif first + length <= recording.length:
            yield cutter.incomplete(first, length, INTERRUPTED)


def kept_span(cutter: Cutter, first: int, length: int) -> Span | None:
    """Return the continuous piece around an epoch that a decision keeps despite BAD annotations."""
    if not cutter.marks.keeps(first, length):
        return None
    edges = [0, *find_boundaries(cutter.recording), cutter.recording.length]
    pieces = (piece for piece in pairwise(edges) if piece[0] <= first <= piece[1] - length)
    return next((Span(*piece, *piece) for piece in pieces), None)


def _on_clean_data(cutter: Cutter, spans: list[Span], samples: int, obstacles: Obstacles) -> Placed:
    """Yield consecutive windows, each moved past any padding, NaN or excessive amplitude."""
    length = cutter.length(samples)
    for span in spans:
        first = span.first
        while first + length <= span.stop:
            block = cutter.block(replace(span, first=first, stop=first + length))
            blocked = np.flatnonzero(obstacles.unusable_samples(block))
            if not blocked.size:
                window = block.window(first, length, samples)
                blocked = obstacles.samples_over_amplitude(window.filtered, first)
            if blocked.size:
                obstacles.longest_clear = max(obstacles.longest_clear, int(blocked[0]))
                first += int(blocked[-1]) + 1
            else:
                yield window
                first += length
        # What remains is too short for a window, but the error may have to state its length.
        if span.stop - first > obstacles.longest_clear:
            padded = cutter.block(Span(first, span.stop, first, span.stop)).padded
            if padded.any():
                obstacles.add(PADDING)
            obstacles.longest_clear = max(obstacles.longest_clear, int((~padded).sum()))


def _usable_stretches(cutter: Cutter, spans: list[Span], obstacles: Obstacles) -> Iterator[Span]:
    """Yield the stretches of uncleaned data without padding, NaN or excessive amplitudes."""
    for span in spans:
        block = cutter.block(Span(span.first, span.stop, span.first, span.stop))
        blocked = obstacles.unusable_samples(block).copy()
        if cutter.chain.preparation.max_amplitude and not blocked.all():
            filtered = cutter.chain.shared(np.nan_to_num(block.x))
            over = obstacles.samples_over_amplitude(filtered, span.first)
            blocked[np.minimum(over, len(blocked) - 1)] = True
        for first, stop in defects.runs(~blocked):
            yield replace(span, first=span.first + first, stop=span.first + stop)


def _longest_without_artefacts(cutter: Cutter, spans: list[Span]) -> Window:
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
    """Flag the recorded samples that exceed `max_amplitude` or lie in an artefact, unless kept."""
    run = window.run
    peaks = defects.excursions(run.filtered.shared).max(axis=1)
    over = peaks > (cutter.chain.preparation.max_amplitude or np.inf)
    recorded = np.arange(len(run.referenced))[window.rows]
    is_bad = over[recorded * len(peaks) // len(run.referenced)]
    for rejector in cutter.signal.rejectors:
        is_bad |= rejector.bad_samples(window)
    return is_bad & ~cutter.marks.samples_with(KEEP, window.first, len(is_bad))
