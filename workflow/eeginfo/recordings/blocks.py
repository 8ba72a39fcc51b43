"""A few minutes of a recording in memory, cleaned and filtered once for all the epochs in them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.cleaning.rejection import Limits, split_bands, spoilt_samples
from eeginfo.recordings import defects
from eeginfo.recordings.cleaned.applying import Cleaned
from eeginfo.recordings.filters import MIN_SAMPLES, FilterChain, Filtered
from eeginfo.recordings.reader import Selection
from eeginfo.recordings.spans import Span
from eeginfo.recordings.windows import Window, clean_around


@dataclass(frozen=True)
class Run:
    """Unbroken samples from `first` on: cleaned and re-referenced, and then filtered."""

    first: int
    referenced: Floats
    filtered: Filtered

    def rows(self, first: int, length: int) -> slice:
        return slice(first - self.first, first - self.first + length)

    @cached_property
    def bands(self) -> Floats:
        return split_bands(self.referenced, self.filtered.chain.recorded_sfreq)


class Block:
    """The samples of `span`, read with the margins that the filters need."""

    def __init__(self, reader: Selection | Cleaned, chain: FilterChain, span: Span) -> None:
        self.span, self._reader, self._chain = span, reader, chain
        margin = chain.margin + (reader.margin if isinstance(reader, Cleaned) else 0)
        self._low = max(span.piece_first, span.first - margin)
        self._stored, self._x = reader.read(self._low, min(span.piece_stop, span.stop + margin))
        self._missing = ~np.asarray(np.isfinite(self._x).all(axis=1))
        self._unusable = self._missing | defects.padding(self._stored, chain.recorded_sfreq)
        self._run: Run | None = None

    def hole(self, first: int, length: int) -> str:
        """What keeps these samples from being a window, or nothing."""
        rows = self._rows(first, length)
        if self._missing[rows].any():
            return "NaN samples"
        return "no signal" if self._unusable[rows].any() else ""

    def window(self, first: int, length: int, samples: int) -> Window:
        """`length` is in recorded samples, and `samples` in resampled ones."""
        run, stored = self._run_around(first, length), self._stored[self._rows(first, length)]
        referenced = run.referenced[run.rows(first, length)]
        return Window(first, stored, referenced, run.filtered, run.filtered.cut(first, samples))

    def bands(self, first: int, length: int) -> Floats:
        run = self._run_around(first, length)
        return run.bands[run.rows(first, length)]

    def longest_clear(self, limits: Limits | None) -> tuple[int, int]:
        """The first sample and the length of the longest stretch without a hole or an artefact."""
        first = self.span.first
        low, high = defects.longest_run(~self._unusable[self._rows(first, self.span.stop - first)])
        if high - low < MIN_SAMPLES:
            return first, 0
        first, length = first + low, high - low
        run = self._run_around(first, length)
        spoilt = self._over_amplitude(run)[run.rows(first, length)]
        if limits:
            spoilt |= spoilt_samples(self.bands(first, length), self._chain.recorded_sfreq, limits)
        low, high = defects.longest_run(~spoilt)
        return first + low, high - low

    def _over_amplitude(self, run: Run) -> NDArray[np.bool_]:
        shared, limit = run.filtered.shared, self._chain.preparation.max_amplitude or np.inf
        over = defects.excursions(shared).max(axis=1) > limit
        return over[np.arange(len(run.referenced)) * len(shared) // len(run.referenced)]

    def _rows(self, first: int, length: int) -> slice:
        return slice(first - self._low, first - self._low + length)

    def _run_around(self, first: int, length: int) -> Run:
        run = self._run
        if not (run and run.first <= first and first + length <= run.first + len(run.referenced)):
            around = clean_around(self._unusable, self._rows(first, length))
            origin = self._chain.origin(self._low + around.start, first)
            x = self._x[origin - self._low : around.stop]
            referenced = self._reader.clean(x) if isinstance(self._reader, Cleaned) else x
            run = self._run = Run(origin, referenced, Filtered(self._chain, referenced, origin))
        return run
