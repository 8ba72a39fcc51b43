"""Cut an epoch at a given position, and accept or reject it."""

import math
from dataclasses import dataclass, replace

from eeginfo.arrays import is_flat
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.applying import Signal
from eeginfo.recordings.epoching.blocks import Block, Window
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.io.labels import strip_padding

# The size of a block, in samples times channels.
BLOCK_VALUES = 1_500_000
# A block is at least this many filter margins long, so that little is filtered twice.
BLOCK_MARGINS = 4


@dataclass(frozen=True)
class Rejection:
    """A rejected epoch that starts at the recorded sample `first`, with the channel at fault."""

    first: int
    kind: str
    channel: str | None = None

    @property
    def reason(self) -> str:
        """The text for epochs.tsv."""
        return self.kind if self.channel is None else f"{self.kind} ({self.channel})"


class Cutter:
    """Cuts cleaned, filtered windows from one file."""

    def __init__(self, signal: Signal, chain: FilterChain) -> None:
        self.signal, self.chain, self.recording = signal, chain, signal.selection.recording
        self._block: Block | None = None

    def length(self, samples: int) -> int:
        """Convert a length after resampling to recorded samples."""
        return math.ceil(samples / self.chain.ratio)

    def block(self, span: Span) -> Block:
        return Block(self.signal, self.chain, span)

    def epoch(self, first: int, samples: int, span: Span, shift: float = 0) -> Window | Rejection:
        """Return the epoch from `first` on, or its rejection. Consecutive epochs share a block.

        A resampled trial starts `shift` recorded samples after `first`.
        """
        # Rounding to the new rate must not take a stored trial into the next one.
        length, block = min(self.length(samples), span.piece_stop - first), self._block
        if not (block and block.span.first <= first and first + length <= block.span.stop):
            stop = min(span.stop, first + self._block_size(length))
            block = self._block = self.block(replace(span, first=first, stop=stop))
        for reason, holes in {"NaN samples": block.missing, "no signal": block.padded}.items():
            if holes[block.rows(first, length)].any():
                return Rejection(first, reason)
        window = block.window(first, length, samples, shift)
        if fault := self._find_fault(window):
            kind, column = fault
            return Rejection(first, kind, strip_padding(self.signal.selection.labels[column]))
        return window

    def _block_size(self, length: int) -> int:
        largest = max(BLOCK_VALUES // self.signal.width, BLOCK_MARGINS * self.chain.margin)
        return max(length, min(2 * length * self.chain.preparation.max_windows, largest))

    def _find_fault(self, window: Window) -> tuple[str, int] | None:
        """Return the reason to reject an epoch and the column of the channel at fault, if any."""
        # Prefer the stored samples, since cleaning leaves rounding error in a flat channel.
        unfiltered = window.referenced if self.signal.selection.reference else window.stored
        flat = is_flat(unfiltered)
        if flat.any():
            return "flat channel", int(flat.argmax())
        if limit := self.chain.preparation.max_amplitude:
            peaks = defects.excursions(window.filtered).max(axis=0)
            if peaks.max() > limit:
                return "over max_amplitude", int(peaks.argmax())
        for rejector in self.signal.rejectors:
            if artefact := rejector.find_artefact(window):
                return artefact
        return None
