"""Collect the warnings on a study's recordings, each with the files that it concerns."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import pandas as pd

from eeginfo.core.names import short_names
from eeginfo.core.notices import NAMES_PLACEHOLDER, Notice, merge_notices
from eeginfo.errors import shorten
from eeginfo.recordings.decisions import BY_DECISION
from eeginfo.recordings.quality.copies import copy_warnings
from eeginfo.recordings.quality.pairing import pairing_warnings
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import RECORDING_KEY, drop_reason

MAX_SETTINGS_SHOWN = 4


def analysed_reports(reports: Sequence[Report], kept: pd.DataFrame) -> list[Report]:
    """Return the reports of the good files whose subject and condition are in `kept`."""
    cells = set(kept[RECORDING_KEY].itertuples(index=False))
    return [report for report in reports if not report.problems and report.cell in cells]


def sheet_warnings(
    reports: Sequence[Report], paired: bool = False, group_of: Mapping[str, str] | None = None
) -> list[Notice]:
    """Return where the signals cast doubt on the sheet: its pairing, and copies in it.

    These go before all other warnings, so that a list that is cut short still has them.
    """
    pairing = pairing_warnings(reports, group_of or {}) if paired else []
    return pairing + copy_warnings(reports)


def recording_warnings(
    reports: Sequence[Report],
    kept: pd.DataFrame,
    values: pd.DataFrame | None = None,
) -> list[Notice]:
    """Return the warnings on the analysed files, with equal notices merged.

    `values` has the columns subject, condition and `notes`. A value's notes are attributed to
    every file behind it.
    """
    used = analysed_reports(reports, kept)
    by_file = [(report.path, notice) for report in used for notice in report.notes + report.hints]
    if values is not None:
        files = values[[*RECORDING_KEY, "notes"]].merge(kept[[*RECORDING_KEY, "path"]])
        by_file += [(row.path, notice) for row in files.itertuples() for notice in row.notes]
    return [*acquisition_warnings(used), *merge_notices(by_file)]


def dropped_file_warnings(dropped: Sequence[Report]) -> list[Notice]:
    """Warn of each bad recording that was skipped, and list those that decisions drop."""
    by_decision = (
        (report.path, Notice(BY_DECISION, f"left out, since {cause}"))
        for report in dropped
        if report.is_dropped_by_decision and (cause := drop_reason(report.problems).rstrip("."))
    )
    bad = [
        Notice(
            f"dropped: {', '.join(problem.kind for problem in report.problems)}",
            f"{NAMES_PLACEHOLDER} of subject {report.subject} was dropped: "
            f"{drop_reason(report.problems)}",
            about=(report.path,),
        )
        for report in dropped
        if not report.is_dropped_by_decision
    ]
    return bad + merge_notices(by_decision)


def acquisition_warnings(reports: Sequence[Report]) -> Iterator[Notice]:
    """Warn if the files state different filters, or different references that stay in place."""
    if filters := _describe_differences(reports, _stated_filters):
        cause = f"the files state different filters ({filters}), and the measures depend on them"
        yield Notice("filters_differ", cause, "Keep `passband` inside all of them")
    not_rereferenced = [report for report in reports if not report.reference]
    if references := _describe_differences(not_rereferenced, _stated_reference):
        cause = (
            f"the files state different references ({references}), and the measures depend on it"
        )
        yield Notice("references_differ", cause, "Set one `reference` for all")


def _stated_filters(report: Report) -> str:
    edges = {"high-pass": report.highpass, "low-pass": report.lowpass}
    stated = [f"{name} {edge:.3g} Hz" for name, edge in edges.items() if not math.isnan(edge)]
    return " and ".join(stated) or "none"


def _stated_reference(report: Report) -> str:
    return report.stated_reference.lower() or "none"


def _describe_differences(reports: Sequence[Report], setting_of: Callable[[Report], str]) -> str:
    """List each distinct setting with some of its files, or return "" if all files agree."""
    files: dict[str, dict[str, None]] = defaultdict(dict)
    name_of = short_names(report.path for report in reports)
    for report in reports:
        files[setting_of(report)][name_of[report.path]] = None
    if len(files) < 2:
        return ""
    settings = [f"{setting} in {shorten(list(names), 2)}" for setting, names in files.items()]
    return "; ".join(settings[:MAX_SETTINGS_SHOWN])
