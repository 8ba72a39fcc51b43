"""One value for a recording from its epochs."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from statistics import fmean, median

import numpy as np

from eeginfo.contrast.measuring.call import Call, Value
from eeginfo.contrast.measuring.loading import Compute
from eeginfo.contrast.measuring.runner import evaluate
from eeginfo.recordings.segment import Segment

AVERAGES: dict[str, Callable[[list[float]], float]] = {"mean": fmean, "median": median}
MOST_NOTES = 5


@dataclass
class Combiner:
    """Takes the epochs of one subject, condition and variant, and holds them only to pool them."""

    compute: Compute
    call: Call
    _values: list[Value] = field(default_factory=list)
    _segments: list[Segment] = field(default_factory=list)

    def add(self, segment: Segment) -> None:
        if self.call.combine in AVERAGES:
            own = replace(segment, x=segment.x.copy())  # a user's measure may write to its input
            self._values.append(evaluate(self.compute, own, self.call))
        else:
            self._segments.append(segment)

    def result(self) -> Value:
        if self._values:
            return _averaged(self._values, self.call.combine)
        joined = pooled(self._segments, as_epochs=self.call.combine == "epochs")
        value = evaluate(self.compute, joined, self.call)
        return replace(value, epochs=0 if math.isnan(value.value) else len(self._segments))


def by_recording(segments: Iterable[Segment]) -> Iterator[Iterator[Segment]]:
    """The segments of each subject and condition, which lie side by side."""
    return (own for _, own in groupby(segments, lambda s: (s.subject, s.condition)))


def measure_recordings(
    compute: Compute, call: Call, segments: Iterable[Segment]
) -> Iterator[Value]:
    for own in by_recording(segments):
        combiners: dict[str, Combiner] = {}
        for segment in own:
            combiners.setdefault(segment.variant, Combiner(compute, call)).add(segment)
        yield from (combiner.result() for combiner in combiners.values())


def pooled(segments: Sequence[Segment], as_epochs: bool) -> Segment:
    """A dependence counts only if every epoch has it."""
    fullest, arrays = max(segments, key=lambda segment: segment.rank), [s.x for s in segments]
    x = np.stack(arrays) if as_epochs else np.concatenate(arrays)
    return replace(fullest, x=x, notes=commonest(segment.notes for segment in segments))


def commonest(notes_of_epochs: Iterable[Sequence[str]]) -> list[str]:
    """Notes that hold a number can differ from epoch to epoch without end."""
    counts = Counter(note for notes in notes_of_epochs for note in notes)
    return [note for note, _ in counts.most_common(MOST_NOTES)]


def _averaged(values: Sequence[Value], how: str) -> Value:
    by_epoch = [value.value for value in values]
    known = [value for value in values if not math.isnan(value.value)]
    if len(values) == 1:
        return replace(values[0], epochs=len(known), by_epoch=by_epoch)
    reasons = commonest(value.notes[:1] for value in values if math.isnan(value.value))
    if not known:
        return replace(values[0], notes=reasons, by_epoch=by_epoch)
    # Without one epoch's numbers, recordings share the note.
    general = [re.sub(r" ?\([^)]*\d[^)]*\)", "", reason) for reason in reasons[:1]]
    lost = [f"some epochs have no value, and are left out: {reason}" for reason in general]
    return replace(
        known[0],
        notes=lost + commonest(value.notes for value in known),
        value=AVERAGES[how]([value.value for value in known]),
        exact=all(value.exact for value in known),
        # Not divided by a root: every epoch samples the same subsets, so the errors do not cancel.
        standard_error=float(np.mean(np.array([v.standard_error for v in known], dtype=float))),
        epochs=len(known),
        by_epoch=by_epoch,
    )
