"""From one file to checked, filtered segments, one per window and variant."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from eeginfo.errors import InputError, shorten
from eeginfo.recordings import inspection
from eeginfo.recordings.cleaned.applying import Cleaned, with_cleaning
from eeginfo.recordings.cleaned.hints import artefact_hints
from eeginfo.recordings.cleaned.record import Cleaning
from eeginfo.recordings.epochs import EpochCutter, Rejection
from eeginfo.recordings.filters import FilterChain
from eeginfo.recordings.labels import closing_pairs
from eeginfo.recordings.rank import Dependence, dependence, with_interpolated
from eeginfo.recordings.reader import Selection, select
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, Source
from eeginfo.recordings.spans import allowed_spans
from eeginfo.recordings.spectrum import is_oversampled
from eeginfo.recordings.windows import Window, WindowFinder

OVERSAMPLED = (
    "oversampled: much of the spectrum below the Nyquist frequency is empty, which inflates ψ and "
    "drives the BIC order toward its cap; downsample with `resample`, to about twice the highest "
    "frequency kept (see figure_spectra)"
)
LOOP = (
    "some bipolar channels are sums of others, so whatever tells them apart in C_N and ψ is noise; "
    "leave out"
)
# Taking the longest clean stretch is worth a note when it loses more of the record than this.
NOTABLE_LOSS = 0.1
# A file's first windows show whether it is oversampled.
PROBED_WINDOWS = 3
MOST_NOTES = 20


def prepare(source: Source, preparation: Preparation) -> tuple[list[Segment], Report]:
    """A bad recording has problems in its report, and no segments."""
    segments: list[Segment] = []
    report = stream_segments(source, preparation, segments.append)
    return [] if report.problems else segments, report


def stream_segments(
    source: Source,
    preparation: Preparation,
    keep: Callable[[Segment], None] | None,
    cleaning: Cleaning | None = None,
    starts: Iterable[float] | None = None,
    most: int = ALL_WINDOWS,
) -> Report:
    """Hand each segment to `keep` as it is ready. Without `keep`, only check the recording.

    With `starts`, in seconds, the windows lie there. `most` is how many are still wanted. That
    all of a file's epochs are rejected is no problem in itself.
    """
    report = Report(source.subject, source.condition, source.path)
    try:
        selection = select(source, preparation)
        chain = FilterChain(preparation, selection.recording.sfreq)
        report = _opened(report, selection, chain)
        cleaned = with_cleaning(selection, cleaning) if cleaning else None
        if cleaned:
            dropped = [label for label in selection.labels if label not in cleaned.selection.labels]
            selection = cleaned.selection
            report = _opened(
                replace(report, dropped=dropped, hints=cleaned.cleaning.notes), selection, chain
            )
        return Cutting(selection, source, chain, cleaned, min(most, preparation.max_windows)).run(
            report, keep, starts
        )
    except InputError as error:
        return replace(report, problems=error.problems)


def _opened(report: Report, selection: Selection, chain: FilterChain) -> Report:
    recording = selection.recording
    return replace(
        report,
        channels=selection.labels,
        reference=[selection.names[index] for index in selection.reference],
        left_out=selection.left_out,
        positions=[recording.positions.get(recording.labels[i]) for i in selection.chosen],
        recorded_sfreq=recording.sfreq,
        sfreq=chain.sfreq,
        seconds=recording.length / recording.sfreq,
    )


@dataclass(frozen=True)
class Cutting:
    selection: Selection
    source: Source
    chain: FilterChain
    cleaned: Cleaned | None
    most: int

    def run(
        self, report: Report, keep: Callable[[Segment], None] | None, starts: Iterable[float] | None
    ) -> Report:
        selection, preparation = self.selection, self.chain.preparation
        finder = WindowFinder(selection, self.source, self.chain)
        has_epochs = preparation.scrutiny.epochs and preparation.max_windows > 1
        on_grid = self.cleaned or has_epochs
        cutter = EpochCutter(selection, self.source, self.chain, self.cleaned)
        notes, times, reasons, count = dict.fromkeys(inspection.filter_notes(self.chain)), [], [], 0
        for window in cutter.epochs(starts) if on_grid else finder.windows():
            times.append(selection.recording.time_of(window.first))
            reasons.append(window.reason if isinstance(window, Rejection) else "")
            if isinstance(window, Rejection):
                continue
            found = inspection.check_window(window, selection, preparation.scrutiny, has_epochs)
            measured = inspection.amplitudes(window)
            if selection.is_voltage:
                found += inspection.amplitude_notes(measured)
            if not count:
                report = replace(
                    report, start=times[-1], samples=len(window.filtered), **vars(measured)
                )
                if preparation.scrutiny.artefacts:
                    report = replace(report, hints=report.hints + artefact_hints(window, selection))
                found += self._placement_notes(
                    window, [*finder.obstacles]
                ) + inspection.stranger_notes(window, selection)
            for segment in self._segments(window, probe=count < PROBED_WINDOWS):
                if keep:
                    keep(segment)
                else:
                    found += filter(None, [segment.rank_problem, *segment.notes])
            # A note that names channels can differ from epoch to epoch without end.
            if len(notes) < MOST_NOTES:
                notes |= dict.fromkeys(found)
            if (count := count + 1) == self.most:
                break

        if preparation.scrutiny.note_unused_windows and count == preparation.max_windows:
            notes[f"windows past the first {preparation.max_windows} are not used"] = None
        notes = dict.fromkeys(selection.recording.notes) | notes
        return replace(report, windows=count, starts=times, reasons=reasons, notes=list(notes))

    def _segments(self, window: Window, probe: bool) -> list[Segment]:
        selection, source, chain = self.selection, self.source, self.chain
        scrutiny = chain.preparation.scrutiny
        found = self._dependence(window) if scrutiny.rank else Dependence(len(selection.chosen))
        if scrutiny.rank and (loops := closing_pairs(selection.labels)):
            found = replace(found, notes=(*found.notes, f"{LOOP} {shorten(loops, 8)}"))
        place = source.path, selection.recording.time_of(window.first)
        segments, mains = [], self.cleaned.cleaning.mains if self.cleaned else []
        for variant in chain.preparation.variants:
            x = window.run.variant(variant, window.cut)
            is_empty = probe and scrutiny.oversampling and is_oversampled(x, chain.sfreq)
            notes = [OVERSAMPLED, *found.notes] if is_empty else [*found.notes]
            key = (source.subject, source.condition, variant)
            segments.append(
                Segment(
                    *key,
                    chain.sfreq,
                    found.rank,
                    x,
                    notes,
                    found.involved,
                    found.interpolated,
                    *place,
                    channels=selection.labels,
                    passband=chain.passband_of(variant),
                    stopbands=chain.stopbands_of(variant, mains),
                    filter_order=chain.preparation.filter_order,
                )
            )
        return segments

    def _dependence(self, window: Window) -> Dependence:
        """A new reference from outside the chosen channels can restore a dimension."""
        selection = self.selection
        within = (
            set(selection.reference) <= set(selection.chosen) and window.stored.std(axis=0).all()
        )
        stored = window.stored if within else window.referenced
        if self.cleaned and self.cleaned.interpolated:
            return with_interpolated(
                stored, window.referenced, selection.labels, self.cleaned.interpolated
            )
        return dependence(stored, window.referenced, selection.labels)

    def _placement_notes(self, window: Window, obstacles: list[str]) -> list[str]:
        recording, source = self.selection.recording, self.source
        spans, avoided = allowed_spans(recording, source), " and ".join(obstacles)
        if self.chain.samples is None:
            if len(window.stored) < (1 - NOTABLE_LOSS) * (spans[-1].stop - spans[0].first):
                avoided = "artefacts and gaps" if self.cleaned else avoided
                return [f"only the longest stretch clear of {avoided} is used (see recordings.tsv)"]
            return []
        asked = spans[0].first if source.annotation else recording.sample_at(source.start)
        if obstacles and window.first != asked:
            return [f"the segment was moved clear of {avoided}; recordings.tsv has its start"]
        return []
