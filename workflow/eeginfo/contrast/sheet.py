"""Turn a contrast sheet into one source per subject and condition."""

from dataclasses import replace

from eeginfo.contrast.settings import ContrastSettings
from eeginfo.core.names import name_key
from eeginfo.errors import shorten
from eeginfo.planning.findings import Findings
from eeginfo.planning.rows import SheetReader, bounded, first_spellings
from eeginfo.planning.sheet import Row
from eeginfo.recordings.source import Source


def paired_sources(reader: SheetReader, settings: ContrastSettings) -> list[Source]:
    findings, path = reader.findings, reader.path
    rows = reader.rows(["subject", "condition", "path"])
    wanted = first_spellings(settings.conditions)
    present = first_spellings([row.cells["condition"] for row in rows])
    absent = [name for name in settings.conditions if name_key(name) not in present]
    if rows and absent and "contrast.conditions" not in findings.invalid_keys:
        findings.problems.append(
            f"{path}: no row has the condition {' or '.join(absent)}. Set `contrast.conditions` "
            f"to two of those in the sheet: {shorten(list(present.values()), 8)}."
        )
    if absent:
        wanted = present  # so that every row is still checked
    elif unused := [name for key, name in present.items() if key not in wanted]:
        findings.warnings.append(
            f"{path}: recordings of the condition {shorten(unused)} are not part of this contrast."
        )

    annotations = {name_key(name): text for name, text in settings.annotations.items()}
    findings.problems += [
        f"contrast.annotations: '{name}' is none of the conditions."
        for name in settings.annotations
        if name_key(name) not in {*present, *wanted} and rows
    ]
    every: list[Source] = []
    chosen: dict[Source, Row] = {}
    first_rows: dict[tuple[str, str], Row] = {}
    for row in rows:
        key = name_key(row.cells["condition"])
        quiet = reader if key in wanted else replace(reader, findings=Findings())
        every.append(quiet.source(row, wanted.get(key, key), annotations.get(key)))
        first = first_rows.setdefault((row.cells["subject"], key), row)
        if key in wanted and first is row:
            chosen[every[-1]] = row
        elif key in wanted:
            reader.problem(
                row,
                f"duplicate row: subject {row.cells['subject']} in {wanted[key]} is already on "
                f"{first.place}. Keep one.",
            )

    findings.problems += [
        f"{path}: subject {subject} has no row for {condition}. Every subject needs both "
        "conditions: add the row, or remove the subject."
        for subject in dict.fromkeys(row.cells["subject"] for row in rows)
        for key, condition in wanted.items()
        if not absent and (subject, key) not in first_rows
    ]
    reader.check_shared_files(
        chosen,
        "serves both conditions. Correct `path`, or tell them apart by `start` or `annotation`.",
    )
    return bounded(list(chosen), every)
