"""A stretch of a recording in memory, cleaned and filtered once for all the windows in it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.applying import Signal
from eeginfo.recordings.epoching.filters import FilterChain, Filtered
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.trials import Timing

# Takes samples x channels and the sampling rate, and returns one row for each sample.
Transform = Callable[[Floats, float], Floats]


@dataclass(frozen=True)
class Run:
    """Continuous data from the recorded sample `first` on.

    `referenced` is cleaned and re-referenced. `filtered` is that after the filters and resampling.
    """

    first: int
    referenced: Floats
    filtered: Filtered
    _transformed: dict[Transform, Floats] = field(default_factory=dict, init=False, repr=False)

    def transformed(self, transform: Transform) -> Floats:
        """Apply `transform` to `referenced`, once for all the windows in this run."""
        if transform not in self._transformed:
            sfreq = self.filtered.chain.recorded_sfreq
            self._transformed[transform] = transform(self.referenced, sfreq)
        return self._transformed[transform]


@dataclass(frozen=True)
class Window:
    """An epoch or a trial, from the recorded sample `first` on.

    `stored` has the chosen channels as in the file, or interpolated. `cut` has the window's rows in
    the filtered `run`, and `rows` has them before resampling.
    """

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

    def transformed(self, transform: Transform) -> Floats:
        return self.run.transformed(transform)[self.rows]


class Block:
    """The samples of `span`, read with the margins that the cleaning and the filters need."""

    def __init__(self, signal: Signal, chain: FilterChain, span: Span) -> None:
        self.span, self._signal, self._chain = span, signal, chain
        margin = chain.margin + signal.margin
        self._first_read = max(span.piece_first, span.first - margin)
        self._stored, self.x = signal.read(
            self._first_read, min(span.piece_stop, span.stop + margin)
        )
        self.missing = ~np.asarray(np.isfinite(self.x).all(axis=1))
        self.padded = defects.padding(self._stored, chain.recorded_sfreq)
        self.unusable = self.missing | self.padded
        self._run: Run | None = None

    def rows(self, first: int, length: int) -> slice:
        """Return the block's rows for `length` recorded samples from `first` on."""
        return slice(first - self._first_read, first - self._first_read + length)

    def window(self, first: int, length: int, samples: int) -> Window:
        """Cut a window of usable data: `length` samples as recorded, `samples` once resampled."""
        run = self._run
        if not (run and run.first <= first and first + length <= run.first + len(run.referenced)):
            run = self._run = self._run_around(first, length)
        stored = self._stored[self.rows(first, length)]
        return Window(first, stored, run, run.filtered.cut(first, samples))

    def _run_around(self, first: int, length: int) -> Run:
        """Clean and filter the data between the unusable samples on either side of a window."""
        holes = self._first_read + np.flatnonzero(self.unusable)
        earliest = int(holes[holes < first].max(initial=self._first_read - 1)) + 1
        stop = int(holes[holes >= first + length].min(initial=self._first_read + len(self.x)))
        origin = self._chain.origin(earliest, first)
        referenced = self._signal.clean(self.x[self.rows(origin, stop - origin)])
        return Run(origin, referenced, Filtered(self._chain, referenced, origin))
