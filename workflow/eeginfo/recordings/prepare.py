"""From one file to checked, filtered segments, one per window and variant."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from eeginfo.errors import InputError
from eeginfo.recordings import inspection
from eeginfo.recordings.filters import FilterChain
from eeginfo.recordings.rank import Dependence, dependence
from eeginfo.recordings.reader import Selection, select
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.spans import allowed_spans
from eeginfo.recordings.spectrum import is_oversampled
from eeginfo.recordings.windows import Window, WindowFinder

OVERSAMPLED = (
    "oversampled: much of the spectrum below the Nyquist frequency is empty, which inflates ψ and "
    "drives the BIC order toward its cap; downsample with `resample`, to about twice the highest "
    "frequency kept (see figure_spectra)"
)
# Taking the longest clean stretch is worth a note when it loses more of the record than this.
NOTABLE_LOSS = 0.1


def prepare(source: Source, preparation: Preparation) -> tuple[list[Segment], Report]:
    """A bad recording has problems in its report, and no segments."""
    segments: list[Segment] = []
    report = stream_segments(source, preparation, segments.append)
    return [] if report.problems else segments, report


def stream_segments(
    source: Source, preparation: Preparation, keep: Callable[[Segment], None] | None
) -> Report:
    """Hand each segment to `keep` as it is ready. Without `keep`, only check the recording."""
    report = Report(source.subject, source.condition, source.path)
    try:
        selection = select(source, preparation)
        recording = selection.recording
        chain = FilterChain(preparation, recording.sfreq)
        report = replace(
            report,
            channels=selection.labels,
            reference=[selection.names[index] for index in selection.reference],
            left_out=selection.left_out,
            positions=[recording.positions.get(recording.labels[i]) for i in selection.chosen],
            recorded_sfreq=recording.sfreq,
            sfreq=chain.sfreq,
            seconds=recording.length / recording.sfreq,
        )
        return _cut_windows(WindowFinder(selection, source, chain), report, keep)
    except InputError as error:
        return replace(report, problems=error.problems)


def _cut_windows(
    finder: WindowFinder, report: Report, keep: Callable[[Segment], None] | None
) -> Report:
    selection, preparation = finder.selection, finder.chain.preparation
    notes = inspection.filter_notes(finder.chain)
    for window in islice(finder.windows(), preparation.max_windows):
        notes += inspection.check_window(window, selection, preparation.scrutiny)
        measured = inspection.amplitudes(window)
        if not selection.is_meg:
            notes += inspection.amplitude_notes(measured)
        if not report.windows:
            start = selection.recording.time_of(window.first)
            samples = window.cut.stop - window.cut.start
            report = replace(report, start=start, samples=samples, **vars(measured))
            notes += _placement_notes(window, finder) + inspection.stranger_notes(window, selection)
        for segment in _segments(window, selection, finder.source, finder.chain):
            if keep:
                keep(segment)
            else:
                notes += filter(None, [segment.rank_problem, *segment.notes])
        report = replace(report, windows=report.windows + 1)

    if preparation.scrutiny.note_unused_windows and report.windows == preparation.max_windows:
        notes.append(f"windows past the first {preparation.max_windows} are not used")
    return replace(report, notes=list(dict.fromkeys(selection.recording.notes + notes)))


def _segments(
    window: Window, selection: Selection, source: Source, chain: FilterChain
) -> list[Segment]:
    scrutiny = chain.preparation.scrutiny
    found = _dependence(window, selection) if scrutiny.rank else Dependence(len(selection.chosen))
    segments = []
    for variant in chain.preparation.variants:
        x = chain.variant(variant, window.filtered, window.cut)
        notes = [OVERSAMPLED] if scrutiny.oversampling and is_oversampled(x, chain.sfreq) else []
        key = (source.subject, source.condition, variant)
        segments.append(
            Segment(*key, chain.sfreq, found.rank, x, [*notes, *found.notes], found.involved)
        )
    return segments


def _dependence(window: Window, selection: Selection) -> Dependence:
    """A new reference from outside the chosen channels can restore a dimension."""
    within = set(selection.reference) <= set(selection.chosen) and window.stored.std(axis=0).all()
    stored = window.stored if within else window.referenced
    return dependence(stored, window.referenced, selection.labels)


def _placement_notes(window: Window, finder: WindowFinder) -> list[str]:
    recording, preparation = finder.selection.recording, finder.chain.preparation
    obstacles = " and ".join(finder.obstacles)
    spans = allowed_spans(recording, finder.source)
    if preparation.samples is None:
        allowed = spans[-1].stop - spans[0].first
        if len(window.stored) < (1 - NOTABLE_LOSS) * allowed:
            return [f"only the longest stretch clear of {obstacles} is used (see recordings.tsv)"]
        return []
    asked = spans[0].first if finder.source.annotation else recording.sample_at(finder.source.start)
    if obstacles and window.first != asked:
        return [f"the segment was moved clear of {obstacles}; recordings.tsv has its start"]
    return []
