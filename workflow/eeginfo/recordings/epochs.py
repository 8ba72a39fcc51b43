"""Cut a recording into epochs on a fixed grid, a block at a time, and judge each."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eeginfo.arrays import is_flat
from eeginfo.cleaning.rejection import Limits, artefact_in
from eeginfo.errors import InputError
from eeginfo.recordings import defects
from eeginfo.recordings.blocks import Block
from eeginfo.recordings.cleaned.applying import Cleaned
from eeginfo.recordings.filters import MIN_SAMPLES, FilterChain
from eeginfo.recordings.inspection import DROPOUT_SECONDS
from eeginfo.recordings.reader import Selection
from eeginfo.recordings.source import Source
from eeginfo.recordings.spans import Span, allowed_spans
from eeginfo.recordings.windows import Window, marked_obstacles, too_short

BLOCK_VALUES = 1_500_000
# A block is at least this many filter margins long, so that little is filtered twice.
BLOCK_MARGINS = 4
# A coarse signal rests on its extremes now and then without being clipped.
REJECTED_CLIPPING = 0.01


@dataclass(frozen=True)
class Rejection:
    first: int
    reason: str


@dataclass(frozen=True)
class EpochCutter:
    selection: Selection
    source: Source
    chain: FilterChain
    cleaned: Cleaned | None

    @cached_property
    def limits(self) -> Limits | None:
        return self.cleaned.limits if self.cleaned else None

    def epochs(self, starts: Iterable[float] | None = None) -> Iterator[Window | Rejection]:
        """One after another, or at `starts` (seconds). Raises if there is no room for even one."""
        spans, samples = allowed_spans(self.selection.recording, self.source), self.chain.samples
        if samples is None:
            yield self._longest(spans)
            return
        length, block, found = math.ceil(samples / self.chain.ratio), None, False
        for first, span in self._places(spans, length, starts):
            found = True
            if not span:
                yield Rejection(first, "a gap, a join or a BAD annotation")
                continue
            if not (block and block.span.first <= first and first + length <= block.span.stop):
                stop = min(span.stop, first + self._block_size(length))
                block = self._block(replace(span, first=first, stop=stop))
            yield self._judged(block, first, length, samples)
        if not found:
            raise self._too_short(
                samples, max((span.stop - span.first for span in spans), default=0)
            )

    def _places(
        self, spans: list[Span], length: int, starts: Iterable[float] | None
    ) -> Iterator[tuple[int, Span | None]]:
        recording = self.selection.recording
        if starts is None:
            for span in spans:
                yield from (
                    (first, span) for first in range(span.first, span.stop - length + 1, length)
                )
            return
        for start in starts:
            first = recording.sample_at(start)
            if first + length > recording.length + 1:
                return
            if abs(recording.time_of(first) - start) * recording.sfreq > 1:
                continue  # in a gap
            # One sample of slack, for the rounding of a start and a length at another rate.
            around = next(
                (s for s in spans if s.first <= first and first + length <= s.stop + 1), None
            )
            if around and around.stop - around.first >= length:
                yield min(first, around.stop - length), around
            elif first + length <= recording.length:
                yield first, None

    def _block(self, span: Span) -> Block:
        return Block(self.cleaned or self.selection, self.chain, span)

    def _block_size(self, length: int) -> int:
        channels = (
            len(self.cleaned.columns)
            if self.cleaned
            else len(self.selection.chosen + self.selection.reference)
        )
        wanted = 2 * length * self.chain.preparation.max_windows
        return max(
            length, min(wanted, max(BLOCK_VALUES // channels, BLOCK_MARGINS * self.chain.margin))
        )

    def _judged(self, block: Block, first: int, length: int, samples: int) -> Window | Rejection:
        if hole := block.hole(first, length):
            return Rejection(first, hole)
        window = block.window(first, length, samples)
        fault = self._fault(window)
        if not fault and self.limits:
            fault = self._recorder_fault(window) or artefact_in(
                block.bands(first, length), self.chain.recorded_sfreq, self.limits
            )
        return (
            Rejection(first, f"{fault[0]} ({self.selection.labels[fault[1]]})") if fault else window
        )

    def _fault(self, window: Window) -> tuple[str, int] | None:
        """What spoils an epoch with or without cleaning."""
        # Cleaning leaves rounding error in a flat channel.
        unfiltered = window.referenced if self.selection.reference else window.stored
        if (flat := is_flat(unfiltered)).any():
            return "flat channel", int(flat.argmax())
        if limit := self.chain.preparation.max_amplitude:
            peaks = defects.excursions(window.filtered).max(axis=0)
            if peaks.max() > limit:
                return "over max_amplitude", int(peaks.argmax())
        return None

    def _recorder_fault(self, window: Window) -> tuple[str, int] | None:
        runs = np.array([defects.longest_constant_run(channel) for channel in window.stored.T])
        # The reference that a file was recorded against is flat throughout.
        moves = runs < len(window.stored) if self.selection.reference else True
        dropouts = (runs >= DROPOUT_SECONDS * self.chain.recorded_sfreq) & moves
        clipped = defects.clipped_in_epoch(window.stored, REJECTED_CLIPPING) & moves
        for kind, flags in {"dropout": dropouts, "clipping": clipped}.items():
            if flags.any():
                return kind, int(flags.argmax())
        return None

    def _longest(self, spans: list[Span]) -> Window:
        """The longest stretch without padding or an artefact."""
        best: Window | None = None
        for block in map(self._block, spans):
            first, length = block.longest_clear(self.limits)
            samples = math.floor(length * self.chain.ratio)
            if samples >= MIN_SAMPLES and (not best or length > len(best.stored)):
                best = block.window(first, length, samples)
        if not best:
            raise InputError(
                "cleaning leaves no stretch without an artefact. Leave this recording out, or turn "
                "the step `reject` off."
            )
        return best

    def _too_short(self, samples: int, longest: int) -> InputError:
        obstacles = marked_obstacles(self.selection.recording)
        return InputError(too_short(self.source, self.chain, samples, longest, obstacles))
