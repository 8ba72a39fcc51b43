"""A stretch of a recording in memory, cleaned and filtered once for all the windows in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.applying import Signal
from eeginfo.recordings.cleaning.rejection import split_bands
from eeginfo.recordings.epoching.filters import FilterChain, Filtered
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.trials import Timing


@dataclass(frozen=True)
class Run:
    """Unbroken samples from `first` on: cleaned and re-referenced, and then filtered."""

    first: int
    referenced: Floats
    filtered: Filtered

    @cached_property
    def bands(self) -> Floats:
        return split_bands(self.referenced, self.filtered.chain.recorded_sfreq)


@dataclass(frozen=True)
class Window:
    """`stored` is as the file has it. `cut` is the window's place in its filtered `run`."""

    first: int
    stored: Floats
    run: Run
    cut: slice
    timing: Timing | None = None

    @property
    def rows(self) -> slice:
        return slice(self.first - self.run.first, self.first - self.run.first + len(self.stored))

    @property
    def referenced(self) -> Floats:
        return self.run.referenced[self.rows]

    @property
    def filtered(self) -> Floats:
        return self.run.filtered.shared[self.cut]


class Block:
    """The samples of `span`, read with the margins that the cleaning and the filters need."""

    def __init__(self, signal: Signal, chain: FilterChain, span: Span) -> None:
        self.span, self._signal, self._chain = span, signal, chain
        margin = chain.margin + signal.margin
        self._low = max(span.piece_first, span.first - margin)
        self._stored, self.x = signal.read(self._low, min(span.piece_stop, span.stop + margin))
        self.missing = ~np.asarray(np.isfinite(self.x).all(axis=1))
        self.padded = defects.padding(self._stored, chain.recorded_sfreq)
        self.unusable = self.missing | self.padded
        self._run: Run | None = None

    def rows(self, first: int, length: int) -> slice:
        return slice(first - self._low, first - self._low + length)

    def window(self, first: int, length: int, samples: int) -> Window:
        """Of usable samples. `length` counts recorded ones, and `samples` resampled ones."""
        run = self._run
        if not (run and run.first <= first and first + length <= run.first + len(run.referenced)):
            run = self._run = self._run_around(first, length)
        stored = self._stored[self.rows(first, length)]
        return Window(first, stored, run, run.filtered.cut(first, samples))

    def _run_around(self, first: int, length: int) -> Run:
        holes = self._low + np.flatnonzero(self.unusable)
        earliest = int(holes[holes < first].max(initial=self._low - 1)) + 1
        stop = int(holes[holes >= first + length].min(initial=self._low + len(self.x)))
        origin = self._chain.origin(earliest, first)
        referenced = self._signal.clean(self.x[self.rows(origin, stop - origin)])
        return Run(origin, referenced, Filtered(self._chain, referenced, origin))
