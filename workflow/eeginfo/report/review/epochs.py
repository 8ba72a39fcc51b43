"""List a recording's epochs as the run's reports state them."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from eeginfo.recordings.epoching.cutter import Cutter
from eeginfo.recordings.io.annotations import find_boundaries
from eeginfo.recordings.io.labels import strip_padding
from eeginfo.recordings.report import SURPLUS, DecidedEpoch, Report
from eeginfo.recordings.trials import DEFAULT_SPAN, first_sample_from
from eeginfo.report.review.data import Epoch, EpochStatus
from eeginfo.report.review.signals import Cut, Signals

# The length of the stretches that are shown of a file in which the run examined no epoch.
STRETCH_SECONDS = 5
# Times are given to a microsecond, which names a sample exactly.
DECIMALS = 6


def list_epochs(signals: Signals, reports: Sequence[Report]) -> list[tuple[Cut, Epoch]]:
    """Return the epochs of all the file's reports in order, or else the whole file in stretches."""
    listed = [pair for report in reports for pair in _examined(signals, report)]
    return sorted(listed, key=lambda pair: pair[0].first) or _stretches(signals)


def _examined(signals: Signals, report: Report) -> list[tuple[Cut, Epoch]]:
    if not (signals.analysed and report.starts):
        return []
    recording, names = signals.recording, signals.selection.names
    samples, tmin = _samples_and_tmin(signals, report)
    length = Cutter(signals.analysed, signals.chain).length(samples)
    stops = [trial.stop for trial in recording.trials if recording.trial_times] or [
        recording.length
    ]
    rows = {strip_padding(names[index]): row for row, index in enumerate(signals.shown)}
    decided = {epoch.start: epoch for epoch in report.decided_epochs}
    listed = []
    for start, reason, at_fault in zip(
        report.starts, report.reasons, report.channels_at_fault, strict=True
    ):
        # A trial around a late marker may lie wholly beyond the file's end.
        first = min(recording.sample_at(start), recording.length - 1)
        stop = min(first + length, stops[min(bisect_right(stops, first), len(stops) - 1)])
        kind = report.rejection_kinds.get(reason, reason)
        decision = decided.get(start)
        epoch = Epoch(
            onset=round(start, DECIMALS),
            duration=round((stop - first) / recording.sfreq, DECIMALS),
            status=_status(reason),
            reason=_words(decision) if decision else reason,
            kind=kind,
            is_manual=bool(decision),
            faults={kind: [rows[name] for name in at_fault]} if at_fault else {},
            condition=report.condition,
            tmin=tmin,
        )
        listed.append((Cut(first, stop, samples), epoch))
    return listed


def _words(decision: DecidedEpoch) -> str:
    if decision.spared:
        return f"{decision.reason}; otherwise rejected for {decision.spared}"
    return decision.reason


def _status(reason: str) -> EpochStatus:
    if reason == SURPLUS:
        return "unused"
    return "rejected" if reason else "kept"


def _samples_and_tmin(signals: Signals, report: Report) -> tuple[int, float | None]:
    """Return an epoch's length after resampling, and a trial's first time from its event.

    The report has them only if an epoch was accepted.
    """
    if report.samples:
        return report.samples, report.span[0] if report.span else None
    chain, recording = signals.chain, signals.recording
    trials = chain.preparation.trials
    if not trials:
        return chain.samples or math.floor(STRETCH_SECONDS * chain.sfreq), None
    if report.stored and not trials.span:
        return int(min(map(len, recording.trials)) * chain.ratio), recording.trial_times[0]
    first, stop = (first_sample_from(time, chain.sfreq) for time in trials.span or DEFAULT_SPAN)
    return stop - first, first / chain.sfreq


def _stretches(signals: Signals) -> list[tuple[Cut, Epoch]]:
    """Divide the file's continuous pieces, such as its stored trials, into short stretches."""
    recording = signals.recording
    length = max(1, round(STRETCH_SECONDS * recording.sfreq))
    listed = []
    for piece_first, piece_stop in pairwise([0, *find_boundaries(recording), recording.length]):
        for first in range(piece_first, piece_stop, length):
            stop = min(first + length, piece_stop)
            onset = round(recording.time_of(first), DECIMALS)
            duration = round((stop - first) / recording.sfreq, DECIMALS)
            epoch = Epoch(onset, duration, "unused", is_examined=False)
            listed.append((Cut(first, stop, stop - first), epoch))
    return listed
