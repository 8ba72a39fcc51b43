"""The one way from a file to its checked, filtered segments: one for each window and variant."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from eeginfo.errors import InputError
from eeginfo.recordings.cleaning.applying import Signal, with_cleaning
from eeginfo.recordings.cleaning.record import Cleaning
from eeginfo.recordings.epoching.blocks import Window
from eeginfo.recordings.epoching.cutter import Cutter
from eeginfo.recordings.epoching.filters import FilterChain, narrowest
from eeginfo.recordings.epoching.placement import Placement
from eeginfo.recordings.epoching.trial_placement import place_trials
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import select
from eeginfo.recordings.quality import rank
from eeginfo.recordings.quality.oversampling import OVERSAMPLED, is_oversampled
from eeginfo.recordings.quality.report_builder import ReportBuilder
from eeginfo.recordings.report import AVERAGES, TRIALS, Report
from eeginfo.recordings.segment import Dependence, Segment
from eeginfo.recordings.source import ALL_WINDOWS, Band, Preparation, Source

# A file's first windows show whether it is oversampled, and its first trials the rank of all.
PROBED_WINDOWS = 3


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
        if preparation.trials and selection.recording.trial_times:
            report = replace(report, stored=AVERAGES if selection.recording.averaged else TRIALS)
            if not preparation.trials.refilter:
                preparation = replace(preparation, passband=(None, None))
        chain = FilterChain(preparation, selection.recording.sfreq)
        report = _opened(report, selection, chain)
        signal = Signal(selection, Cleaning(source.subject))
        if cleaning:
            signal = with_cleaning(selection, cleaning)
            dropped = [label for label in selection.labels if label not in signal.selection.labels]
            made = [signal.selection.labels[column] for column in signal.interpolated]
            report = replace(report, dropped=dropped, interpolated=made, hints=cleaning.notes)
            report = _opened(report, signal.selection, chain)

        cutter, trials = Cutter(signal, chain), preparation.trials
        placement = place_trials(cutter, source, trials) if trials else Placement(cutter, source)
        report = replace(report, offered=placement.seconds)
        builder = ReportBuilder(report, signal.selection, chain, placement.notes)
        found = Dependence(len(signal.selection.core or signal.selection.chosen))
        for window in placement.windows(starts):
            builder.add(window)
            if not isinstance(window, Window):
                continue
            is_probed = builder.kept <= PROBED_WINDOWS
            has_rank = preparation.scrutiny.rank and len(window.stored) > len(signal.keys)
            if has_rank and (is_probed or not trials):
                found = _dependence(window, signal)
            for segment in _segments(window, source, signal, found, is_probed):
                if keep:
                    keep(segment)
                else:
                    builder.note([*segment.dependence.deficient, *segment.remarks])
            if builder.kept == min(most, preparation.max_windows):
                break
        return builder.report()
    except InputError as error:
        return replace(report, problems=error.details)


def _opened(report: Report, selection: Selection, chain: FilterChain) -> Report:
    recording = selection.recording
    stated = recording.filters_of(selection.chosen)
    drawn = selection.places.drawn[selection.chosen]
    return replace(
        report,
        stated_reference=recording.reference,
        core_channels=[selection.names[index] for index in selection.core],
        highpass=stated.highpass or math.nan,
        lowpass=stated.lowpass or math.nan,
        channels=selection.labels,
        reference=[selection.names[index] for index in selection.reference],
        left_out=selection.left_out,
        positions=[None if math.isnan(own[0]) else own for own in drawn.tolist()],
        recorded_sfreq=recording.sfreq,
        sfreq=chain.sfreq,
        seconds=recording.length / recording.sfreq,
    )


def _segments(
    window: Window, source: Source, signal: Signal, found: Dependence, probe: bool
) -> Iterator[Segment]:
    filtered, selection = window.run.filtered, signal.selection
    chain, scrutiny = filtered.chain, filtered.chain.preparation.scrutiny
    timing, trials = window.timing, chain.preparation.trials
    for variant in chain.preparation.variants:
        x = filtered.variant(variant, window.cut)
        if timing and trials and trials.subtract_baseline:
            x -= x[timing.rows(timing.baseline, chain.sfreq)].mean(axis=0)
        is_empty = probe and scrutiny.oversampling and is_oversampled(x, chain.sfreq)
        yield Segment(
            x=x,
            sfreq=chain.sfreq,
            dependence=found,
            subject=source.subject,
            condition=source.condition,
            variant=variant,
            path=source.path,
            start=selection.recording.time_of(window.first),
            notes=[OVERSAMPLED] if is_empty else [],
            channels=selection.labels,
            core=list(map(selection.chosen.index, selection.core)),
            passband=_within_stated(chain.passband_of(variant), selection),
            stopbands=chain.stopbands_of(variant, signal.cleaning.mains),
            filter_order=chain.preparation.filter_order,
            timing=timing,
        )


def _within_stated(passband: Band, selection: Selection) -> list[float | None]:
    """The file's own filters count too, unless they would leave nothing, and so cannot be true."""
    stated = selection.recording.filters_of(selection.chosen)
    below_nyquist = (stated.lowpass or math.inf) < selection.recording.sfreq / 2
    low, high = narrowest(passband, [stated.highpass, stated.lowpass if below_nyquist else None])
    return [low, high] if (low or 0) < (high or selection.recording.sfreq / 2) else list(passband)


def _dependence(window: Window, signal: Signal) -> Dependence:
    """Of the core, if there is one. A new reference from outside it can restore a dimension."""
    selection = signal.selection
    used = selection.core or selection.chosen
    columns, labels = list(map(selection.chosen.index, used)), [selection.names[i] for i in used]
    stored, referenced = window.stored[:, columns], window.referenced[:, columns]
    if not (set(selection.reference) <= set(used) and stored.std(axis=0).all()):
        stored = referenced
    if made := [columns.index(column) for column in signal.interpolated if column in columns]:
        found = rank.with_interpolated(stored, referenced, labels, made)
    else:
        found = rank.dependence(stored, referenced, labels)
    return rank.with_loops(found, labels)
