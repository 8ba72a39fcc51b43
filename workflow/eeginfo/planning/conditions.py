"""Turn the rows of a sheet into sources, one or more per subject and condition."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from eeginfo.core.findings import Findings
from eeginfo.core.names import Numeral, name_key
from eeginfo.core.sheet import Row
from eeginfo.errors import Problem, shorten
from eeginfo.planning.settings import SheetDesign
from eeginfo.planning.sheet_reader import SheetReader, canonical_spellings, with_stop_times
from eeginfo.planning.study_plan import taking_part
from eeginfo.recordings.source import ONLY_CONDITION, Source

# The value of `bids.condition` for conditions that are events. Every file then holds all of them.
BY_EVENT = "event"


def rows_with_conditions(
    reader: SheetReader, rows: Sequence[Row], design: SheetDesign
) -> list[Row] | None:
    """Return the rows with a condition each, or None if neither a column nor events give one."""
    if reader.settings.bids.condition == BY_EVENT and reader.path.is_dir():
        events = {name: design.annotations.get(name, name) for name in design.conditions}
        event_cells = [{"condition": name, "annotation": event} for name, event in events.items()]
        return [Row(row.place, row.cells | added) for row in rows for added in event_cells]
    if all("condition" in row.cells for row in rows):
        return reader.complete_rows(reader.path, rows, ["condition"])
    return None


def read_conditions(
    reader: SheetReader, rows: Sequence[Row], design: SheetDesign
) -> tuple[dict[Source, Row], SheetDesign]:
    """Return the sources of the design's conditions with their rows, and the design.

    The design gets the sheet's spelling of conditions that YAML read as numbers.
    """
    condition_cells = {row.cells["condition"] for row in rows}
    design = replace(
        design,
        conditions=[
            reader.sheet_spelling("conditions", name, condition_cells) for name in design.conditions
        ],
        annotations={
            reader.sheet_spelling("annotations", name, condition_cells): text
            for name, text in design.annotations.items()
        },
    )
    present = canonical_spellings(list(condition_cells))
    wanted = wanted_conditions(reader, design.conditions, present)
    reader.findings.problems += [
        f"{reader.section}.annotations: '{name}' is none of the conditions."
        for name in design.annotations
        if name_key(name) not in present and rows
    ]
    # If the config's conditions are wrong, check the rows of all conditions anyway.
    sources = _read_sources(reader, rows, wanted or present, design)
    if wanted:
        _check_complete(reader, rows, list(sources), design)
    return sources, design


def wanted_conditions(
    reader: SheetReader, conditions: Sequence[str], present: Mapping[str, str]
) -> dict[str, str]:
    """Return the config's conditions by `name_key`, or nothing if the sheet lacks any of them."""
    findings = reader.findings
    wanted = canonical_spellings(conditions)
    if absent := [name for name in conditions if name_key(name) not in present]:
        if present and f"{reader.section}.conditions" not in findings.invalid_keys:
            problem = (
                f"{reader.path}: no row has the condition {' or '.join(absent)}. Set "
                f"`{reader.section}.conditions` to some of those in the sheet: "
                f"{shorten(list(present.values()), 8)}."
            )
            if any(isinstance(name, Numeral) for name in absent):
                problem += " Put quotes around names that look like numbers."
            findings.problems.append(problem)
        return {}
    if unused := [name for key, name in present.items() if key not in wanted]:
        findings.warn(
            "condition_unused",
            f"recordings of the condition {shorten(unused)} are not part of this study",
            about=reader.path,
        )
    return wanted


