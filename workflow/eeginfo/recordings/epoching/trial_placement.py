"""Where trials lie: around the markers of a continuous record, or as a file stores them."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter, Rejection
from eeginfo.recordings.epoching.placement import BROKEN, Placed
from eeginfo.recordings.events.onsets import StoredTrial, chosen_trials, every_onset, onsets_of
from eeginfo.recordings.events.spans import Span, allowed_spans
from eeginfo.recordings.source import Source
from eeginfo.recordings.trials import SPAN, Timing, Trials, samples_before

OUTSIDE = "the span leaves the file"


class MarkerPlacement:
    def __init__(self, cutter: Cutter, source: Source, trials: Trials) -> None:
        self._cutter, self._source, self._recording = cutter, source, cutter.recording
        self._span, sfreq = trials.span or SPAN, cutter.chain.sfreq
        first, stop = (samples_before(time, sfreq) for time in self._span)
        self._samples, self._length = stop - first, cutter.length(stop - first)
        self._timing = trials.timing(first / sfreq, stop / sfreq, slack=1 / sfreq)
        self._onsets = onsets_of(self._recording, source)
        self._lead = round(first / cutter.chain.ratio)
        self.seconds = len(self._onsets) * self._samples / sfreq

    def windows(self, starts: Iterable[float] | None = None) -> Placed:
        """`starts` are those of the spans, in seconds, in place of the markers'."""
        recording = self._recording
        firsts = [onset + self._lead for onset in self._onsets]
        if not firsts:
            raise InputError(
                Problem(
                    "no_marker_after_start",
                    f"it has no such marker from {self._source.start:g} s on.",
                    "Lower `start`.",
                )
            )
        spans = allowed_spans(recording, replace(self._source, start=0, stop=None, annotation=None))
        for first in firsts if starts is None else map(recording.sample_at, starts):
            place = bisect_right(spans, first, key=lambda span: span.first) - 1
            if first < 0 or first + self._length > recording.length:
                yield Rejection(max(first, 0), OUTSIDE)
            elif place < 0 or first + self._length > spans[place].stop:
                yield Rejection(first, BROKEN)
            else:
                yield _timed(self._cutter.epoch(first, self._samples, spans[place]), self._timing)

    def notes(self, window: Window) -> list[Notice]:
        recording, notes = self._recording, []
        every, reach = every_onset(recording, self._source), self._lead + self._length
        later = (every[bisect_right(every, own) :][:1] for own in self._onsets)
        if any(
            after and after[0] < own + reach for own, after in zip(self._onsets, later, strict=True)
        ):
            cause = (
                "the span of some trials overlaps the next marker, so they hold part of its "
                "response"
            )
            notes.append(Notice("trials_overlap", cause, "end `trials.span` sooner"))
        if self._onsets[0] + self._lead < 0 or self._onsets[-1] + reach > recording.length:
            notes.append(Notice("trials_outside", f"a trial is left out, since {OUTSIDE}"))
        return notes


class StoredPlacement:
    def __init__(self, cutter: Cutter, source: Source, trials: Trials) -> None:
        self._cutter, self._trials = cutter, trials
        self._stored = chosen_trials(cutter.recording, source)
        self._whole = allowed_spans(cutter.recording, Source("", "", "", 0))
        self._extents = list(map(self._extent, self._stored))
        if len({len(rows) for rows, _ in self._extents}) > 1:
            raise InputError(
                Problem(
                    "trial_lengths_differ",
                    "its trials differ in length.",
                    "Set a `trials.span` that all of them have.",
                )
            )
        self.seconds = sum(len(rows) for rows, _ in self._extents) / cutter.recording.sfreq

    def windows(self, starts: Iterable[float] | None = None) -> Placed:
        cutter = self._cutter
        wanted = None if starts is None else set(map(cutter.recording.sample_at, starts))
        for trial, (rows, timing) in zip(self._stored, self._extents, strict=True):
            if wanted is not None and rows.start not in wanted:
                continue
            span = Span(rows.start, rows.stop, trial.samples.start, trial.samples.stop)
            around = self._whole[
                bisect_right(self._whole, span.first, key=lambda own: own.first) - 1 :
            ][:1]
            if around and around[0].first <= span.first and span.stop <= around[0].stop:
                samples = int(len(rows) * cutter.chain.ratio)
                yield _timed(cutter.epoch(rows.start, samples, span), timing)
            else:
                yield Rejection(rows.start, BROKEN)

    def notes(self, window: Window) -> list[Notice]:
        return []

    def _extent(self, trial: StoredTrial) -> tuple[range, Timing]:
        sfreq, rows = self._cutter.recording.sfreq, trial.samples
        if span := self._trials.span:
            first, stop = (samples_before(time - trial.time, sfreq) for time in span)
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


def _timed(window: Window | Rejection, timing: Timing) -> Window | Rejection:
    return replace(window, timing=timing) if isinstance(window, Window) else window
