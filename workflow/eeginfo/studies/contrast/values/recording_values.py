"""recording_values.tsv: the values of each row of the sheet, with that row's columns."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from eeginfo.core.names import name_key
from eeginfo.core.notices import join_notes
from eeginfo.planning.predictors import IDENTIFIER, SheetRow
from eeginfo.publishing.tsv import MISSING, read_table
from eeginfo.recordings.report import UNUSED, Cell, Report
from eeginfo.recordings.tables import RECORDING_KEY, drop_reason
from eeginfo.studies.contrast.values.collect import Order, in_order

COLUMNS = [
    *(*RECORDING_KEY, "path", "variant", "measure", "value"),
    *("recording", "start", "epochs", "note", "excluded", "group"),
]
CLASH_PREFIX = "sheet_"
SUBJECT_LEFT_OUT = "it is left out with another recording of the subject; see skipped.tsv"


def sheet_column(name: str) -> str:
    """Return the column of recording_values.tsv that holds a covariate, score or predictor."""
    key = name_key(name)
    while key.startswith(CLASH_PREFIX):  # so that `note` and `sheet_note` stay apart
        key = key.removeprefix(CLASH_PREFIX)
    return CLASH_PREFIX + name if key in COLUMNS and name != "group" else name


def recording_values_table(
    values: pd.DataFrame,
    reports: Sequence[Report],
    rows: Sequence[SheetRow],
    kept: pd.DataFrame,
    skipped: pd.DataFrame,
    outliers: pd.DataFrame,
    order: Order,
) -> pd.DataFrame:
    """Build recording_values.tsv. A recording that was not analysed has NA, and the reason.

    `values` include those of single recordings. `reports` and `rows` are in the shards' order.
    """
    analysed = set(kept[RECORDING_KEY].itertuples(index=False, name=None))
    reasons = _unused_reasons(reports, analysed, skipped)
    used = Counter(each.cell for each, reason in zip(reports, reasons, strict=True) if not reason)
    excluded = set(outliers.loc[outliers["excluded"], "subject"])
    recordings = []
    parts: Counter[Cell] = Counter()
    for report, row, reason in zip(reports, rows, reasons, strict=True):
        parts[report.cell] += 1
        recordings.append(
            {
                "subject": report.subject,
                "condition": report.condition,
                "path": report.path,
                "recording": row.recording,
                "start": math.nan if reason else report.start,
                "excluded": report.subject in excluded,
                "group": row.cells.get("group", ""),
                "reason": reason,
                # The only recording of a subject and condition has the value of all together.
                "part": -1 if reason else parts[report.cell] if used[report.cell] > 1 else 0,
            }
        )
    features = pd.MultiIndex.from_product([order["variant"], order["measure"]])
    table = pd.DataFrame(recordings).reset_index(names="source")
    table = table.merge(features.to_frame(name=["variant", "measure"], index=False), how="cross")
    key = [*RECORDING_KEY, "part", "variant", "measure"]
    measured = values.assign(note=values["notes"].map(join_notes))
    table = table.merge(measured[[*key, "value", "epochs", "note"]], on=key, how="left")
    table["note"] = table["note"].fillna(table["reason"])
    table["epochs"] = table["epochs"].fillna(0).astype(int)

    numbers = sorted({row.recording for row in rows})
    table = in_order(table, {"condition": order["condition"], "recording": numbers, **order})
    sheet = pd.DataFrame([row.cells for row in rows], index=range(len(rows)))
    sheet = sheet.drop(columns="group", errors="ignore").rename(columns=sheet_column)
    return pd.concat([table[COLUMNS], sheet.loc[table["source"]].set_axis(table.index)], axis=1)


def _unused_reasons(
    reports: Sequence[Report], analysed: set[Cell], skipped: pd.DataFrame
) -> list[str]:
    """Return why each recording gave no value, or "" if it was analysed."""
    # These include the faults that show only in comparison with the other recordings.
    skipped_for: dict[tuple[str, str, str], list[str]] = defaultdict(list)
    for row in skipped.itertuples():
        skipped_for[row.subject, row.condition, row.path].append(row.reason)

    def reasons(report: Report) -> Iterator[str]:
        if report.problems:
            yield drop_reason(report.problems)
        if report.cell not in analysed:
            yield from skipped_for[*report.cell, report.path]
            yield SUBJECT_LEFT_OUT
        if UNUSED in report.hints:
            yield join_notes([UNUSED])
        if not report.windows:
            commonest = Counter(report.reasons).most_common(1)
            yield "it has no epoch left" + "".join(f": {reason}" for reason, _ in commonest)

    return [next(reasons(report), "") for report in reports]


def read_recording_values(path: str | Path) -> pd.DataFrame:
    """Read recording_values.tsv. The sheet's columns are text, with NaN for a missing cell."""
    table = read_table(path, as_text=True)
    numeric = ["value", "recording", "start", "epochs"]
    may_be_missing = [*numeric, *table.columns[len(COLUMNS) :]]
    table[may_be_missing] = table[may_be_missing].mask(table[may_be_missing] == MISSING)
    table["excluded"] = table["excluded"] == "True"
    return table.astype(dict(zip(numeric, [float, int, float, int], strict=True)))


def with_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """Convert the sheet's columns that hold numbers, except for codes such as 007."""
    table = table.copy()
    for name in table.columns[len(COLUMNS) :]:
        if not any(map(IDENTIFIER.fullmatch, table[name].dropna().unique())):
            with suppress(ValueError):
                table[name] = pd.to_numeric(table[name])
    return table
