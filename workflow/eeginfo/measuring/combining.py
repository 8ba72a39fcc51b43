"""One value for a recording from its epochs."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from itertools import groupby
from statistics import fmean, median

import numpy as np

from eeginfo.core.foreign_text import without_numeric_details
from eeginfo.core.notices import Notice, joined
from eeginfo.core.sharing import sharing
from eeginfo.core.threads import in_threads, thread_count
from eeginfo.measuring.averaging import Average
from eeginfo.measuring.call import AVERAGE, Call, Moment, Value
from eeginfo.measuring.loading import Compute
from eeginfo.measuring.runner import evaluate
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.segment import Segment

AVERAGES: dict[str, Callable[[Sequence[float]], float]] = {"mean": fmean, "median": median}
MAX_NOTES = 5
EPOCHS_LEFT_OUT = "some epochs have no value, and are left out"


@dataclass
class Combiner:
    """Takes the epochs of one subject, condition and variant, and holds them only to pool them."""

    compute: Compute
    call: Call
    _values: list[Value] = field(default_factory=list)
    _segments: list[Segment] = field(default_factory=list)
    _average: Average = field(default_factory=Average)

    def measure(self, segment: Segment) -> Value | Segment:
        """Its value if it has one alone. This changes nothing, so any thread may ask."""
        return (
            evaluate(self.compute, segment, self.call) if self.call.combine in AVERAGES else segment
        )

    def take(self, measured: Value | Segment) -> None:
        if isinstance(measured, Value):
            self._values.append(measured)
        elif self.call.combine == AVERAGE:
            self._average.add(measured)
        else:
            self._segments.append(measured)

    def add(self, segment: Segment) -> None:
        self.take(self.measure(segment))

    def result(self) -> Value:
        if self._average.count:
            value = evaluate(self.compute, self._average.result(), self.call)
            return replace(value, epochs=0 if math.isnan(value.value) else self._average.count)
        if self._values:
            return _average_epochs(self._values, self.call.combine)
        together = pooled(self._segments, as_epochs=self.call.combine == "epochs")
        value = evaluate(self.compute, together, self.call)
        return replace(value, epochs=0 if math.isnan(value.value) else len(self._segments))


class Panel:
    """Several measures of one subject, condition and variant, which share their work."""

    def __init__(self, measures: Iterable[tuple[Compute, Call]]) -> None:
        self._combiners = [Combiner(*measure) for measure in measures]

    def add(self, segment: Segment) -> None:
        self.add_all([segment])

    def add_all(self, segments: Sequence[Segment]) -> None:
        """Enough epochs are spread over threads. Of fewer, a measure may spread the channels."""
        spread = in_threads if len(segments) >= thread_count() else map
        for row in spread(self._measure_epoch, segments):
            for combiner, measured in zip(self._combiners, row, strict=True):
                combiner.take(measured)

    def results(self) -> list[Value]:
        with self._sharing():
            return [combiner.result() for combiner in self._combiners]

    def _measure_epoch(self, segment: Segment) -> list[Value | Segment]:
        with self._sharing():
            return [combiner.measure(segment) for combiner in self._combiners]

    def _sharing(self) -> AbstractContextManager[None]:
        return sharing() if len(self._combiners) > 1 else nullcontext()


def by_recording(segments: Iterable[Segment]) -> Iterator[Iterator[Segment]]:
    """The segments of each subject and condition, which lie side by side."""
    return (own for _, own in groupby(segments, lambda s: (s.subject, s.condition)))


def measure_recordings(
    measures: Sequence[tuple[Compute, Call]], segments: Iterable[Segment]
) -> Iterator[Value]:
    for own in by_recording(segments):
        panels: dict[str, Panel] = defaultdict(lambda: Panel(measures))
        for segment in own:
            panels[segment.variant].add(segment)
        for panel in panels.values():
            yield from panel.results()


def measure_windows(
    measures: Sequence[tuple[Compute, Call]], windows: Iterable[Segment]
) -> Iterator[Moment]:
    for window in windows:
        with sharing():
            values = [evaluate(compute, window, call) for compute, call in measures]
        for value in values:
            key = window.subject, window.path, window.variant, value.measure, window.start
            yield Moment(*key, value.value, joined(value.notes))


def pooled(segments: Sequence[Segment], as_epochs: bool) -> Segment:
    """A dependence counts only if every epoch has it."""
    segments = [segment.response for segment in segments]
    fullest, arrays = max(segments, key=lambda own: own.dependence.rank), [s.x for s in segments]
    x = np.stack(arrays) if as_epochs else np.concatenate(arrays)
    notes = commonest(segment.remarks for segment in segments)
    return replace(fullest, x=x, notes=notes, dependence=replace(fullest.dependence, doubts=()))


def commonest(notes_of_epochs: Iterable[Sequence[Notice]]) -> list[Notice]:
    """Notes that hold a number can differ from epoch to epoch without end."""
    counts = Counter(note for notes in notes_of_epochs for note in notes)
    return [note for note, _ in counts.most_common(MAX_NOTES)]


def _average_epochs(values: Sequence[Value], how: str) -> Value:
    by_epoch = [value.value for value in values]
    known = [value for value in values if not math.isnan(value.value)]
    if len(values) == 1:
        return replace(values[0], epochs=len(known), by_epoch=by_epoch)
    reasons = commonest(value.notes[:1] for value in values if math.isnan(value.value))
    if not known:
        return replace(values[0], notes=reasons, by_epoch=by_epoch)
    # Without one epoch's numbers, recordings share the note.
    lost = [
        replace(reason, cause=f"{EPOCHS_LEFT_OUT}: {without_numeric_details(reason.cause)}")
        for reason in reasons[:1]
    ]
    value = replace(
        known[0],
        notes=lost + commonest(value.notes for value in known),
        value=AVERAGES[how]([value.value for value in known]),
        exact=all(value.exact for value in known),
        # Not divided by a root: every epoch samples the same subsets, so the errors do not cancel.
        standard_error=float(np.mean(np.array([v.standard_error for v in known], dtype=float))),
        epochs=len(known),
        by_epoch=by_epoch,
    )
    return _average_by_channel(value, known, how) if value.by_channel else value


def _average_by_channel(value: Value, epochs: Sequence[Value], how: str) -> Value:
    """Each channel is averaged over its epochs first, so that all channels weigh the same."""
    names = list(value.by_channel)
    if all(not own.channel_notes and list(own.by_channel) == names for own in epochs):
        columns = zip(*(own.by_channel.values() for own in epochs), strict=True)
        whole = dict(zip(names, map(AVERAGES[how], columns), strict=True))
        return replace(value, value=fmean(whole.values()), by_channel=whole)
    spellings: dict[str, str] = {}  # a subject's files may spell a channel differently
    numbers: dict[str, list[float]] = defaultdict(list)
    reasons = {}
    for epoch in epochs:
        for label, number in epoch.by_channel.items():
            name = spellings.setdefault(channel_key(label), label)
            numbers[name] += [] if math.isnan(number) else [number]
            if label in epoch.channel_notes:
                reasons[name] = epoch.channel_notes[label]
    by_channel = {name: AVERAGES[how](own or [math.nan]) for name, own in numbers.items()}
    notes = {
        name: f"some epochs are left out: {why}" if numbers[name] else why
        for name, why in reasons.items()
    }
    mean = fmean(number for number in by_channel.values() if not math.isnan(number))
    return replace(value, value=mean, by_channel=by_channel, channel_notes=notes)
