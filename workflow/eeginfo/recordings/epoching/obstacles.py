"""Track what keeps a segment from fitting in a recording, to name it in notes and errors."""

import math

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem
from eeginfo.recordings import defects
from eeginfo.recordings.decisions import KEEP
from eeginfo.recordings.epoching.blocks import Block
from eeginfo.recordings.epoching.cutter import Cutter
from eeginfo.recordings.io.annotations import bad_annotations, find_boundaries
from eeginfo.recordings.io.labels import list_channels
from eeginfo.recordings.source import Source

PADDING = "padding"


class Obstacles:
    """The gaps, BAD annotations, padding, NaN and large amplitudes met in a search for clean data.

    Attributes:
        names: A description of each kind of obstacle met so far, in the order met.
        longest_clear: The longest stretch between them so far, in recorded samples.
    """

    def __init__(self, cutter: Cutter) -> None:
        self._cutter = cutter
        self._chain = cutter.chain
        self.names: list[str] = []
        self.longest_clear = 0
        if boundaries := len(find_boundaries(cutter.recording)):
            self.add("1 gap or join" if boundaries == 1 else f"{boundaries} gaps or epoch joins")
        if bad_annotations(cutter.recording):
            self.add("BAD annotations")
        if cutter.marks.drops_any:
            self.add("the spans that `decisions` drops")

    def add(self, name: str) -> None:
        if name not in self.names:
            self.names.append(name)

    def unusable_samples(self, block: Block) -> NDArray[np.bool_]:
        """Flag the padding and NaN samples in the block's span.

        NaN is an error unless `max_amplitude` is set, which asks for a search for clean data.
        """
        rows = block.rows(block.span.first, block.span.size)
        if block.missing[rows].any() and not self._chain.preparation.max_amplitude:
            labels = np.array(self._cutter.signal.selection.labels)
            faulty = labels[~np.isfinite(block.x[rows]).all(axis=0)].tolist()
            sample = block.span.first + int(block.missing[rows].argmax())
            raise InputError(
                Problem(
                    "not_finite",
                    f"channel {list_channels(faulty, 8)} holds NaN or infinite samples, the "
                    "first at "
                    f"{self._cutter.recording.time_of(sample):.2f} s.",
                    "Move `start`, leave the channel out, or set `max_amplitude` to search for a "
                    "clean stretch.",
                )
            )
        if block.padded[rows].any():
            self.add(PADDING)
        if block.missing[rows].any():
            self.add("NaN samples")
        return block.unusable[rows]

    def samples_over_amplitude(self, filtered: Floats, first: int) -> NDArray[np.intp]:
        """Return the samples that exceed `max_amplitude`, but for those that a decision keeps.

        They are counted at the recorded rate from `first`, where `filtered` starts.
        """
        limit = self._chain.preparation.max_amplitude
        if not limit:
            return np.empty(0, np.intp)
        over = np.flatnonzero((defects.excursions(filtered) > limit).any(axis=1))
        over = np.ceil(over / float(self._chain.ratio)).astype(np.intp)
        is_kept = self._cutter.marks.samples_with(KEEP, first, over.max(initial=0) + 1)
        over = over[~is_kept[over]]
        if over.size:
            self.add(f"amplitudes over {limit:g}")
        return over

    def too_short_problem(self, source: Source, samples: int) -> Problem:
        """Describe why no window of `samples` (after resampling) fits."""
        chain = self._chain
        available = math.floor(self.longest_clear * chain.ratio)
        if not available and self.names == [PADDING]:
            return Problem(
                "all_flat", "every channel is flat.", "Remove this recording from the sheet."
            )
        place = f"from {source.start:g} s " + (f"to {source.stop:g} s" if source.stop else "on")
        if source.annotation:
            place += f" in '{source.annotation}'"
        clear = f", clear of {' and '.join(self.names)}" if self.names else ""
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
