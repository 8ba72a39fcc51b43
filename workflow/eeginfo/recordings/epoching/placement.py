"""Where windows are placed: on a grid, at given starts, or on a stretch that is clear."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError
from eeginfo.recordings.cleaning.applying import Cleaned
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter, Rejection
from eeginfo.recordings.epoching.longest import clear_stretches, longest_without_artefacts
from eeginfo.recordings.epoching.obstacles import Obstacles
from eeginfo.recordings.events.onsets import stimuli
from eeginfo.recordings.events.spans import Span, allowed_spans
from eeginfo.recordings.source import MIN_SAMPLES, Source

# Taking the longest clean stretch is worth a note when it loses more of the record than this.
NOTABLE_LOSS = 0.1
NO_SPAN = Span(0, 0, 0, 0)
LOCKED = Notice(
    "locked",
    "its markers repeat as stimuli do, so each epoch starts at one",
    "set `trials` for a baseline, averages, and equal numbers in each condition",
)
BROKEN = "a gap, a join or a BAD annotation"

Placed = Iterator[Window | Rejection]


class Placement:
    """Picks the policy that the settings ask for."""

    def __init__(self, cutter: Cutter, source: Source) -> None:
        self._cutter, self._source, self._obstacles = cutter, source, Obstacles(cutter)
        self._spans = allowed_spans(cutter.recording, source)
        self._is_cleaned = isinstance(cutter.signal, Cleaned)
        self._searches = not (self._is_cleaned or cutter.chain.preparation.has_epochs)
        self._stimuli = [] if self._searches else stimuli(cutter.recording, source)

    @property
    def seconds(self) -> float:
        """All that the windows could be taken from."""
        return sum(span.size for span in self._spans) / self._cutter.recording.sfreq

    def windows(self, starts: Iterable[float] | None = None) -> Placed:
        """`starts` are in seconds. Raises if there is no room for even one window."""
        cutter, spans, obstacles = self._cutter, self._spans, self._obstacles
        samples = cutter.chain.samples
        if samples is None and self._is_cleaned:
            yield longest_without_artefacts(cutter, spans)
            return
        if samples is None:
            stretches = clear_stretches(cutter, spans, obstacles)
            spans = [max(stretches, key=lambda span: span.size, default=NO_SPAN)]
            samples = max(MIN_SAMPLES, math.floor(spans[0].size * cutter.chain.ratio))

        if starts is not None:
            placed = at_starts(cutter, spans, samples, starts)
        elif self._searches:
            placed = first_clear(cutter, spans, samples, obstacles)
        elif self._stimuli:
            placed = at_stimuli(cutter, spans, samples, self._stimuli)
        else:
            placed = on_grid(cutter, spans, samples)
        if not (first := next(placed, None)):
            if not self._searches:
                obstacles.longest = max((span.size for span in spans), default=0)
            raise InputError(obstacles.too_short(self._source, samples))
        yield first
        yield from placed

    def notes(self, window: Window) -> list[Notice]:
        """On the first window, if it is not where or as long as the user would expect."""
        spans, avoided = self._spans, " and ".join(self._obstacles.names)
        if self._stimuli and self._cutter.chain.preparation.has_epochs:
            return [LOCKED]
        if self._cutter.chain.samples is None:
            if len(window.stored) >= (1 - NOTABLE_LOSS) * (spans[-1].stop - spans[0].first):
                return []
            avoided = "artefacts and gaps" if self._is_cleaned else avoided
            cause = f"only the longest stretch clear of {avoided} is used (see recordings.tsv)"
            return [Notice("longest_stretch", cause)]
        start = self._cutter.recording.sample_at(self._source.start)
        asked = spans[0].first if self._source.annotation else start
        if not (self._searches and avoided) or window.first == asked:
            return []
        cause = f"the segment was moved clear of {avoided}; recordings.tsv has its start"
        return [Notice("segment_moved", cause)]


def on_grid(cutter: Cutter, spans: list[Span], samples: int) -> Placed:
    length = cutter.length(samples)
    for span in spans:
        for first in range(span.first, span.stop - length + 1, length):
            yield cutter.epoch(first, samples, span)


def at_stimuli(cutter: Cutter, spans: list[Span], samples: int, onsets: list[int]) -> Placed:
    """An epoch starts at each marker that does not lie in the epoch before."""
    length = cutter.length(samples)
    for span in spans:
        free = span.first
        for first in onsets[bisect_left(onsets, free) : bisect_right(onsets, span.stop - length)]:
            if first >= free:
                yield cutter.epoch(first, samples, span)
                free = first + length


def at_starts(cutter: Cutter, spans: list[Span], samples: int, starts: Iterable[float]) -> Placed:
    recording, length = cutter.recording, cutter.length(samples)
    for start in starts:
        first = recording.sample_at(start)
        if first + length > recording.length + 1:
            return
        if abs(recording.time_of(first) - start) * recording.sfreq > 1:
            continue  # in a gap
        # One sample of slack, for the rounding of a start and a length at another rate.
        around = (s for s in spans if s.first <= first and first + length <= s.stop + 1)
        if (span := next(around, None)) and span.size >= length:
            yield cutter.epoch(min(first, span.stop - length), samples, span)
        elif first + length <= recording.length:
            yield Rejection(first, BROKEN)


def first_clear(cutter: Cutter, spans: list[Span], samples: int, obstacles: Obstacles) -> Placed:
    """Each window moves on until nothing is in its way."""
    length = cutter.length(samples)
    for span in spans:
        first = span.first
        while first + length <= span.stop:
            block = cutter.block(replace(span, first=first, stop=first + length))
            blocked = np.flatnonzero(obstacles.holes(block))
            if not blocked.size:
                window = block.window(first, length, samples)
                blocked = obstacles.over_amplitude(window.filtered)
            if blocked.size:
                obstacles.longest = max(obstacles.longest, int(blocked[0]))
                first += int(blocked[-1]) + 1
            else:
                yield window
                first += length
        if span.stop - first > obstacles.longest:
            padded = cutter.block(Span(first, span.stop, first, span.stop)).padded
            if padded.any():
                obstacles.names["padding"] = None
            obstacles.longest = max(obstacles.longest, int((~padded).sum()))
