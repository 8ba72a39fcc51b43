"""Write the page of each recording in a shard, from the run's reports and cleanings."""

import math
import traceback
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.files import write_text
from eeginfo.errors import InputError
from eeginfo.recordings.cleaning.record import Cleaning, Cleanings
from eeginfo.recordings.io.annotations import bad_annotations
from eeginfo.recordings.report import AVERAGES, Report
from eeginfo.recordings.source import Preparation, Source
from eeginfo.report.review import components, traces
from eeginfo.report.review.channels import list_channels
from eeginfo.report.review.data import Entry, Epoch, Page, Traces
from eeginfo.report.review.epochs import list_epochs
from eeginfo.report.review.files import as_script, page_code, page_file
from eeginfo.report.review.signals import Cut, Signals, open_signals

# The number of points that a page may hold, which makes about 12 MB. An epoch's own record takes
# the room of `POINTS_PER_EPOCH`, and the traces keep at least `MIN_POINTS`.
MAX_POINTS, MIN_POINTS = 14_000_000, 2_000_000
POINTS_PER_EPOCH = 300


def write_pages(
    results: Path,
    study: str,
    sources: Sequence[Source],
    preparation: Preparation,
    reports: Sequence[Report],
    cleanings: Cleanings,
) -> Iterator[Entry]:
    """Write each recording's page, and yield as much of its entry as the shard knows.

    `reports` are those of `sources`, in the same order.
    """
    rows: dict[str, list[tuple[Source, Report]]] = defaultdict(list)
    for source, report in zip(sources, reports, strict=True):
        rows[page_code(study, source)].append((source, report))
    for code, pairs in rows.items():
        # A row that the run could cut is one with which the file opens.
        source = max(pairs, key=lambda pair: bool(pair[1].starts))[0]
        file_reports = [report for _, report in pairs]
        problems = []
        try:
            page = make_page(code, source, preparation, file_reports, cleanings.of(source))
        except InputError as error:
            page = Page(code, notes=["The file cannot be read, so there is nothing to show."])
            problems = error.problems
        except Exception as error:  # the report waits for the review, and must not fail for a page
            traceback.print_exc()
            problems = [f"eeginfo failed to draw its page: {error!r}. The analysis is unaffected."]
            page = Page(code, notes=["eeginfo failed to draw this page; the job's log says why."])
        file = page_file(results, code)
        file.parent.mkdir(parents=True, exist_ok=True)
        write_text(file, f"receivePage({as_script(page)});\n")
        yield replace(_entry(study, source, preparation, file_reports, page), problems=problems)


def make_page(
    code: str,
    source: Source,
    preparation: Preparation,
    reports: Sequence[Report],
    cleaning: Cleaning | None,
) -> Page:
    """Return one file's page. `reports` are those of the subject's rows that name it."""
    was_cut = any(report.starts for report in reports)
    signals = open_signals(source, preparation, cleaning, was_cut)
    recording = signals.recording
    seconds = recording.time_of(recording.length)
    bad_spans = [
        [recording.time_of(span.first), (span.stop - span.first) / recording.sfreq]
        for span in bad_annotations(recording)
    ]
    page = Page(
        code,
        unit=_unit(signals),
        sfreq=recording.sfreq,
        seconds=seconds,
        channels=list_channels(signals),
        overview=traces.overview(signals, seconds),
        bad_spans=bad_spans,
    )
    unmixing = None
    if cleaning and was_cut and (ica := components.ica_of(cleaning)):
        unmixing = components.unmixing_of(signals, cleaning)
        page = replace(
            page,
            components=components.list_components(signals, ica),
            component_positions=components.component_positions(signals, ica),
        )
    listed = list_epochs(signals, reports)
    if not listed:
        return page
    cuts, epochs = zip(*listed, strict=True)
    page = _with_epochs(page, signals, cuts, epochs, unmixing)
    return replace(page, notes=_notes(page, signals, is_cleaned=bool(cleaning)))


