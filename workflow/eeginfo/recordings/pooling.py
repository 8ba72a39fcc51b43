"""Take the epochs of one subject and condition from all of their files."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from eeginfo.core.names import listed
from eeginfo.core.notices import Notice
from eeginfo.recordings.cleaned.record import Cleaning
from eeginfo.recordings.prepare import stream_segments
from eeginfo.recordings.reading.labels import channel_key
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import SegmentWriter
from eeginfo.recordings.source import Preparation, Source

UNUSED = Notice(
    "file_unused",
    "it is not used, since the subject's earlier files gave all the epochs that `epochs` asks for",
    "set `epochs: all` to use every file",
)
REASONS_NAMED = 3


def prepare_sources(
    sources: Sequence[Source],
    preparation: Preparation,
    cleanings: Mapping[str, Cleaning],
    writer: SegmentWriter | None,
) -> Iterator[Report]:
    """One report for each source. Those of one subject and condition lie side by side."""
    for (subject, _), own in groupby(sources, lambda source: (source.subject, source.condition)):
        reports = _pool(list(own), preparation, cleanings.get(subject), writer)
        good = [report for report in reports if not report.problems]
        if good and sum(report.windows for report in good) < preparation.min_windows:
            problems = [_too_few(good, preparation)]
            reports = [replace(report, problems=report.problems or problems) for report in reports]
        yield from reports


def _pool(
    sources: Sequence[Source],
    preparation: Preparation,
    cleaning: Cleaning | None,
    writer: SegmentWriter | None,
) -> list[Report]:
    reports: list[Report] = []
    for source in sources:
        used = [report for report in reports if report.windows and not report.problems]
        left = preparation.max_windows - sum(report.windows for report in used)
        if not left:
            reports.append(Report(source.subject, source.condition, source.path, hints=[UNUSED]))
            continue
        report = stream_segments(
            source, preparation, writer.add if writer else None, cleaning, most=left
        )
        if used and not report.problems:
            report = replace(report, problems=_unlike(report, used[0]))
        if writer:
            writer.settle(keep=not report.problems)
        reports.append(report)
    return reports


def _unlike(report: Report, first: Report) -> list[str]:
    if f"{report.sfreq:g}" != f"{first.sfreq:g}":
        return [
            f"its rate differs from that of {first.path}, with which it is pooled. Set `resample`."
        ]
    if list(map(channel_key, report.channels)) != list(map(channel_key, first.channels)):
        return [
            f"its channels differ from those of {first.path}, with which it is pooled. List "
            "the shared ones in `channels`."
        ]
    return []


def _too_few(reports: Sequence[Report], preparation: Preparation) -> str:
    kept, seen = sum(r.windows for r in reports), sum(len(r.starts) for r in reports)
    causes = Counter(reason for report in reports for reason in report.reasons if reason)
    named = listed(f"{count} for {reason}" for reason, count in causes.most_common(REASONS_NAMED))
    rejected = f" Of {seen}, {seen - kept} were rejected: {named}." if causes else ""
    cures = [
        f"take shorter epochs with `{'seconds' if preparation.scrutiny.epochs else 'samples'}`"
    ]
    if kept:
        cures.insert(0, "lower `min_epochs`")
    if causes:
        cures.append("leave out a channel that is named")
    found = (
        f"only {kept} of the {preparation.min_windows} epochs that `min_epochs` asks for"
        if kept
        else "no clean epoch"
    )
    return f"it has {found}.{rejected} {', or '.join(cures).capitalize()}."
