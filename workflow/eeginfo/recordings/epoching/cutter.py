"""Cut a window where a policy of `placement.py` puts it, and judge it if it is an epoch."""

import math
from dataclasses import dataclass, replace

import numpy as np

from eeginfo.arrays import is_flat
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.applying import Signal
from eeginfo.recordings.cleaning.rejection import artefact_in
from eeginfo.recordings.epoching.blocks import Block, Window
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.events.spans import Span

BLOCK_VALUES = 1_500_000
# A block is at least this many filter margins long, so that little is filtered twice.
BLOCK_MARGINS = 4
# A coarse signal rests on its extremes now and then without being clipped.
REJECTED_CLIPPING = 0.01


@dataclass(frozen=True)
class Rejection:
    first: int
    reason: str


class Cutter:
    def __init__(self, signal: Signal, chain: FilterChain) -> None:
        self.signal, self.chain, self.recording = signal, chain, signal.selection.recording
        self._block: Block | None = None

    def length(self, samples: int) -> int:
        """In recorded samples."""
        return math.ceil(samples / self.chain.ratio)

    def block(self, span: Span) -> Block:
        return Block(self.signal, self.chain, span)

    def epoch(self, first: int, samples: int, span: Span) -> Window | Rejection:
        """Epochs that follow one another share a block."""
        length, block = self.length(samples), self._block
        if not (block and block.span.first <= first and first + length <= block.span.stop):
            stop = min(span.stop, first + self._block_size(length))
            block = self._block = self.block(replace(span, first=first, stop=stop))
        for reason, holes in {"NaN samples": block.missing, "no signal": block.padded}.items():
            if holes[block.rows(first, length)].any():
                return Rejection(first, reason)
        window = block.window(first, length, samples)
        if fault := self._fault(window) or self._artefact(window):
            return Rejection(first, f"{fault[0]} ({self.signal.selection.labels[fault[1]]})")
        return window

    def _block_size(self, length: int) -> int:
        most = max(BLOCK_VALUES // self.signal.width, BLOCK_MARGINS * self.chain.margin)
        return max(length, min(2 * length * self.chain.preparation.max_windows, most))

    def _fault(self, window: Window) -> tuple[str, int] | None:
        """What spoils an epoch with or without cleaning, and in which channel."""
        # Cleaning leaves rounding error in a flat channel.
        unfiltered = window.referenced if self.signal.selection.reference else window.stored
        if (flat := is_flat(unfiltered)).any():
            return "flat channel", int(flat.argmax())
        if limit := self.chain.preparation.max_amplitude:
            peaks = defects.excursions(window.filtered).max(axis=0)
            if peaks.max() > limit:
                return "over max_amplitude", int(peaks.argmax())
        return None

    def _artefact(self, window: Window) -> tuple[str, int] | None:
        """What the cleaning's step `reject` finds."""
        if not self.signal.limits:
            return None
        sfreq = self.chain.recorded_sfreq
        runs = np.array([defects.longest_constant_run(channel) for channel in window.stored.T])
        # The reference that a file was recorded against is flat throughout.
        moves = runs < len(window.stored) if self.signal.selection.reference else True
        dropouts = (runs >= defects.DROPOUT_SECONDS * sfreq) & moves
        clipped = defects.clipped_in_epoch(window.stored, REJECTED_CLIPPING) & moves
        for kind, flags in {"dropout": dropouts, "clipping": clipped}.items():
            if flags.any():
                return kind, int(flags.argmax())
        return artefact_in(window.run.bands[window.rows], sfreq, self.signal.limits)
