"""Where in a recording a segment may lie, judged without reading a sample."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from eeginfo.core.names import name_key
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.events.stages import stage_ends, stage_of, stages_meant
from eeginfo.recordings.io.marks import bad_marks, joins_of
from eeginfo.recordings.io.recording import Mark, Recording
from eeginfo.recordings.source import Source

Period = tuple[int, int]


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
    edges = [0, *joins_of(recording), recording.length]
    bad = _joined((m.first, max(m.stop, m.first + 1)) for m in bad_marks(recording))
    ends = [0, *chain.from_iterable(bad), recording.length]
    clean, pieces = list(zip(ends[::2], ends[1::2], strict=True)), list(pairwise(edges))
    return [
        Span(first, stop, *piece)
        for period in _requested(recording, source)
        for part, _ in _overlaps(period, clean)
        for (first, stop), piece in _overlaps(part, pieces)
    ]


def _overlaps(period: Period, others: Sequence[Period]) -> Iterator[tuple[Period, Period]]:
    """Each part of the period that lies in one of the `others`, which are in order, with that."""
    for index in range(bisect_right(others, period[0], key=lambda other: other[1]), len(others)):
        if others[index][0] >= period[1]:
            return
        first, stop = max(period[0], others[index][0]), min(period[1], others[index][1])
        if first < stop:
            yield (first, stop), others[index]


def _joined(periods: Iterable[Period]) -> list[Period]:
    """In order, and those that touch as one."""
    joined: list[Period] = []
    for first, stop in sorted(periods):
        if joined and first <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(stop, joined[-1][1]))
        else:
            joined.append((max(0, first), stop))
    return joined


def _requested(recording: Recording, source: Source) -> list[Period]:
    periods = _annotated(recording, source) if source.annotation else [(0, recording.length)]
    ranges = []
    for first, stop in periods:
        origin = recording.time_of(first)
        if source.stop is not None:
            stop = min(stop, recording.sample_at(origin + source.stop))
        ranges.append((recording.sample_at(origin + source.start), stop))
    return ranges


def _annotated(recording: Recording, source: Source) -> list[Period]:
    own = marks_named(recording.marks, [str(source.annotation)])
    if not own:
        present = sorted({mark.description for mark in recording.marks})
        raise InputError(
            Problem(
                f"no_annotation: {source.annotation}",
                f"it has no annotation '{source.annotation}'; it has "
                f"{shorten(present, 12) or 'none'}.",
                "Correct the name, or choose the segment with `start`.",
            )
        )
    ends = sorted(mark.first for mark in marks_named(recording.marks, source.other_annotations))
    ends.append(recording.length)
    of_stages = stage_ends(recording)

    def stop_of(mark: Mark) -> int:
        if mark.stop - mark.first > 1:
            return mark.stop
        stop = ends[bisect_right(ends, mark.first, hi=len(ends) - 1)]
        return min(stop, of_stages.get(mark.first, stop)) if stage_of(mark.description) else stop

    return _joined((mark.first, stop_of(mark)) for mark in own)


def marks_named(marks: Sequence[Mark], names: Sequence[str]) -> list[Mark]:
    """BrainVision puts a type before each name, as in Comment/eyes open."""
    keys, stages = set(map(_key, names)), set().union(*map(stages_meant, names))
    fitting = {
        text
        for text in {mark.description for mark in marks}
        if keys & {_key(text), _key(text.partition("/")[2])} or stage_of(text) in stages
    }
    return [mark for mark in marks if mark.description in fitting]


def _key(name: str) -> str:
    """EEGLAB's numeric events arrive as 1.0."""
    return name_key(re.sub(r"^(-?\d+)\.0$", r"\1", name))
