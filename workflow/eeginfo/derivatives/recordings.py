"""Write the rows of a study's sheet as files of epochs, and say why others have none."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from eeginfo.core.names import spaced
from eeginfo.core.records import read_records
from eeginfo.derivatives import columns
from eeginfo.derivatives.export import Export
from eeginfo.derivatives.fif import Origin, as_epochs
from eeginfo.derivatives.folder import Folder
from eeginfo.derivatives.naming import Name
from eeginfo.derivatives.paths import without_folders
from eeginfo.derivatives.sidecars import channels_table, sidecar
from eeginfo.errors import Problem
from eeginfo.publishing.tsv import read_table
from eeginfo.recordings.decisions import BY_DECISION, is_dropped
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.report import Report
from eeginfo.recordings.segment import Segment, load_segments
from eeginfo.recordings.source import Source

Row = dict[str, Any]
IN_OWN_WORDS = {BY_DECISION, "no_recording"}


@dataclass(frozen=True)
class StudyFiles:
    """The files of one study's run. `segments` and `reports` have one for each shard."""

    segments: Sequence[str]
    reports: Sequence[str]
    checked: str
    dropped: str


class SegmentReader:
    """Hands out one variant's segments of a shard, report by report."""

    def __init__(self, path: Path, variant: str) -> None:
        self._segments = load_segments(path, variant)
        self._next = next(self._segments, None)

    def take(self, report: Report) -> Iterator[Segment]:
        """Yield this report's segments. A report with problems may have none stored."""
        for start in report.kept_starts:
            segment = self._next
            if not segment or (*_key(segment), segment.start) != (*_key(report), start):
                return
            self._next = next(self._segments, None)
            yield segment


def write_recordings(
    folder: Folder,
    export: Export,
    files: StudyFiles,
    names: Sequence[Name],
    descs: Mapping[str, str],
) -> Iterator[Row]:
    """Write a study's epochs, one file at a time, and yield its rows of recordings.tsv."""
    checked = read_table(files.checked)
    analysed = set(zip(checked["subject"], checked["condition"], strict=True))
    # Problems that show only in the cohort are not in the shards' reports.
    dropped = {_identity(report): report for report in read_records(Report, [files.dropped])}
    conditions = sorted({name.condition for name in names})
    remaining = iter(names)
    for sources, stored, listed in zip(export.shards, files.segments, files.reports, strict=True):
        readers = {name: SegmentReader(Path(stored), name) for name in export.preparation.variants}
        for source, found in zip(sources, read_records(Report, [listed]), strict=True):
            name, report = next(remaining), dropped.get(_identity(found), found)
            row = {
                "participant_id": name.participant,
                "subject": source.subject,
                "study": export.study,
                "condition": name.condition,
                "source": name.source,
            }
            if not (report.has_usable_epochs and report.cell in analysed):
                for _ in chain.from_iterable(reader.take(found) for reader in readers.values()):
                    pass
                yield row | _why_absent(source, report, report.cell in analysed)
                continue
            selection = open_selection(source, export.preparation)
            code = conditions.index(name.condition) + 1
            origin = Origin(name, report, selection, export.preparation, code, export.arguments)
            for variant, reader in readers.items():
                stem = name.stem(origin.datatype, descs[name.description(variant)])
                filename = _write_epochs(folder, stem, reader.take(report), origin, variant)
                file = {"variant": variant, "filename": filename, "epochs": len(report.kept_starts)}
                yield row | file | {"status": "analysed"}


def _write_epochs(
    folder: Folder, stem: str, segments: Iterator[Segment], origin: Origin, variant: str
) -> str:
    """Write one file of epochs with its sidecars, and return its name."""
    epochs, prepared = as_epochs(segments, origin)
    # Single precision would turn the rounding error into signal where a filter left none.
    path = folder.new_file(f"{stem}_epo.fif")
    parts = epochs.save(path, fmt="double", overwrite=True, split_naming="bids", verbose="error")
    names = [Path(stem).with_name(Path(part).name).as_posix() for part in parts]
    if len(names) > 1:  # MNE splits a file at 2 GB
        for name in names:
            folder.new_file(name)
    folder.write_json(f"{stem}_epo.json", sidecar(epochs, prepared, origin, variant))
    folder.write_table(f"{stem}_channels", channels_table(origin), columns.CHANNELS)
    return names[0]


def _why_absent(source: Source, report: Report, cell_is_analysed: bool) -> Row:
    """Say why a recording has no file. A problem's own words may quote paths and headers."""
    if decision := is_dropped(source):
        return {"status": "dropped", "reason": decision.reason, "decided_by": "manual"}
    reasons = list(dict.fromkeys(map(_reason, report.problems)))
    if report.starts and not (report.kept_starts or report.is_dropped_by_decision):
        counts = Counter(report.reasons).most_common()
        lost = ", ".join(f"{count} for {reason}" for reason, count in counts)
        reasons.append(f"every epoch was left out: {lost}")
    status = "unused" if cell_is_analysed and not report.problems else "dropped"
    if not reasons and cell_is_analysed:
        reasons = ["the subject's other files gave all the epochs that were asked for"]
    reason = "; ".join(reasons) or "another of the subject's recordings was dropped"
    decided_by = "manual" if report.is_dropped_by_decision else "automatic"
    return {"status": status, "reason": reason, "decided_by": decided_by}


def _reason(problem: Problem) -> str:
    """Name a problem by its kind, or in its own words where those are known to hold no path."""
    kind = without_folders(problem.kind).partition(":")[0]
    return problem.cause.rstrip(".") if kind in IN_OWN_WORDS else spaced(kind)


def _key(record: Report | Segment) -> tuple[str, str, str]:
    return record.subject, record.condition, record.path


def _identity(report: Report) -> tuple[object, ...]:
    """Tell apart the rows of a sheet, which may name several stretches of one file."""
    return *_key(report), *report.starts[:1]
