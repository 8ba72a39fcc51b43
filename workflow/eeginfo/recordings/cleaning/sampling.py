"""The parts of a subject's files on which cleaning is fitted. A night costs only minutes of it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, shorten
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.channels import keys_of, usable_channels
from eeginfo.recordings.cleaning.stretches import Stretch
from eeginfo.recordings.events.onsets import onsets_of
from eeginfo.recordings.events.spans import Span, allowed_spans
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import select
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.trials import SPAN

PART_SECONDS, LEAST_SECONDS = 10, 1
# Times the length of the epochs that are asked for.
REACH, LEAST_REACH_SECONDS = 2, 60
# For each condition, and for all together.
MOST_SECONDS, MOST_VALUES = 300, 10_000_000


@dataclass(frozen=True)
class OpenFile:
    source: Source
    selection: Selection
    channels: dict[str, int]
    spans: list[Span]


@dataclass(frozen=True)
class Part:
    """The file's samples from `first` on, in all its `channels`. `empty` ones are mostly NaN."""

    file: OpenFile
    first: int
    x: Floats
    empty: NDArray[np.bool_]

    def of(self, indices: Sequence[int]) -> Floats:
        return self.x[:, self._columns(indices)]

    def filled(self, keys: Sequence[str]) -> Floats:
        """An empty channel becomes zeros, and so is found flat."""
        columns = self._columns([self.file.channels[key] for key in keys])
        x = self.x[:, columns]
        x[:, self.empty[columns]] = 0
        return x

    def stretch(self, x: Floats) -> Stretch:
        return Stretch(self.file.source.condition, self.file.selection.recording.sfreq, x)

    def _columns(self, indices: Sequence[int]) -> list[int]:
        return list(map([*self.file.channels.values()].index, indices))


@dataclass(frozen=True)
class Sample:
    """`keys` are the channels that all files have.

    The first file says what each channel is and where it lies.
    """

    files: Sequence[OpenFile]
    keys: list[str]
    parts: Sequence[Part]

    @property
    def selection(self) -> Selection:
        return self.files[0].selection

    @property
    def chosen(self) -> list[str]:
        keys = keys_of(self.selection)
        return [keys[index] for index in self.selection.chosen if keys[index] in self.keys]

    def indices(self, keys: Sequence[str]) -> list[int]:
        return [self.files[0].channels[key] for key in keys]

    def names(self, keys: Sequence[str]) -> str:
        return shorten([self.selection.names[index] for index in self.indices(keys)])

    def stretches(self, keys: Sequence[str]) -> list[Stretch]:
        return [part.stretch(part.filled(keys)) for part in self.parts]


def take_sample(sources: Sequence[Source], preparation: Preparation) -> Sample:
    files = list(_open_files(sources, preparation))
    keys = [key for file in files[:1] for key in file.channels]
    keys = [key for key in keys if all(key in file.channels for file in files)]
    return Sample(files, keys, list(_parts(files, keys)) if keys else [])


def _open_files(sources: Sequence[Source], preparation: Preparation) -> Iterator[OpenFile]:
    for source in sources:
        try:
            selection = select(source, preparation)
            spans = _spans(selection, source, preparation)
        except InputError:
            continue  # preparing it will say why
        yield OpenFile(source, selection, usable_channels(selection, preparation), spans)


def _spans(selection: Selection, source: Source, preparation: Preparation) -> list[Span]:
    """For trials, the record from the first to the last, or all that is stored."""
    recording, whole = selection.recording, replace(source, start=0, stop=None, annotation=None)
    if not preparation.trials:
        return _within_reach(allowed_spans(recording, source), selection, preparation)
    if not recording.trial_times and (onsets := onsets_of(recording, source)):
        first, stop = preparation.trials.span or SPAN
        start = max(0, recording.time_of(onsets[0]) + first)
        whole = replace(whole, start=start, stop=recording.time_of(onsets[-1]) + stop)
    return allowed_spans(recording, whole)


def _within_reach(spans: list[Span], selection: Selection, preparation: Preparation) -> list[Span]:
    """Where the epochs will come from. Later in the file, the subject may be in another state."""
    sfreq = preparation.rate_after(selection.recording.sfreq)
    seconds = REACH * preparation.max_windows * (preparation.samples_at(sfreq) or math.inf) / sfreq
    left, near = max(seconds, LEAST_REACH_SECONDS) * selection.recording.sfreq, []
    for span in spans:
        if left >= 1:
            near.append(replace(span, stop=int(min(span.stop, span.first + left))))
            left -= span.stop - span.first
    return near


def _parts(files: Sequence[OpenFile], keys: Sequence[str]) -> Iterator[Part]:
    """Evenly spread over each condition."""
    places: dict[str, list[tuple[OpenFile, int, int]]] = defaultdict(list)
    for file in files:
        places[file.source.condition] += [(file, *edges) for edges in _divided(file)]
    fastest = max(file.selection.recording.sfreq for file in files)
    seconds = min(MOST_SECONDS, MOST_VALUES / (len(places) * len(keys) * fastest))
    for own in filter(None, places.values()):
        usual = np.mean([stop - first for _, first, stop in own]) / fastest
        count = min(len(own), max(1, round(seconds / usual)))
        for index in (np.arange(count) + 0.5) * len(own) / count:
            yield from _read(*own[int(index)], keys)


def _divided(file: OpenFile) -> Iterator[tuple[int, int]]:
    for span in file.spans:
        count = max(
            1, int((span.stop - span.first) / file.selection.recording.sfreq / PART_SECONDS)
        )
        yield from pairwise(np.linspace(span.first, span.stop, count + 1).astype(int).tolist())


def _read(file: OpenFile, first: int, stop: int, keys: Sequence[str]) -> Iterator[Part]:
    """Its longest run without padding or NaN, if it has one."""
    sfreq = file.selection.recording.sfreq
    try:
        x = file.selection.read_channels([*file.channels.values()], first, stop)
    except InputError:
        return
    whole = Part(file, first, x, (~np.isfinite(x)).mean(axis=0) > 0.5)
    shared = whole.filled(keys)
    usable = np.isfinite(shared).all(axis=1) & ~defects.padding(shared, sfreq)
    low, high = defects.longest_run(usable)
    if high - low >= LEAST_SECONDS * sfreq:
        yield replace(whole, first=first + low, x=x[low:high])
