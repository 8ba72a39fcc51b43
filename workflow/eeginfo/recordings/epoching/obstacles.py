"""What stands in the way of a window, and the error if there is room for none."""

import math

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem
from eeginfo.recordings import defects
from eeginfo.recordings.epoching.blocks import Block
from eeginfo.recordings.epoching.cutter import Cutter
from eeginfo.recordings.io.marks import bad_marks, joins_of
from eeginfo.recordings.source import Source


class Obstacles:
    """`names` are those that were met, and `longest` is the longest clear run between them."""

    def __init__(self, cutter: Cutter) -> None:
        self._cutter, self._chain, self.longest = cutter, cutter.chain, 0
        self.names: dict[str, None] = {}
        if joins := len(joins_of(cutter.recording)):
            self.names["1 gap or join" if joins == 1 else f"{joins} gaps or epoch joins"] = None
        if bad_marks(cutter.recording):
            self.names["BAD annotations"] = None

    def holes(self, block: Block) -> NDArray[np.bool_]:
        """In the block's span. Only `max_amplitude` allows a search around NaN."""
        rows = block.rows(block.span.first, block.span.size)
        if block.missing[rows].any() and not self._chain.preparation.max_amplitude:
            labels = np.array(self._cutter.signal.selection.labels)
            sample = block.span.first + int(block.missing[rows].argmax())
            raise InputError(
                Problem(
                    "not_finite",
                    f"channel {', '.join(labels[~np.isfinite(block.x[rows]).all(axis=0)])} holds "
                    "NaN or infinite samples, the first at "
                    f"{self._cutter.recording.time_of(sample):.2f} s.",
                    "Move `start`, leave the channel out, or set `max_amplitude` to search for a "
                    "clean stretch.",
                )
            )
        for name, holes in {"padding": block.padded, "NaN samples": block.missing}.items():
            if holes[rows].any():
                self.names[name] = None
        return block.unusable[rows]

    def over_amplitude(self, filtered: Floats) -> NDArray[np.intp]:
        """In recorded samples."""
        if not (limit := self._chain.preparation.max_amplitude):
            return np.empty(0, np.intp)
        over = np.flatnonzero((defects.excursions(filtered) > limit).any(axis=1))
        if over.size:
            self.names[f"amplitudes over {limit:g}"] = None
        return np.ceil(over / float(self._chain.ratio)).astype(np.intp)

    def too_short(self, source: Source, samples: int) -> Problem:
        chain, obstacles = self._chain, [*self.names]
        available = math.floor(self.longest * chain.ratio)
        if not available and obstacles == ["padding"]:
            return Problem(
                "all_flat", "every channel is flat.", "Remove this recording from the sheet."
            )
        place = f"from {source.start:g} s " + (f"to {source.stop:g} s" if source.stop else "on")
        if source.annotation:
            place += f" in '{source.annotation}'"
        clear = f", clear of {' and '.join(obstacles)}" if obstacles else ""
        if self._cutter.recording.trial_times:
            kind = "averaged responses" if self._cutter.recording.averaged else "trials"
            return Problem(
                "trials_too_short",
                f"it holds {kind} of {available} samples, and {samples} are needed.",
                "Set `trials` to measure responses to events, or lower "
                f"`{chain.preparation.samples_setting}`.",
            )
        return Problem(
            "too_short",
            f"the record is too short: it has {available} samples in a row {place} "
            f"({chain.sfreq:g} Hz{clear}), and {samples} are needed.",
            f"Lower `{chain.preparation.samples_setting}` or `start`.",
        )
