"""Turn a contrast sheet into one source per subject and condition."""

from dataclasses import replace

from eeginfo.errors import shorten
from eeginfo.planning.rows import SheetReader, first_spellings, real_path
from eeginfo.recordings.sheet import Row, name_key
from eeginfo.recordings.source import Source


def paired_sources(reader: SheetReader) -> list[Source]:
    section, findings, path = reader.settings["contrast"], reader.findings, reader.path
    rows = reader.rows(["subject", "condition", "path"])
    wanted = first_spellings(section["conditions"])
    present = first_spellings([row.cells["condition"] for row in rows])
    absent = [name for name in section["conditions"] if name_key(name) not in present]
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

    annotations = {name_key(name): text for name, text in section["annotations"].items()}
    findings.problems += [
        f"contrast.annotations: '{name}' is none of the conditions."
        for name in section["annotations"]
        if name_key(name) not in {*present, *wanted} and rows
    ]
    every: list[Source] = []
    chosen: dict[Source, Row] = {}
    first_rows: dict[tuple[str, str], Row] = {}
    for row in rows:
        key = name_key(row.cells["condition"])
        quiet = reader if key in wanted else replace(reader, findings=type(findings)())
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


def bounded(sources: list[Source], every: list[Source]) -> list[Source]:
    """Where rows share a file, each ends where the subject's next one begins."""

    def file_of(source: Source) -> tuple[str, str, str | None]:
        return source.subject, real_path(source), source.variable

    neighbours: dict[tuple[str, str, str | None], list[Source]] = {}
    for source in every:
        neighbours.setdefault(file_of(source), []).append(source)

    def bound(source: Source) -> Source:
        others = neighbours[file_of(source)]
        later = [
            o.start for o in others if o.annotation == source.annotation and o.start > source.start
        ]
        names = {o.annotation for o in others if o.annotation and o.annotation != source.annotation}
        return replace(
            source, stop=min(later, default=None), other_annotations=tuple(sorted(names))
        )

    return list(map(bound, sources))