def _read_sources(
    reader: SheetReader,
    rows: Sequence[Row],
    wanted: Mapping[str, str],
    design: SheetDesign,
) -> dict[Source, Row]:
    """Return the source of each row of a `wanted` condition, mapped to its row."""
    annotations = {name_key(name): text for name, text in design.annotations.items()}
    all_sources: list[Source] = []
    chosen: dict[Source, Row] = {}
    for row in rows:
        key = name_key(row.cells["condition"])
        # Faults in the rows of other conditions are not reported.
        row_reader = reader if key in wanted else replace(reader, findings=Findings())
        # With an events file, a condition is by default the events of the same name.
        source = row_reader.source(row, wanted.get(key, key), annotations.get(key))
        # Trials of the only condition may take the only marker, whatever its name.
        takes_only_marker = design.has_trials and key == ONLY_CONDITION
        if source.events and not source.annotation and not takes_only_marker:
            source = replace(source, annotation=row.cells["condition"], stop_if_unmarked=math.inf)
        all_sources.append(source)
        if key not in wanted:
            continue
        first = chosen.setdefault(source, row)
        if first is not row:
            reader.report(
                row,
                Problem(
                    "duplicate_row",
                    f"duplicate row: subject {row.cells['subject']} in {wanted[key]} has the same "
                    f"recording on {first.place}.",
                    "Keep one.",
                ),
            )
    reader.check_shared_files(
        chosen,
        "serves two conditions, or one twice.",
        "Correct `path`, or tell them apart by `start` or `annotation`.",
    )
    if design.open_end:
        _warn_of_open_ends(reader, design.open_end, taking_part(list(chosen)), all_sources)
    sources = _with_rival_names(with_stop_times(list(chosen), all_sources), all_sources)
    return dict(zip(sources, chosen.values(), strict=True))


def _with_rival_names(sources: Sequence[Source], all_sources: Sequence[Source]) -> list[Source]:
    """Add the like annotations of other conditions, in any file, to each source's others.

    So a file without the event "a" cannot give its "A" or "response/a", if the sheet means another
    condition by those.
    """
    named = {(each.condition, each.annotation) for each in all_sources if each.annotation}
    by_tag = defaultdict(set)
    for condition, name in named:
        by_tag[name_key(name.rpartition("/")[2])].add((condition, name))

    def with_rivals(source: Source) -> Source:
        like = by_tag[name_key(source.annotation or "")]
        rivals = {name for _, name in like if (source.condition, name) not in named}
        return replace(
            source, other_annotations=tuple(sorted({*source.other_annotations, *rivals}))
        )

    return list(map(with_rivals, sources))


def _warn_of_open_ends(
    reader: SheetReader, setting: str, sources: Sequence[Source], all_sources: Sequence[Source]
) -> None:
    """Warn of rows that share a file and have no annotation to say where they end."""
    n_rows = Counter(source.path for source in all_sources)
    paths = [source.path for source in sources if n_rows[source.path] > 1 and not source.annotation]
    if paths:
        reader.findings.warn(
            "open_ended",
            f"rows share {shorten(list(dict.fromkeys(paths)))}, so `{setting}` takes everything "
            "up to the next row's start or the file's end",
            "If a condition ends sooner, add a row of another name that starts there, or set a "
            f"number of `{setting.partition(':')[0]}`",
            about=reader.path,
        )


def _check_complete(
    reader: SheetReader, rows: Sequence[Row], sources: Sequence[Source], design: SheetDesign
) -> None:
    """Report subjects who lack a condition: as a problem if pairs are needed, else a warning."""
    subjects = dict.fromkeys(row.cells["subject"] for row in rows if not reader.is_dropped(row))
    recorded = {(source.subject, source.condition) for source in sources}
    if design.needs_pairs and not reader.settings.skips(reader.run):
        reader.findings.problems += [
            Problem(
                f"no_row: {condition}",
                f"subject {subject} has no row for {condition}.",
                "Add the row, remove the subject, or set `on_bad_recording: skip`.",
                place=str(reader.path),
            )
            for subject in subjects
            for condition in design.conditions
            if (subject, condition) not in recorded
        ]
        return
    present = {source.subject for source in sources}
    if left_out := [subject for subject in subjects if subject not in present]:
        reader.findings.warn(
            "no_condition",
            f"subject {shorten(left_out, 12)} has none of the conditions, so is left out",
            about=reader.path,
        )
    if design.needs_pairs:
        return  # `check_cohort` later drops and lists the subjects without a pair
    staying = dict.fromkeys(source.subject for source in taking_part(sources))
    for condition in design.conditions:
        if lacking := [name for name in staying if (name, condition) not in recorded]:
            reader.findings.warn(
                "row_lacking",
                f"subject {shorten(lacking, 12)} has no row for {condition}, and "
                "counts where that is not needed",
                about=reader.path,
            )
