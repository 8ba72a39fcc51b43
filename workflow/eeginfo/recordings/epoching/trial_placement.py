"""Place trials around the markers of a continuous recording, or where a file stores them."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable
from dataclasses import replace

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter, Rejection
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.epoching.placement import INTERRUPTED, Placed, kept_span
from eeginfo.recordings.events.onsets import (
    all_event_onsets,
    chosen_trials,
    event_onsets,
)
from eeginfo.recordings.events.spans import Span, allowed_spans
from eeginfo.recordings.events.stored_trials import StoredTrial, shared_times
from eeginfo.recordings.source import Source
from eeginfo.recordings.trials import (
    DEFAULT_SPAN,
    SAMPLE_TOLERANCE,
    Times,
    Timing,
    Trials,
    first_sample_from,
)

OUTSIDE_FILE = "the span leaves the file"
OUTSIDE_TRIAL = "the span leaves the stored trial"


class MarkerPlacement:
    """Cuts a trial around each of a row's markers. It has the interface of `Placement`."""

    def __init__(self, cutter: Cutter, source: Source, trials: Trials) -> None:
        self._cutter = cutter
        self._source = source
        sfreq = cutter.chain.sfreq
        first, stop = (first_sample_from(time, sfreq) for time in trials.span or DEFAULT_SPAN)
        self._samples = stop - first
        self._timing = trials.timing(first / sfreq, stop / sfreq, slack=1 / sfreq)
        # These four are in recorded samples. The offset leads from a marker to its trial's first
        # sample, and the shift from there to the time of the first resampled one.
        self._onsets = event_onsets(cutter.recording, source)
        self._offset = trial_offset(cutter.chain)
        self._shift = float(first / cutter.chain.ratio - self._offset)
        self._length = cutter.length(self._samples)
        self.seconds_available = len(self._onsets) * self._samples / sfreq

    def windows(self, starts: Iterable[float] | None = None) -> Placed:
        """Yield each trial or its rejection. `starts`, in seconds, overrides where they begin."""
        recording = self._cutter.recording
        if not self._onsets:
            raise InputError(
                Problem(
                    "no_marker_after_start",
                    f"it has no such marker from {self._source.start:g} s on.",
                    "Lower `start`.",
                )
            )
        if starts is None:
            firsts = [onset + self._offset for onset in self._onsets]
        else:
            firsts = [recording.sample_at(start) for start in starts]
        spans = allowed_spans(recording, replace(self._source, start=0, stop=None, annotation=None))
        for first in firsts:
            stop = first + self._length
            if first < 0 or stop > recording.length:
                yield self._cutter.incomplete(first, self._length, OUTSIDE_FILE)
            elif span := _trial_span(self._cutter, spans, first, stop):
                window = self._cutter.epoch(first, self._samples, span, self._shift)
                yield _with_timing(window, self._timing)
            else:
                yield self._cutter.incomplete(first, self._length, INTERRUPTED)

    def notes(self, window: Window) -> list[Notice]:
        """Return notes on trials that overlap the next marker or pass an end of the file."""
        recording = self._cutter.recording
        markers = all_event_onsets(recording, self._source)
        to_stop = self._offset + self._length

        def overlaps_next_marker(onset: int) -> bool:
            following = bisect_right(markers, onset)
            return following < len(markers) and markers[following] < onset + to_stop

        notes = []
        if any(map(overlaps_next_marker, self._onsets)):
            cause = (
                "the span of some trials overlaps the next marker, so they hold part of its "
                "response"
            )
            notes.append(Notice("trials_overlap", cause, "end `trials.span` sooner"))
        if self._onsets[0] + self._offset < 0 or self._onsets[-1] + to_stop > recording.length:
            notes.append(Notice("trials_outside", f"a trial is left out, since {OUTSIDE_FILE}"))
        return notes


