"""Gather one file's report while its windows pass by."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.recordings import defects
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Rejection
from eeginfo.recordings.epoching.filters import FilterChain
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.quality import epoch_checks
from eeginfo.recordings.quality.hints import artefact_hints
from eeginfo.recordings.report import Report
from eeginfo.series.welch import coarse_spectrum

MOST_NOTES = 20
WINDOWS_FOR_SPECTRUM = 6
# The cutter judges every trial. A few show what is worth a warning.
TRIALS_INSPECTED = 20


class ReportBuilder:
    """`kept` counts the windows that were not rejected."""

    def __init__(
        self,
        report: Report,
        selection: Selection,
        chain: FilterChain,
        notes_of: Callable[[Window], list[Notice]],
    ) -> None:
        self._report, self._selection, self._chain = report, selection, chain
        self._notes_of = notes_of
        self._averaged: list[int] = []
        self._notes = dict.fromkeys(epoch_checks.filter_notes(chain))
        self._starts: list[float] = []
        self._reasons: list[str] = []
        self._rejection_kinds: dict[str, str] = {}
        self._spectra: list[Floats] = []
        self.kept = 0

    def add(self, window: Window | Rejection) -> None:
        """Raises for a window that cannot be analysed."""
        selection = self._selection
        self._starts.append(selection.recording.time_of(window.first))
        self._reasons.append(window.reason if isinstance(window, Rejection) else "")
        if isinstance(window, Rejection):
            self._rejection_kinds[window.reason] = window.kind
            return
        if window.timing and window.timing.averaged is not None:
            self._averaged.append(window.timing.averaged)
        if window.timing and self.kept >= TRIALS_INSPECTED:
            self.kept += 1
            return
        found = epoch_checks.check_window(window, selection, self._chain.preparation)
        measured = epoch_checks.amplitudes(window)
        if (
            selection.is_scalp_voltage
            and not self._averaged
            and self._chain.preparation.judges_amplitudes
        ):
            found += epoch_checks.amplitude_notes(measured)
        if not self.kept:
            self._describe_first(window, measured)
            found += self._notes_of(window) + epoch_checks.stranger_notes(window, selection)
        if self._chain.preparation.scrutiny.artefacts and self.kept < WINDOWS_FOR_SPECTRUM:
            self._spectra.append(coarse_spectrum(window.referenced, self._chain.recorded_sfreq))
        self.note(found)
        self.kept += 1

    def note(self, notices: Iterable[Notice]) -> None:
        # A note that names channels can differ from epoch to epoch without end.
        if len(self._notes) < MOST_NOTES:
            self._notes |= dict.fromkeys(notices)

    def report(self) -> Report:
        preparation, notes = (
            self._chain.preparation,
            [*self._selection.recording.notes, *self._notes],
        )
        if preparation.scrutiny.note_unused_windows and self.kept == preparation.max_windows:
            notes.append(
                Notice("windows_unused", f"windows past the first {self.kept} are not used")
            )
        return replace(
            self._report,
            windows=self.kept,
            averaged=sum(self._averaged) if self._averaged else math.nan,
            starts=self._starts,
            reasons=self._reasons,
            rejection_kinds=self._rejection_kinds,
            spectrum=np.mean(self._spectra, axis=0).tolist() if self._spectra else [],
            notes=list(dict.fromkeys(notes)),
        )

    def _describe_first(self, window: Window, measured: epoch_checks.Amplitudes) -> None:
        hints = self._report.hints
        if self._chain.preparation.scrutiny.artefacts and not self._report.stored:
            hints = hints + artefact_hints(window, self._selection, self._chain)
        if window.timing:
            first, seconds = window.timing.first, len(window.filtered) / self._chain.sfreq
            self._report = replace(self._report, span=[first, first + seconds])
        self._report = replace(
            self._report,
            start=self._starts[-1],
            samples=len(window.filtered),
            hints=hints,
            digest=defects.digest(window.stored),
            **vars(measured),
        )
