"""Tabulate the recordings that a study kept or dropped, and their epochs."""

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from eeginfo.core.notices import join_notes
from eeginfo.errors import Problem
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.bad_channel import AUTOMATIC, MANUAL
from eeginfo.recordings.report import SURPLUS, Report

# The key columns of a recording, which may be pooled from several files.
RECORDING_KEY = ["subject", "condition"]
KEPT_COLUMNS = [
    *("subject", "condition", "path", "start", "recorded_sfreq", "sfreq", "seconds", "samples"),
    *("windows", "median_sd", "peak", "clipped_share", "channels", "note"),
    *("reference", "left_out", "core_channels", "interpolated", "dropped", "highpass", "lowpass"),
    *("stated_reference", "stored", "trials", "span_start", "span_stop", "manual_channels"),
    *("lacking", "lacks_core"),
]
EPOCH_COLUMNS = ["path", "start", "kept", "reason", "decided_by", "decision_reason", "overruled"]


def kept_table(reports: Sequence[Report]) -> pd.DataFrame:
    """Return a row for each kept file, with its lists of channels and notes joined into text."""
    table = table_of(Report, reports)
    for column in ("channels", "reference", "left_out", "core_channels", "interpolated", "dropped"):
        table[column] = table[column].map(", ".join)
    table["lacking"] = table["lacking"].map(", ".join)
    table["note"] = table["notes"].map(join_notes)
    table["manual_channels"] = [", ".join(report.manual_channels) for report in reports]
    table["trials"] = [report.trials for report in reports]
    for index, name in enumerate(["span_start", "span_stop"]):
        table[name] = [report.span[index] if report.span else math.nan for report in reports]
    return table[KEPT_COLUMNS]


def skipped_table(reports: Sequence[Report]) -> pd.DataFrame:
    """Return a row for each dropped file, with the reason."""
    table = table_of(Report, reports)
    table["reason"] = table["problems"].map(drop_reason)
    table["decided_by"] = [MANUAL if each.is_dropped_by_decision else AUTOMATIC for each in reports]
    return table[[*RECORDING_KEY, "path", "reason", "decided_by"]]


def drop_reason(problems: Iterable[Problem]) -> str:
    """Join a recording's problems into the reason why it is dropped."""
    return " ".join(map(str, problems))


def only_kept(table: pd.DataFrame, kept: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `table` whose subject and condition occur in `kept`."""
    return table.merge(kept[RECORDING_KEY].drop_duplicates(), on=RECORDING_KEY)


def with_all_channels(recordings: pd.DataFrame) -> pd.Series:
    """Flag the rows of recordings.tsv whose files enter the measures of pairs of channels."""
    return recordings.get("lacking", pd.Series("", recordings.index)) == ""


def with_whole_core(recordings: pd.DataFrame) -> pd.Series:
    """Flag the rows of recordings.tsv whose files enter the measures of the core channels."""
    return ~recordings.get("lacks_core", pd.Series(False, recordings.index))


def is_rejected(epochs: pd.DataFrame) -> pd.Series:
    """Flag the rejected rows of epochs.tsv. Trials left out to equalise counts are not flagged."""
    return ~epochs["kept"] & (epochs["reason"] != SURPLUS)


def tabulate_epochs(reports: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each examined epoch of the good files, from a table of `Report` fields."""
    rows = []
    for report in reports.itertuples():
        if report.problems:
            continue
        decided = {epoch.start: epoch for epoch in report.decided_epochs}
        for start, reason in zip(report.starts, report.reasons, strict=True):
            # A trial that a decision keeps may still be left out to equalise the counts.
            manual = decided.get(start) if reason != SURPLUS else None
            how = (MANUAL, manual.reason, manual.spared) if manual else (AUTOMATIC, "", "")
            file = (report.subject, report.condition, report.path)
            rows.append((*file, start, not reason, reason, *how))
    table = pd.DataFrame(rows, columns=[*RECORDING_KEY, *EPOCH_COLUMNS])
    return table.astype({"start": float, "kept": bool, "reason": str})
