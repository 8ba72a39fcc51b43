"""Turn the notes of a run into warnings that name their files."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from eeginfo.errors import shorten
from eeginfo.tsv import natural_order

Record = dict[str, Any]


def recording_warnings(reports: Sequence[Record], records: Iterable[Record]) -> list[str]:
    """One line for each distinct note, those that cost a value first, then the commonest."""
    paths = {(report["subject"], report["condition"]): report["path"] for report in reports}
    files: dict[str, set[str]] = defaultdict(set)
    lost: dict[str, set[str]] = defaultdict(set)
    for record in [*reports, *records]:
        if (record["subject"], record["condition"]) not in paths:
            continue
        for note in record["notes"]:
            files[note].add(paths[record["subject"], record["condition"]])
        if "value" in record and record["value"] is None:
            lost[record["notes"][0]].add(record["measure"])

    lines = []
    for note in sorted(files, key=lambda note: (note not in lost, -len(files[note]), note)):
        names = shorten(sorted(files[note], key=natural_order))
        consequence = f" NA for: {', '.join(sorted(lost[note]))}." if note in lost else ""
        lines.append(f"{names}: {note.rstrip('.')}.{consequence}")
    return lines


def skip_warnings(skipped: Iterable[Record]) -> list[str]:
    return [
        f"{row['path']} of subject {row['subject']} was dropped: {row['reason']}" for row in skipped
    ]


def exclusion_warnings(outliers: Iterable[Record]) -> list[str]:
    return [
        f"subject {row['subject']} is excluded as an outlier, flagged on {row['flagged']:g} of "
        f"{row['scores']:g} scores. The statistics with everyone are in all_subjects/."
        for row in outliers
        if row["excluded"]
    ]


def table_warnings(rows: Iterable[Record]) -> list[str]:
    """The notes of a table with one or more rows per subject."""
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        if row["note"]:
            subjects[row["note"]][row["subject"]] = None
    return [f"{shorten(list(names))}: {note}." for note, names in subjects.items()]


def null_model_warnings(subject: str, significance: Sequence[Record]) -> list[str]:
    """Shuffling ignores autocorrelation, so say how far the two nulls disagree."""
    gaussian = [row for row in significance if row["estimator"] == "gaussian"]
    shuffle, shift = (
        sum(row["significant"] for row in gaussian if row["null_model"] == null)
        for null in ("shuffle", "shift")
    )
    if shuffle <= 2 * shift or not any(
        r["used"] and r["null_model"] == "shuffle" for r in gaussian
    ):
        return []
    return [
        f"{subject}: over all bands, {shuffle:,.0f} Gaussian triplets pass the shuffle test and "
        f"{shift:,.0f} the shift test. Shuffling ignores autocorrelation; consider `null_model: "
        "shift`."
    ]
