"""Turn a contrast sheet into sources, one or more per subject and condition."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from eeginfo.contrast.settings import ContrastSettings
from eeginfo.core.names import Numeral, name_key
from eeginfo.errors import shorten
from eeginfo.planning.findings import Findings
from eeginfo.planning.rows import SheetReader, bounded, first_spellings
from eeginfo.planning.sheet import Row
from eeginfo.recordings.source import Source


def read_contrast_sheet(
    reader: SheetReader, settings: ContrastSettings
) -> tuple[list[Source], ContrastSettings]:
    """The sources, and the settings with their conditions as the sheet spells them."""
    rows = reader.rows(["subject", "condition", "path"])
    cells = {row.cells["condition"] for row in rows}
    settings = replace(
        settings,
        conditions=[reader.as_spelt("conditions", name, cells) for name in settings.conditions],
        annotations={
            reader.as_spelt("annotations", name, cells): text
            for name, text in settings.annotations.items()
        },
    )
    present = first_spellings(list(cells))
    wanted = _wanted_conditions(reader, settings.conditions, present)
    reader.findings.problems += [
        f"contrast.annotations: '{name}' is none of the conditions."
        for name in settings.annotations
        if name_key(name) not in present and rows
    ]
    # Where the conditions are wrong, every row is still checked.
    sources = _sources(reader, rows, wanted or present, settings.annotations)
    if wanted:
        _check_pairs(reader, rows, sources, list(wanted.values()))
    return sources, settings


def _wanted_conditions(
    reader: SheetReader, conditions: Sequence[str], present: Mapping[str, str]
) -> dict[str, str]:
    """By their keys; none if the sheet lacks one."""
    findings, wanted = reader.findings, first_spellings(conditions)
    if absent := [name for name in conditions if name_key(name) not in present]:
        if present and "contrast.conditions" not in findings.invalid_keys:
            problem = (
                f"{reader.path}: no row has the condition {' or '.join(absent)}. Set "
                "`contrast.conditions` to two of those in the sheet: "
                f"{shorten(list(present.values()), 8)}."
            )
            if any(isinstance(name, Numeral) for name in absent):
                problem += " Put quotes around names that look like numbers."
            findings.problems.append(problem)
        return {}
    if unused := [name for key, name in present.items() if key not in wanted]:
        findings.warnings.append(
            f"{reader.path}: recordings of the condition {shorten(unused)} are not part of this "
            "contrast."
        )
    return wanted


def _sources(
    reader: SheetReader,
    rows: Sequence[Row],
    wanted: Mapping[str, str],
    annotations: Mapping[str, str],
) -> list[Source]:
    annotations = {name_key(name): text for name, text in annotations.items()}
    every: list[Source] = []
    chosen: dict[Source, Row] = {}
    for row in rows:
        key = name_key(row.cells["condition"])
        quiet = reader if key in wanted else replace(reader, findings=Findings())
        # With a file of events and nothing else said, a condition is the events of its name.
        own_name = row.cells["condition"] if row.cells.get("events") else None
        every.append(quiet.source(row, wanted.get(key, key), annotations.get(key, own_name)))
        if key in wanted and (first := chosen.setdefault(every[-1], row)) is not row:
            reader.problem(
                row,
                f"duplicate row: subject {row.cells['subject']} in {wanted[key]} has the same "
                f"recording on {first.place}. Keep one.",
            )
    reader.check_shared_files(
        chosen,
        "serves both conditions, or one twice. Correct `path`, or tell them apart by `start` or "
        "`annotation`.",
    )
    sources = bounded(list(chosen), every)
    uses = Counter(source.path for source in every)
    open_ended = [s.path for s in chosen if uses[s.path] > 1 and not s.annotation]
    if open_ended and getattr(reader.settings, "epochs", 1) == "all":
        reader.findings.warnings.append(
            f"{reader.path}: rows share {shorten(list(dict.fromkeys(open_ended)))}, so "
            "`epochs: all` takes everything up to the next row's start or the file's end. If a "
            "condition ends sooner, add a row of another name that starts there, or set a number "
            "of `epochs`."
        )
    return sources


def _check_pairs(
    reader: SheetReader, rows: Sequence[Row], sources: Sequence[Source], conditions: Sequence[str]
) -> None:
    subjects = dict.fromkeys(row.cells["subject"] for row in rows)
    if reader.settings.skips(reader.run):
        # One who has a single condition is dropped by the check of all recordings, and listed.
        taking_part = {source.subject for source in sources}
        if idle := [subject for subject in subjects if subject not in taking_part]:
            reader.findings.warnings.append(
                f"{reader.path}: subject {shorten(idle, 12)} has neither condition, so is left out."
            )
        return
    recorded = {(source.subject, source.condition) for source in sources}
    reader.findings.problems += [
        f"{reader.path}: subject {subject} has no row for {condition}. Add the row, remove the "
        "subject, or set `on_bad_recording: skip`."
        for subject in subjects
        for condition in conditions
        if (subject, condition) not in recorded
    ]
