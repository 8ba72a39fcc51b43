"""Cut an epoch at a given position, and accept or reject it."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import is_flat
from eeginfo.recordings import defects
from eeginfo.recordings.cleaning.applying import Artefact, Signal
from eeginfo.recordings.decisions import DROP, Decision
from eeginfo.recordings.epoching.blocks import Block, Window
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.epoching.marked_spans import MarkedSpans
from eeginfo.recordings.events.spans import Span
from eeginfo.recordings.io.labels import strip_padding
from eeginfo.recordings.report import MANUAL_REJECTION

# The size of a block, in samples times channels.
BLOCK_VALUES = 1_500_000
# A block is at least this many filter margins long, so that little is filtered twice.
BLOCK_MARGINS = 4


@dataclass(frozen=True)
class Rejection:
    """A rejected epoch that starts at the recorded sample `first`.

    `channel` is the one most at fault, and `others` have the same fault.
    """

    first: int
    kind: str
    channel: str | None = None
    others: tuple[str, ...] = ()
    decision: Decision | None = None

    @property
    def reason(self) -> str:
        """The text for epochs.tsv."""
        detail = (
            self.decision.reason
            if self.decision and self.kind == MANUAL_REJECTION
            else self.channel
        )
        return f"{self.kind} ({detail})" if detail else self.kind

    @property
    def channels(self) -> list[str]:
        return [] if self.channel is None else [self.channel, *self.others]


class Cutter:
    """Cuts cleaned, filtered windows from one file."""

    def __init__(
        self, signal: Signal, chain: FilterChain, marks: MarkedSpans | None = None
    ) -> None:
        self.signal, self.chain, self.recording = signal, chain, signal.selection.recording
        self.marks = marks or MarkedSpans(self.recording)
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
        decision = self.marks.decision_on(first, length)
        if not (block and block.span.first <= first and first + length <= block.span.stop):
            stop = min(span.stop, first + self._block_size(length))
            block = self._block = self.block(replace(span, first=first, stop=stop))
        if decision and decision.action == DROP:
            return Rejection(first, MANUAL_REJECTION, decision=decision)
        if hole := block.hole_in(first, length):
            return Rejection(first, hole, decision=decision)
        window = block.window(first, length, samples, shift)
        # Prefer the stored samples, since cleaning leaves rounding error in a flat channel.
        flat = is_flat(window.referenced if self.signal.selection.reference else window.stored)
        if flat.any():
            return replace(self._rejection(first, "flat channel", flat), decision=decision)
        artefact = self._find_artefact(window)
        rejection = artefact and self._rejection(first, *artefact)
        if decision:
            return replace(window, decision=decision, spared=rejection.reason if rejection else "")
        return rejection or window

    def incomplete(self, first: int, length: int, kind: str) -> Rejection:
        """Reject an epoch that cannot be cut whole, with the decision that keeps it in vain."""
        first, stop = max(first, 0), min(first + length, self.recording.length)
        is_kept = self.marks.keeps(first, stop - first)
        decision = self.marks.decision_on(first, stop - first) if is_kept else None
        return Rejection(first, kind, decision=decision)

    def _block_size(self, length: int) -> int:
        largest = max(BLOCK_VALUES // self.signal.width, BLOCK_MARGINS * self.chain.margin)
        return max(length, min(2 * length * self.chain.preparation.max_windows, largest))

    def _find_artefact(self, window: Window) -> Artefact | None:
        if limit := self.chain.preparation.max_amplitude:
            peaks = defects.excursions(window.filtered).max(axis=0)
            if peaks.max() > limit:
                return "over max_amplitude", np.where(peaks > limit, peaks, 0)
        for rejector in self.signal.rejectors:
            if artefact := rejector.find_artefact(window):
                return artefact
        return None

    def _rejection(self, first: int, kind: str, severity: NDArray[Any]) -> Rejection:
        """Return the rejection that names the channels with a `severity` above 0, worst first."""
        columns = sorted(np.flatnonzero(severity), key=lambda column: -float(severity[column]))
        worst, *others = (strip_padding(self.signal.selection.labels[each]) for each in columns)
        return Rejection(first, kind, worst, tuple(others))
