"""Find the spans of a recording that a segment may come from, without reading any samples."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.events.matching import other_rows_annotations, row_annotations
from eeginfo.recordings.events.sleep_stages import stage_ends, stage_of
from eeginfo.recordings.io.annotations import bad_annotations, find_boundaries
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.source import Source

# The first sample, and the one after the last.
Period = tuple[int, int]


@dataclass(frozen=True)
class Span:
    """A range of usable samples, and the continuous piece around it that a filter may read."""

    first: int
    stop: int
    piece_first: int
    piece_stop: int

    @property
    def size(self) -> int:
        return self.stop - self.first


def allowed_spans(recording: Recording, source: Source) -> list[Span]:
    """Return the spans that a sheet row selects, without BAD spans and split at boundaries."""
    edges = [0, *find_boundaries(recording), recording.length]
    bad = _merge_periods(
        (annotation.first, max(annotation.stop, annotation.first + 1))
        for annotation in bad_annotations(recording)
    )
    ends = [0, *chain.from_iterable(bad), recording.length]
    clean = list(zip(ends[::2], ends[1::2], strict=True))
    pieces = list(pairwise(edges))
    return [
        Span(first, stop, *piece)
        for period in _requested_periods(recording, source)
        for part, _ in _overlaps(period, clean)
        for (first, stop), piece in _overlaps(part, pieces)
    ]


def _overlaps(period: Period, others: Sequence[Period]) -> Iterator[tuple[Period, Period]]:
    """Yield (intersection, other) for each of the sorted `others` that overlaps the period."""
    for index in range(bisect_right(others, period[0], key=lambda other: other[1]), len(others)):
        if others[index][0] >= period[1]:
            return
        first, stop = max(period[0], others[index][0]), min(period[1], others[index][1])
        if first < stop:
            yield (first, stop), others[index]


def _merge_periods(periods: Iterable[Period]) -> list[Period]:
    """Sort the periods, and merge those that overlap or touch."""
    merged: list[Period] = []
    for first, stop in sorted(periods):
        if merged and first <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(stop, merged[-1][1]))
        else:
            merged.append((max(0, first), stop))
    return merged


def _requested_periods(recording: Recording, source: Source) -> list[Period]:
    """Return the row's periods. `start` and `stop` count from the beginning of each."""
    periods = (
        _annotated_periods(recording, source) if source.annotation else [(0, recording.length)]
    )
    ranges = []
    for first, stop in periods:
        origin = recording.time_of(first)
        if source.stop is not None:
            stop = min(stop, recording.sample_at(origin + source.stop))
        ranges.append((recording.sample_at(origin + source.start), stop))
    return ranges


def _annotated_periods(recording: Recording, source: Source) -> list[Period]:
    """Return the periods that carry the row's annotation.

    An annotation without a duration lasts until the next one that the sheet names, or until the
    recording ends. A sleep stage also ends where its scoring does.
    """
    annotations = row_annotations(recording, source)
    if not annotations:
        present = sorted({annotation.description for annotation in recording.annotations})
        raise InputError(
            Problem(
                f"no_annotation: {source.annotation}",
                f"it has no annotation '{source.annotation}'; it has "
                f"{shorten(present, 12) or 'none'}.",
                "Correct the name, or choose the segment with `start`.",
            )
        )
    ends = sorted(annotation.first for annotation in other_rows_annotations(recording, source))
    ends.append(recording.length)
    stage_stops = stage_ends(recording)

    def stop_of(annotation: Annotation) -> int:
        if annotation.stop - annotation.first > 1:
            return annotation.stop
        stop = ends[bisect_right(ends, annotation.first, hi=len(ends) - 1)]
        if stage_of(annotation.description):
            return min(stop, stage_stops.get(annotation.first, stop))
        return stop

    return _merge_periods((annotation.first, stop_of(annotation)) for annotation in annotations)
