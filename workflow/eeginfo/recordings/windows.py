"""Find clean windows in a recording, reading only them and their filter margins."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.recordings import defects
from eeginfo.recordings.filters import MIN_SAMPLES, FilterChain, Filtered
from eeginfo.recordings.reader import Selection
from eeginfo.recordings.recording import Recording
from eeginfo.recordings.source import Source
from eeginfo.recordings.spans import Span, allowed_spans, bad_marks, joins_of


@dataclass(frozen=True)
class Window:
    """`stored` and `referenced` are unfiltered. `cut` is the window's place in `run`."""

    first: int
    stored: Floats
    referenced: Floats
    run: Filtered
    cut: slice

    @property
    def filtered(self) -> Floats:
        return self.run.shared[self.cut]


@dataclass
class WindowFinder:
    """`obstacles` names what stood in the way, and `longest` is the longest clean run met."""

    selection: Selection
    source: Source
    chain: FilterChain
    obstacles: dict[str, None] = field(default_factory=dict)
    longest: int = 0

    def windows(self) -> Iterator[Window]:
        """Successive windows that do not overlap. Raises if there is not even one."""
        recording, samples = self.selection.recording, self.chain.samples
        spans = allowed_spans(recording, self.source)
        self.obstacles |= dict.fromkeys(marked_obstacles(recording))
        if samples is None:
            spans = [max((run for s in spans for run in self._runs(s)), key=_size, default=NO_SPAN)]
            samples = max(MIN_SAMPLES, math.floor(_size(spans[0]) * self.chain.ratio))

        found = False
        for span in spans:
            for window in self._search(span, samples):
                found = True
                yield window
        if not found:
            raise InputError(
                too_short(self.source, self.chain, samples, self.longest, [*self.obstacles])
            )

    def _search(self, span: Span, samples: int) -> Iterator[Window]:
        length, first = math.ceil(samples / self.chain.ratio), span.first
        while first + length <= span.stop:
            low = max(span.piece_first, first - self.chain.margin)
            high = min(span.piece_stop, first + length + self.chain.margin)
            stored, referenced = self.selection.read(low, high)
            inside = slice(first - low, first - low + length)
            unusable = self._unusable(stored, referenced, inside, low)
            blocked = np.flatnonzero(unusable[inside])
            if not blocked.size:
                around = clean_around(unusable, inside)
                origin = self.chain.origin(low + around.start, first)
                run = Filtered(self.chain, referenced[origin - low : around.stop], origin)
                cut = run.cut(first, samples)
                blocked = self._over_amplitude(run.shared[cut])
            if blocked.size:
                self.longest = max(self.longest, int(blocked[0]))
                first += int(blocked[-1]) + 1
            else:
                yield Window(first, stored[inside], referenced[inside], run, cut)
                first += length
        self._measure_rest(first, span)

    def _measure_rest(self, first: int, span: Span) -> None:
        if span.stop - first > self.longest:
            still = defects.padding(
                self.selection.read(first, span.stop)[0], self.chain.recorded_sfreq
            )
            if still.any():
                self.obstacles["padding"] = None
            self.longest = max(self.longest, int((~still).sum()))

    def _runs(self, span: Span) -> Iterator[Span]:
        """The span's stretches between padding."""
        stored, referenced = self.selection.read(span.first, span.stop)
        unusable = self._unusable(stored, referenced, slice(0, len(stored)), span.first)
        if self.chain.preparation.max_amplitude and not unusable.all():
            filtered = self.chain.shared(np.nan_to_num(referenced))
            unusable[np.minimum(self._over_amplitude(filtered), len(unusable) - 1)] = True
        for first, stop in defects.runs(~unusable):
            yield Span(span.first + first, span.first + stop, span.piece_first, span.piece_stop)

    def _unusable(
        self, stored: Floats, referenced: Floats, inside: slice, low: int
    ) -> NDArray[np.bool_]:
        missing = ~np.isfinite(referenced)
        if missing[inside].any() and not self.chain.preparation.max_amplitude:
            names = [self.selection.labels[i] for i in np.flatnonzero(missing[inside].any(axis=0))]
            sample = low + inside.start + int(missing[inside].any(axis=1).argmax())
            raise InputError(
                f"channel {', '.join(names)} holds NaN or infinite samples, the first at "
                f"{self.selection.recording.time_of(sample):.2f} s. Move `start`, leave the "
                "channel out, or set `max_amplitude` to search for a clean stretch."
            )
        still = defects.padding(stored, self.chain.recorded_sfreq)
        gaps = np.asarray(missing.any(axis=1))
        for name, samples in {"padding": still, "NaN samples": gaps}.items():
            if samples[inside].any():
                self.obstacles[name] = None
        return still | gaps

    def _over_amplitude(self, filtered: Floats) -> NDArray[np.intp]:
        """In recorded samples."""
        limit = self.chain.preparation.max_amplitude or np.inf
        over = np.flatnonzero((defects.excursions(filtered) > limit).any(axis=1))
        if over.size:
            self.obstacles[f"amplitudes over {limit:g}"] = None
        return np.ceil(over / float(self.chain.ratio)).astype(np.intp)


NO_SPAN = Span(0, 0, 0, 0)


def marked_obstacles(recording: Recording) -> list[str]:
    joins = len(joins_of(recording))
    named = ["1 gap or join" if joins == 1 else f"{joins} gaps or epoch joins"] if joins else []
    return named + (["BAD annotations"] if bad_marks(recording) else [])


def too_short(
    source: Source, chain: FilterChain, samples: int, longest: int, obstacles: list[str]
) -> str:
    available = math.floor(longest * chain.ratio)
    if not available and obstacles == ["padding"]:
        return "every channel is flat. Remove this recording from the sheet."
    place = f"from {source.start:g} s " + (f"to {source.stop:g} s" if source.stop else "on")
    if source.annotation:
        place += f" in '{source.annotation}'"
    clear = f", clear of {' and '.join(obstacles)}" if obstacles else ""
    return (
        f"the record is too short: it has {available} samples in a row {place} ({chain.sfreq:g} "
        f"Hz{clear}), and {samples} are needed. Lower `{chain.preparation.samples_setting}` or "
        "`start`."
    )


def _size(span: Span) -> int:
    return span.stop - span.first


def clean_around(unusable: NDArray[np.bool_], inside: slice) -> slice:
    before, after = (
        np.flatnonzero(unusable[: inside.start]),
        np.flatnonzero(unusable[inside.stop :]),
    )
    first = before[-1] + 1 if before.size else 0
    return slice(int(first), int(inside.stop + after[0] if after.size else len(unusable)))
