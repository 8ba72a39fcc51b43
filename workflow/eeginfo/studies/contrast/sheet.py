"""Turn a contrast sheet into sources, one or more per subject and condition."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from eeginfo.core.findings import Findings
from eeginfo.core.names import Numeral, name_key
from eeginfo.core.sheet import Row
from eeginfo.errors import Problem, shorten
from eeginfo.planning.bids import BidsDesign
from eeginfo.planning.covariate_checks import Covariates
from eeginfo.planning.covariates import categorical_covariates, read_covariates
from eeginfo.planning.groups import group_sizes, read_groups
from eeginfo.planning.rows import SheetReader, bounded, first_spellings
from eeginfo.recordings.source import Source
from eeginfo.studies.contrast.settings import ContrastSettings

DEFAULT_CONDITIONS = ["eyes_open", "eyes_closed"]
ONLY_CONDITION = "all"
# As `bids.condition`: each file serves every condition, with the events of its name.
BY_EVENT = "event"


def bids_design(settings: ContrastSettings) -> BidsDesign:
    return BidsDesign(
        conditions=() if settings.bids.condition == BY_EVENT else settings.conditions,
        has_groups=bool(settings.groups),
        columns=[name_key(name) for name in [*settings.covariates, *settings.scores]],
        may_lack_conditions=settings.conditions == DEFAULT_CONDITIONS
        and _condition_is_optional(settings),
        can_pool_runs=True,
    )


def _condition_is_optional(settings: ContrastSettings) -> bool:
    """Whether the sheet can do without a `condition` column."""
    if settings.conditions == DEFAULT_CONDITIONS:
        return bool(settings.groups or settings.scores)
    return len(settings.conditions) == 1


def read_contrast_sheet(
    reader: SheetReader, settings: ContrastSettings
) -> tuple[dict[Source, Covariates], ContrastSettings]:
    """The sources, and the settings with their conditions and groups as the sheet spells them."""
    rows, settings = _read_rows(reader, settings)
    if settings.groups:
        rows, groups = read_groups(reader, rows, settings.groups)
        settings = replace(settings, groups=groups)
        _warn_of_single_subjects(reader, rows)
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
    sources = _read_sources(reader, rows, wanted or present, settings.annotations)
    if wanted:
        _check_complete(reader, rows, list(sources), settings)
    rows = list(sources.values())
    categories = categorical_covariates(reader, rows, settings.covariates, settings.categories)
    covariates = read_covariates(
        reader, rows, settings.covariates, categories, settings.scores, bool(settings.groups)
    )
    return dict(zip(sources, covariates, strict=True)), replace(settings, categories=categories)


def _warn_of_single_subjects(reader: SheetReader, rows: Sequence[Row]) -> None:
    for group, size in group_sizes(rows).items():
        if size == 1:
            cause = f"the group '{group}' has only one subject, so its comparisons are NA"
            reader.findings.warn("group_of_one", cause, about=reader.path)


def _read_rows(
    reader: SheetReader, settings: ContrastSettings
) -> tuple[list[Row], ContrastSettings]:
    """Each has a condition, which is one for all if the sheet names none."""
    own = [name_key(name) for name in [*settings.covariates, *settings.scores]]
    rows = reader.rows(["subject", "path"], ["condition", "group", *own])
    if not rows:
        return [], settings
    columns = rows[0].cells
    if settings.groups and "group" not in columns:
        reader.findings.problems.append(
            f"{reader.path}: there is no column 'group', which `contrast.groups` needs. The header "
            f"has: {', '.join(columns)}."
        )
        return [], settings
    if settings.bids.condition == BY_EVENT and reader.path.is_dir():
        events = {name: settings.annotations.get(name, name) for name in settings.conditions}
        cells = [{"condition": name, "annotation": event} for name, event in events.items()]
        return [Row(row.place, row.cells | own) for row in rows for own in cells], settings
    if "condition" in columns:
        return reader.filled(reader.path, rows, ["condition"]), settings
    if not _condition_is_optional(settings):
        reader.findings.problems.append(
            f"{reader.path}: there is no column 'condition'. The header has: {', '.join(columns)}. "
            "Add it, or to compare people, set `contrast.groups` or `contrast.scores` and at most "
            "one name in `contrast.conditions`."
        )
        return [], settings
    counts = Counter(row.cells["subject"] for row in rows)
    if repeated := [subject for subject, count in counts.items() if count > 1]:
        reader.findings.warn(
            "rows_pooled",
            f"subject {shorten(repeated)} has several rows, which count as one "
            "recording, since there is no column 'condition'",
            about=reader.path,
        )
    only = settings.conditions[0] if len(settings.conditions) == 1 else ONLY_CONDITION
    rows = [Row(row.place, row.cells | {"condition": only}) for row in rows]
    return rows, replace(settings, conditions=[only])


def _wanted_conditions(
    reader: SheetReader, conditions: Sequence[str], present: Mapping[str, str]
) -> dict[str, str]:
    """By their keys; none if the sheet lacks one."""
    findings, wanted = reader.findings, first_spellings(conditions)
    if absent := [name for name in conditions if name_key(name) not in present]:
        if present and "contrast.conditions" not in findings.invalid_keys:
            problem = (
                f"{reader.path}: no row has the condition {' or '.join(absent)}. Set "
                "`contrast.conditions` to some of those in the sheet: "
                f"{shorten(list(present.values()), 8)}."
            )
            if any(isinstance(name, Numeral) for name in absent):
                problem += " Put quotes around names that look like numbers."
            findings.problems.append(problem)
        return {}
    if unused := [name for key, name in present.items() if key not in wanted]:
        findings.warn(
            "condition_unused",
            f"recordings of the condition {shorten(unused)} are not part of this contrast",
            about=reader.path,
        )
    return wanted


def _read_sources(
    reader: SheetReader,
    rows: Sequence[Row],
    wanted: Mapping[str, str],
    annotations: Mapping[str, str],
) -> dict[Source, Row]:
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
    sources = bounded(list(chosen), every)
    uses = Counter(source.path for source in every)
    open_ended = [s.path for s in chosen if uses[s.path] > 1 and not s.annotation]
    if (
        open_ended
        and getattr(reader.settings, "trials", None) is None
        and getattr(reader.settings, "epochs", 1) == "all"
    ):
        reader.findings.warn(
            "open_ended",
            f"rows share {shorten(list(dict.fromkeys(open_ended)))}, so "
            "`epochs: all` takes everything up to the next row's start or the file's end",
            "If a "
            "condition ends sooner, add a row of another name that starts there, or set a number "
            "of `epochs`",
            about=reader.path,
        )
    return dict(zip(sources, chosen.values(), strict=True))


def _check_complete(
    reader: SheetReader, rows: Sequence[Row], sources: Sequence[Source], settings: ContrastSettings
) -> None:
    subjects = dict.fromkeys(row.cells["subject"] for row in rows)
    recorded = {(source.subject, source.condition) for source in sources}
    if settings.needs_pairs and not settings.skips(reader.run):
        reader.findings.problems += [
            Problem(
                f"no_row: {condition}",
                f"subject {subject} has no row for {condition}.",
                "Add the row, remove the subject, or set `on_bad_recording: skip`.",
                place=str(reader.path),
            )
            for subject in subjects
            for condition in settings.conditions
            if (subject, condition) not in recorded
        ]
        return
    taking_part = dict.fromkeys(source.subject for source in sources)
    if idle := [subject for subject in subjects if subject not in taking_part]:
        reader.findings.warn(
            "no_condition",
            f"subject {shorten(idle, 12)} has none of the conditions, so is left out",
            about=reader.path,
        )
    # Where pairs are needed, the check of all recordings drops and lists the others.
    for condition in [] if settings.needs_pairs else settings.conditions:
        if lacking := [name for name in taking_part if (name, condition) not in recorded]:
            reader.findings.warn(
                "row_lacking",
                f"subject {shorten(lacking, 12)} has no row for {condition}, and "
                "counts where that is not needed",
                about=reader.path,
            )
