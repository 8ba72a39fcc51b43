"""The spans of one file that the researcher dropped or kept, in recorded samples."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from eeginfo.core.notices import Notice
from eeginfo.recordings import defects
from eeginfo.recordings.decisions import DROP, KEEP, Decision
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.io.recording import Recording

# An epoch that is resampled can be a sample longer than the seconds that were asked for.
KEEP_SLACK = 1
KEEP_SPARES_NOTHING = Notice(
    "keep_spares_nothing",
    "a span that `decisions` keeps has no effect, since no whole epoch lies within it",
    "widen it to the start and end of an epoch",
)
KEEP_IMPOSSIBLE = Notice(
    "keep_impossible",
    "an epoch that `decisions` keeps is rejected even so, since some of its signal is missing",
)


@dataclass(frozen=True)
class _Mark:
    first: int
    stop: int
    decision: Decision

    @property
    def is_keep(self) -> bool:
        return self.decision.action == KEEP

    def concerns(self, first: int, stop: int) -> bool:
        if self.is_keep:
            return self.first - KEEP_SLACK <= first and stop <= self.stop + KEEP_SLACK
        return first < self.stop and self.first < stop


class MarkedSpans:
    """Answers which of a file's decisions holds for an epoch or a sample. The narrowest wins.

    Attributes:
        unmatched: The decisions whose span lies outside the file, or wholly within a gap.
    """

    def __init__(self, recording: Recording, decisions: Iterable[Decision] = ()) -> None:
        self.unmatched: list[Decision] = []
        marks = []
        for decision in decisions:
            if decision.onset is None:
                continue
            first = recording.sample_at(decision.onset)
            stop = recording.sample_at(decision.onset + (decision.duration or 0))
            # A time within a gap gives the sample after it, which such a span does not reach.
            starts_in_gap = recording.time_of(first) > decision.onset + 1 / recording.sfreq
            if first >= recording.length or (starts_in_gap and stop == first):
                self.unmatched.append(decision)
            else:
                marks.append(_Mark(first, max(stop, first + 1), decision))
        self._marks = sorted(marks, key=lambda mark: (mark.stop - mark.first, mark.is_keep))

    @property
    def drops_any(self) -> bool:
        return any(not mark.is_keep for mark in self._marks)

    def decision_on(self, first: int, length: int) -> Decision | None:
        """Return the decision that drops a span in this epoch, or that keeps one around it."""
        marks = (mark for mark in self._marks if mark.concerns(first, first + length))
        return next((mark.decision for mark in marks), None)

    def keeps_in_vain(self, firsts: Sequence[int], length: int) -> bool:
        """Tell whether a kept span overlaps some of these epochs, and yet holds none whole."""
        for mark in (mark for mark in self._marks if mark.is_keep):
            touched = [first for first in firsts if mark.first - length < first < mark.stop]
            if touched and not any(mark.concerns(first, first + length) for first in touched):
                return True
        return False

    def keeps(self, first: int, length: int) -> bool:
        decision = self.decision_on(first, length)
        return decision is not None and decision.action == KEEP

    def samples_with(self, action: str, first: int, length: int) -> NDArray[np.bool_]:
        """Flag the samples from `first` on for which `action` holds."""
        flags = np.zeros(length, bool)
        for mark in reversed(self._marks):
            rows = slice(max(mark.first - first, 0), max(mark.stop - first, 0))
            flags[rows] = mark.decision.action == action
        return flags

    def without_dropped(self, spans: Iterable[Span]) -> Iterator[Span]:
        """Yield the parts of the spans that are not dropped."""
        for span in spans:
            if not self.drops_any:
                yield span
                continue
            for first, stop in defects.runs(~self.samples_with(DROP, span.first, span.size)):
                yield replace(span, first=span.first + first, stop=span.first + stop)
