"""Read a recording's samples before and after cleaning, for display."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.recordings.bad_channel import BadChannel
from eeginfo.recordings.cleaning.applying import Signal, open_signal
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.epoching.blocks import Block
from eeginfo.recordings.epoching.cutter import BLOCK_MARGINS, BLOCK_VALUES
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.io.annotations import find_boundaries
from eeginfo.recordings.io.channel_types import SENSOR_TYPES
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation, Source


@dataclass(frozen=True)
class Cut:
    """An epoch from the recorded sample `first` up to `stop`, with `samples` once resampled."""

    first: int
    stop: int
    samples: int


@dataclass(frozen=True)
class Signals:
    """An opened file.

    Attributes:
        analysed: What the run cut its epochs from, if it came that far.
        bad_channels: Those that cleaning found or decisions mark, by their index in the file.
    """

    selection: Selection
    chain: FilterChain
    analysed: Signal | None
    bad_channels: dict[int, BadChannel]

    @property
    def recording(self) -> Recording:
        return self.selection.recording

    @cached_property
    def shown(self) -> list[int]:
        """The file's channels that are shown: the chosen ones, and bad sensors of their type."""
        selection, recording = self.selection, self.recording
        if selection.laplacian is not None:  # no other channel has a value in that unit
            return selection.chosen
        sensor = SENSOR_TYPES.get(recording.channel_types[selection.chosen[0]])
        bad = [
            index
            for index in self._bad
            if SENSOR_TYPES.get(recording.channel_types[index]) == sensor
            and index not in recording.at_other_rates
        ]
        return sorted({*selection.chosen, *bad})

    @cached_property
    def _bad(self) -> set[int]:
        recording = self.recording
        marked = (index for index, label in enumerate(recording.labels) if label in recording.bads)
        return {*marked, *self.selection.marks.dropped, *self.bad_channels}

    def before(self, first: int, stop: int) -> Floats:
        """Return samples x `shown` channels, re-referenced but neither cleaned nor filtered."""
        selection = self.selection
        if selection.laplacian is not None:
            x = selection.referenced(selection.read_channels(selection.needed, first, stop))
            return np.where(np.isfinite(x), x, np.nan)
        # A bad channel in the reference would make every other look bad.
        good = [index for index in selection.reference if index not in self._bad]
        reference = good or selection.reference
        indices = list(dict.fromkeys(self.shown + reference))
        x = selection.read_channels(indices, first, stop)
        x = np.where(np.isfinite(x), x, np.nan)
        shown = x[:, : len(self.shown)]
        if not reference:
            return shown
        return shown - x[:, list(map(indices.index, reference))].mean(axis=1, keepdims=True)

    def epochs(self, cuts: Sequence[Cut]) -> Iterator[tuple[Floats, Floats | None]]:
        """Yield each sorted cut before and after cleaning, as samples x `shown` channels."""
        for span, group in self._blocks(cuts):
            before = self.before(span.first, span.stop)
            block = Block(self.analysed, self.chain, span) if self.analysed else None
            for cut in group:
                after = self._after(block, cut) if block else None
                yield before[cut.first - span.first : cut.stop - span.first], after

    def _after(self, block: Block, cut: Cut) -> Floats | None:
        """Return the cleaned and filtered epoch, or None where the run could not cut it either."""
        length = cut.stop - cut.first
        is_whole = (
            cut.stop <= block.span.piece_stop and length + 1 >= cut.samples / self.chain.ratio
        )
        if not (self.analysed and is_whole) or block.unusable[block.rows(cut.first, length)].any():
            return None
        try:
            filtered = block.window(cut.first, length, cut.samples).filtered
        except InputError:  # a filter that does not suit the rate, which the report says
            return None
        after = np.full((len(filtered), len(self.shown)), np.nan)
        after[:, list(map(self.shown.index, self.analysed.selection.chosen))] = filtered
        return after

    def _blocks(self, cuts: Sequence[Cut]) -> Iterator[tuple[Span, list[Cut]]]:
        """Group the cuts that lie in one continuous piece, and fit into memory together."""
        edges = np.array([0, *find_boundaries(self.recording), self.recording.length])
        width = max(len(self.shown), self.analysed.width if self.analysed else 0)
        size = max(BLOCK_VALUES // width, BLOCK_MARGINS * self.chain.margin if self.analysed else 0)

        def place(cut: Cut) -> tuple[int, int]:
            return int(edges.searchsorted(cut.first, side="right")), cut.first // size

        for (piece, _), grouped in groupby(cuts, place):
            group = list(grouped)
            stop = max(cut.stop for cut in group)
            yield Span(group[0].first, stop, int(edges[piece - 1]), int(edges[piece])), group


def open_signals(
    source: Source, preparation: Preparation, cleaning: Cleaning | None, was_cut: bool
) -> Signals:
    """Open a file as the run did. If the settings do not fit it, open all its sensors as they are.

    `was_cut` says whether the run examined any epoch. Raises an InputError for an unreadable file.
    """
    try:
        selection = open_selection(source, preparation)
    except InputError:
        source = replace(source, channels=(), annotation=None, events=None, tmin=None, decisions=())
        preparation = replace(
            preparation, channels=None, core_channels=None, reference=None, trials=None
        )
        selection = open_selection(source, preparation)
    trials = preparation.trials
    if trials and selection.recording.trial_times and not trials.refilter:
        preparation = replace(preparation, passband=(None, None))
    analysed = open_signal(selection, preparation, cleaning) if was_cut else None
    # A cleaning that failed still says which channels it found bad.
    judged = analysed or cleaning
    found = {channel_key(bad.name): bad for bad in judged.bad_channels} if judged else {}
    keys = enumerate(map(channel_key, selection.names))
    bad_channels = {index: found[key] for index, key in keys if key in found}
    chain = FilterChain(preparation, selection.recording.sfreq)
    return Signals(selection, chain, analysed, bad_channels)
