"""Build cleaning.tsv, cleaning_traces.tsv and cleaning_spectra.tsv."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from eeginfo.core.names import natural_order
from eeginfo.recordings.bad_channel import MANUAL
from eeginfo.recordings.cleaning.record import Cleaning, Cleanings, Example
from eeginfo.recordings.cleaning.step import UNIT_COLUMNS
from eeginfo.recordings.cleaning.steps import STEPS
from eeginfo.recordings.decisions import DROP
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.report import SURPLUS
from eeginfo.recordings.tables import RECORDING_KEY

# These keep their order. Any other column of a step follows them.
RELEASED_COLUMNS = [
    *RECORDING_KEY,
    "mains",
    "bad_channels",
    "eye_components",
    "epochs_kept",
    "epochs_rejected",
    "dropped_channels",
    "note",
    "lines",
    "lines_left",
]
MANUAL_COLUMNS = ["manual_channels", "manual_epochs"]
TRACE_COLUMNS = [*RECORDING_KEY, "path", "channel", "time", "before", "after"]
SPECTRUM_COLUMNS = [*RECORDING_KEY, "frequency", "before", "after"]


def cleaning_table(cleanings: Cleanings, reports: pd.DataFrame) -> pd.DataFrame:
    """Return one row per cleaning and condition. Excluded subjects are listed too, to show why."""
    defaults = {column: value for step in STEPS for column, value in step.COLUMNS.items()}
    reports_of = dict(list(reports.groupby("subject", sort=False)))
    rows = []
    for cleaning in cleanings:
        files = reports_of[cleaning.subject]
        files = files[
            files["path"].isin(cleaning.paths) & files["condition"].isin(cleaning.conditions)
        ]
        for condition, in_condition in files.groupby("condition", sort=False):
            key = {"subject": cleaning.subject, "condition": condition}
            rows.append(key | defaults | _cells(cleaning, in_condition))
    rows.sort(key=lambda row: natural_order(str(row["subject"])))
    new_columns = [column for column in defaults if column not in RELEASED_COLUMNS]
    if any(reports["decisions"]):
        new_columns += MANUAL_COLUMNS
    return pd.DataFrame(rows, columns=with_unit(RELEASED_COLUMNS + new_columns, cleanings.unit))


def _cells(cleaning: Cleaning, files: pd.DataFrame) -> dict[str, object]:
    """Return what a cleaning did to these files, with the channels that are bad in only one."""
    reasons = [reason for file_reasons in files["reasons"] for reason in file_reasons]
    shared = [channel.name for channel in cleaning.bad_channels]
    shared_keys = set(map(channel_key, shared))
    own = [
        (channel, Path(path).name)
        for path, channels in zip(files["path"], files["bad_channels"], strict=True)
        for channel in channels
        if channel_key(channel.name) not in shared_keys
    ]
    findings = [f"{channel.name} in {file}: {channel.why}" for channel, file in own]
    bad = [*cleaning.bad_channels, *(channel for channel, _ in own)]
    found = {channel.name for channel in bad if channel.decided_by != MANUAL}
    decided = [epoch for epochs in files["decided_epochs"] for epoch in epochs]
    warnings = [notice.note for notice in cleaning.notes]
    problems = [str(problem) for problem in cleaning.problems]
    return {
        **cleaning.cells,
        "bad_channels": ", ".join(dict.fromkeys(shared + [channel.name for channel, _ in own])),
        "epochs_kept": reasons.count(""),
        "epochs_rejected": len(reasons) - reasons.count("") - reasons.count(SURPLUS),
        "note": "; ".join(cleaning.findings + findings + warnings + problems),
        "manual_channels": ", ".join({each.name: None for each in bad if each.name not in found}),
        "manual_epochs": sum(epoch.action == DROP for epoch in decided),
        "session": cleaning.session,
        "path": cleaning.paths[0],
    }


def with_unit(columns: list[str], unit: str) -> list[str]:
    """Add the column that names the session or the recording, if those are cleaned apart."""
    column = UNIT_COLUMNS.get(unit)
    return [*columns, column] if column and column not in columns else columns


def sorted_by_subject(examples: Iterable[Example]) -> list[Example]:
    return sorted(examples, key=lambda example: natural_order(example.subject))


def trace_rows(example: Example) -> pd.DataFrame:
    shared = {
        "subject": example.subject,
        "condition": example.condition,
        "path": example.path,
        "session": example.session,
        "time": example.times,
    }
    return pd.concat(
        pd.DataFrame({**shared, "channel": name, "before": before, "after": example.after[name]})
        for name, before in example.before.items()
    )


def spectrum_rows(example: Example) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "subject": example.subject,
            "condition": example.condition,
            "frequency": example.frequencies,
            "before": example.power_before,
            "after": example.power_after,
            "session": example.session,
            "path": example.path,
        }
    )
