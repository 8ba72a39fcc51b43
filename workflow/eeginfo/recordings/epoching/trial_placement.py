"""Place trials around the markers of a continuous recording, or where a file stores them."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter, Rejection
from eeginfo.recordings.epoching.placement import INTERRUPTED, Placed
from eeginfo.recordings.events.onsets import (
    all_event_onsets,
    chosen_trials,
    event_onsets,
)
from eeginfo.recordings.events.spans import Span, allowed_spans
from eeginfo.recordings.events.stored_trials import StoredTrial
from eeginfo.recordings.source import Source
from eeginfo.recordings.trials import DEFAULT_SPAN, Timing, Trials, first_sample_from

OUTSIDE_FILE = "the span leaves the file"


class MarkerPlacement:
    """Cuts a trial around each of a row's markers. It has the interface of `Placement`."""

    def __init__(self, cutter: Cutter, source: Source, trials: Trials) -> None:
        self._cutter = cutter
        self._source = source
        sfreq = cutter.chain.sfreq
        first, stop = (first_sample_from(time, sfreq) for time in trials.span or DEFAULT_SPAN)
        self._samples = stop - first
        self._timing = trials.timing(first / sfreq, stop / sfreq, slack=1 / sfreq)
        # These three are in recorded samples. The offset leads from a marker to its trial's start.
        self._onsets = event_onsets(cutter.recording, source)
        self._offset = round(first / cutter.chain.ratio)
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
                yield Rejection(max(first, 0), OUTSIDE_FILE)
            elif span := _enclosing_span(spans, first, stop):
                yield _with_timing(self._cutter.epoch(first, self._samples, span), self._timing)
            else:
                yield Rejection(first, INTERRUPTED)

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
    """Takes the trials or averages that a file stores. It has the interface of `Placement`."""

    def __init__(self, cutter: Cutter, source: Source, trials: Trials) -> None:
        self._cutter = cutter
        self._trials = trials
        self._stored = chosen_trials(cutter.recording, source)
        whole_file = Source(subject="", condition="", path="", start=0)
        self._spans = allowed_spans(cutter.recording, whole_file)
        self._cropped = [self._crop(trial) for trial in self._stored]
        lengths = [len(rows) for rows, _ in self._cropped]
        if len(set(lengths)) > 1:
            raise InputError(
                Problem(
                    "trial_lengths_differ",
                    "its trials differ in length.",
                    "Set a `trials.span` that all of them have.",
                )
            )
        self.seconds_available = sum(lengths) / cutter.recording.sfreq

    def windows(self, starts: Iterable[float] | None = None) -> Placed:
        """Yield each trial or its rejection. `starts`, in seconds, selects some of the trials."""
        cutter = self._cutter
        wanted = None if starts is None else set(map(cutter.recording.sample_at, starts))
        for trial, (rows, timing) in zip(self._stored, self._cropped, strict=True):
            if wanted is not None and rows.start not in wanted:
                continue
            if _enclosing_span(self._spans, rows.start, rows.stop):
                # The filters may use the whole stored trial, but not its neighbours.
                span = Span(rows.start, rows.stop, trial.samples.start, trial.samples.stop)
                samples = int(len(rows) * cutter.chain.ratio)
                yield _with_timing(cutter.epoch(rows.start, samples, span), timing)
            else:
                yield Rejection(rows.start, INTERRUPTED)

    def notes(self, window: Window) -> list[Notice]:
        return []

    def _crop(self, trial: StoredTrial) -> tuple[range, Timing]:
        """Return the recorded samples of a stored trial within `trials.span`, and their timing."""
        sfreq = self._cutter.recording.sfreq
        rows = trial.samples
        if span := self._trials.span:
            first, stop = (first_sample_from(time - trial.time, sfreq) for time in span)
            if first < -1 or stop > len(rows) + 1:
                raise InputError(
                    Problem(
                        "span_outside_trials",
                        f"its trials run from {trial.time:.4g} to "
                        f"{trial.time + len(rows) / sfreq:.4g} s, and `trials.span` from "
                        f"{span[0]:g} to {span[1]:g} s.",
                        "Shorten the span, or leave it out.",
                    )
                )
            rows = rows[max(first, 0) : stop]
        time = trial.time + (rows.start - trial.samples.start) / sfreq
        return rows, self._trials.timing(time, time + len(rows) / sfreq, 1 / sfreq, trial.averaged)


def place_trials(
    cutter: Cutter, source: Source, trials: Trials
) -> MarkerPlacement | StoredPlacement:
    if cutter.recording.trial_times:
        return StoredPlacement(cutter, source, trials)
    return MarkerPlacement(cutter, source, trials)


def _enclosing_span(spans: list[Span], first: int, stop: int) -> Span | None:
    """Return the one of the sorted spans that holds all samples from `first` to `stop`, if any."""
    index = bisect_right(spans, first, key=lambda span: span.first) - 1
    if index >= 0 and stop <= spans[index].stop:
        return spans[index]
    return None


def _with_timing(window: Window | Rejection, timing: Timing) -> Window | Rejection:
    return replace(window, timing=timing) if isinstance(window, Window) else window