def _with_epochs(
    page: Page,
    signals: Signals,
    cuts: Sequence[Cut],
    epochs: Sequence[Epoch],
    unmixing: Floats | None,
) -> Page:
    """Add the epochs, with the amplitudes of all and the traces of as many as fit."""
    channels, sfreq = len(signals.shown), signals.recording.sfreq
    rate, count = _rate_and_count(signals, epochs, len(page.components))
    sampled = traces.sample_epochs(epochs, count)
    amplitudes = np.full((2, channels, len(epochs)), np.nan)
    spectra = traces.MeanSpectrum(sfreq), traces.MeanSpectrum(signals.chain.sfreq)
    shown = []
    for index, (before, after) in enumerate(signals.epochs(cuts)):
        epoch = epochs[index]
        amplitudes[0, :, index] = traces.peak_to_peak(before)
        if after is not None:
            amplitudes[1, :, index] = traces.peak_to_peak(after)
        if index in sampled:
            points = math.ceil(len(before) * rate / sfreq)
            packed = Traces(
                before=traces.pack_traces(before, points),
                after=None if after is None else traces.pack_traces(after, points),
                is_envelope=len(before) > points,
            )
            if unmixing is not None:
                courses = components.pack_courses(signals, unmixing, cuts[index])
                packed = replace(packed, components=courses)
            epoch = replace(epoch, traces=packed)
            spectra[0].add(before)
            if after is not None and epoch.status != "rejected":
                spectra[1].add(after)
        shown.append(epoch)
    return replace(
        page,
        epochs=shown,
        amplitudes_before=traces.pack_amplitudes(amplitudes[0]),
        amplitudes_after=traces.pack_amplitudes(amplitudes[1]) if signals.analysed else None,
        spectra=traces.as_spectra(*spectra),
    )


def _rate_and_count(signals: Signals, epochs: Sequence[Epoch], courses: int) -> tuple[float, int]:
    """Return the traces' points a second, and the number of epochs for which there is room."""
    channels = len(signals.shown)
    room = max(MIN_POINTS, MAX_POINTS - len(epochs) * (POINTS_PER_EPOCH + 4 * channels))
    rate = traces.full_rate(signals.recording.sfreq, channels)
    rate_after = min(rate, signals.chain.sfreq) if signals.analysed else 0
    points = max(epoch.duration for epoch in epochs) * channels * (rate + rate_after)
    points += courses * components.COURSE_POINTS
    if points <= room:
        return rate, int(room / points)
    # Not even one fits, so each of the few very long segments gets its share of the room.
    return room / (2 * channels * sum(epoch.duration for epoch in epochs)), len(epochs)


def _unit(signals: Signals) -> str:
    selection = signals.selection
    kind = signals.recording.channel_types[selection.chosen[0]]
    if selection.laplacian is not None or kind == "csd":
        return "µV/cm²"
    return {"mag": "fT", "grad": "fT/cm"}.get(kind, "µV")


def _notes(page: Page, signals: Signals, is_cleaned: bool) -> list[str]:
    """Say what the traces are, and how many of them are shown."""
    notes = []
    if not signals.analysed:
        notes.append("The run examined no epoch of this file, so it is shown uncleaned.")
    else:
        steps = "cleaning" if is_cleaned else "any decisions on channels"
        if not is_cleaned:
            notes.append("The study has no automatic cleaning.")
        notes.append(
            f"“After” is the signal after {steps} and the study's filters, before those of a "
            "variant or band."
        )
    traced = [epoch for epoch in page.epochs if epoch.traces]
    if len(traced) < len(page.epochs):
        rejected = sum(epoch.status == "rejected" for epoch in page.epochs)
        among = sum(epoch.status == "rejected" for epoch in traced)
        including = f", including {among:,} of the {rejected:,} rejected ones" if rejected else ""
        notes.append(
            "This recording is long, so its traces and spectra are those of a sample from its "
            f"whole length: {len(traced):,} of {len(page.epochs):,} epochs{including}."
        )
    return notes


def _entry(
    study: str, source: Source, preparation: Preparation, reports: Sequence[Report], page: Page
) -> Entry:
    kinds = Counter(epoch.kind for epoch in page.epochs if epoch.status == "rejected")
    return Entry(
        code=page.code,
        study=study,
        subject=source.subject,
        path=source.path,
        conditions=list(dict.fromkeys(report.condition for report in reports if report.condition)),
        status="analysed",
        noun=_noun(preparation, reports),
        kept=sum(epoch.is_examined and epoch.status != "rejected" for epoch in page.epochs),
        rejected=kinds.total(),
        rejections=dict(kinds.most_common()),
        channels=len(page.channels),
        bad_channels=[channel for channel in page.channels if channel.status != "good"],
        excluded_components=sum(component.is_excluded for component in page.components),
        seconds=page.seconds,
        session=source.session,
        clean_by=preparation.clean_by,
    )


def _noun(preparation: Preparation, reports: Sequence[Report]) -> str:
    if preparation.trials:
        return "average" if any(report.stored == AVERAGES for report in reports) else "trial"
    if preparation.has_epochs:
        return "epoch"
    return "window" if preparation.max_windows > 1 else "segment"