class StoredPlacement:
    """Takes the trials or averages that a file stores. It has the interface of `Placement`.

    They are aligned by their own time axes, and cropped to `trials.span` or to the times that all
    have. Axes that differ by a fraction of a sample are aligned to the nearest, unless resampled.
    """

    def __init__(self, cutter: Cutter, source: Source, trials: Trials) -> None:
        recording = cutter.recording
        self._cutter = cutter
        self._stored = chosen_trials(recording, source)
        whole_file = Source(subject="", condition="", path="", start=0)
        self._spans = allowed_spans(recording, whole_file)
        self._covering = set(_covering_span(self._stored, trials.span, recording.sfreq))
        first, self._samples = _common_axis(self._covering, trials.span, cutter.chain)
        seconds = self._samples / cutter.chain.sfreq
        slack = 1 / min(recording.sfreq, cutter.chain.sfreq)
        self._timing = trials.timing(first, first + seconds, slack)
        self._has_span = bool(trials.span)
        self.seconds_available = len(self._covering) * seconds

    def windows(self, starts: Iterable[float] | None = None) -> Placed:
        """Yield each trial or its rejection. `starts`, in seconds, selects some of the trials."""
        recording = self._cutter.recording
        wanted = None if starts is None else sorted(map(recording.sample_at, starts))
        for trial in self._stored:
            rows = trial.samples
            if wanted is None or bisect_left(wanted, rows.start) < bisect_left(wanted, rows.stop):
                yield self._cut(trial)

    def notes(self, window: Window) -> list[Notice]:
        """Return a note if trials are left out or cropped because their time axes differ."""
        if len(self._covering) < len(self._stored):
            cause = f"some stored trials are left out, since {OUTSIDE_TRIAL}"
            return [Notice("trials_too_short_for_span", cause, "shorten `trials.span`")]
        longest = max(len(trial.samples) for trial in self._stored)
        if not self._has_span and self._samples < int((longest - 1) * self._cutter.chain.ratio):
            cause = "its trials differ in their time axes, and are cropped to the times all have"
            return [Notice("trials_cropped", cause, "set `trials.span` to choose the times")]
        return []

    def _cut(self, trial: StoredTrial) -> Window | Rejection:
        cutter, rows = self._cutter, trial.samples
        if trial not in self._covering:
            return cutter.incomplete(rows.start, len(rows), OUTSIDE_TRIAL)
        start = rows.start + (self._timing.first - trial.time) * cutter.recording.sfreq
        length = cutter.length(self._samples)
        first = max(rows.start, min(round(start), rows.stop - length))
        if not _trial_span(cutter, self._spans, first, min(first + length, rows.stop)):
            return cutter.incomplete(first, length, INTERRUPTED)
        # The filters may use the whole stored trial, but not its neighbours.
        span = Span(first, min(first + length, rows.stop), rows.start, rows.stop)
        shift = 0 if cutter.chain.ratio == 1 else start - first
        window = cutter.epoch(first, self._samples, span, shift)
        return _with_timing(window, replace(self._timing, averaged=trial.averaged))


def _covering_span(
    trials: list[StoredTrial], span: Times | None, sfreq: float
) -> list[StoredTrial]:
    """Return the trials that cover the span to within a sample, or raise if none does."""
    if not span:
        return trials
    covering = [
        trial
        for trial in trials
        if first_sample_from(span[0] - trial.time, sfreq) >= -1
        and first_sample_from(span[1] - trial.time, sfreq) <= len(trial.samples) + 1
    ]
    if covering:
        return covering
    first, stop = shared_times(trials, sfreq)
    raise InputError(
        Problem(
            "span_outside_trials",
            f"its trials run from {first:.4g} to {stop:.4g} s, and `trials.span` from "
            f"{span[0]:g} to {span[1]:g} s.",
            "Shorten the span, or leave it out.",
        )
    )


def _common_axis(
    trials: Collection[StoredTrial], span: Times | None, chain: FilterChain
) -> tuple[float, int]:
    """Return the first time and the number of samples, at the new rate, that all trials have."""
    sfreq = chain.recorded_sfreq
    earliest, latest = shared_times(trials, sfreq)
    first, stop = 0, math.floor((latest - earliest) * sfreq + 0.5 - SAMPLE_TOLERANCE)
    if stop <= 0:
        raise InputError(
            Problem(
                "trials_share_no_time",
                "its trials have no time in common.",
                "Set a `trials.span` that most of them have.",
            )
        )
    if span:
        first = max(first, first_sample_from(span[0] - earliest, sfreq))
        stop = min(stop, first_sample_from(span[1] - earliest, sfreq))
    if not span or chain.ratio == 1:
        return earliest + first / sfreq, int((stop - first) * chain.ratio)
    # As for trials cut at markers, so that files of any recorded rate get the same times.
    first, stop = (first_sample_from(time, chain.sfreq) for time in span)
    return first / chain.sfreq, stop - first


def trial_offset(chain: FilterChain) -> int:
    """Return the recorded samples from a marker to its trial's start, which depend on the rate."""
    trials = chain.preparation.trials
    span = (trials and trials.span) or DEFAULT_SPAN
    return round(first_sample_from(span[0], chain.sfreq) / chain.ratio)


def place_trials(
    cutter: Cutter, source: Source, trials: Trials
) -> MarkerPlacement | StoredPlacement:
    if cutter.recording.trial_times:
        return StoredPlacement(cutter, source, trials)
    return MarkerPlacement(cutter, source, trials)


def _trial_span(cutter: Cutter, spans: list[Span], first: int, stop: int) -> Span | None:
    """Return the one of the sorted spans that holds a trial, or else the piece of a kept one."""
    index = bisect_right(spans, first, key=lambda span: span.first) - 1
    if index >= 0 and stop <= spans[index].stop:
        return spans[index]
    return kept_span(cutter, first, stop - first)


def _with_timing(window: Window | Rejection, timing: Timing) -> Window | Rejection:
    return replace(window, timing=timing) if isinstance(window, Window) else window
