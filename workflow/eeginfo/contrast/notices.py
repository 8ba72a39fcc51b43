"""Turn the notes of a run into warnings that name their files."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from eeginfo.contrast.collect import Record
from eeginfo.errors import shorten
from eeginfo.tsv import natural_order


def recording_warnings(reports: Sequence[Record], records: Iterable[Record]) -> list[str]:
    """One line for each distinct note, those that cost a value first, then the commonest."""
    paths = {(report["subject"], report["condition"]): report["path"] for report in reports}
    files: dict[str, set[str]] = defaultdict(set)
    lost: dict[str, set[str]] = defaultdict(set)
    for record in [*reports, *records]:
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


def exclusion_warnings(outliers: Iterable[Record]) -> list[str]:
    return [
        f"subject {row['subject']} is excluded as an outlier, flagged on {row['flagged']:g} of "
        f"{row['scores']:g} scores. The statistics with everyone are in all_subjects/."
        for row in outliers
        if row["excluded"]
    ]
