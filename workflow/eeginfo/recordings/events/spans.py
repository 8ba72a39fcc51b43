"""Where in a recording a segment may lie, judged without reading a sample."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from eeginfo.core.names import name_key
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.reading.marks import bad_marks, joins_of
from eeginfo.recordings.reading.recording import Mark, Recording
from eeginfo.recordings.source import Source


@dataclass(frozen=True)
class Span:
    """Samples that a segment may use, inside the continuous piece that a filter may use."""

    first: int
    stop: int
    piece_first: int
    piece_stop: int

    @property
    def size(self) -> int:
        return self.stop - self.first


def allowed_spans(recording: Recording, source: Source) -> list[Span]:
    pieces = list(pairwise([0, *joins_of(recording), recording.length]))
    ranges = _requested(recording, source)
    for mark in bad_marks(recording):
        cut = (mark.first, max(mark.stop, mark.first + 1))
        ranges = [
            (first, stop)
            for a, b in ranges
            for first, stop in [(a, min(b, cut[0])), (max(a, cut[1]), b)]
            if first < stop
        ]
    return [
        Span(max(a, first), min(b, stop), first, stop)
        for a, b in ranges
        for first, stop in pieces
        if max(a, first) < min(b, stop)
    ]


def _requested(recording: Recording, source: Source) -> list[tuple[int, int]]:
    periods = _annotated(recording, source) if source.annotation else [(0, recording.length)]
    ranges = []
    for first, stop in periods:
        origin = recording.time_of(first)
        if source.stop is not None:
            stop = min(stop, recording.sample_at(origin + source.stop))
        ranges.append((recording.sample_at(origin + source.start), stop))
    return ranges


def _annotated(recording: Recording, source: Source) -> list[tuple[int, int]]:
    """The annotation's periods, those that touch joined into one."""
    own = marks_named(recording.marks, [str(source.annotation)])
    if not own:
        present = sorted({mark.description for mark in recording.marks})
        raise InputError(
            f"it has no annotation '{source.annotation}'; it has {shorten(present, 12) or 'none'}. "
            "Correct the name, or choose the segment with `start`."
        )
    ends = [mark.first for mark in marks_named(recording.marks, source.other_annotations)]
    periods: list[tuple[int, int]] = []
    for mark in sorted(own, key=lambda mark: mark.first):
        stop = mark.stop
        if stop - mark.first <= 1:
            stop = min((end for end in ends if end > mark.first), default=recording.length)
        if periods and mark.first <= periods[-1][1]:
            periods[-1] = (periods[-1][0], max(stop, periods[-1][1]))
        else:
            periods.append((max(0, mark.first), stop))
    return periods


def marks_named(marks: Sequence[Mark], names: Sequence[str]) -> list[Mark]:
    """BrainVision puts a type before each name, as in Comment/eyes open."""
    keys = set(map(_key, names))
    return [
        mark
        for mark in marks
        if keys & {_key(mark.description), _key(mark.description.partition("/")[2])}
    ]


def _key(name: str) -> str:
    """EEGLAB's numeric events arrive as 1.0."""
    return name_key(re.sub(r"^(-?\d+)\.0$", r"\1", name))
